"""Turns figures into lines, boxes and texts at places in pixels, for SVG, PNG and PDF alike."""

from __future__ import annotations

import math
import textwrap
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from .figure import Arc, Figure, Node, Row
from .layout import Layout, Metrics, lay_out

#: Each role's colour on the light card and on the dark one.
COLOURS = {
    "card": ("#ffffff", "#161b22"),
    "rim": ("#d8dee6", "#30363d"),
    "word": ("#1b2129", "#f0f3f6"),
    "tag": ("#5b6675", "#a3adba"),
    "branch": ("#9aa8bd", "#5d6b80"),
    "pill": ("#e4edfd", "#1d3257"),
    "phrase": ("#1d4fb3", "#a9c7ff"),
    "arc": ("#d9822b", "#d99a4e"),
    "relation": ("#9a4a06", "#f3bd7c"),
    "gloss": ("#17694a", "#8fdcb9"),
    "arrow": ("#7c4dcc", "#bfa0f5"),
    "marked": ("#b8124f", "#ffa3c4"),
    "marked pill": ("#fde0ea", "#57182f"),
}
FONTS = ("Helvetica Neue", "Helvetica", "Arial", "Liberation Sans")
MARGIN = 24
_SIZES = {"word": 17, "tag": 11, "phrase": 12, "relation": 12, "gloss": 14, "caption": 15}
_TREE_STEP, _ARC_STEP, _STEM, _ROW, _APART = 42, 22, 7, 21, 40
#: A caption wraps at its figure's width, or at this one if that is less.
_CAPTION_WIDTH = 360


class Line(NamedTuple):
    path: str
    colour: str
    weight: float = 1.3
    dashed: bool = False
    #: Here and below: the phrase, arc or word that it shows. A word is its column.
    part: Node | Arc | int | None = None


class Tip(NamedTuple):
    path: str
    colour: str
    part: Node | Arc | int | None = None


class Box(NamedTuple):
    """It has round ends, and `x` and `y` are its middle."""

    x: float
    y: float
    width: int
    height: int
    colour: str
    part: Node | Arc | int | None = None


class Text(NamedTuple):
    """`x` is its middle, and `y` its baseline."""

    x: float
    y: float
    text: str
    size: int
    colour: str
    #: `bold`, `italic` or `faint`.
    style: str = ""
    part: Node | Arc | int | None = None


Mark = Line | Tip | Box | Text


class Panel(NamedTuple):
    """One figure's marks, in the order of painting. They count from `x` and `y`."""

    figure: Figure
    x: int
    y: int
    marks: list[Mark]


class Scene(NamedTuple):
    panels: list[Panel]
    #: The size of a picture that ends with these panels.
    width: int
    height: int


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
    category = unicodedata.category(character)
    if category in ("Mn", "Me", "Cf"):
        return 0.0
    if character < "\u0800" or "\u2018" <= character <= "\u201f":
        return 0.95 if character.isupper() else 0.8
    if "\u0900" <= character <= "\u097f":  # Devanagari, whose vowel signs are narrow.
        return 0.4 if category == "Mc" else 0.95
    return 1.05 if "\u2e80" <= character <= "\ud7ff" else 1.4


def _width(text: str, role: str) -> int:
    return math.ceil(_SIZES[role] * sum(map(_ems, text)))


METRICS = Metrics(
    word=lambda text: _width(text, "word"),
    gloss=lambda text: _width(text, "gloss"),
    tag=lambda text: _width(text, "tag"),
    phrase=lambda text: _width(text, "phrase") + 12,
    relation=lambda text: _width(text, "relation") + 28,
    gap=14,
)


def _text(x: float, y: float, text: str, role: str, part: Node | Arc | int | None) -> Text:
    """`y` is the middle of the line."""
    size = _SIZES[role]
    return Text(x, y + size * 0.35, text, size, role if role in COLOURS else "word", part=part)


def _tree(figure: Figure, layout: Layout) -> Iterator[Mark]:
    """The words' middles are at y = 0."""

    def middle(level: int) -> int:
        return -22 - _TREE_STEP * (level - 1) + 4 * (level > 1) if level else -3

    heads: list[Mark] = []
    labels: list[Mark] = []
    for node, (x, level) in layout.nodes.items():
        y, marked = middle(level), node in figure.marked
        if node.is_tag:
            tag = _text(x, y, node.label, "tag", node)
            labels.append(tag._replace(colour="marked", style="bold") if marked else tag)
            continue
        if node.children and node.label:
            pill, ink = ("marked pill", "marked") if marked else ("pill", "phrase")
            label = _text(x, y, node.label, "phrase", node)._replace(colour=ink, style="bold")
            labels += [Box(x, y, METRICS.phrase(node.label), 20, pill, node), label]
        if node.is_triangle:
            left, right = _edges(figure, layout, node.start, node.end)
            yield Line(f"M{x} {y + 10}L{right:g} -14H{left:g}z", "branch", part=node)
            continue
        for child in node.children:
            to, below = layout.nodes[child]
            turn = math.copysign(min(7, abs(to - x)), to - x)
            path = f"M{x} {y + 10}v9H{to - turn:g}q{turn:g} 0 {turn:g} 7V{middle(below) - 10}"
            if child.is_head:
                heads.append(Line(path, "phrase", 2.4, part=node))
            else:
                yield Line(path, "branch", part=node)
    yield from heads + labels


def _edges(figure: Figure, layout: Layout, start: int, end: int) -> tuple[float, float]:
    """About where a stretch of words begins and ends. Our widths are on the large side."""
    first, last = (max(METRICS.word(figure.words[at]) * 0.45, 12) for at in (start, end - 1))
    return layout.centres[start] - first, layout.centres[end - 1] + last


def _arcs(figure: Figure, layout: Layout, side: int, offset: int) -> Iterator[Mark]:
    """Below the words if `side` is 1, and above them if it is -1. `offset` clears the glosses."""
    labels: list[Mark] = []
    for arc, level in layout.arcs.items():
        x, y = layout.centres[arc.dependent], side * (offset + 20 + _ARC_STEP * level)
        foot = tip = side * (offset + 15)
        middle, marked = float(x), arc in figure.marked
        colour = "arrow" if arc.antecedent else "marked" if marked else "arc"
        if arc.antecedent:
            left, right = _edges(figure, layout, *arc.antecedent)
            yield Line(f"M{left:g} {tip - 6}v3H{right:g}v-3", colour, part=arc)
            # Beside the word's own arcs, and clear of them.
            x -= 2 * _STEM * any(not other.antecedent for other in figure.arcs)
        if arc.head is None:
            path = f"M{x} {y}V{tip + side * 5}"
        else:
            way = 1 if arc.head < arc.dependent else -1
            stem, turn = layout.centres[arc.head] + way * _STEM * (not arc.antecedent), way * 8
            middle = (stem + x) / 2
            path = (
                f"M{stem} {foot}V{y - side * 8}q0 {side * 8} {turn} {side * 8}H{x - turn}"
                f"q{turn} 0 {turn} {-side * 8}V{tip + side * 5}"
            )
        yield Line(path, colour, 2.2 if marked else 1.3, bool(arc.antecedent), arc)
        yield Tip(f"M{x} {tip}l3.5 {side * 7}h-7z", colour, arc)
        if not arc.antecedent:
            label = _text(middle, y - 1, arc.label, "relation", arc)
            labels.append(Box(middle, y, _width(arc.label, "relation") + 4, 16, "card", arc))
            labels.append(label._replace(colour="marked", style="bold") if marked else label)
    yield from labels


def _marks(figure: Figure, layout: Layout) -> Iterator[Mark]:
    glosses = _ROW * bool(figure.glosses)
    yield from _tree(figure, layout)
    yield from _arcs(figure, layout, *((1, glosses) if figure.nodes else (-1, 0)))
    for at, (x, word) in enumerate(zip(layout.centres, figure.words, strict=True)):
        yield _text(x, 0, word, "word", at)._replace(style="faint" * (at in figure.traces))
    for at, gloss in enumerate(figure.glosses):
        yield _text(layout.centres[at], _ROW, gloss, "gloss", at)._replace(style="italic")
    for at, tag in enumerate(figure.tags):
        yield _text(layout.centres[at], _ROW + glosses, tag, "tag", at)


def _caption_lines(caption: str, width: int) -> list[str]:
    if not caption:
        return []
    fitting = len(caption) * max(width, _CAPTION_WIDTH) // max(_width(caption, "caption"), 1)
    return textwrap.wrap(caption, max(fitting, 1))


def scene_of(row: Row, top: int = MARGIN) -> Scene:
    """The figures side by side from `top` down, with their words on one line and captions below."""
    layouts = [lay_out(figure, METRICS) for figure in row]
    above = below = 0
    for figure, layout in zip(row, layouts, strict=True):
        arcs = 26 + _ARC_STEP * layout.arc_levels if figure.arcs else 10
        up, down = arcs, 26 if figure.tags else 10
        if figure.nodes:
            up, down = 28 + _TREE_STEP * (layout.tree_levels - 1), arcs
        above, below = max(above, up), max(below, down + _ROW * bool(figure.glosses))
    panels, left, bottom = [], MARGIN, below
    for figure, layout in zip(row, layouts, strict=True):
        marks = list(_marks(figure, layout))
        lines = _caption_lines(figure.caption, layout.width)
        for number, line in enumerate(lines, 1):
            marks.append(_text(layout.width / 2, below + _ROW * number, line, "caption", None))
            bottom = max(bottom, below + _ROW * number + 4)
        width = max([layout.width, *(_width(line, "caption") for line in lines)])
        panels.append(Panel(figure, left + (width - layout.width) // 2, top + above, marks))
        left += width + _APART
    return Scene(panels, left - _APART + MARGIN, top + above + bottom + MARGIN)
