"""Pictures in box-drawing characters: upright if they fit, and else one word a line."""

from __future__ import annotations

from dataclasses import replace

from .._core import cell_width
from .canvas import Canvas
from .figure import Arc, Figure, Node
from .layout import Layout, Metrics, arc_levels, lay_out

_CELLS = Metrics(
    word=lambda text: max(cell_width(text), 1),
    tag=cell_width,
    phrase=cell_width,
    relation=lambda text: cell_width(text) + 2,
    gap=2,
)


def render(figure: Figure, width: int | None = None, colour: bool = False) -> str:
    figure = _starred(figure)
    layout = lay_out(figure, _CELLS)
    if width is None or layout.width <= width:
        return _upright(figure, layout).render(colour)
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
    return figure._replace(nodes=[copies[node] for node in figure.nodes])


def _role(node: Node) -> str:
    return "tag" if node.is_tag else "phrase"


def _upright(figure: Figure, layout: Layout) -> Canvas:
    """The words are in row 0, and rows above them are negative."""
    canvas = Canvas()
    for x, word in zip(layout.centres, figure.words, strict=True):
        canvas.centre(x, 0, word, "word")
    for x, tag in zip(layout.centres, figure.tags, strict=False):
        canvas.centre(x, 1, tag, "tag")
    for node, (x, level) in layout.nodes.items():
        if not node.children:
            continue
        y = 1 - 2 * level
        canvas.centre(x, y, node.label, _role(node))
        for child in [] if node.is_tag else node.children:
            below, child_level = layout.nodes[child]
            canvas.down(x, y, y + 1)
            canvas.across(y + 1, x, below)
            canvas.down(below, y + 1, min(1 - 2 * child_level, 0))
    side, tip = (1, "▲") if figure.nodes else (-1, "▼")
    for arc, level in layout.arcs.items():
        x, y = layout.centres[arc.dependent], side * (level + 1)
        canvas.write(x, side, tip, "arc")
        canvas.down(x, side, y)
        if arc.head is None:
            canvas.centre(x, y, arc.label, "arc")
            continue
        stem = layout.centres[arc.head] + (1 if arc.head < arc.dependent else -1)
        canvas.down(stem, side, y)
        canvas.across(y, stem, x)
        canvas.write((stem + x + 1 - cell_width(arc.label)) // 2, y, arc.label, "arc")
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
