"""The table of measures: its columns, and its rows from the sums of sentences."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from .. import _core
from .._stages import pipeline
from .._stages.bridge import Conversion, head_rules_named
from .._stages.formats import with_fields
from .._stages.patterns import compiled_pattern
from .patterns import BUILT_IN, read_patterns

Row = dict[str, Any]

#: The counts that patterns define. With the words, `W`, they are Lu's nine.
COUNTS = "S", "VP", "C", "T", "DC", "CT", "CP", "CN"
#: What the core sums for a sentence, before the patterns' matches.
_SUMS = "W", "arcs", "arc lengths", "depths", "heights"
#: Lu's 14 ratios and the three means, each as what is divided by what.
_RATIOS = {
    **{f"ML{unit}": ("W", unit) for unit in "STC"},
    **{
        name: tuple(name.split("/"))
        for name in "C/S VP/T C/T DC/C DC/T T/S CT/T CP/T CP/C CN/T CN/C".split()
    },
    "dependency_distance": ("arc lengths", "arcs"),
    "yngve_depth": ("depths", "W"),
    "height": ("heights", "sentences"),
}
_DECIMALS = 4


@cache
def _built_in() -> dict[str, str]:
    return read_patterns(BUILT_IN)[0]


class Table:
    """Takes measured records in their order, and gives each row once it is complete."""

    def __init__(
        self, by: str, own: Mapping[str, str], warn: Callable[[str], None] = pipeline.warn
    ) -> None:
        """`own` are further patterns by name. One that is named as a count replaces ours."""
        self._by_sentence = by == "sentence"
        self._patterns = {**dict.fromkeys(COUNTS, ""), **_built_in(), **own}
        self._own = [name for name in own if name not in COUNTS]
        self._labels = ["document", "id", "text"] if self._by_sentence else ["document"]
        if taken := set(own) & {"document", "id", "text", "W", *_RATIOS}:
            raise _core.TreebridgeError(f"{min(taken)} is a column already; rename that pattern")
        self.columns = [*self._labels, "W", *COUNTS, *_RATIOS, *self._own]
        self._warn = warn
        #: The counts whose patterns are for English, until the user has been warned of them.
        self._english = [name for name in COUNTS if name not in own]
        self._row: Row | None = None
        self._source: tuple[str | None, str | None] | None = None
        self._sums: list[int] = []
        #: The input's fields on which all of that row's sentences agree.
        self._fields: dict[str, str] = {}

    def stages(self, conversion: Conversion) -> list[_core.Stage]:
        """What makes a record of a tree or of arcs a measured one."""
        patterns = [(compiled_pattern(text), n in COUNTS) for n, text in self._patterns.items()]
        both = conversion._replace(tree=True, arcs=True)
        return [both.stage(), _core.measuring(patterns, head_rules_named("collins"))]

    def add(self, records: Iterable[_core.Record]) -> Iterator[Row]:
        """A faulty record adds nothing to its row."""
        for record in records:
            meta, (tallies, opens_document, text) = record.meta(), _core.tallies(record)
            if self._english and not _core.is_english(meta["language"] or "en"):
                self._warn(
                    f"{record.place}this is not English, so the counts {', '.join(self._english)} "
                    "and their ratios are wrong for it; give patterns of your own with those names"
                )
                self._english = []
            source = meta["source"], meta["document"]
            if self._row is None or self._by_sentence or opens_document or source != self._source:
                yield from self.end()
                self._row = {
                    "document": meta["document"] or meta["source"],
                    "id": meta["id"],
                    "text": text,
                }
                self._sums = [0] * (1 + len(_SUMS) + len(self._patterns))
                self._source, self._fields = source, meta["fields"]
            self._fields = {k: v for k, v in self._fields.items() if meta["fields"].get(k) == v}
            if tallies:
                self._sums = [a + b for a, b in zip(self._sums, [1, *tallies], strict=True)]

    def end(self) -> Iterator[Row]:
        """The row that is open, if one is."""
        row, self._row = self._row, None
        if row is None:
            return
        names = "sentences", *_SUMS, *COUNTS
        sums = dict(zip(names, self._sums, strict=False))
        row.update((name, sums[name]) for name in ("W", *COUNTS))
        for name, (above, below) in _RATIOS.items():
            row[name] = round(sums[above] / sums[below], _DECIMALS) if sums[below] else None
        row.update(zip(self._own, self._sums[len(names) :], strict=True))
        yield with_fields({name: row[name] for name in self.columns}, self._fields)
