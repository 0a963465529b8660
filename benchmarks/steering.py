"""What a given phrase does for the rest of a parse, and what it costs.

python benchmarks/steering.py
"""

from __future__ import annotations

import random
import time
from collections import Counter
from collections.abc import Sequence

import treebridge as tb
from corpus import STYLE_LABELS, bare, corpus
from measure import finish, speed_options, table

Phrase = tuple[int, int, str]
#: The labels of the trees' tops, and those that `masc2` has and the parsers do not write.
NO_PHRASES = {"ROOT", "REF", "SYM", "LS", "XXX", *STYLE_LABELS}


def phrases(tree: tb.Tree) -> Counter[Phrase]:
    nodes = (node for node in tree.subtrees() if isinstance(node.children[0], tb.Tree))
    return Counter((*node.span, node.label) for node in nodes if node.label not in NO_PHRASES)


def f1(gold: Sequence[tb.Tree], found: Sequence[tb.Tree], given: Sequence[Phrase]) -> float:
    """Over all phrases but the given ones."""
    both = total = 0
    for one, other, phrase in zip(gold, found, given, strict=True):
        wanted, got = (phrases(tree) - Counter([phrase]) for tree in (one, other))
        both, total = both + (wanted & got).total(), total + wanted.total() + got.total()
    return 200 * both / total


def parsed(parser: tb.Parser, words: list[str], spans: list[Phrase]) -> tb.Tree:
    """A phrase that the grammar refuses counts as not obeyed."""
    try:
        return parser.parse(words, spans=spans)
    except tb.NoParseError:
        return parser.parse(words)


def timed(
    parser: tb.Parser, gold: Sequence[tb.Tree], spans: Sequence[list[Phrase]]
) -> tuple[float, list[tb.Tree]]:
    began = time.process_time()
    trees = [parsed(parser, tree.words, own) for tree, own in zip(gold, spans, strict=True)]
    return time.process_time() - began, trees


def main() -> None:
    options = speed_options(__doc__).parse_args()
    lines = bare(corpus("masc2/dev.ptb")).splitlines()[:: options.every]
    rows, targets = [], {}
    for name in "english", "english-pcfg":
        parser, rng, gold, given = tb.Parser.load(name), random.Random(0), [], []
        for tree in map(tb.Tree.from_string, lines):
            if missed := phrases(tree).keys() - phrases(parser.parse(tree.words)).keys():
                gold.append(tree)
                given.append(rng.choice(sorted(missed)))
        ways = [[] for _ in given], [[phrase] for phrase in given]
        rounds = [[timed(parser, gold, way) for way in ways] for _ in range(options.rounds)]
        (free_time, free), (own_time, steered) = (
            min(runs, key=lambda run: run[0]) for runs in zip(*rounds, strict=True)
        )
        obeyed = sum(phrase in phrases(tree) for phrase, tree in zip(given, steered, strict=True))
        before, after = f1(gold, free, given), f1(gold, steered, given)
        rows.append([f"`{name}`", len(given), obeyed, before, after, own_time / free_time])
        targets[f"{name} obeys, and its other phrases gain"] = (
            obeyed == len(given) and after > before
        )
        targets[f"{name} takes 1.2 times as long at most"] = own_time <= 1.2 * free_time
    table(["model", "given", "obeyed", "F1 without", "F1 with", "time, against none"], rows)
    finish(targets)


if __name__ == "__main__":
    main()
