"""How much faster two threads are than one, loading aside. It needs two idle cores.

python benchmarks/threads.py [--every N]
"""

from __future__ import annotations

import sys
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import grammar
import treebridge as tb
from corpus import corpus, running_text
from measure import Spread, interleaved, ratio, say_method, speed_options, table


def gain(work: Callable[[int], list[tb.Tree]], rounds: int) -> Spread:
    if work(1) != work(2):
        sys.exit("the trees depend on the number of threads")
    timers = {str(n): partial(timeit.timeit, partial(work, n), number=1) for n in (1, 2)}
    return believable(ratio(*interleaved(timers, rounds).values()))


def believable(found: Spread) -> Spread:
    """Two threads do the same work as one, so a gain above two measures something else."""
    if found.median > 2:
        sys.exit(f"two threads gained {found}, so the machine was not steady; run it when idle")
    return found


def main() -> None:
    given = speed_options(__doc__, rounds=9).parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = grammar.make(Path(name))
        exact = tb.Parser(tb.Grammar.load(folder / "grammar.pcfg"))
        lines = (folder / "sentences.txt").read_text("utf-8").splitlines()[:: given.every]
    sentences, neural = [line.split() for line in lines], tb.Parser.load()
    text = running_text(corpus("gum/dev.conllu"))[: 40_000 // given.every]
    works = {
        "exact Viterbi": lambda n: list(exact.parse_many(sentences, threads=n)),
        "`english`, from raw text": lambda n: neural.parse_text(text, threads=n),
    }
    say_method(given, "Wall-clock time on two cores")
    rows = [[name, gain(work, given.rounds)] for name, work in works.items()]
    table(["parser", "two threads against one, loading aside"], rows)


if __name__ == "__main__":
    main()
