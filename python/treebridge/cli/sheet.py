"""Rows as JSON Lines or as CSV, with a further column for each field that the input has."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import Any

from .. import _core
from .report import say
from .spreadsheet import as_csv

Row = Mapping[str, Any]

#: If so many rows have no field of the input's, the rest are written as they come.
_PATIENCE = 2000
_SPOOL_BYTES = 1 << 22


def json_lines(rows: Iterable[Row]) -> bytes:
    return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows).encode()


class Sheet:
    """Renders batches. Rows wait on disk until the header is known, since any may add a column."""

    def __init__(self, columns: Sequence[str], rows: Callable[[_core.Batch], Iterable[Row]]):
        self._columns, self._rows = dict.fromkeys(columns), rows
        self._own = len(self._columns)
        self._spool: SpooledTemporaryFile[str] | None
        self._spool = SpooledTemporaryFile(_SPOOL_BYTES, "w+", encoding="utf-8")  # noqa: SIM115
        self._count = 0
        self._late: set[str] = set()

    def __call__(self, batch: _core.Batch) -> bytes:
        rows = list(self._rows(batch))
        if self._spool is None:
            for name in {name for row in rows for name in row} - {*self._columns, *self._late}:
                self._late.add(name)
                say(f"warning: the field {name!r} came too late for the header; use --json for it")
            return as_csv(map(row.get, self._columns) for row in rows)
        for row in rows:
            self._columns.update(dict.fromkeys(row))
            self._spool.write(json.dumps([*map(row.get, self._columns)]) + "\n")
        self._count += len(rows)
        is_plain = self._count >= _PATIENCE and len(self._columns) == self._own
        return b"".join(self.rest()) if is_plain else b""

    def rest(self) -> Iterator[bytes]:
        """The header and the rows that have waited for it."""
        spool, self._spool = self._spool, None
        if spool is None:
            return
        with spool:
            spool.seek(0)
            yield as_csv([self._columns])
            while rows := [*map(json.loads, islice(spool, _PATIENCE))]:
                yield as_csv(row + [None] * (len(self._columns) - len(row)) for row in rows)
