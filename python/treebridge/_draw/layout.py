"""Places words, phrases and arcs so that no two labels meet, in cells or in pixels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from .figure import Arc, Figure, Node

Measure = Callable[[str], int]


@dataclass(frozen=True)
class Metrics:
    """How wide each kind of text is, with the room that it needs around it."""

    word: Measure
    gloss: Measure
    tag: Measure
    phrase: Measure
    relation: Measure
    gap: int


@dataclass(frozen=True)
class Layout:
    #: The middle of each word's column, and the room that the column takes.
    centres: list[int]
    widths: list[int]
    #: Each node's middle, and its level: 0 for a word, 1 for a tag.
    nodes: dict[Node, tuple[int, int]]
    #: Each arc's level, from 1.
    arcs: dict[Arc, int]
    width: int

    @property
    def tree_levels(self) -> int:
        return max((level for _, level in self.nodes.values()), default=0)

    @property
    def arc_levels(self) -> int:
        return max(self.arcs.values(), default=0)


def arc_levels(figure: Figure) -> dict[Arc, int]:
    """Each arc clears the shorter ones that it overlaps. Beyond lie arrows, and then the root."""
    skyline = [0] * len(figure.words)
    levels = {}

    def order(arc: Arc) -> tuple[bool, bool, int]:
        return arc.head is None, bool(arc.antecedent), arc.ends[1] - arc.ends[0]

    for arc in sorted(figure.arcs, key=order):
        start, end = (0, len(skyline)) if arc.head is None else arc.ends
        levels[arc] = 1 + max(skyline[start:end])
        skyline[start:end] = [levels[arc]] * (end - start)
    return levels


def lay_out(figure: Figure, metrics: Metrics) -> Layout:
    widths = [metrics.word(word) for word in figure.words]
    for at, tag in enumerate(figure.tags):
        widths[at] = max(widths[at], metrics.tag(tag))
    for at, gloss in enumerate(figure.glosses):
        widths[at] = max(widths[at], metrics.gloss(gloss))
    # A label's middle is between its outer words' middles, so it is enough that it fits over those.
    for node in figure.nodes:
        if node.children:
            width = (metrics.tag if node.is_tag else metrics.phrase)(node.label)
            for at in range(node.start, node.end) if node.has_gap else (node.start, node.end - 1):
                widths[at] = max(widths[at], width)
    ending = defaultdict(list)
    for arc in figure.arcs:
        if arc.head is None:
            widths[arc.dependent] = max(widths[arc.dependent], metrics.tag(arc.label))
        else:
            ending[arc.ends[1]].append(arc)
    centres: list[int] = []
    edge = 0
    for at, width in enumerate(widths):
        needs = (centres[arc.ends[0]] + metrics.relation(arc.label) for arc in ending[at])
        centres.append(max([edge + width // 2, *needs]))
        edge = centres[-1] - width // 2 + width + metrics.gap
    nodes = _place_nodes(figure, centres)
    return Layout(centres, widths, nodes, arc_levels(figure), edge - metrics.gap)


def _place_nodes(figure: Figure, centres: list[int]) -> dict[Node, tuple[int, int]]:
    places: dict[Node, tuple[int, int]] = {}
    skyline = [1] * len(centres)
    # The sort is stable, so a child comes before a parent of the same span.
    widest_first = sorted(figure.nodes, key=lambda node: node.start - node.end)
    for node in reversed(widest_first):
        if not node.children or node.is_tag:
            places[node] = centres[node.start], len(node.children)
            continue
        below = sorted(places[child][0] for child in node.children)
        middle = (below[0] + below[-1]) // 2
        if node.has_gap:  # Other phrases' lines rise through the gap.
            middle = below[0]
        elif (
            len(below) > 2 and not node.is_triangle
        ):  # A line that nearly meets the stem looks like a slip.
            nearest = min(below[1:-1], key=lambda x: abs(x - middle))
            middle = nearest if 5 * abs(nearest - middle) < below[-1] - below[0] else middle
        level = 1 + max(skyline[node.start : node.end])
        skyline[node.start : node.end] = [level] * (node.end - node.start)
        places[node] = middle, level
    return places
