"""Enhanced UD: its accuracy, and its cost beside conversion's on one core.

python benchmarks/enhanced.py [--every N] [--speed-only]
"""

from __future__ import annotations

import argparse
import re
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import treebridge as tb
from corpus import bare, corpus, running_text, scored
from measure import TREEBRIDGE, finish, output, ratio, run, say_method, speed_options, spread, table
from treebridge import _core
from treebridge._stages import models, pipeline
from treebridge._stages.bridge import Conversion

#: The most that enhancing may cost, as a share of conversion's time.
TARGET = 0.25


def from_arcs_and_trees(work: Path) -> None:
    (trees := work / "bare.ptb").write_text(bare(corpus("gum/dev.ptb")), "utf-8")
    ewt, gum, rows = corpus("ewt/dev.conllu"), corpus("gum/dev.conllu"), []
    for name, gold, source in (
        ("EWT's gold basic arcs", ewt, ewt),
        ("GUM's gold basic arcs", gum, gum),
        ("GUM's bare trees", gum, trees),
    ):
        run([*TREEBRIDGE, "convert", source, "--to", "conllu", "--enhanced"], work / "ours")
        found = scored("enhanced", gold, work / "ours")
        rows.append([name, f"{found['elas']:.2f}", f"{found['added']:.2f}"])
    table(["from", "ELAS", "F1 of added arcs"], rows)


def from_text(work: Path) -> None:
    gold = corpus("ewt/dev.conllu")
    (text := work / "text.txt").write_text(running_text(gold), "utf-8")
    flags = "--to", "conllu", "--enhanced", "--multiword-tokens"
    run([*TREEBRIDGE, "parse", text, *flags], work / "ours")
    report = output(Path(sys.executable).with_name("udeval"), "-v", gold, work / "ours").decode()
    scores = dict(re.findall(r"^(\w+) *\|[^|]*\|[^|]*\| *([\d.]+)", report, re.MULTILINE))
    names = "Tokens", "Words", "Sentences", "LAS", "ELAS"
    table(["by `udeval`", *names], [["EWT's raw text", *(scores[name] for name in names)]])


def seconds(
    stage: _core.Stage, records: Iterable[_core.Record]
) -> tuple[float, list[_core.Record]]:
    """The processor time that the stage takes over the records, and its results."""
    batches = list(pipeline.batched(records, 100))
    start = time.process_time()
    done = list(pipeline.run(iter(batches), [stage], 1))
    return time.process_time() - start, [record for batch in done for record in batch.take()]


def cost(given: argparse.Namespace) -> float:
    trees = [tree._record for tree in tb.read(corpus("craft/train.ptb"))][:: given.every]
    converting, enhancing = [], []
    for _ in range(given.rounds):
        spent, converted = seconds(Conversion(arcs=True).stage(), trees)
        converting.append(spent)
        # The records are handed over, as in a run, so that none is copied.
        handed = (converted.pop() for _ in trees)
        enhancing.append(seconds(models.enhancer().stage(False, True), handed)[0])
    share = ratio(enhancing, converting)
    rows = [
        ["trees to basic UD", spread(len(trees) / spent for spent in converting), 1],
        ["enhancing those arcs", spread(len(trees) / spent for spent in enhancing), share],
    ]
    say_method(given)
    table(["stage", "sentences a second, loading aside", "share of conversion's time"], rows)
    return share.median


def main() -> None:
    options = speed_options(__doc__, rounds=5)
    options.add_argument("--speed-only", action="store_true", help="leave out accuracy")
    given = options.parse_args()
    if not given.speed_only:
        with tempfile.TemporaryDirectory() as folder:
            from_arcs_and_trees(Path(folder))
            from_text(Path(folder))
    finish({f"enhancing in {TARGET:.0%} of conversion's time": cost(given) <= TARGET})


if __name__ == "__main__":
    main()
