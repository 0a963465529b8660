"""A sentence's trees, as every kind of picture needs them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .. import _core
from .._stages.bridge import head_rules_named
from .._stages.patterns import compiled_pattern
from .._system.terminal import probability, visible

#: The index that ties a trace to its antecedent, as in `*T*-1` and `WHNP-1`.
_INDEX = re.compile(r"(?<=.)-(\d+)(?=$|[-=])")
#: How a trace is typed in a textbook's tree, which has no `-NONE-` above it.
_TYPED_TRACE = re.compile(r"(t|e|PRO|\*.*)-\d+")


@dataclass(eq=False)
class Node:
    """A phrase, a tag, or a leaf, which has no children. It spans the leaves `start` to `end`."""

    label: str
    start: int = 0
    end: int = 0
    children: list[Node] = field(default_factory=list)
    #: How many leaves it holds: fewer than it spans if it is discontinuous.
    size: int = 1
    #: Whether it is marked as its parent's head.
    is_head: bool = False
    #: Whether its structure is hidden, so that its children are its leaves.
    is_triangle: bool = False

    @property
    def is_tag(self) -> bool:
        return len(self.children) == 1 and not (self.children[0].children or self.is_triangle)

    @property
    def has_gap(self) -> bool:
        return self.size < self.end - self.start


@dataclass(frozen=True)
class Arc:
    """Its ends count leaves from 0. The root's has no head."""

    head: int | None
    dependent: int
    label: str
    #: For an arrow from a trace, which is its `head`: the leaves of the phrase that it points to.
    antecedent: tuple[int, int] | None = None

    @property
    def ends(self) -> tuple[int, int]:
        head = self.dependent if self.head is None else self.head
        return min(head, self.dependent), max(head, self.dependent)


class Figure(NamedTuple):
    """All its text is safe to show."""

    words: list[str]
    #: Only where there is no tree to hold them.
    tags: list[str]
    #: Each before its children.
    nodes: list[Node]
    arcs: list[Arc]
    traces: frozenset[int] = frozenset()
    #: None, or one for each leaf.
    glosses: Sequence[str] = ()
    caption: str = ""
    #: What sets it apart from the figures beside it.
    marked: frozenset[Node | Arc] = frozenset()

    @property
    def text(self) -> str:
        return " ".join(word for at, word in enumerate(self.words) if at not in self.traces)

    @property
    def has_dependencies(self) -> bool:
        return any(not arc.antecedent for arc in self.arcs)

    def captioned(self, *parts: str) -> Figure:
        return self._replace(caption=visible(", ".join(filter(None, parts))))


#: Figures that stand side by side.
Row = Sequence[Figure]


class Extras(NamedTuple):
    """What a picture shows only on request."""

    #: A Tregex pattern for the phrases whose structure is hidden.
    triangles: str | None = None
    arrows: bool = False
    gloss: bool = False
    #: A grammar, whose rules' probabilities stand beside the labels of its trees.
    weighing: _core.Parser | None = None


_NO_EXTRAS = Extras()


def figure_of_record(
    record: _core.Record,
    show: str | None,
    heads: bool,
    max_words: int,
    enhanced: bool,
    extras: Extras = _NO_EXTRAS,
) -> Figure:
    """`show` is `tree` or `arcs` to leave out the other."""
    tree = record if record.has_tree and show != "arcs" else None
    arcs = record if record.has_arcs and show != "tree" else None
    tree = record.only(arcs=False) if record.failed else tree
    return figure_of(tree, arcs, heads, max_words, enhanced, extras)


def figure_of(
    tree: _core.Record | None,
    arcs: _core.Record | None,
    heads: bool,
    max_words: int,
    enhanced: bool = False,
    extras: Extras = _NO_EXTRAS,
) -> Figure:
    """The phrases of one record above the arcs of another, which may be the same."""
    tree = tree if tree is not None and tree.has_tree else None
    figure = _plain_figure(
        tree, None if arcs is None else _core.Arcs(arcs), heads, max_words, enhanced
    )
    if tree is not None and figure.nodes:
        if extras.arrows:
            figure = figure._replace(arcs=figure.arcs + _arrows(figure))
        if extras.weighing:
            _weigh(figure.nodes, _core.derivation(extras.weighing, tree))
        if extras.triangles is not None:
            figure = figure._replace(nodes=_folded(figure.nodes, tree, extras.triangles))
    source = tree if arcs is None else arcs
    if extras.gloss and source is not None and source.has_arcs:
        figure = figure._replace(glosses=_glosses(figure, _core.Arcs(source).misc))
    return figure


def _plain_figure(
    tree: _core.Record | None, arcs: _core.Arcs | None, heads: bool, max_words: int, enhanced: bool
) -> Figure:
    words = [] if arcs is None else arcs.record.words
    size = len(words if tree is None else _core.Nodes(tree).leaves(0, True))
    if size > max_words:
        raise _core.LimitError(
            f"this sentence has {size} words and the limit for a picture is {max_words}; raise it "
            "with --max-words or max_words"
        )
    if tree is not None and arcs is not None and _core.Nodes(tree).leaves(0, False) != words:
        raise _core.FormatError("the tree and the arcs have different words; draw each alone")
    if tree is None or not size:
        if arcs is None:
            return Figure(["(no parse)"], [], [], [])
        tags = next((tags for tags in (arcs.record.tags, arcs.upos) if set(tags) != {"_"}), [])
        if enhanced and arcs.enhanced:
            return _graph_figure(arcs, tags)
        words = [visible(word) for word in words]
        return Figure(
            words, [visible(tag) for tag in tags], [], _basic_arcs(arcs, list(range(size)))
        )
    nodes, traces = _nodes(tree)
    leaves = sorted((node for node in nodes if not node.children), key=lambda leaf: leaf.start)
    columns = [at for at in range(size) if at not in traces]
    if heads:
        _mark_heads(nodes, columns, _core.Nodes(tree), arcs)
    if not nodes[0].label and len(nodes[0].children) == 1 and not nodes[0].is_tag:
        del nodes[0]
    links = [] if arcs is None else _basic_arcs(arcs, columns)
    if enhanced and arcs is not None and arcs.enhanced:
        links = _graph_arcs(arcs, dict(enumerate(columns, 1)))
    return Figure([leaf.label for leaf in leaves], [], nodes, links, traces)


def _nodes(record: _core.Record) -> tuple[list[Node], frozenset[int]]:
    outline = _core.outline(record)
    nodes = [Node(visible(label)) for label, *_ in outline]
    for node, (_, parent, place, _) in zip(reversed(nodes), reversed(outline), strict=True):
        if place is None:
            node.children.sort(key=lambda child: child.start)
            node.start, node.end = node.children[0].start, max(c.end for c in node.children)
            node.size = sum(child.size for child in node.children)
        else:
            node.start, node.end = place, place + 1
        if parent is not None:
            nodes[parent].children.append(node)
    return nodes, frozenset(place or 0 for *_, place, is_trace in outline if is_trace)


def _arrows(figure: Figure) -> list[Arc]:
    """One from each trace to the nearest leaf of the phrase that has its index."""
    indexed = {
        index[1]: node
        for node in reversed(figure.nodes)
        if node.children and (index := _INDEX.search(node.label))
    }
    arrows = []
    for at, word in enumerate(figure.words):
        is_trace = at in figure.traces or _TYPED_TRACE.fullmatch(word)
        if is_trace and (index := _INDEX.search(word)) and (node := indexed.get(index[1])):
            # A quotation may hold the clause that reports it, and so its own trace.
            end = node.end - 1 if node.end <= at or node.start == at else node.start
            if end != at:
                arrows.append(Arc(at, end, "trace", (node.start, node.end)))
    return arrows


def _weigh(nodes: list[Node], rules: list[tuple[str, float]]) -> None:
    built = [node for node in nodes if node.children and node.label != "-NONE-"]
    if len(built) == len(rules):
        for node, (_, logprob) in zip(built, rules, strict=True):
            node.label += f" [{probability(logprob, 3)}]"


def _folded(nodes: list[Node], record: _core.Record, pattern: str) -> list[Node]:
    """The nodes that are left when each highest unbroken phrase that fits becomes a triangle."""
    unshown = len(_core.outline(record)) - len(nodes)  # A top node without a label.
    found = compiled_pattern(pattern).find(record, 0, head_rules_named("collins"))
    fitting = {node - unshown for node, _ in found}
    hidden: set[Node] = set()
    for number, node in enumerate(nodes):
        if number in fitting and not (node in hidden or node.is_tag or node.has_gap):
            below = list(node.children)
            for each in below:
                below += each.children
                each.is_head = False
            hidden.update(each for each in below if each.children)
            leaves = (each for each in below if not each.children)
            node.children, node.is_triangle = sorted(leaves, key=lambda leaf: leaf.start), True
    return [node for node in nodes if node not in hidden]


def _glosses(figure: Figure, misc: list[str]) -> list[str]:
    glosses = [""] * len(figure.words)
    columns = (at for at in range(len(glosses)) if at not in figure.traces)
    for at, column in zip(columns, misc, strict=False):
        if found := re.search(r"(?:^|\|)Gloss=([^|]*)", column):
            glosses[at] = visible(found[1])
    return glosses if any(glosses) else []


def _basic_arcs(arcs: _core.Arcs, columns: list[int]) -> list[Arc]:
    return [
        Arc(columns[head - 1] if head else None, column, visible(relation))
        for column, head, relation in zip(columns, arcs.heads, arcs.relations, strict=True)
    ]


def _graph_figure(arcs: _core.Arcs, tags: list[str]) -> Figure:
    """An empty node is a word in brackets, which is as faint as a trace."""
    nodes = arcs.nodes
    return Figure(
        [visible(form if isinstance(node, int) else f"[{form}]") for node, form in nodes],
        [visible(tags[node - 1]) if isinstance(node, int) else "" for node, _ in nodes if tags],
        [],
        _graph_arcs(arcs, {node: column for column, (node, _) in enumerate(nodes)}),
        frozenset(column for column, (node, _) in enumerate(nodes) if isinstance(node, str)),
    )


def _graph_arcs(arcs: _core.Arcs, columns: dict[int | str, int]) -> list[Arc]:
    """A path through an empty node that has no column is one arc, such as `conj:and>nsubj`."""
    graph, links = arcs.enhanced, []
    above = {node: (head, relation) for head, node, relation in graph if node not in columns}
    for head, node, relation in graph:
        for _ in above:
            if head not in above:
                break
            head, relation = above[head][0], f"{above[head][1]}>{relation}"
        if node in columns and head != node and (head == 0 or head in columns):
            links.append(Arc(columns.get(head), columns[node], visible(relation)))
    return list(dict.fromkeys(links))


def _mark_heads(
    nodes: list[Node], columns: list[int], tree: _core.Nodes, arcs: _core.Arcs | None
) -> None:
    """Beside arcs a phrase's head is its word nearest their root; else the head rules choose."""
    rank = {} if arcs is None else dict(zip(columns, _depths(arcs.heads), strict=True))
    words = set(columns)
    head_of: dict[Node, int] = {}
    for number, node in reversed(list(enumerate(nodes))):
        if not node.children and node.start in words:
            head_of[node] = node.start
        if headed := [child for child in node.children if child in head_of]:
            if rank:
                best = min(headed, key=lambda child: rank[head_of[child]])
            else:
                word = columns[(tree.head(number, None) or (0, ""))[0]]
                best = next((child for child in headed if head_of[child] == word), headed[0])
            best.is_head, head_of[node] = True, head_of[best]


def _depths(heads: list[int]) -> list[int]:
    depths = []
    for head in heads:
        depths.append(0)
        while head:
            head = heads[head - 1]
            depths[-1] += 1
    return depths
