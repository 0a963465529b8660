"""The table of `treebridge train table` on gum/dev, beside a published study's figures.

python benchmarks/annotations.py
"""

from __future__ import annotations

import json

from corpus import corpus
from measure import TREEBRIDGE, output, table

#: F1 on the Penn Treebank, from a course study.
PUBLISHED = {
    "right-branching baseline": "5.31",
    "vertical 1, horizontal unbounded": "71.91",
    "vertical 2, horizontal 2": "80.00",
    "that + 1 forward": "81.78",
    "that + 2 forward instead": "81.52",
    "1 forward + unary mark on the child": "82.19",
    "1 forward + unary mark on the parent": "81.80",
    "1 forward + tag splits": "81.74",
    "1 forward + mark on the child + tag splits": "81.80",
}
SCORES = {"precision": "precision", "recall": "recall", "f1": "F1", "exact": "exact match"}


def main() -> None:
    files = corpus("gum/train.ptb"), corpus("masc/train.ptb"), "--dev", corpus("gum/dev.ptb")
    lines = output(*TREEBRIDGE, "train", "table", *files, "--threads=1", "--json").splitlines()
    table(
        ["grammar", *SCORES.values(), "sentences a second", "published F1"],
        (
            [
                row["grammar"],
                *(f"{row[name]:.2f}" for name in SCORES),
                float(row["speed"]),
                PUBLISHED.get(row["grammar"], ""),
            ]
            for row in map(json.loads, lines)
        ),
    )


if __name__ == "__main__":
    main()
