"""Rows as CSV that a spreadsheet opens safely."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator

#: Where a cell between tabs starts like a formula. A spreadsheet would first take off its quotes.
#: Our own names for stdin and `--text` are left alone.
_FORMULA = re.compile(rb'(?:^(?!-:|--text:)|(?<=\t))(?="?[=+@-][^\t\n])', re.MULTILINE)


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula, unless an apostrophe leads it."""
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if is_formula else value


def without_formulas(lines: bytes) -> bytes:
    """The same for columns between tabs."""
    return _FORMULA.sub(b"'", lines)


def for_file(suffix: str, pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Excel reads a CSV file as UTF-8 only if it starts with a byte order mark."""
    if suffix == ".csv":
        yield codecs.BOM_UTF8
    yield from pieces


def as_csv(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()
