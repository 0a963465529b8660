"""How closely the measures from our parses follow those from people's trees.

python benchmarks/complexity.py

The parser gets the treebank's words. Each run of 20 sentences stands for an essay.
"""

from __future__ import annotations

import statistics
from typing import Any

import treebridge as tb
from corpus import corpus
from measure import finish, table

CORPORA = "masc", "mctb"
SENTENCES = 20
#: What Lu's patterns count in Tregex, on the bare trees of masc/dev.
PUBLISHED = {"S": 278, "VP": 468, "C": 376, "T": 241, "DC": 126, "CT": 90, "CP": 77, "CN": 359}

Row = dict[str, Any]


def essays(trees: list[tb.Tree]) -> list[Row]:
    starts = range(0, len(trees) - SENTENCES + 1, SENTENCES)
    return [row for start in starts for row in tb.measure(trees[start : start + SENTENCES])]


def agreement(treebank: str) -> dict[str, list[str]]:
    """For each measure, the correlation over essays, and the difference over the whole corpus."""
    gold = list(tb.read(corpus(f"{treebank}/dev.ptb")))
    parsed = list(tb.Parser.load().parse_many(tree.words for tree in gold))
    [theirs], [ours], cells = tb.measure(gold), tb.measure(parsed), {}
    pairs = list(zip(essays(gold), essays(parsed), strict=True))
    for name in ours.keys() - {"document", "S"}:
        known = [(a[name], b[name]) for a, b in pairs if None not in (a[name], b[name])]
        correlation = statistics.correlation(*zip(*known, strict=True))
        cells[name] = [f"{correlation:.2f}", f"{ours[name] / theirs[name] - 1:+.1%}"]
    return {name: cells[name] for name in ours if name in cells}


def main() -> None:
    [ours] = tb.measure(tb.read(corpus("masc/dev.ptb")))
    counts = [["Lu's", *PUBLISHED.values()], ["ours", *(ours[name] for name in PUBLISHED)]]
    table(["patterns", *PUBLISHED], counts)
    results = list(map(agreement, CORPORA))
    header = [f"{name}: {what}" for name in CORPORA for what in ("r", "difference")]
    rows = [[f"`{name}`", *(cell for own in results for cell in own[name])] for name in results[0]]
    table(["measure", *header], rows)
    finish({f"{name} within 3%": abs(ours[name] / n - 1) <= 0.03 for name, n in PUBLISHED.items()})


if __name__ == "__main__":
    main()
