"""Model-labelled sentences for the neural parsers to learn from, by the bundled `english`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import treebridge as tb
from sentences import Sentence, below, category

#: How many of the parser's trees are compared with the tree that the arcs convert to.
CANDIDATES = 8
#: What a phrase adds to a tree's score if the converted tree has it too, and costs if not.
AGREEMENT = 2.0


def _phrases(tree: tb.Tree) -> Counter[tuple[str, tuple[int, int]]]:
    return Counter((category(node), node.span) for node in tree.subtrees() if below(node))


def _agreeing(parser: tb.Parser, sentence: Sentence) -> tb.Tree:
    tagged = [(word.form, word.tag) for word in sentence.words]
    converted = _phrases(sentence.arcs().to_constituents())

    def worth(tree: tb.Tree) -> float:
        own = _phrases(tree)
        shared = (own & converted).total()
        return (tree.meta.logprob or 0.0) + AGREEMENT * (2 * shared - own.total())

    best = parser.parse(tagged)
    return best if _phrases(best) == converted else max(parser.kbest(tagged, CANDIDATES), key=worth)


def add_trees(sentences: Iterable[Sentence]) -> None:
    """Gives each sentence the parse of its words and tags that best agrees with its own arcs."""
    parser = tb.Parser.load("english")
    for sentence in sentences:
        sentence.take_tree(_agreeing(parser, sentence))


def write_parsed(sentences: Iterable[Sequence[str]], stem: Path) -> None:
    """`STEM.ptb` and `STEM.conllu`, with the parser's trees and arcs."""
    trees = list(tb.Parser.load("english").parse_many(sentences))
    tb.write(trees, stem.with_suffix(".ptb"))
    tb.write((tree.to_dependencies() for tree in trees), stem.with_suffix(".conllu"))
