"""The default parser's speed on gum/dev, beside the Berkeley parser and spaCy.

python benchmarks/neural.py [--berkeley JAR --berkeley-grammar FILE] [--other COMMAND]
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

import treebridge as tb
from measure import SHARED, TREEBRIDGE, run, table

SPACY = """
import sys, spacy
nlp = spacy.load("en_core_web_sm", exclude=["ner"])
lines = open(sys.argv[1], encoding="utf-8")
for doc in nlp.pipe(spacy.tokens.Doc(nlp.vocab, line.split()) for line in lines):
    print([token.head.i for token in doc])
"""


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--berkeley", metavar="JAR")
    options.add_argument("--berkeley-grammar", metavar="FILE")
    options.add_argument("--other", metavar="COMMAND", help="another release's treebridge")
    options.add_argument("--trees", type=Path, default=SHARED / "corpora/gum/dev.ptb")
    given = options.parse_args()
    sentences = [" ".join(tree.words) for tree in tb.read(given.trees)]
    commands: dict[str, list[object]] = {
        "treebridge, `english`": [*TREEBRIDGE, "parse", "--tokenized", "--threads", 1],
        "spaCy, `en_core_web_sm` (arcs only)": [sys.executable, "-c", SPACY],
    }
    if given.other:
        commands["the other release"] = [given.other, "parse", "--tokenized", "--threads", 1]
    if given.berkeley:
        commands["Berkeley"] = [
            "java",
            "-jar",
            given.berkeley,
            "-gr",
            given.berkeley_grammar,
            "-inputFile",
        ]
    with tempfile.TemporaryDirectory() as folder:
        many, one = Path(folder, "many"), Path(folder, "one")
        text = "\n".join(sentences).replace("(", "-LRB-").replace(")", "-RRB-") + "\n"
        many.write_text(text, "utf-8")
        one.write_text(text.splitlines()[3] + "\n", "utf-8")
        costs = {
            name: (
                run([*command, many], one_core=True, repeats=1 if name == "Berkeley" else 2),
                run([*command, one], one_core=True, repeats=2),
            )
            for name, command in commands.items()
        }
    peer = costs["Berkeley"][0].cpu if given.berkeley else None
    table(
        ["parser", "sentences a second", "times Berkeley", "peak MB", "seconds for one sentence"],
        (
            [
                name,
                len(sentences) / whole.cpu,
                peer / whole.cpu if peer else "",
                whole.peak_mb,
                single.cpu,
            ]
            for name, (whole, single) in costs.items()
        ),
    )


if __name__ == "__main__":
    main()
