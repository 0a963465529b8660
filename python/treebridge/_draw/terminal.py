"""Pictures in box-drawing characters: upright if they fit, and else one word a line."""

from __future__ import annotations

import re
from dataclasses import replace

from .._core import cell_width
from .canvas import Canvas
from .figure import Arc, Figure, Node, Row
from .layout import Layout, Metrics, arc_levels, lay_out

_CELLS = Metrics(
    word=lambda text: max(cell_width(text), 1),
    gloss=cell_width,
    tag=cell_width,
    phrase=cell_width,
    relation=lambda text: cell_width(text) + 2,
    gap=2,
)


_APART = 6


def render(row: Row, width: int | None = None, colour: bool = False) -> str:
    """Figures that do not fit side by side are drawn one below another."""
    if len(row) > 1:
        above = [_lines_above_words(figure) for figure in row]
        blocks = [
            [""] * (max(above) - own) + _picture(figure, None, colour).split("\n")
            for figure, own in zip(row, above, strict=True)
        ]
        captions = [figure.caption for figure in row]
        height = max(map(len, blocks))
        for block, caption in zip(blocks, captions, strict=True):
            block += [""] * (height - len(block)) + [caption] * any(captions)
        widths = [max(map(_cells, block)) + _APART for block in blocks]
        if width is None or sum(widths) - _APART <= width:
            return "\n".join(
                "".join(
                    line + " " * (room - _cells(line))
                    for line, room in zip(lines, widths, strict=True)
                ).rstrip()
                for lines in zip(*blocks, strict=True)
            )
    return "\n\n".join(
        "\n".join(filter(None, [_picture(figure, width, colour), figure.caption])) for figure in row
    )


def _lines_above_words(figure: Figure) -> int:
    layout = lay_out(figure, _CELLS)
    return 2 * layout.tree_levels - 1 if figure.nodes else layout.arc_levels + bool(figure.arcs)


def _cells(line: str) -> int:
    return cell_width(re.sub(r"\x1b\[[\d;]*m", "", line))


def _picture(figure: Figure, width: int | None, colour: bool) -> str:
    figure = _starred(figure)
    layout = lay_out(figure, _CELLS)
    if width is None or layout.width <= width:
        return _upright(figure, layout).render(colour)
    if figure.glosses:
        pairs = zip(figure.words, figure.glosses, strict=True)
        figure = figure._replace(words=[f"{a} ‘{b}’" if b else a for a, b in pairs])
    canvas, needed = _sideways(figure)
    if needed <= width or not figure.nodes:
        return canvas.render(colour)
    canvas, needed = _sideways(figure._replace(arcs=[]))
    parts = [canvas if needed <= width else _indented(figure)]
    if figure.arcs:
        parts.append(_sideways(figure._replace(nodes=[]))[0])
    return "\n\n".join(part.render(colour) for part in parts)


def _starred(figure: Figure) -> Figure:
    """With a star on each head that has sisters."""
    copies: dict[Node, Node] = {}
    for node in reversed(figure.nodes):
        copies[node] = replace(node, children=[copies[child] for child in node.children])
        for child in copies[node].children:
            if child.is_head and child.children and len(node.children) > 1:
                child.label += "*"
    marked = frozenset(copies[part] if isinstance(part, Node) else part for part in figure.marked)
    return figure._replace(nodes=[copies[node] for node in figure.nodes], marked=marked)


def _role(node: Node) -> str:
    return "tag" if node.is_tag else "phrase"


def _upright(figure: Figure, layout: Layout) -> Canvas:
    """The words are in row 0, and rows above them are negative."""
    canvas = Canvas()
    for x, word in zip(layout.centres, figure.words, strict=True):
        canvas.centre(x, 0, word, "word")
    glosses = int(bool(figure.glosses))
    for x, gloss in zip(layout.centres, figure.glosses, strict=False):
        canvas.centre(x, 1, gloss, "gloss")
    for x, tag in zip(layout.centres, figure.tags, strict=False):
        canvas.centre(x, 1 + glosses, tag, "tag")
    for node, (x, level) in layout.nodes.items():
        if not node.children:
            continue
        y = 1 - 2 * level
        canvas.centre(x, y, node.label, "marked" if node in figure.marked else _role(node))
        if node.is_triangle:
            first, last = (cell_width(figure.words[at]) for at in (node.start, node.end - 1))
            left = min(layout.centres[node.start] - first // 2, x - 1)
            right = max(layout.centres[node.end - 1] - last // 2 + last - 1, x + 1)
            canvas.down(x, y, y + 1)
            canvas.across(y + 1, left + 1, right - 1)
            canvas.write(left, y + 2, f"╱{'_' * (right - left - 1)}╲", "line")
            continue
        for child in [] if node.is_tag else node.children:
            below, child_level = layout.nodes[child]
            canvas.down(x, y, y + 1)
            canvas.across(y + 1, x, below)
            canvas.down(below, y + 1, min(1 - 2 * child_level, 0))
    side, tip = (1, "▲") if figure.nodes else (-1, "▼")
    foot = 1 + glosses if figure.nodes else -1
    for arc, level in layout.arcs.items():
        x, y = layout.centres[arc.dependent], foot + side * level
        role = "marked" if arc in figure.marked else "arc"
        canvas.write(x, foot, tip, role)
        canvas.down(x, foot, y)
        if arc.head is None:
            canvas.centre(x, y, arc.label, role)
            continue
        stem = layout.centres[arc.head] + (1 if arc.head < arc.dependent else -1)
        canvas.down(stem, foot, y)
        canvas.across(y, stem, x)
        canvas.write((stem + x + 1 - cell_width(arc.label)) // 2, y, arc.label, role)
    return canvas


def _row_labels(figure: Figure) -> dict[int, str]:
    """A word with several arcs names each one's head."""
    arriving: dict[int, list[Arc]] = {}
    for arc in figure.arcs:
        arriving.setdefault(arc.dependent, []).append(arc)

    def named(arc: Arc) -> str:
        return arc.label if arc.head is None else f"{arc.label}({figure.words[arc.head]})"

    return {
        row: " ".join(map(named, arcs)) if len(arcs) > 1 else arcs[0].label
        for row, arcs in arriving.items()
    }


def _sideways(figure: Figure) -> tuple[Canvas, int]:
    """The tree grows from the left to the words, and the arcs are on their right."""
    canvas = Canvas()
    # In each row, the column after the last line that passes down through it.
    free = [0] * len(figure.words)
    stems: dict[Node, int] = {}
    tags = dict(enumerate(figure.tags))
    for node in sorted(figure.nodes, key=lambda node: node.start):
        if node.is_tag:
            tags[node.start] = node.label
        elif node.children:
            canvas.write(free[node.start], node.start, node.label, "phrase")
            stems[node] = stem = free[node.start] + cell_width(node.label) + 1
            canvas.across(node.start, max(free[node.start] - 1, 0), stem)
            for row in range(node.start, node.children[-1].start + 1):
                free[row] = max(free[row], stem + 2)
    word_x = max(free[row] + cell_width(tags.get(row, "")) for row in range(len(free))) + 1
    for node, stem in stems.items():
        canvas.down(stem, node.start, node.children[-1].start)
        for child in node.children:
            end = word_x - cell_width(tags.get(child.start, "")) - 2
            canvas.across(child.start, stem, stems.get(child, end))
    for row, word in enumerate(figure.words):
        tag = tags.get(row, "")
        canvas.write(word_x - 1 - cell_width(tag), row, tag, "tag")
        canvas.write(word_x, row, word, "word")
    width = word_x + max(map(cell_width, figure.words))
    labels = _row_labels(figure)
    tip_x = width + 2 + max(map(cell_width, labels.values()), default=0)
    for row, label in labels.items():
        canvas.write(tip_x - 1 - cell_width(label), row, label, "arc")
    for arc, level in arc_levels(figure).items():
        if arc.head is not None:
            x = tip_x + 2 * level
            canvas.write(tip_x, arc.dependent, "◀", "arc")
            canvas.across(arc.dependent, tip_x, x)
            canvas.across(arc.head, tip_x, x)
            canvas.down(x, arc.head, arc.dependent)
            width = max(width, x + 1)
    return canvas, width


def _indented(figure: Figure) -> Canvas:
    """The narrowest: a line for each phrase too, and two columns for each level."""
    canvas = Canvas()
    # Words leave their order here if a phrase has a gap, so they then carry their places.
    numbered = any(node.has_gap for node in figure.nodes)
    pending, row = [(figure.nodes[0], 0, 0)], 0
    while pending:
        node, x, parent_row = pending.pop()
        if x:
            canvas.down(x - 2, parent_row, row)
            canvas.across(row, x - 2, x)
        if node.children:
            canvas.write(x, row, node.label, _role(node))
        if node.children and not node.is_tag:
            pending += ((child, x + 2, row) for child in reversed(node.children))
        else:
            word = figure.words[node.start] + f" ({node.start + 1})" * numbered
            canvas.write(x + (cell_width(node.label) + 1) * node.is_tag, row, word, "word")
        row += 1
    return canvas
