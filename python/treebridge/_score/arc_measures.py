"""Measures of dependencies that LAS is too coarse to show."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from .. import _core
from .._trees import DependencyTree
from .._trees.dependencies import _arcs
from .figures import Figures, Overlap, percent

#: UD relations that are each a construction.
_RELATIONS = {
    *("appos", "compound", "conj", "expl", "fixed"),
    *("flat", "orphan", "parataxis", "punct"),
}


def _base(relation: str) -> str:
    return relation.partition(":")[0].lower()


def _right_words(gold: DependencyTree, test: _core.Record | None) -> set[int]:
    """The words, from 1, that have gold's head and relation, whatever its subtype."""
    if test is None:
        return set()
    sides = (
        zip(each.heads, map(_base, each.relations), strict=True) for each in (gold, _arcs(test))
    )
    return {word for word, (a, b) in enumerate(zip(*sides, strict=True), 1) if a == b}


def _constructions(arcs: DependencyTree) -> Iterator[tuple[int, str]]:
    """The words whose arcs make a construction, each with its name."""
    heads, relations = arcs.heads, list(map(_base, arcs.relations))
    families = defaultdict(set)
    for head, relation in zip(heads, relations, strict=True):
        families[head].add(relation)
    for word, (head, relation, tag) in enumerate(zip(heads, relations, arcs.tags, strict=True), 1):
        family = families[head]
        if relation in ("obj", "iobj", "xcomp") and "xcomp" in family and family & {"obj", "iobj"}:
            yield word, "object and xcomp"
        if relation == "case" and head < word and tag in ("IN", "TO"):
            yield word, "stranded preposition"
        if relation in _RELATIONS:
            yield word, relation
    for head, word in arcs.crossing_arcs:
        # Punctuation is attached by convention, so a crossing that involves it shows nothing.
        if head and relations[word - 1] != "punct":
            passed = set(range(min(head, word) + 1, max(head, word))) - set(arcs.subtree(head))
            if any(relations[other - 1] != "punct" for other in passed):
                yield word, "crossing"


class Constructions:
    """The recall of gold's arcs in each of some hard constructions of UD."""

    kind = "arcs"

    def __init__(self) -> None:
        self._arcs, self._right = Counter[str](), Counter[str]()

    def add(self, gold: _core.Record, test: _core.Record | None) -> None:
        right = _right_words(arcs := _arcs(gold), test)
        for word, name in _constructions(arcs):
            self._arcs[name] += 1
            self._right[name] += word in right

    def figures(self) -> Figures:
        rows = {
            name: {"recall": percent(self._right[name], count), "arcs": count}
            for name, count in sorted(self._arcs.items())
        }
        return {"constructions": rows}


def _added(record: _core.Record) -> set[tuple[int, int, str]]:
    arcs = _arcs(record)
    heads = arcs.heads
    return {
        (head, word, _base(relation))
        for head, word, relation in arcs.enhanced
        if isinstance(head, int) and isinstance(word, int) and heads[word - 1] != head
    }


class AddedArcs:
    """The F1 of the enhanced arcs between two words that the basic tree does not join."""

    kind = "arcs"

    def __init__(self) -> None:
        self._overlap = Overlap()

    def add(self, gold: _core.Record, test: _core.Record | None) -> None:
        self._overlap.add(_added(gold), () if test is None else _added(test))

    def figures(self) -> Figures:
        return {"added": self._overlap.f1}


class WithoutDep:
    """LAS without the words that gold labels `dep`, which is how a converter gives up."""

    kind = "arcs"

    def __init__(self) -> None:
        self._words = self._right = 0

    def add(self, gold: _core.Record, test: _core.Record | None) -> None:
        arcs = _arcs(gold)
        named = {word for word, relation in enumerate(arcs.relations, 1) if relation != "dep"}
        self._words += len(named)
        self._right += len(named & _right_words(arcs, test))

    def figures(self) -> Figures:
        return {"las_no_dep": percent(self._right, self._words)}
