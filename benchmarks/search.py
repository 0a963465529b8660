"""Tree search against NLTK's tgrep, on CRAFT's training trees. The counts must agree.

python benchmarks/search.py [--every N] [TREES]
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import treebridge as tb
from corpus import corpus
from measure import (
    TREEBRIDGE,
    Program,
    finish,
    inputs,
    race,
    ratio,
    say_method,
    speed_options,
    table,
)

TGREP = """
import sys
from nltk import tgrep
from nltk.tree import ParentedTree
trees = map(ParentedTree.fromstring, open(sys.argv[2], encoding="utf-8"))
print(sum(map(len, tgrep.tgrep_positions(sys.argv[1], trees))))
"""
PATTERNS = [
    "NP < PP",
    "NP !<< NP",
    "VP < (/^VB/ < was|were $. (VP < VBN))",
    "/^NP/ . /^VB/",
    "SBAR >> SBAR .. PP",
]
#: How many times as fast as tgrep all the searches should be, with loading.
TARGET = 30


def main() -> None:
    options = speed_options(__doc__)
    options.add_argument("trees", nargs="?", type=Path, help="in place of craft/train")
    given = options.parse_args()
    trees = list(map(str, tb.read(given.trees or corpus("craft/train.ptb"))))[:: given.every]
    say_method(given)
    rows, slow, fast = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        files, counts = inputs(trees, Path(folder, "trees")), [Path(folder, n) for n in "ab"]
        for pattern in PATTERNS:
            search = [*TREEBRIDGE, "search", "--count", "--threads=1", pattern]
            programs = {
                "ours": Program(search, *files, counts[0], faults=True),
                "tgrep": Program([sys.executable, "-c", TGREP, pattern], *files, counts[1]),
            }
            ours, theirs = race(programs, given.rounds).values()
            count, expected = (int(path.read_text()) for path in counts)
            if count != expected:
                sys.exit(f"{pattern}: {count} matches, but tgrep finds {expected}")
            slow.append(theirs.seconds())
            fast.append(ours.seconds())
            shown = "`" + pattern.replace("|", "\\|") + "`"
            rows.append([shown, count, ours.rate(len(trees)), ours.times_as_fast_as(theirs)])
    total = ratio(*(map(sum, zip(*side, strict=True)) for side in (slow, fast)))
    header = "pattern", "matches", "trees a second, with loading", "times tgrep, with loading"
    table(header, [*rows, ["all", "", "", total]])
    finish({f"{TARGET} times tgrep's speed": total.median >= TARGET}, given.every)


if __name__ == "__main__":
    main()
