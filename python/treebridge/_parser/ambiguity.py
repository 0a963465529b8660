"""How two parses of one sentence differ, and what that kind of ambiguity is called."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .. import _core
from .._system.files import StrPath
from .._trees import Tree, _tree, record_of_tree

#: Grammar writers choose their own labels, so these cover the treebanks' and the textbooks'.
_MODIFIER = re.compile(r"PP|Prep.*|Adv.*|RB[RS]?|Adj.*|AP|SBAR|CP|R?RC|Rel.*", re.IGNORECASE)
_CONJUNCTION = re.compile(r"CC|C?Conj.*|Coord.*", re.IGNORECASE)
_CONJUNCTIONS = {"and", "or", "but", "nor", "&"}


class Span(NamedTuple):
    label: str
    start: int
    end: int


class ArcChange(NamedTuple):
    """A word, counted from 1, with its head and relation in each tree."""

    word: int
    first: tuple[int, str]
    second: tuple[int, str]


class Finding(NamedTuple):
    #: `attachment`, `coordination`, `lexical`, or `structure` for any other difference.
    kind: str
    description: str


@dataclass(frozen=True)
class Contrast:
    """What `contrast` finds."""

    words: list[str]
    findings: list[Finding]
    only_first: list[Span]
    only_second: list[Span]
    arcs: list[ArcChange]

    def __str__(self) -> str:
        def arc(head: int, relation: str) -> str:
            return f"{relation} of {self.words[head - 1]}-{head}" if head else relation

        lines = [f"{kind}: {description}" for kind, description in self.findings]
        for name, spans in (("first", self.only_first), ("second", self.only_second)):
            lines += [
                " ".join([f"only in the {name}: {label} [{start},{end}]", *self.words[start:end]])
                for label, start, end in spans
            ]
        lines += [
            f"arc of {self.words[word - 1]}-{word}: {arc(*first)}, or {arc(*second)}"
            for word, first, second in self.arcs
        ]
        return "\n".join(lines) or "the trees are the same"


def contrast(first: Tree, second: Tree, *, scheme: StrPath | None = None) -> Contrast:
    """The spans and arcs in which two trees of one sentence differ, and the kind of ambiguity."""
    first, second = (_whole(tree) for tree in (first, second))
    if first.words != second.words:
        raise _core.TreebridgeError("these trees have different words; give two of one sentence")
    spans = [Counter(map(_span, _phrases(tree))) for tree in (first, second)]
    findings = [
        *_lexical(first, second),
        *_coordination(first, second),
        *_attachment(first, second),
    ]
    if not findings and first != second:
        findings = [Finding("structure", "the same words form different phrases")]
    arcs = []
    if first.words:
        both = (tree.to_dependencies(scheme) for tree in (first, second))
        one, other = (zip(tree.heads, tree.relations, strict=True) for tree in both)
        arcs = [
            ArcChange(*each) for each in zip(itertools.count(1), one, other) if each[1] != each[2]
        ]
    only_first, only_second = (list((a - b).elements()) for a, b in (spans, spans[::-1]))
    return Contrast(first.words, findings, only_first, only_second, arcs)


def _whole(tree: Tree) -> Tree:
    """A phrase as a sentence of its own, so that its spans count from 0."""
    return _tree(record_of_tree(tree))


def _phrases(tree: Tree) -> Iterator[Tree]:
    return (node for node in tree.subtrees() if node.label != "-NONE-")


def _span(node: Tree) -> Span:
    return Span(node.label, *node.span)


def _named(node: Tree) -> str:
    return f'{node.label} "{" ".join(node.words)}"'


def _lexical(first: Tree, second: Tree) -> Iterator[Finding]:
    for at, (word, *tags) in enumerate(zip(first.words, first.tags, second.tags, strict=True), 1):
        if tags[0] != tags[1] and "_" not in tags:
            yield Finding("lexical", f'"{word}" (word {at}) is {tags[0]}, or {tags[1]}')


def _joins(tree: Tree) -> dict[int, tuple[Tree, Tree | str]]:
    """For each gap between words: the lowest phrase across it, and its child after the gap."""
    joins = {}
    for node in tree.subtrees():
        start = position = node.span[0]
        for child in node.children if node.span[1] > start else ():
            width = 1 if isinstance(child, str) else child.span[1] - child.span[0]
            if width and position > start:
                joins[position] = node, child
            position += width
    return joins


def _conjunctions(tree: Tree) -> set[int]:
    return {
        at
        for at, (word, tag) in enumerate(zip(tree.words, tree.tags, strict=True))
        if word.lower() in _CONJUNCTIONS or _CONJUNCTION.fullmatch(tag)
    }


def _coordination(first: Tree, second: Tree) -> Iterator[Finding]:
    one, other = _joins(first), _joins(second)
    for at in sorted(_conjunctions(first) & _conjunctions(second) & one.keys() & other.keys()):
        a, b = one[at][0], other[at][0]
        if a.span != b.span:
            joined = f"{_named(a)}, or {_named(b)}"
            yield Finding("coordination", f'"{first.words[at]}" (word {at + 1}) makes {joined}')


def _attachment(first: Tree, second: Tree) -> Iterator[Finding]:
    one, other = _joins(first), _joins(second)
    conjunctions = _conjunctions(first)
    retagged = {at for at, (a, b) in enumerate(zip(first.tags, second.tags, strict=True)) if a != b}
    words = first.words

    def host(parent: Tree, start: int, end: int) -> str:
        before, after = words[parent.span[0] : start], words[end : parent.span[1]]
        return f'"{" ".join(before or after)}" in {parent.label}'

    for at in sorted(one.keys() & other.keys() - retagged):
        (a, x), (b, y) = one[at], other[at]
        if isinstance(x, str) or isinstance(y, str) or conjunctions & {at, at - 1}:
            continue
        if x.label == y.label:
            # It follows its host in both trees, so the hosts differ if they start apart.
            moved = a.span[0] != b.span[0] and (
                _MODIFIER.fullmatch(x.label)
                or (a.label != b.label and x.span == y.span and not retagged)
            )
        else:
            # It ends a phrase in one tree and starts the next in the other, as an adverb can.
            moved = False
            for modifier, longer in ((x, y), (y, x)):
                same = [node for node in longer.subtrees() if _span(node) == _span(modifier)]
                if _MODIFIER.fullmatch(modifier.label) and same and same[0].parent:
                    moved, inside = True, same[0].parent
                    x, a, b = (modifier, a, inside) if modifier is x else (modifier, inside, b)
                    y = x
                    break
        if moved:
            shorter = min(x, y, key=lambda node: node.span[1])
            hosts = f"{host(a, *x.span)}, or to {host(b, *y.span)}"
            yield Finding("attachment", f"{_named(shorter)} attaches to {hosts}")


Contrast.__module__ = "treebridge"
