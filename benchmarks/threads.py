"""How much faster two threads are than one, loading aside. It needs two idle cores.

python benchmarks/threads.py [--every N]
"""

from __future__ import annotations

import sys
import tempfile
import textwrap
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import grammar
import treebridge as tb
from corpus import corpus, running_text
from measure import interleaved, processor, speed_options, table


def gain(one: list[float], two: list[float]) -> float:
    """Each side's best round. Whatever else the machine does can only add to a time, and a round
    on one thread is twice as long, so it is hit more often and would inflate a ratio of medians."""
    return min(one) / min(two)


def times(work: Callable[[int], object], rounds: int) -> list[list[float]]:
    if work(1) != work(2):
        sys.exit("the trees depend on the number of threads")
    timers = {str(n): partial(timeit.timeit, partial(work, n), number=1) for n in (1, 2)}
    return list(interleaved(timers, rounds).values())


def main() -> None:
    given = speed_options(__doc__, rounds=5).parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = grammar.make(Path(name))
        exact = tb.Parser(tb.Grammar.load(folder / "grammar.pcfg"))
        lines = (folder / "sentences.txt").read_text("utf-8").splitlines()[:: given.every]
    sentences, neural = [line.split() for line in lines], tb.Parser.load()
    text = running_text(corpus("gum/dev.conllu"))[: 80_000 // given.every]
    documents = textwrap.wrap(text, 400)
    works = {
        "exact Viterbi": lambda n: list(exact.parse_many(sentences, threads=n)),
        "`english`, one long document": lambda n: neural.parse_text(text, threads=n),
        "`english`, many short documents": lambda n: list(
            neural.parse_documents(documents, threads=n)
        ),
    }
    print(f"Wall-clock time on two cores of {processor()}: the best of {given.rounds} rounds.\n")
    rows = [[name, gain(*times(work, given.rounds))] for name, work in works.items()]
    table(["parser", "two threads against one, loading aside"], rows)


if __name__ == "__main__":
    main()
