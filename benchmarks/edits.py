"""Edits against Tsurgeon: the table of scripts that the tests use, and a script on a treebank.

python benchmarks/edits.py --corenlp CLASSPATH [--write]

With --write, the table's outputs are replaced by those that Tsurgeon gives.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from corpus import corpus
from measure import (
    TREEBRIDGE,
    Program,
    finish,
    inputs,
    output,
    race,
    say_method,
    speed_options,
    table,
)

TABLE = Path(__file__).resolve().parents[1] / "tests" / "data" / "edits.txt"
#: Removes traces and function tags, flattens noun phrases, and moves commas and particles.
SCRIPT = """\
-NONE-=trace

prune trace

/^[A-Z]+[-=]/=node < (__ < __)

relabel node /(-|=).*$//

NML=modifier

excise modifier modifier

NP=phrase <- /^,$/=comma <-2 __ > __

move comma $- phrase

VP < (PRT=phrase $+ NP=object)

move phrase $- object
"""


def tsurgeon(classpath: str, script: Path) -> list[object]:
    """The command, which takes the file of trees last."""
    main = "edu.stanford.nlp.trees.tregex.tsurgeon.Tsurgeon"
    return ["java", "-cp", classpath, main, script, "-s", "-treeFile"]


def check_table(classpath: str, work: Path, write: bool) -> tuple[int, int]:
    """How many cases there are, and in how many Tsurgeon gives what the table says."""
    head, *cases = TABLE.read_text("utf-8").split("\n=== ")
    trees, script, fresh = work / "tree.ptb", work / "case.tsurgeon", []
    for case in cases:
        name, tree, stored, rules = case.split("\n", 3)
        trees.write_text(tree, "utf-8")
        script.write_text(rules, "utf-8")
        given = output(*tsurgeon(classpath, script), trees).decode().strip()
        if given != stored and not write:
            print(f"{name}: Tsurgeon gives {given}", file=sys.stderr)
        fresh.append("\n".join([name, tree, given, rules]))
    if write:
        TABLE.write_text("\n=== ".join([head, *fresh]), "utf-8")
    return len(cases), len(cases) if write else sum(map(str.__eq__, cases, fresh))


def main() -> None:
    options = speed_options(__doc__)
    options.add_argument("--corenlp", metavar="CLASSPATH", required=True)
    options.add_argument("--write", action="store_true")
    given = options.parse_args()
    trees = corpus("masc/train.ptb").read_text("utf-8").splitlines()[:: given.every]
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        cases, same = check_table(given.corenlp, work, given.write)
        (script := work / "tidy.tsurgeon").write_text(SCRIPT, "utf-8")
        files = inputs(trees, work / "trees")
        commands = {
            "ours": [*TREEBRIDGE, "edit", "--threads=1", "--script", script],
            "theirs": tsurgeon(given.corenlp, script),
        }
        programs = {name: Program(own, *files, work / name) for name, own in commands.items()}
        ours, theirs = race(programs, given.rounds).values()
        mine, other = ((work / name).read_text("utf-8").splitlines() for name in commands)
    equal = sum(map(str.__eq__, mine, other))
    say_method(given)
    table(
        ["check", "result"],
        [
            ["scripts of the table on which Tsurgeon gives the stored tree", f"{same} of {cases}"],
            ["trees of masc/train that come out the same", f"{equal:,} of {len(other):,}"],
            ["times Tsurgeon's speed, with loading", ours.times_as_fast_as(theirs)],
            ["peak memory, as a share of Tsurgeon's", ours.peak_mb / theirs.peak_mb],
        ],
    )
    finish({"the table's outputs": same == cases, "the same trees as Tsurgeon": mine == other})


if __name__ == "__main__":
    main()
