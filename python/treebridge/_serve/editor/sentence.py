"""One sentence in both formalisms: the one that its file holds, and the other by conversion."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass, replace
from itertools import chain

from ... import _core
from ..._stages import pipeline
from ..._stages.bridge import Conversion
from ..._trees import DependencyTree, Tree, _arcs, _tree
from .brackets import Node
from .document import Entry
from .rows import Rows

#: A longer sentence can be corrected only in its source.
MAX_WORDS = 300


@dataclass(frozen=True)
class Treebank:
    """What is true of all a file's sentences."""

    holds_arcs: bool
    language: str | None
    #: That of the file's model, if it has its own.
    converter: _core.Scheme | None = None

    def read(self, text: str, as_arcs: bool) -> tuple[_core.Record, list[str]]:
        """The record, and what `validate` would say of it. An unreadable one is an error."""
        reading = pipeline.Reading("conllu" if as_arcs else "ptb", language=self.language)
        reader = _core.Reader(io.BytesIO(f"{text}\n\n".encode()).read, None, reading, 0, None)
        faults: list[str] = []
        batches = list(pipeline.batches_of(reader, 1000, faults.append))
        for batch in batches:
            faults += chain(*_core.label_faults(batch, as_arcs))
        records = list(pipeline.records_of(iter(batches), "raise"))
        if len(records) != 1:
            raise _core.FormatError(f"there are {len(records)} sentences here; give one")
        return records[0], [*faults, *records[0].meta()["notes"]]

    def arcs(self, rows: Rows) -> DependencyTree:
        return _arcs(self.read(str(rows), True)[0])

    def tree(self, top: Node) -> Tree:
        return _tree(self.read(str(top.tree()), False)[0], self.converter)

    def converted(self, record: _core.Record, lossless: bool = False) -> _core.Record:
        """The other formalism."""
        source = self.converter.source if self.converter else None
        conversion = Conversion(
            tree=not record.has_tree,
            arcs=record.has_tree,
            lossless=lossless,
            source=source and source[0],
            own=self.converter,
        )
        return pipeline.apply(conversion.stage(), record)[0].only(arcs=record.has_tree)


@dataclass
class Sentence:
    treebank: Treebank
    entry: Entry
    rows: Rows
    top: Node
    faults: list[str]

    @classmethod
    def of(cls, treebank: Treebank, entry: Entry) -> Sentence:
        """Fails unless the sentence can be written back with all that it has."""
        record, faults = treebank.read(entry.text, treebank.holds_arcs)
        if not 0 < len(record.words) <= MAX_WORDS:
            raise _core.LimitError(f"only a sentence of 1 to {MAX_WORDS} words is drawn")
        if treebank.holds_arcs:
            rows = Rows.of(entry.text)
            tree = (
                Tree.from_string(entry.other) if entry.other else _tree(treebank.converted(record))
            )
            is_whole = all(len(row) == 10 for row in rows.rows) and len(rows.words) == len(
                tree.words
            )
        else:
            tree = _tree(record)
            rows = Rows.of(entry.other or str(_arcs(treebank.converted(record))))
            is_whole = _tokens(str(Node.of(tree).tree())) == _tokens(entry.text)
        if not is_whole:
            raise _core.FormatError("this sentence has more than the page could write back")
        return cls(treebank, entry, rows, Node.of(tree), faults)

    @property
    def words(self) -> list[str]:
        return [tag.word or "" for tag in self.top.tags]

    def written(self, keeps_other: bool = True) -> Entry:
        """A tree is indented if it was, and keeps its very text if it has not changed."""
        tree, old = self.top.tree(), self.entry.text
        if self.treebank.holds_arcs:
            text, other = str(self.rows), str(tree)
            is_same = text == str(Rows.of(old))
        else:
            text, other = tree.pretty() if "\n" in old else str(tree), str(self.rows)
            is_same = _tokens(text) == _tokens(old)
        return replace(
            self.entry, text=old if is_same else text, other=other if keeps_other else None
        )


def _tokens(brackets: str) -> list[str]:
    return re.findall(r"[()]|[^\s()]+", brackets)
