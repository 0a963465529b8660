"""treebridge beside spaCy, on two treebanks and on hard sentences, on one thread.

python benchmarks/compare.py [--write]

It prints the tables of the manual's accuracy.md and hard-sentences.md. With --write it puts them
there, between their markers.
"""

import importlib.util
import itertools
import json
import os
import re
import subprocess
import sys
from pathlib import Path

from corpus import corpus

HERE = Path(__file__).resolve().parent
PARSERS = {"treebridge": [], "spaCy": ["--parser", "spacy", "--scheme", "ud"]}


def treebridge(*arguments, text=None):
    command = [sys.executable, "-m", "treebridge", *map(str, arguments), "--threads", "1"]
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        command, input=text, stdout=subprocess.PIPE, encoding="utf-8", env=environment, check=True
    )
    return done.stdout


def table(heads, rows):
    lines = heads, ["---"] * len(heads), *rows
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def treebanks():
    scores, verdicts = [], []
    for treebank, scheme in ("gum", "ud"), ("ewt", "ud"), ("craft", "spacy"):
        gold = corpus(f"{treebank}/dev.conllu")
        found = json.loads(treebridge("compare", "--gold", gold, "--against", "spacy", "--json"))
        assert found["scheme"] == scheme
        _, ours, theirs = found["sides"]
        for side, pair in zip((ours, theirs), found["pairs"], strict=False):
            star = "\\*" if "arcs" in side["converted"] else ""
            figures = f"{pair['uas']:.2f}{star}", f"{pair['las']:.2f}{star}"
            name = f"`{side['description']}`" if side is ours else side["description"]
            row = f"{treebank}/dev", scheme, name, *figures, f"{pair['tagging']:.2f}"
            scores.append(row)
        [verdict] = found["verdicts"]
        difference = "{:+.2f} ({:+.2f} to {:+.2f})".format(
            verdict["las"]["difference"], *verdict["las"]["interval"]
        )
        right = (f"{count:,}" for count in verdict["right"].values())
        verdicts.append([f"{treebank}/dev", f"{found['words']:,}", difference, *right])
    return "\n\n".join(
        [
            table(["gold", "scheme", "parser", "UAS", "LAS", "tags"], scores),
            table(
                [
                    *("gold", "words", "LAS, ours minus spaCy's (95% interval)"),
                    *("only ours right", "only spaCy right", "differ, both wrong"),
                ],
                verdicts,
            ),
        ]
    )


def shown(words, word, head, relation):
    def name(number):
        repeated = words.count(words[number - 1]) > 1
        return words[number - 1] + f"-{number}" * repeated

    return f"`{relation}({name(head)}, {name(word)})`" if head else f"`root({name(word)})`"


def hard_sentences():
    lines = (HERE / "hard-sentences.tsv").read_text("utf-8").splitlines()
    cases = [line.split("\t") for line in lines if not line.startswith("#")]
    text = "".join(sentence + "\n" for _, sentence, _ in cases)
    parses = [
        treebridge("parse", "--tokenized", "--to", "json", *flags, text=text).splitlines()
        for flags in PARSERS.values()
    ]
    rows = []
    for (kind, sentence, wanted), *found in zip(cases, *parses, strict=True):
        words = sentence.split()
        arcs = [(int(w), int(h), name) for w, h, name in re.findall(r"(\d+)>(\d+):(\w+)", wanted)]
        cells = []
        for parse in map(json.loads, found):
            given = [
                (word, parse["heads"][word - 1], parse["relations"][word - 1].split(":")[0])
                for word, _, _ in arcs
            ]
            wrong = [shown(words, *arc) for arc in given if arc not in arcs]
            cells.append(" ".join(wrong) or "right")
        rows.append((kind, sentence, " ".join(shown(words, *arc) for arc in arcs), *cells))
    parts, totals = [], []
    for kind, group in itertools.groupby(rows, lambda row: row[0]):
        group = [row[1:] for row in group]
        right = [sum(row[2 + at] == "right" for row in group) for at in range(len(PARSERS))]
        totals.append([kind, len(group), *right])
        parts += [f"## {kind}", table(["sentence", "needs", *PARSERS], group)]
    heads = ["kind", "sentences", *(f"{name} right" for name in PARSERS)]
    return "\n\n".join([table(heads, totals), *parts])


def main():
    if not importlib.util.find_spec("en_core_web_sm"):
        sys.exit("this compares with spaCy's small English model, which `make peers` installs")
    pages = {"explanation/hard-sentences.md": hard_sentences, "reference/accuracy.md": treebanks}
    for page, measure in pages.items():
        figures = measure()
        print(figures, end="\n\n", flush=True)
        if "--write" in sys.argv:
            path = HERE.parent / "docs" / page
            before, rest = path.read_text("utf-8").split("<!-- figures -->\n")
            after = rest[rest.index("<!-- end of figures -->") :]
            path.write_text(f"{before}<!-- figures -->\n{figures}\n{after}", "utf-8")


if __name__ == "__main__":
    main()
