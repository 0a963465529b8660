"""Reading, writing and converting, beside NLTK and CoreNLP, on one core.

python benchmarks/conversion.py [--corenlp CLASSPATH] [--streaming]
"""

from __future__ import annotations

import argparse
import re
import sys
import tempfile
from pathlib import Path

import treebridge as tb
from measure import SHARED, TREEBRIDGE, Cost, run, table

NLTK = """
import sys, nltk
for line in open(sys.argv[1], encoding="utf-8"):
    print(nltk.Tree.fromstring(line).pformat())
"""


def ours(path: Path, *options: str, output: Path | None = None, repeats: int = 3) -> Cost:
    command = [*TREEBRIDGE, "convert", "--threads", 1, path, *options]
    return run(command, output, one_core=True, repeats=repeats)


def rewriting(trees: Path, work: Path) -> None:
    (work / "large").write_bytes(trees.read_bytes() * 3)
    theirs = run([sys.executable, "-c", NLTK, work / "large"], one_core=True)
    cost = ours(work / "large", "--to", "pretty")
    megabytes = (work / "large").stat().st_size / 1e6
    rows = [
        [name, megabytes / c.cpu, theirs.cpu / c.cpu]
        for name, c in [("treebridge", cost), ("NLTK", theirs)]
    ]
    table(["reading and rewriting brackets", "MB a second", "times NLTK"], rows)


def converting(trees: Path, corenlp: str | None, work: Path) -> None:
    # CoreNLP aborts on CRAFT's own labels.
    text = "".join(f"{tree.strip()}\n" for tree in tb.read(trees)).replace("(CIT ", "(NP ")
    text = re.sub(r"\((TITLE|HEADING|CAPTION) ", "(FRAG ", text)
    many, one, count = work / "many", work / "one", text.count("\n")
    many.write_text(text, "utf-8")
    one.write_text(text.splitlines()[3], "utf-8")
    java = ["java", "-cp", corenlp]
    programs = {
        "ud": [
            "edu.stanford.nlp.trees.ud.UniversalDependenciesConverter",
            "-outputRepresentation",
            "basic",
        ],
        "stanford": [
            "edu.stanford.nlp.trees.EnglishGrammaticalStructure",
            "-basic",
            "-keepPunct",
            "-conllx",
        ],
    }
    rows: list[list[object]] = []
    for scheme in "ud", "stanford", "spacy":
        cost = ours(many, "--scheme", scheme, output=work / scheme)
        single = ours(one, "--scheme", scheme).cpu
        rows.append([f"trees to `{scheme}`", count / cost.cpu, "", cost.peak_mb, single])
        if corenlp and scheme in programs:
            command = [*java, *programs[scheme], "-treeFile"]
            theirs = run([*command, many], one_core=True)
            rows[-1][2] = theirs.cpu / cost.cpu
            single = run([*command, one], one_core=True, repeats=2).cpu
            rows.append(["the same by CoreNLP", count / theirs.cpu, 1, theirs.peak_mb, single])
    for scheme in "ud", "spacy":
        cost = ours(work / scheme)
        rows.append([f"`{scheme}` to trees", count / cost.cpu, "", cost.peak_mb, ""])
    table(
        ["conversion", "trees a second", "times CoreNLP", "peak MB", "seconds for one tree"], rows
    )


def streaming(trees: Path, work: Path) -> None:
    content, rows = trees.read_bytes(), []
    for megabytes in 100, 1000:
        with (work / "large").open("wb") as file:
            while file.tell() < megabytes * 1e6:
                file.write(content)
        costs = [
            ours(work / "large", *how, repeats=1)
            for how in (["--to", "ptb"], ["--scheme", "heads"])
        ]
        rows.append([f"{megabytes:,} MB", *(cost.peak_mb for cost in costs)])
    table(["input", "peak MB, rewriting", "peak MB, converting to `heads`"], rows)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--corenlp", metavar="CLASSPATH")
    options.add_argument("--streaming", action="store_true", help="needs 1 GB of disk")
    options.add_argument("--trees", type=Path, default=SHARED / "corpora/craft/train.ptb")
    given = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rewriting(given.trees, Path(folder))
        converting(given.trees, given.corenlp, Path(folder))
        if given.streaming:
            streaming(given.trees, Path(folder))


if __name__ == "__main__":
    main()
