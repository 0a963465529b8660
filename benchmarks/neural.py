"""The neural parsers' speed on the words of gum/dev, beside spaCy's and the Berkeley parser's.

    python benchmarks/neural.py [--every N] [--berkeley JAR --berkeley-grammar FILE]

Beside spaCy, ours give arcs. Beside Berkeley they give trees, and all are scored alike.
"""

from __future__ import annotations

import argparse
import importlib.util
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

import treebridge as tb
from corpus import STYLE_LABELS, corpus, tokenized
from measure import (
    TREEBRIDGE,
    Program,
    Timing,
    finish,
    inputs,
    race,
    say_method,
    speed_options,
    table,
)

SPACY = "spaCy, `en_core_web_sm` without NER"
SPACY_SCRIPT = """
import sys, spacy
nlp = spacy.load("en_core_web_sm", exclude=["ner"])
lines = open(sys.argv[1], encoding="utf-8")
for doc in nlp.pipe(spacy.tokens.Doc(nlp.vocab, line.split()) for line in lines):
    print([(token.tag_, token.head.i, token.dep_) for token in doc])
"""
#: How many times as fast as spaCy each parser should be, loading aside.
TARGETS = {"`english`": 0.55, "`english-fast`": 2.4}
PARSE = "parse", "--tokenized", "--threads=1"


def ours() -> dict[str, list[object]]:
    names = "english", "english-fast"
    return {f"`{name}`": [*TREEBRIDGE, *PARSE, "--model", name] for name in names}


def speeds(timings: Mapping[str, Timing], peer: str, count: int) -> dict[str, list[object]]:
    return {
        name: [
            name,
            timing.rate(count),
            *(
                timing.times_as_fast_as(timings[peer], loading) if peer in timings else ""
                for loading in (True, False)
            ),
            timing.peak_mb,
            timing.seconds_for_one,
        ]
        for name, timing in timings.items()
    }


def header(task: str, peer: str) -> list[str]:
    ratios = f"times {peer}, with loading", "loading aside"
    return [task, "sentences a second, with loading", *ratios, "peak MB", "seconds for one"]


def to_arcs(given: argparse.Namespace, sentences: list[str], work: Path) -> dict[str, bool]:
    commands = {name: [*command, "--to=conllu"] for name, command in ours().items()}
    if importlib.util.find_spec("en_core_web_sm"):
        commands[SPACY] = [sys.executable, "-c", SPACY_SCRIPT]
    else:
        print("left out spaCy, which `make peers` installs", file=sys.stderr)
    files = inputs(sentences, work / "words")
    timings = race({name: Program(each, *files) for name, each in commands.items()}, given.rounds)
    table(header("words to arcs", "spaCy"), speeds(timings, SPACY, len(sentences)).values())
    if SPACY not in timings:
        return {}
    ratios = {name: timings[name].times_as_fast_as(timings[SPACY], False) for name in TARGETS}
    return {
        f"{name} at {target} times the speed of spaCy": ratios[name].median >= target
        for name, target in TARGETS.items()
    }


def to_trees(given: argparse.Namespace, sentences: list[str], work: Path) -> None:
    berkeley = ["java", "-jar", given.berkeley, "-gr", given.berkeley_grammar, "-inputFile"]
    files = inputs(sentences, work / "words")
    programs = {
        name: Program(command, *files, work / f"{number}.ptb")
        for number, (name, command) in enumerate((ours() | {"Berkeley": berkeley}).items())
    }
    rows = speeds(race(programs, given.rounds), "Berkeley", len(sentences))
    gold = list(tb.read(given.trees))[:: given.every]
    for name, program in programs.items():
        rows[name].append(f"{tb.score(gold, program.output, ignore_labels=STYLE_LABELS)['f1']:.2f}")
    table([*header("words to trees", "Berkeley"), "F1"], rows.values())


def main() -> None:
    options = speed_options(__doc__)
    options.add_argument("--berkeley", metavar="JAR")
    options.add_argument("--berkeley-grammar", metavar="FILE")
    options.add_argument("--trees", type=Path, help="in place of gum/dev")
    given = options.parse_args()
    if given.berkeley and not given.berkeley_grammar:
        options.error("--berkeley needs a --berkeley-grammar, which parsers.py --keep leaves")
    given.trees = given.trees or corpus("gum/dev.ptb")
    sentences = tokenized(given.trees).splitlines()[:: given.every]
    say_method(given)
    with tempfile.TemporaryDirectory() as folder:
        targets = to_arcs(given, sentences, Path(folder))
        if given.berkeley:
            to_trees(given, sentences, Path(folder))
    finish(targets)


if __name__ == "__main__":
    main()
