"""Aligned tables for the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .._core import cell_width
from .._draw.figure import visible


def table(rows: Iterable[Sequence[object]], left: Sequence[int] = (0,)) -> str:
    """The columns named in `left` are flush left, and the others flush right."""
    cells = [[_shown(value) for value in row] for row in rows]
    widths = [max(map(cell_width, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, text: str) -> str:
        room = " " * (widths[column] - cell_width(text))
        return text + room if column in left else room + text

    return "\n".join("  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in cells)


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}"
    return "-" if value is None else visible(str(value))
