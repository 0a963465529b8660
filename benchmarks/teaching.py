"""What fine-tuning on 200 sentences gains and forgets, and how well `--least-sure` chooses.

python benchmarks/teaching.py
"""

from __future__ import annotations

import io
import tempfile
import time
from pathlib import Path

import treebridge as tb
from corpus import corpus, scored
from measure import TREEBRIDGE, finish, output, table


def las(model: object, gold: Path, found: Path) -> float:
    found.write_bytes(output(*TREEBRIDGE, "parse", gold, "--model", model, "--to=conllu"))
    return float(scored("arcs", gold, found)["las"])


def choice(gold: Path) -> float:
    """The wrong arcs for each word in the least sure tenth of the sentences, against the rest."""
    right = {arcs.meta.id: arcs for arcs in tb.read(gold)}
    ranked = output(*TREEBRIDGE, "parse", gold, "--least-sure", len(right))
    wrong = []
    for arcs in tb.read(io.BytesIO(ranked)):
        one, other = (
            [
                (head, name.split(":")[0])
                for head, name in zip(own.heads, own.relations, strict=True)
            ]
            for own in (arcs, right[arcs.meta.id])
        )
        wrong.append([a != b for a, b in zip(one, other, strict=True)])
    tenth = len(wrong) // 10
    worst, rest = (
        sum(map(sum, own)) / sum(map(len, own)) for own in (wrong[:tenth], wrong[tenth:])
    )
    return worst / rest


def main() -> None:
    names = "atis/dev", "gum/dev"
    with tempfile.TemporaryDirectory() as folder:
        began, found = time.process_time(), Path(folder, "found")
        model = tb.train(corpus("atis/train.conllu"), base="english", output=Path(folder, "model"))
        minutes = (time.process_time() - began) / 60
        atis, gum = (
            [las(own, corpus(f"{name}.conllu"), found) for own in ("english", model)]
            for name in names
        )
    rows = (
        [name, *(f"{own:.2f}" for own in row)] for name, row in zip(names, (atis, gum), strict=True)
    )
    table(["LAS on", "before", "after"], rows)
    ratio = choice(corpus("gum/dev.conllu"))
    print(f"Training took {minutes:.1f} minutes of processor time.")
    print(f"On gum/dev, the least sure tenth has {ratio:.1f} times the error rate of the rest.\n")
    finish(
        {
            "LAS 90 on Atis": atis[1] >= 90,
            "1.5 lost on GUM at most": gum[0] - gum[1] <= 1.5,
            "10 minutes": minutes < 10,
            "2.5 times the errors": ratio >= 2.5,
        }
    )


if __name__ == "__main__":
    main()
