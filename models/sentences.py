"""A sentence of a corpus as plain lists that the preparation can edit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import treebridge as tb

_TAGS = {"-LSB-": "-LRB-", "-RSB-": "-RRB-", "VERB": "VB"}
_LABELS = {"NX": "NML", "CIT": "PRN", "NNS": "NP"}


@dataclass(eq=False)
class Word:
    form: str
    tag: str
    upos: str = "_"
    lemma: str = "_"
    features: str = "_"
    relation: str = "_"
    head: Word | None = None


@dataclass(eq=False)
class Phrase:
    label: str
    children: list[Phrase | Word] = field(default_factory=list)

    @property
    def category(self) -> str:
        return re.split(r"(?<=.)[-=]", self.label)[0]

    def phrases(self) -> list[Phrase]:
        """Each before its children."""
        return [self, *(p for c in self.children if isinstance(c, Phrase) for p in c.phrases())]

    def value(self) -> tb.Tree:
        return tb.Tree(
            self.label,
            [c.value() if isinstance(c, Phrase) else tb.Tree(c.tag, c.form) for c in self.children],
        )


def words_of(node: Phrase | Word) -> list[Word]:
    """Without traces."""
    if isinstance(node, Word):
        return [] if node.tag == "-NONE-" else [node]
    return [word for child in node.children for word in words_of(child)]


@dataclass
class Sentence:
    words: list[Word]
    tree: Phrase | None = None

    def dependents(self, head: Word) -> list[Word]:
        return [word for word in self.words if word.head is head]

    def arcs(self) -> tb.DependencyTree:
        words = self.words
        numbers = {word: number for number, word in enumerate(words, 1)}
        return tb.DependencyTree(
            [word.form for word in words],
            [numbers[word.head] if word.head else 0 for word in words],
            [word.relation for word in words],
            [word.tag for word in words],
            upos=[word.upos for word in words],
            lemmas=[word.lemma for word in words],
            features=[word.features for word in words],
        )

    def take_arcs(self, arcs: tb.DependencyTree) -> None:
        for word, head, relation in zip(self.words, arcs.heads, arcs.relations, strict=True):
            word.head, word.relation = self.words[head - 1] if head else None, relation

    def take_morphology(self, arcs: tb.DependencyTree) -> None:
        columns = zip(self.words, arcs.upos, arcs.lemmas, arcs.features, strict=True)
        for word, upos, lemma, features in columns:
            word.upos, word.lemma, word.features = upos, lemma, features

    def take_tree(self, tree: tb.Tree) -> None:
        """The tree's phrases over this sentence's words."""
        words = iter(self.words)

        def copy(node: tb.Tree) -> Phrase | Word:
            first, *_ = children = node.children
            if isinstance(first, str):
                return Word(first, node.label) if node.label == "-NONE-" else next(words)
            category = Phrase(node.label).category
            label = _LABELS.get(category, category) + node.label[len(category) :]
            return Phrase(label, [copy(child) for child in children if isinstance(child, tb.Tree)])

        top = copy(tree)
        self.tree = top if isinstance(top, Phrase) else Phrase("ROOT", [top])


def read(trees: Path | None, arcs: Path | None = None) -> Iterator[Sentence]:
    """The files' sentences, with one name for each tag and label."""
    files = [tb.read(path) for path in (trees, arcs) if path]
    for given in zip(*files, strict=True):
        tags = [re.sub(r"-\d+$", "", _TAGS.get(tag, tag)) for tag in given[-1].tags]
        if not tags:
            continue
        sentence = Sentence([Word(*pair) for pair in zip(given[-1].words, tags, strict=True)])
        if trees:
            sentence.take_tree(given[0])
        if arcs:
            sentence.take_arcs(given[-1])
            sentence.take_morphology(given[-1])
        yield sentence


def write(sentences: Iterable[Sentence], stem: Path) -> None:
    """`STEM.ptb` and `STEM.conllu`, as far as the sentences have trees and arcs."""
    every = list(sentences)
    if every[0].tree:
        tb.write((s.tree.value() for s in every if s.tree), stem.with_suffix(".ptb"))
    if every[0].words[0].relation != "_":
        tb.write((sentence.arcs() for sentence in every), stem.with_suffix(".conllu"))
