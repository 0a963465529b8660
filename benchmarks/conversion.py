"""Reading, writing and converting CRAFT's training trees, beside NLTK and CoreNLP.

python benchmarks/conversion.py [--every N] [--corenlp CLASSPATH] [--streaming]
"""

from __future__ import annotations

import argparse
import re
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
    run,
    say_method,
    speed_options,
    table,
)

CONVERT = [*TREEBRIDGE, "convert", "--threads=1"]
NLTK = """
import sys, nltk
for line in open(sys.argv[1], encoding="utf-8"):
    print(nltk.Tree.fromstring(line).pformat())
"""
CORENLP = {
    "ud": "edu.stanford.nlp.trees.ud.UniversalDependenciesConverter -outputRepresentation basic",
    "stanford": "edu.stanford.nlp.trees.EnglishGrammaticalStructure -basic -keepPunct -conllx",
}
#: How many times as fast as CoreNLP trees should become `ud`, with loading.
TARGET = 60


def rewriting(given: argparse.Namespace, trees: list[tb.Tree], work: Path) -> None:
    files = inputs([str(tree) for tree in trees] * 3, work / "large")
    commands = {"treebridge": [*CONVERT, "--to=pretty"], "NLTK": [sys.executable, "-c", NLTK]}
    timings = race({name: Program(each, *files) for name, each in commands.items()}, given.rounds)
    megabytes = files[0].stat().st_size / 1e6
    table(
        ["rewriting brackets", "MB a second", "times NLTK, with loading", "loading aside"],
        (
            [
                name,
                timing.rate(megabytes),
                *(timing.times_as_fast_as(timings["NLTK"], loading) for loading in (True, False)),
            ]
            for name, timing in timings.items()
        ),
    )


def converting(given: argparse.Namespace, trees: list[tb.Tree], work: Path) -> dict[str, bool]:
    # CoreNLP aborts on CRAFT's own labels.
    text = "".join(f"{tree.strip()}\n" for tree in trees).replace("(CIT ", "(NP ")
    text = re.sub(r"\((TITLE|HEADING|CAPTION) ", "(FRAG ", text)
    files = inputs(text.splitlines(), work / "trees")
    programs, peers = {}, {}
    for scheme in "ud", "stanford", "spacy":
        programs[name := f"trees to `{scheme}`"] = Program([*CONVERT, "--scheme", scheme], *files)
        if given.corenlp and scheme in CORENLP:
            java = ["java", "-cp", given.corenlp, *CORENLP[scheme].split(), "-treeFile"]
            peers[name] = f"{name} by CoreNLP"
            programs[peers[name]] = Program(java, *files, work / f"corenlp-{scheme}")
    for scheme in "ud", "spacy":
        arcs = [work / f"{scheme}{file.suffix}" for file in files]
        for source, result in zip(files, arcs, strict=True):
            run([*CONVERT, "--scheme", scheme, source], result)
        programs[f"`{scheme}` to trees"] = Program(CONVERT, *arcs)
    timings = race(programs, given.rounds)
    for peer in peers.values():
        done = len(re.findall(rb"(?m)^1\t", programs[peer].output.read_bytes()))
        if done != len(trees):
            sys.exit(f"{peer} gave {done} sentences for {len(trees)} trees")
    ratios = {
        name: [timings[name].times_as_fast_as(timings[peer], loading) for loading in (True, False)]
        for name, peer in peers.items()
    }
    table(
        [
            *("conversion", "trees a second, with loading", "times CoreNLP, with loading"),
            *("loading aside", "peak MB", "seconds for one"),
        ],
        (
            [name, t.rate(len(trees)), *ratios.get(name, ("", "")), t.peak_mb, t.seconds_for_one]
            for name, t in timings.items()
        ),
    )
    if not given.corenlp:
        return {}
    met = ratios["trees to `ud`"][0].median >= TARGET
    return {f"trees to ud at {TARGET} times CoreNLP's speed": met}


def streaming(given: argparse.Namespace, work: Path) -> None:
    content, rows = given.trees.read_bytes(), []
    for megabytes in 100 / given.every, 1000 / given.every:
        with (large := work / "large").open("wb") as file:
            while file.tell() < megabytes * 1e6:
                file.write(content)
        costs = (run([*CONVERT, large, how]) for how in ("--to=ptb", "--scheme=heads"))
        rows.append([f"{large.stat().st_size / 1e6:,.0f} MB", *(cost.peak_mb for cost in costs)])
    table(["input", "peak MB, rewriting", "peak MB, converting to `heads`"], rows)


def main() -> None:
    options = speed_options(__doc__)
    options.add_argument("--corenlp", metavar="CLASSPATH")
    options.add_argument("--streaming", action="store_true", help="needs 1 GB of disk")
    options.add_argument("--trees", type=Path, help="in place of craft/train")
    given = options.parse_args()
    given.trees = given.trees or corpus("craft/train.ptb")
    trees = list(tb.read(given.trees))[:: given.every]
    say_method(given)
    with tempfile.TemporaryDirectory() as folder:
        rewriting(given, trees, Path(folder))
        targets = converting(given, trees, Path(folder))
        if given.streaming:
            streaming(given, Path(folder))
    finish(targets, given.every)


if __name__ == "__main__":
    main()
