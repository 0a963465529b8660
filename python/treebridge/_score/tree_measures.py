"""Measures of Penn trees that bracket F1 is blind to: traces, function tags and missing phrases."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from .. import _core
from .._trees import Tree, _tree
from .figures import Figures, Overlap, percent

_WRAPPERS = {"", "ROOT", "TOP", "S1", "VROOT", "TITLE", "HEADING", "CAPTION"}

#: A category, and the places before its first word and after its last.
Span = tuple[str, int, int]


def _parts(label: str) -> list[str]:
    """The category, and then the function tags and the index."""
    return re.split(r"(?<=.)-", label.partition("=")[0])


def with_labels_replaced(
    record: _core.Record, categories: Collection[str], by: str
) -> _core.Record:
    """The sentence with its phrases of these categories relabelled."""
    if not record.has_tree:
        return record
    nodes = _core.Nodes(record)
    for node in nodes.phrases(0):
        is_phrase = [isinstance(child, str) for child in nodes.children(node)] != [True]
        if is_phrase and _parts(nodes.label(node))[0] in categories:
            record = _core.Nodes(record).relabeled(node, by)
    return record


class _Empty(NamedTuple):
    category: str
    kind: str
    position: int
    antecedent: Span | None = None


def _deep_layer(record: _core.Record) -> tuple[list[_Empty], dict[Span, set[str]]]:
    """The empty elements, and each bracket's function tags."""
    found: list[tuple[_Empty, str]] = []
    indexed: dict[str, Span] = {}
    tags: dict[Span, set[str]] = defaultdict(set)
    for node, start, end in _in_post_order(_tree(record)):
        children = node.children
        if node.label == "-NONE-" and isinstance(children[0], str):
            kind, index = re.findall(r"^(.+?)(?:-(\d+))?$", children[0], re.DOTALL)[0]
            above = node.parent
            # A null complementiser or unit heads no phrase of its own.
            category = "" if above is None or kind in ("0", "*U*") else _parts(above.label)[0]
            if kind != "*P*":  # CRAFT's placeholder has no counterpart in other treebanks.
                # The older Penn style does not tell `*PRO*` from `*`.
                found.append((_Empty(category, "*" if kind == "*PRO*" else kind, start), index))
        elif len(children) != 1 or isinstance(children[0], Tree):
            category, *marks = _parts(node.label)
            indexed |= {mark: (category, start, end) for mark in marks if mark.isdigit()}
            if end > start and category not in _WRAPPERS:
                tags[category, start, end] |= {mark for mark in marks if not mark.isdigit()}
    return [empty._replace(antecedent=indexed.get(index)) for empty, index in found], tags


def _in_post_order(tree: Tree) -> Iterator[tuple[Tree, int, int]]:
    """Each node, with how many words come before its start and before its end."""
    words, open_nodes = 0, [(tree, iter(tree.children), 0)]
    while open_nodes:
        node, children, start = open_nodes[-1]
        child = next(children, None)
        if child is None:
            open_nodes.pop()
            yield node, start, words
        elif isinstance(child, Tree):
            open_nodes.append((child, iter(child.children), words))
        elif node.label != "-NONE-":
            words += 1


class Traces:
    """Empty elements as in Johnson (2002), and function tags as in Blaheta and Charniak (2000)."""

    kind = "tree"

    def __init__(self) -> None:
        self._empty, self._linked, self._tags = Overlap(), Overlap(), Overlap()

    def add(self, gold: _core.Record, test: _core.Record | None) -> None:
        wanted, wanted_tags = _deep_layer(gold)
        untagged = {span: set[str]() for span in wanted_tags}
        given, given_tags = ([], untagged) if test is None else _deep_layer(test)
        self._empty.add((each[:3] for each in wanted), (each[:3] for each in given))
        self._linked.add(wanted, given)
        shared = wanted_tags.keys() & given_tags.keys()
        self._tags.add(
            *(
                [(span, tag) for span in shared for tag in of[span]]
                for of in (wanted_tags, given_tags)
            )
        )

    def figures(self) -> Figures:
        return {"empty": self._empty.f1, "linked": self._linked.f1, "function_tags": self._tags.f1}


def _lacks_a_phrase(node: Tree) -> bool:
    label, below = node.label, [child.label for child in node.children if isinstance(child, Tree)]
    kinds = set(below)
    bare_verb = label == "S" and any(name.startswith(("VB", "MD")) for name in below)
    bare_preposition = label in ("NP", "VP", "S") and ("IN", "NP") in itertools.pairwise(below)
    misnamed_verb = label in ("ADVP", "PP", "NP") and set() < kinds <= {"VBD", "VBZ", "VBP", "MD"}
    bare_subject = (
        label == "S"
        and "VP" in kinds
        and not kinds.isdisjoint(("DT", "PRP", "NN", "NNS", "NNP"))
        and kinds.isdisjoint(("NP", "S", "SBAR"))
    )
    return bare_verb or bare_preposition or misnamed_verb or bare_subject


class Malformed:
    """The share of test trees that lack a VP, a PP or a subject NP that Penn style requires."""

    kind = "tree"

    def __init__(self) -> None:
        self._trees = self._malformed = 0

    def add(self, gold: _core.Record, test: _core.Record | None) -> None:
        self._trees += 1
        self._malformed += test is None or any(map(_lacks_a_phrase, _tree(test).strip().subtrees()))

    def figures(self) -> Figures:
        return {"malformed": percent(self._malformed, self._trees)}
