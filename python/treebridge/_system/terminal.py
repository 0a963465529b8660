"""Text for a terminal: safe to show, and in aligned columns."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Sequence

from .._core import cell_width

#: What a terminal would obey, XML forbids, or would reorder the text around it.
_UNSAFE = (
    *range(0x20),
    *range(0x7F, 0xA0),
    *range(0x2028, 0x202F),
    *range(0x2066, 0x206A),
    0xFFFE,
    0xFFFF,
)
_ESCAPES = {code: ascii(chr(code))[1:-1] for code in _UNSAFE}
_ESCAPES_IN_LINES = _ESCAPES | {ord("\t"): "\t", ord("\n"): "\n"}


def visible(text: str) -> str:
    """A user's word or label, with its control characters shown as escapes."""
    return text.translate(_ESCAPES)


def visible_lines(text: str) -> str:
    """The same for a message, which keeps its tabs and line breaks."""
    return text.translate(_ESCAPES_IN_LINES)


def padded(text: str, width: int, left: bool = True) -> str:
    room = " " * (width - cell_width(text))
    return text + room if left else room + text


def table(rows: Iterable[Sequence[object]], left: Container[int] | None = (0,)) -> str:
    """The columns named in `left` are flush left, and the others flush right. None names all."""
    cells = [[_cell(value) for value in row] for row in rows]
    widths = [max(map(cell_width, column)) for column in zip(*cells, strict=True)]
    sides = [left is None or column in left for column in range(len(widths))]
    return "\n".join("  ".join(map(padded, row, widths, sides)).rstrip() for row in cells)


def aligned(rows: Iterable[Sequence[object]]) -> str:
    """A table of text, all flush left."""
    return table(rows, left=None)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}"
    return "-" if value is None else visible(str(value))


def probability(logprob: float, digits: int = 6) -> str:
    """The probability as text, even where it is too small for a float."""
    if abs(logprob) < 700 or math.isinf(logprob):
        return f"{math.exp(logprob):.{digits}g}"
    exponent, fraction = divmod(logprob / math.log(10), 1)
    return f"{10**fraction:.{digits}g}e{int(exponent):+d}"
