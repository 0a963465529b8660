"""UD in other languages, to trees and back with no other flag; and TIGER's arcs mapped to UD.

python benchmarks/universal.py
"""

from __future__ import annotations

import importlib.util
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from corpus import corpus, scored
from measure import MISSED, TREEBRIDGE, output, table

FILES = "german/dev", "hindi/dev", "chinese/dev", "sequoia/dev", "sequoia/train"
#: The targets: UAS through bare brackets, and LAS with function tags and discontinuous phrases.
LEAST_UAS, LEAST_LAS = 86, 98.5
GERMAN = "de_core_news_sm"
UPOS = "ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|X"
OTHER_TAG = re.compile(rf"\((?!(?:{UPOS}) )[^ ()]+ [^ ()]+\)")


def scores(gold: Path, arcs: bytes) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        (test := Path(folder, "test.conllu")).write_bytes(arcs)
        return scored("arcs", gold, test)


def row(name: str) -> list[str]:
    gold = corpus(f"{name}.conllu")
    ways = [], ["--function-tags"], ["--function-tags", "--to", "discbracket"]
    trees = [output(*TREEBRIDGE, "convert", gold, *flags) for flags in ways]
    bare, tagged, whole = (scores(gold, output(*TREEBRIDGE, "convert", given=t)) for t in trees)
    lines = trees[0].decode().splitlines()
    english = sum(bool(OTHER_TAG.search(line)) for line in lines)
    figures = bare["uas"], bare["las"], tagged["las"], whole["las"], whole["las_subtypes"]
    return [name, f"{len(lines):,}", str(english), *(f"{figure:.2f}" for figure in figures)]


def main() -> None:
    if not importlib.util.find_spec(GERMAN):
        sys.exit(f"there is no {GERMAN}; run `make peers`")
    header = ["file", "sentences", "with tags other than UPOS", "bare: UAS", "bare: LAS"]
    header += ["function tags: LAS", "and `discbracket`: LAS", "and with subtypes"]
    table(header, rows := list(map(row, FILES)))
    gold = corpus("german/dev.conllu")
    flags = "--parser", f"spacy:{GERMAN}", "--to", "conllu", "--scheme", "ud"
    mapped = scores(gold, output(*TREEBRIDGE, "parse", gold, *flags))
    print(
        f"\nFrom the words of german/dev, spaCy's `{GERMAN}` with its arcs mapped to UD has "
        f"UAS {mapped['uas']:.2f} and LAS {mapped['las']:.2f}."
    )
    if any(int(row[2]) or float(row[3]) < LEAST_UAS or float(row[6]) < LEAST_LAS for row in rows):
        sys.exit(MISSED)


if __name__ == "__main__":
    main()
