"""SVG. A picture lies on its own card, so it can be read on a page of any colour."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterable, Iterator
from html import escape
from tempfile import SpooledTemporaryFile

from .figure import Figure
from .layout import Layout, Metrics, lay_out

#: Each role's colour on the light card and on the dark one. The light ones are attributes, so a
#: viewer that drops style sheets still has them.
_COLOURS = {
    "card": ("#ffffff", "#161b22"),
    "rim": ("#d8dee6", "#30363d"),
    "word": ("#1b2129", "#f0f3f6"),
    "tag": ("#5b6675", "#a3adba"),
    "branch": ("#9aa8bd", "#5d6b80"),
    "pill": ("#e4edfd", "#1d3257"),
    "phrase": ("#1d4fb3", "#a9c7ff"),
    "arc": ("#d9822b", "#d99a4e"),
    "relation": ("#9a4a06", "#f3bd7c"),
}
_DARK = "".join(
    f".treebridge [{paint}='{light}']{{{paint}:{dark}}}"
    for light, dark in _COLOURS.values()
    for paint in ("fill", "stroke")
)
_FONT = "'Helvetica Neue',Helvetica,Arial,'Liberation Sans',sans-serif"
_SIZES = {"word": 17, "tag": 11, "phrase": 12, "relation": 12}
_HELD_BYTES = 1 << 20
_MARGIN, _TREE_STEP, _ARC_STEP, _STEM = 24, 42, 22, 7


def _ems(character: str) -> float:
    """At least the character's width in common sans-serif fonts: we cannot ask the reader's."""
    if character in "ijl.,:;!|' ":
        return 0.32
    if character in "ftrI()[]-/":
        return 0.42
    if character in "mwMW@%&":
        return 1.0
    if character.isascii():
        return 0.78 if character.isupper() or character in "#+<=>^~" else 0.61
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0.0
    if character < "\u0800" or "\u2018" <= character <= "\u201f":
        return 0.95 if character.isupper() else 0.8
    return 1.05 if "\u2e80" <= character <= "\ud7ff" else 1.4


def _width(text: str, role: str) -> int:
    return math.ceil(_SIZES[role] * sum(map(_ems, text)))


METRICS = Metrics(
    word=lambda text: _width(text, "word"),
    tag=lambda text: _width(text, "tag"),
    phrase=lambda text: _width(text, "phrase") + 12,
    relation=lambda text: _width(text, "relation") + 28,
    gap=14,
)


def _colour(role: str) -> str:
    return _COLOURS[role][0]


def _text(x: float, y: float, text: str, role: str, more: str = "") -> str:
    """`y` is the middle of the line."""
    size = _SIZES[role]
    return (
        f'<text x="{x:g}" y="{y + size * 0.35:g}" font-size="{size}" fill="{_colour(role)}"{more}>'
        f"{escape(text)}</text>"
    )


def _box(x: float, y: float, width: int, height: int, role: str) -> str:
    return (
        f'<rect x="{x - width / 2:g}" y="{y - height / 2:g}" width="{width}" height="{height}" '
        f'rx="{height / 2:g}" fill="{_colour(role)}"/>'
    )


def _line(path: str, role: str, weight: float = 1.3) -> str:
    return f'<path d="{path}" fill="none" stroke="{_colour(role)}" stroke-width="{weight}"/>'


def _tree(layout: Layout) -> Iterator[str]:
    """The words' middles are at y = 0."""

    def middle(level: int) -> int:
        return -22 - _TREE_STEP * (level - 1) + 4 * (level > 1) if level else -3

    heads, labels = [], []
    for node, (x, level) in layout.nodes.items():
        y = middle(level)
        if node.is_tag:
            labels.append(_text(x, y, node.label, "tag"))
            continue
        if node.children and node.label:
            labels.append(_box(x, y, METRICS.phrase(node.label), 20, "pill"))
            labels.append(_text(x, y, node.label, "phrase", ' font-weight="600"'))
        for child in node.children:
            to, below = layout.nodes[child]
            turn = math.copysign(min(7, abs(to - x)), to - x)
            path = f"M{x} {y + 10}v9H{to - turn:g}q{turn:g} 0 {turn:g} 7V{middle(below) - 10}"
            if child.is_head:
                heads.append(_line(path, "phrase", 2.4))
            else:
                yield _line(path, "branch")
    yield from heads + labels


def _arcs(layout: Layout, side: int) -> Iterator[str]:
    """Below the words if `side` is 1, and above them if it is -1."""
    labels = []
    for arc, level in layout.arcs.items():
        x, y = layout.centres[arc.dependent], side * (20 + _ARC_STEP * level)
        tip, middle = side * 15, float(x)
        if arc.head is None:
            yield _line(f"M{x} {y}V{tip + side * 5}", "arc")
        else:
            way = 1 if arc.head < arc.dependent else -1
            stem, turn = layout.centres[arc.head] + way * _STEM, way * 8
            middle = (stem + x) / 2
            path = (
                f"M{stem} {tip}V{y - side * 8}q0 {side * 8} {turn} {side * 8}H{x - turn}"
                f"q{turn} 0 {turn} {-side * 8}V{tip + side * 5}"
            )
            yield _line(path, "arc")
        yield f'<path d="M{x} {tip}l3.5 {side * 7}h-7z" fill="{_colour("arc")}"/>'
        labels.append(_box(middle, y, _width(arc.label, "relation") + 4, 16, "card"))
        labels.append(_text(middle, y - 1, arc.label, "relation"))
    yield from labels


def _shapes(figure: Figure, layout: Layout) -> Iterator[str]:
    yield from _tree(layout)
    yield from _arcs(layout, 1 if figure.nodes else -1)
    for at, (x, word) in enumerate(zip(layout.centres, figure.words, strict=True)):
        yield _text(x, 0, word, "word", ' opacity=".6"' if at in figure.traces else "")
    for x, tag in zip(layout.centres, figure.tags, strict=False):
        yield _text(x, 21, tag, "tag")


def _group(figure: Figure, top: int) -> tuple[str, int, int]:
    """The figure's shapes from `top` down, and the size of a picture that ends there."""
    layout = lay_out(figure, METRICS)
    arcs = 26 + _ARC_STEP * layout.arc_levels if figure.arcs else 10
    above, below = (arcs, 26 if figure.tags else 10)
    if figure.nodes:
        above, below = 28 + _TREE_STEP * (layout.tree_levels - 1), arcs
    shapes = "\n".join(_shapes(figure, layout))
    group = f'<g transform="translate({_MARGIN} {top + above})">\n{shapes}\n</g>\n'
    return group, layout.width + 2 * _MARGIN, top + above + below + _MARGIN


def picture(figures: Iterable[Figure]) -> Iterator[str]:
    """One picture, with the sentences one below another.

    Its size comes first in the file and is known last, so the shapes wait in a temporary file.
    """
    width, height, title = 2 * _MARGIN, _MARGIN, ""
    with SpooledTemporaryFile(_HELD_BYTES, "w+", encoding="utf-8", newline="") as groups:
        for count, figure in enumerate(figures, 1):
            group, own_width, height = _group(figure, height)
            groups.write(group)
            width, title = (
                max(width, own_width),
                figure.text if count == 1 else f"{count} sentences",
            )
        yield _opening(width, height, title)
        groups.seek(0)
        yield from iter(lambda: groups.read(_HELD_BYTES), "")
    yield "</svg>\n"


def _opening(width: int, height: int, title: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="treebridge" role="img" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}" font-family="{_FONT}" '
        f'text-anchor="middle" stroke-linejoin="round">\n<title>{escape(title)}</title>\n'
        f"<style>@media (prefers-color-scheme:dark){{{_DARK}}}</style>\n"
        f'<rect x=".5" y=".5" width="{width - 1}" height="{height - 1}" rx="12" '
        f'fill="{_colour("card")}" stroke="{_colour("rim")}"/>\n'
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


def page(figures: Iterable[Figure]) -> Iterator[str]:
    """An HTML page that needs no other file."""
    yield _PAGE
    for number, figure in enumerate(figures, 1):
        yield (
            f"<figure><figcaption><b>{number}.</b> <bdi>{escape(figure.text)}</bdi></figcaption>\n"
            f'<div tabindex="0">{"".join(picture([figure]))}</div></figure>\n'
        )
    yield "</html>\n"
