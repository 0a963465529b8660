"""Pairs sentences as evalb does: line by line, where a line may hold no tree, or several."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from .. import _core
from .._trees import Tree, _tree
from .pairing import text_key
from .side import Side

#: Labels the bracket that joins one line's trees. It must be deleted before they are scored.
JOINER = "<line>"

#: A record and its place on its side.
Placed = tuple[int, _core.Record]


def by_line(gold: Side, test: Side) -> Iterator[tuple[Placed, Placed | None]] | None:
    """The pairs, if gold has a tree a line and the test side's lines answer to gold's."""
    if gold.texts == test.texts or not _starts_every_line(gold):
        return None
    places: dict[int, list[int]] = defaultdict(list)
    sources = set()
    for at, record in enumerate(test):
        meta = record.meta()
        places[(meta["line"] or 0) - 1].append(at)
        sources.add(meta["source"])
    regular = all(places.get(line) == [line] for line in range(len(test)))
    if regular or len(sources) > 1 or not all(0 <= line < len(gold) for line in places):
        return None

    def on(line: int) -> Placed | None:
        found = places.get(line)
        return (found[0], _joined([test[at] for at in found])) if found else None

    alike = sum(text_key(placed[1]) == gold.texts[line] for line in places if (placed := on(line)))
    if 2 * alike < len(places):
        return None
    return (((line, gold[line]), on(line)) for line in range(len(gold)))


def _starts_every_line(side: Side) -> bool:
    return all(record.meta()["line"] == line for line, record in enumerate(side, 1))


def _joined(records: list[_core.Record]) -> _core.Record:
    if len(records) == 1 or not all(record.has_tree for record in records):
        return next((record for record in records if record.failed), records[0])
    return _core.adopted(records[0], [Tree(JOINER, map(_tree, records))._record])
