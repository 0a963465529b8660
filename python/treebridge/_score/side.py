"""One side of a comparison, kept on disk so that a file of any size can be paired and scored."""

from __future__ import annotations

import pickle
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO

from .. import _core
from .pairing import text_key

#: A side that is smaller than this stays in memory.
_HELD_BYTES = 1 << 22


class Side:
    """Its records by their places, and what pairing them and choosing the measures needs."""

    def __init__(self, records: Iterable[_core.Record], file: IO[bytes]) -> None:
        self._file, self._starts = file, array("q")
        #: Each record's `text_key`.
        self.texts = array("q")
        #: Which of `tree` and `arcs` some record has, and the arcs' schemes.
        self.kinds: set[str] = set()
        self.schemes: set[str] = set()
        for record in records:
            self._starts.append(file.tell())
            pickle.dump(record, file)
            self.texts.append(text_key(record))
            if record.has_tree:
                self.kinds.add("tree")
            if record.has_arcs:
                self.kinds.add("arcs")
                self.schemes.add(_core.Arcs(record).scheme)

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, at: int) -> _core.Record:
        self._file.seek(self._starts[at])
        record: _core.Record = pickle.load(self._file)
        return record

    def __iter__(self) -> Iterator[_core.Record]:
        return map(self.__getitem__, range(len(self)))


@contextmanager
def side_of(records: Iterable[_core.Record]) -> Iterator[Side]:
    with SpooledTemporaryFile(_HELD_BYTES) as file:
        yield Side(records, file)
