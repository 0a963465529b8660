"""The costliest uses of `english-pcfg`: a sentence of 500 words, and the two best trees.

    python benchmarks/costly.py [--every N] [--other COMMAND]

With the command of release 0.1.0, it checks the targets, and that both give the same trees.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from corpus import corpus, tokenized
from measure import (
    TREEBRIDGE,
    Program,
    finish,
    inputs,
    race,
    ratio,
    say_method,
    speed_options,
    spread,
    table,
)

PARSE = "parse", "--model=english-pcfg", "--tokenized", "--scores", "--threads=1"
WORDS = 500
#: The long sentence's most time and memory, as shares of release 0.1.0's.
MOST_TIME, MOST_MEMORY = 1 / 5, 1 / 4
OURS, OTHER = "treebridge", "the other release"


def long(
    given: argparse.Namespace, releases: dict[str, list[object]], work: Path
) -> dict[str, bool]:
    words = tokenized(corpus("gum/dev.ptb")).replace(" .\n", " ,\n").split()[: WORDS // given.every]
    files = inputs([" ".join(words), words[0]], work / "long")
    timings = race(
        {name: Program([*each, *PARSE], *files, work / name) for name, each in releases.items()},
        given.rounds,
    )
    rows = {name: [name, spread(each.seconds()), each.peak_mb] for name, each in timings.items()}
    if not (other := timings.get(OTHER)):
        table([f"{len(words)} words", "seconds", "peak MB"], rows.values())
        return {}
    if (work / OURS).read_bytes() != (work / OTHER).read_bytes():
        sys.exit("the releases give different trees; do they have the same english-pcfg?")
    time, memory = (
        ratio(timings[OURS].seconds(), other.seconds()),
        timings[OURS].peak_mb / other.peak_mb,
    )
    table(
        [f"{len(words)} words", "seconds", "peak MB", "share of the time", "share of the memory"],
        [[*rows[OURS], time, memory], [*rows[OTHER], "", ""]],
    )
    return {
        f"{MOST_TIME} of the time for {WORDS} words": time.median <= MOST_TIME,
        f"{MOST_MEMORY} of the memory for {WORDS} words": memory <= MOST_MEMORY,
    }


def two_best(given: argparse.Namespace, releases: dict[str, list[object]], work: Path) -> None:
    sentences = tokenized(corpus("gum/dev.ptb")).splitlines()[:: 10 * given.every]
    files = inputs(sentences, work / "words")
    programs = {
        f"{name} {k}": Program([*command, *PARSE, *flags], *files)
        for name, command in releases.items()
        for k, flags in [(1, ()), (2, ("-k", 2))]
    }
    timings = race(programs, given.rounds)
    table(
        [f"`-k 2` for {len(sentences)} sentences", "times the time of the best, loading aside"],
        (
            [name, timings[f"{name} 1"].times_as_fast_as(timings[f"{name} 2"], loading=False)]
            for name in releases
        ),
    )


def main() -> None:
    options = speed_options(__doc__)
    options.add_argument("--other", metavar="COMMAND", help="another release's treebridge")
    given = options.parse_args()
    releases = {OURS: [*TREEBRIDGE]} | ({OTHER: [given.other]} if given.other else {})
    say_method(given)
    with tempfile.TemporaryDirectory() as folder:
        targets = long(given, releases, Path(folder))
        two_best(given, releases, Path(folder))
    finish(targets, given.every)


if __name__ == "__main__":
    main()
