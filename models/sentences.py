"""A sentence of a corpus for the preparation to edit: its words with their arcs, and its tree."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import treebridge as tb

_TAGS = {
    "-LSB-": "-LRB-",
    "-RSB-": "-RRB-",
    "VERB": "VB",
    "PRO$": "PRP$",
    "HVS": "VBZ",
    "BES": "VBZ",
}
_LABELS = {"NX": "NML", "CIT": "PRN", "NNS": "NP"}
#: What MASC has over speakers' names, addresses and symbols. They are no phrases.
_NO_PHRASES = {"REF", "XXX", "EQUA", "IP", "RS", "SYM", "LS", "NFP", "."}
_NO_PHRASES |= {"CC", "CD", "IN", "JJ", "NN", "RB", "UH", "VB", "WP"}


@dataclass(eq=False)
class Word:
    form: str
    tag: str
    upos: str = "_"
    lemma: str = "_"
    features: str = "_"
    relation: str = "_"
    head: Word | None = None


def category(node: tb.Tree) -> str:
    return re.split(r"(?<=.)[-=]", node.label)[0]


def below(node: tb.Tree) -> list[tb.Tree]:
    """A phrase's children. A tag has none."""
    return [child for child in node.children if isinstance(child, tb.Tree)]


@dataclass
class Sentence:
    words: list[Word]
    #: Its words and tags are those of `words`.
    tree: tb.Tree | None = None

    def words_of(self, node: tb.Tree) -> list[Word]:
        """For a node of `tree`. Traces are no words."""
        return self.words[slice(*node.span)]

    def phrases(self) -> list[tb.Tree]:
        """Each before its children."""
        return [node for node in self.tree.subtrees() if below(node)] if self.tree else []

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

        def copy(node: tb.Tree) -> list[tb.Tree]:
            if children := below(node):
                own, copies = category(node), [new for child in children for new in copy(child)]
                if own in _NO_PHRASES or not copies:
                    return copies if node.words else []
                return [tb.Tree(_LABELS.get(own, own) + node.label[len(own) :], copies)]
            if node.label == "-NONE-":
                return [node]
            word = next(words)
            return [tb.Tree(word.tag, word.form)]

        copies = copy(tree)
        self.tree = copies[0] if len(copies) == 1 and below(copies[0]) else tb.Tree("ROOT", copies)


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
        tb.write((s.tree for s in every if s.tree), stem.with_suffix(".ptb"))
    if every[0].words[0].relation != "_":
        tb.write((sentence.arcs() for sentence in every), stem.with_suffix(".conllu"))
