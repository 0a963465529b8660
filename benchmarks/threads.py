"""How much faster two threads are than one, loading aside. It needs two idle cores.

python benchmarks/threads.py
"""

from __future__ import annotations

import timeit
from collections.abc import Callable
from functools import partial

import treebridge as tb
from measure import SHARED, table


def gain(work: Callable[[int], list[tb.Tree]]) -> float:
    if work(1) != work(2):
        raise SystemExit("the trees depend on the number of threads")

    # In turn, so that a busy spell of the machine slows both alike.
    runs = [[timeit.timeit(partial(work, n), number=1) for n in (1, 2)] for _ in range(12)]
    one, two = map(min, zip(*runs, strict=True))
    return one / two


def main() -> None:
    exact, neural = tb.Parser(tb.Grammar.load(SHARED / "benchmark/grammar.pcfg")), tb.Parser.load()
    lines = (SHARED / "benchmark/sentences.txt").read_text("utf-8").splitlines()
    sentences = [line.split() for line in lines]
    text = " ".join(" ".join(tree.words) for tree in tb.read(SHARED / "corpora/gum/dev.ptb"))
    rows = [
        ["exact Viterbi", gain(lambda n: list(exact.parse_many(sentences, threads=n)))],
        ["`english`, from raw text", gain(lambda n: neural.parse_text(text[:40_000], threads=n))],
    ]
    table(["parser", "two threads against one"], rows)


if __name__ == "__main__":
    main()
