"""SVG. A picture lies on its own card, so it can be read on a page of any colour."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from html import escape
from tempfile import SpooledTemporaryFile

from .figure import Arc, Node, Row
from .scene import COLOURS, FONTS, MARGIN, Box, Line, Mark, Panel, Text, scene_of

#: The light colours are attributes, so a viewer that drops style sheets still has them.
_DARK = "".join(
    f".treebridge [{paint}='{light}']{{{paint}:{dark}}}"
    for light, dark in COLOURS.values()
    for paint in ("fill", "stroke")
)
_FONT = ",".join([*(f"'{name}'" if " " in name else name for name in FONTS), "sans-serif"])
_STYLES = {
    "": "",
    "bold": ' font-weight="600"',
    "italic": ' font-style="italic"',
    "faint": ' opacity=".6"',
}
_HELD_BYTES = 1 << 20

#: Names a part of a panel's figure, for a page that reacts to it.
Naming = Callable[[Panel, Node | Arc | int], str | None]


def _element(mark: Mark, name: str | None) -> str:
    colour, more = COLOURS[mark.colour][0], f' data-part="{name}"' if name else ""
    if isinstance(mark, Text):
        return (
            f'<text x="{mark.x:g}" y="{mark.y:g}" font-size="{mark.size}" fill="{colour}"'
            f"{_STYLES[mark.style]}{more}>{escape(mark.text)}</text>"
        )
    if isinstance(mark, Box):
        x, y, width, height = mark[:4]
        return (
            f'<rect x="{x - width / 2:g}" y="{y - height / 2:g}" width="{width}" '
            f'height="{height}" rx="{height / 2:g}" fill="{colour}"{more}/>'
        )
    if isinstance(mark, Line):
        more += ' stroke-dasharray="5 3"' * mark.dashed
        return (
            f'<path d="{mark.path}" fill="none" stroke="{colour}" stroke-width="{mark.weight}"'
            f"{more}/>"
        )
    return f'<path d="{mark.path}" fill="{colour}"{more}/>'


def group(panel: Panel, naming: Naming | None = None) -> str:
    elements = "\n".join(
        _element(mark, naming(panel, mark.part) if naming and mark.part is not None else None)
        for mark in panel.marks
    )
    return f'<g transform="translate({panel.x} {panel.y})">\n{elements}\n</g>\n'


def picture(rows: Iterable[Row], naming: Naming | None = None) -> Iterator[str]:
    """One picture, with the rows one below another.

    Its size comes first in the file and is known last, so the shapes wait in a temporary file.
    """
    width, height, title = 2 * MARGIN, MARGIN, ""
    with SpooledTemporaryFile(_HELD_BYTES, "w+", encoding="utf-8", newline="") as groups:
        for count, row in enumerate(rows, 1):
            panels, own_width, height = scene_of(row, height)
            groups.write("".join(group(panel, naming) for panel in panels))
            width = max(width, own_width)
            title = _text_of(row) if count == 1 else f"{count} sentences"
        yield _opening(width, height, title)
        groups.seek(0)
        yield from iter(lambda: groups.read(_HELD_BYTES), "")
    yield "</svg>\n"


def _text_of(row: Row) -> str:
    return " | ".join(dict.fromkeys(figure.text for figure in row))


def _opening(width: int, height: int, title: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="treebridge" role="img" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}" font-family="{_FONT}" '
        f'text-anchor="middle" stroke-linejoin="round">\n<title>{escape(title)}</title>\n'
        f"<style>@media (prefers-color-scheme:dark){{{_DARK}}}</style>\n"
        f'<rect x=".5" y=".5" width="{width - 1}" height="{height - 1}" rx="12" '
        f'fill="{COLOURS["card"][0]}" stroke="{COLOURS["rim"][0]}"/>\n'
    )


_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Trees</title>
<style>
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { margin: 2rem }
figure { margin: 0 0 2rem }
figcaption { margin-bottom: .5rem; overflow-wrap: anywhere }
figure div { overflow-x: auto }
</style>
"""


def page(rows: Iterable[Row]) -> Iterator[str]:
    """An HTML page that needs no other file."""
    yield _PAGE
    for number, row in enumerate(rows, 1):
        yield (
            f"<figure><figcaption><b>{number}.</b> <bdi>{escape(_text_of(row))}</bdi>"
            "</figcaption>\n"
            f'<div tabindex="0">{"".join(picture([row]))}</div></figure>\n'
        )
    yield "</html>\n"
