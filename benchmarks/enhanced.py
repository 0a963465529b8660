"""Enhanced UD: its accuracy, and its cost beside conversion's on one core.

python benchmarks/enhanced.py [--without-text]
"""

from __future__ import annotations

import argparse
import json
import re
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import treebridge as tb
from measure import SCORER, SHARED, TREEBRIDGE, output, run, table
from treebridge import _core
from treebridge._stages import models, pipeline
from treebridge._stages.bridge import Conversion

CORPORA = SHARED / "corpora"
#: The most that enhancing may cost, as a share of conversion's time.
TARGET = 0.25


def from_arcs_and_trees(work: Path) -> None:
    (bare := work / "bare.ptb").write_bytes(output(*SCORER, "bare", CORPORA / "gum/dev.ptb"))
    rows = []
    for name, corpus, source in (
        ("EWT's gold basic arcs", "ewt", CORPORA / "ewt/dev.conllu"),
        ("GUM's gold basic arcs", "gum", CORPORA / "gum/dev.conllu"),
        ("GUM's bare trees", "gum", bare),
    ):
        run([*TREEBRIDGE, "convert", source, "--to", "conllu", "--enhanced"], work / "ours")
        found = json.loads(
            output(*SCORER, "enhanced", CORPORA / corpus / "dev.conllu", work / "ours")
        )
        rows.append([name, f"{found['elas']:.2f}", f"{found['added']:.2f}"])
    table(["from", "ELAS", "F1 of added arcs"], rows)


def from_text(work: Path) -> None:
    gold = CORPORA / "ewt/dev.conllu"
    (text := work / "text.txt").write_bytes(output(*SCORER, "text", gold))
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


def cost() -> float:
    trees = [tree._record for tree in tb.read(CORPORA / "craft/train.ptb")]
    converting, enhancing = [], []
    for _ in range(5):
        spent, converted = seconds(Conversion(arcs=True).stage(), trees)
        converting.append(spent)
        # The records are handed over, as in a run, so that none is copied.
        handed = (converted.pop() for _ in trees)
        enhancing.append(seconds(models.enhancer().stage(False, True), handed)[0])
    share = min(enhancing) / min(converting)
    rows = [
        ["trees to basic UD", len(trees) / min(converting), 1],
        ["enhancing those arcs", len(trees) / min(enhancing), share],
    ]
    table(["stage", "sentences a second", "share of conversion's time"], rows)
    return share


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--without-text", action="store_true", help="parse nothing")
    given = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        from_arcs_and_trees(Path(folder))
        if not given.without_text:
            from_text(Path(folder))
    if (share := cost()) > TARGET:
        sys.exit(
            f"enhancing costs {share:.0%} of conversion's time, and the target is {TARGET:.0%}"
        )


if __name__ == "__main__":
    main()
