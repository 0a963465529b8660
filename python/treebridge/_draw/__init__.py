"""Pictures of trees.

`figure` says what a picture shows, and `layout` where. `terminal` and `latex` write that as text.
`scene` turns it into lines and labels, which `svg` writes, and `printing` as PNG or PDF.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from .. import _core
from .figure import Figure, Row

FORMATS = ("text", "svg", "html", "tex", "png", "pdf")
#: A picture grows with the square of a deep sentence's length.
MAX_WORDS = 1000
#: More figures than this go on in another row.
_ACROSS = 3


def side_by_side(figures: Sequence[Figure]) -> list[Row]:
    """The figures in rows, with the differences marked between those of one sentence."""
    if len(figures) > 1:
        from .readings import differences_marked

        figures = differences_marked(figures)
    across = 2 if len(figures) == _ACROSS + 1 else _ACROSS  # None is left alone.
    return [figures[at : at + across] for at in range(0, len(figures), across)]


def render(rows: Iterable[Row], width: int | None = None, colour: bool = False) -> str:
    from . import terminal

    return "\n\n".join(terminal.render(row, width, colour) for row in rows)


def pieces(rows: Iterable[Row], format: str, warn: Callable[[str], None]) -> Iterator[bytes]:
    """A file in any format but `text`. Except in `png` and `pdf`, one row is held at a time."""
    from . import latex, printing, svg

    if format not in FORMATS:
        raise _core.TreebridgeError(f"there is no format {format!r}; use {', '.join(FORMATS)}")
    if format in ("png", "pdf"):
        return iter([printing.printed(rows, format, warn)])
    if format == "svg":
        return map(str.encode, svg.picture(rows))
    return map(str.encode, svg.page(rows) if format == "html" else latex.document(rows))
