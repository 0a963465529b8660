"""The costliest uses of `english-pcfg`: a sentence of 500 words, and the two best trees.

python benchmarks/costly.py [--every N]
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from corpus import corpus, tokenized
from measure import TREEBRIDGE, Program, inputs, race, say_method, speed_options, spread, table

PARSE = "parse", "--model=english-pcfg", "--tokenized", "--scores", "--threads=1"
WORDS = 500


def long(given: argparse.Namespace, work: Path) -> None:
    words = tokenized(corpus("gum/dev.ptb")).replace(" .\n", " ,\n").split()[: WORDS // given.every]
    files = inputs([" ".join(words), words[0]], work / "long")
    (timing,) = race({"long": Program([*TREEBRIDGE, *PARSE], *files)}, given.rounds).values()
    table(["words", "seconds", "peak MB"], [[len(words), spread(timing.seconds()), timing.peak_mb]])


def two_best(given: argparse.Namespace, work: Path) -> None:
    sentences = tokenized(corpus("gum/dev.ptb")).splitlines()[:: 10 * given.every]
    files = inputs(sentences, work / "words")
    flags = {"one": (), "two": ("-k", 2)}
    programs = {name: Program([*TREEBRIDGE, *PARSE, *k], *files) for name, k in flags.items()}
    one, two = race(programs, given.rounds).values()
    table(
        ["sentences", "`-k 2`, in times the time of the best, loading aside"],
        [[len(sentences), one.times_as_fast_as(two, loading=False)]],
    )


def main() -> None:
    given = speed_options(__doc__).parse_args()
    say_method(given)
    with tempfile.TemporaryDirectory() as folder:
        long(given, Path(folder))
        two_best(given, Path(folder))


if __name__ == "__main__":
    main()
