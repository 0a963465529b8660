"""A phrase-structure tree that can be changed in place. Spans count words, and no traces."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..._trees import Tree

TRACE = "-NONE-"
#: A trace of these kinds means nothing without its antecedent.
_BOUND = re.compile(r"\*(T|ICH|EXP|RNR|PPA)\*-")
_INDEX = re.compile(r"(?<=.)[-=](\d+)(?=$|[-=])")


def category(label: str) -> str:
    return label if label.startswith("-") else re.split(r"[-=]", label)[0]


@dataclass(eq=False)
class Node:
    label: str
    children: list[Node] = field(default_factory=list)
    #: Only a tag has one.
    word: str | None = None
    start: int = 0
    end: int = 0

    @classmethod
    def of(cls, tree: Tree) -> Node:
        def copy(own: Tree | str) -> Node:
            if isinstance(own, str):
                return cls("_", word=own)
            first, *rest = own.children
            if isinstance(first, str) and not rest:
                return cls(own.label, word=first)
            return cls(own.label, list(map(copy, own.children)))

        return copy(tree)._measured()

    def tree(self) -> Tree:
        return Tree(self.label, self.word or [child.tree() for child in self.children])

    def _measured(self, start: int = 0) -> Node:
        self.start, self.end = start, start + (self.word is not None and self.label != TRACE)
        for child in self.children:
            self.end = child._measured(self.end).end
        return self

    def nodes(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.nodes()

    @property
    def tags(self) -> list[Node]:
        return [node for node in self.nodes() if node.word is not None and node.label != TRACE]

    @property
    def is_wrapper(self) -> bool:
        return category(self.label) in ("", "ROOT", "TOP", "S1", "VROOT")

    @property
    def phrases(self) -> list[Node]:
        """Those that have words, each before its children."""
        own = (node for node in self.nodes() if node.children and node.start < node.end)
        return [node for node in own if node is not self or not self.is_wrapper]

    def _parent(self, node: Node) -> Node:
        return next(own for own in self.nodes() if node in own.children)

    def remove(self, phrase: Node) -> None:
        """Its children take its place."""
        siblings = self._parent(phrase).children
        at = siblings.index(phrase)
        siblings[at : at + 1] = phrase.children
        if _INDEX.search(phrase.label):
            self._drop_loose_traces()

    def bracket(self, start: int, end: int, label: str) -> None:
        """Makes the words a phrase, above any that they are already. Phrases that cross it go."""
        for own in self.phrases:
            if own.start < start < own.end < end or start < own.start < end < own.end:
                self.remove(own)
        around = [own for own in self.phrases if own.start <= start and end <= own.end]
        parent = [self, *(own for own in around if own.end - own.start > end - start)][-1]
        inside = [
            at for at, own in enumerate(parent.children) if start <= own.start < own.end <= end
        ]
        run = slice(inside[0], inside[-1] + 1)
        parent.children[run] = [Node(label, parent.children[run])]
        self._measured()

    def split_word(self, at: int, first: str, second: str) -> None:
        tag = self.tags[at]
        siblings = self._parent(tag).children
        tag.word = first
        siblings.insert(siblings.index(tag) + 1, Node(tag.label, word=second))
        self._measured()

    def join_words(self, at: int) -> None:
        first, second = self.tags[at : at + 2]
        first.word = f"{first.word}{second.word}"
        self._drop([second])

    def keep(self, start: int, end: int) -> None:
        """Drops the other words, with the traces that stand among them."""
        leaves, last = (node for node in self.nodes() if node.word is not None), self.end - 1
        self._drop([leaf for leaf in leaves if not start <= min(leaf.start, last) < end])
        for node in self.nodes():
            while [category(own.label) for own in node.children if own.children] == [
                category(node.label)
            ] and len(node.children) == 1:
                node.children = node.children[0].children

    def append(self, other: Node, label: str) -> None:
        """Both sentences become the children of a phrase with this label."""
        marked = (node.word if node.label == TRACE else node.label for node in self.nodes())
        used = max((int(found) for own in marked for found in _INDEX.findall(own or "")), default=0)

        def later(text: str) -> str:
            return _INDEX.sub(lambda found: f"{found[0][0]}{int(found[1]) + used}", text)

        for node in other.nodes():
            node.label = later(node.label)
            node.word = later(node.word) if node.word and node.label == TRACE else node.word
        both = [
            own.children if own.is_wrapper else [Node(own.label, own.children)]
            for own in (self, other)
        ]
        self.children = [Node(label, both[0] + both[1])] if self.is_wrapper else both[0] + both[1]
        self._measured()

    def _drop(self, leaves: list[Node]) -> None:
        for node in leaves:
            while node is not self and not node.children:
                (parent := self._parent(node)).children.remove(node)
                node = parent
        self._measured()
        if leaves:
            self._drop_loose_traces()

    def _drop_loose_traces(self) -> None:
        known = {index for node in self.nodes() for index in _INDEX.findall(node.label)}
        traces = ((node, node.word) for node in self.nodes() if node.label == TRACE and node.word)
        loose = [(node, word) for node, word in traces if set(_INDEX.findall(word)) - known]
        for node, word in loose:
            node.word = _INDEX.sub("", word)
        self._drop([node for node, word in loose if _BOUND.match(word)])
