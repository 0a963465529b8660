"""The accuracy of the bundled models on the dev splits, by `treebridge score`.

python benchmarks/accuracy.py
"""

from __future__ import annotations

import itertools
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import treebridge as tb
from corpus import CORPORA, bare, corpus, how_to_get, scored
from measure import TREEBRIDGE, output, table
from validator import invalid_sentences

#: The title, the input, the commands that it goes through, the measure, the gold file, the figures.
ROWS = [
    ("trees to `ud`", "gum/dev.ptb", "convert", "arcs", "gum/dev.conllu", "uas las las_no_punct upos lemmas"),
    ("trees to `ud`, `--accurate`", "gum/dev.ptb", "convert --accurate", "arcs", "gum/dev.conllu", "uas las"),
    ("trees to traces", "masc/dev.ptb", "convert --to ptb --traces", "deep", "masc/dev.ptb", "empty linked function_tags"),
    ("words to traces", "masc/dev.ptb", "parse --traces", "deep", "masc/dev.ptb", "empty linked function_tags"),
    ("trees to `spacy`", "craft/dev.ptb", "convert --scheme spacy", "arcs", "craft/dev.conllu", "uas las"),
    ("trees to `stanford`, against CoreNLP", "masc/dev.ptb", "convert --scheme stanford", "arcs", "masc/dev.stanford.conllu", "las las_no_dep"),
    ("`ud` to trees", "gum/dev.conllu", "convert", "flat", "gum/dev.ptb", "f1"),
    ("`ud` with no Penn tags to trees", "gum/dev.untagged", "convert", "flat", "gum/dev.ptb", "f1 tagging"),
    ("`spacy` to trees", "craft/dev.conllu", "convert", "brackets", "craft/dev.ptb", "f1"),
    ("trees to `ud` to trees", "masc/dev.ptb", "convert | convert", "brackets", "masc/dev.ptb", "f1"),
    ("`ud` to trees to `ud`", "ewt/dev.conllu", "convert | convert", "arcs", "ewt/dev.conllu", "las"),
    ("trees to `spacy` to `ud`", "gum/dev.ptb", "convert --scheme spacy | convert --to conllu --scheme ud", "arcs", "gum/dev.conllu", "las"),
    ("words to trees", "gum/dev.ptb", "parse", "flat", "gum/dev.ptb", "f1 tagging"),
    ("words to trees", "masc/dev.ptb", "parse", "brackets", "masc/dev.ptb", "f1 tagging"),
    ("words to trees", "masc2/dev.ptb", "parse", "flat", "masc2/dev.ptb", "f1"),
    ("words to trees", "craft/dev.ptb", "parse", "brackets", "craft/dev.ptb", "f1 tagging"),
    ("words to trees", "mctb/dev.ptb", "parse", "flat", "mctb/dev.ptb", "f1"),
    ("words to trees by the BERT-large parser of MCTB's authors, given gold tags", "mctb/dev.bert.ptb", "", "flat", "mctb/dev.ptb", "f1"),
    ("words to trees that lack a phrase, in percent", "gum/dev.ptb", "parse", "malformed", "gum/dev.ptb", "malformed"),
    ("words to trees that lack a phrase, in percent", "mctb/dev.ptb", "parse", "malformed", "mctb/dev.ptb", "malformed"),
    ("words to trees by `english-fast`", "gum/dev.ptb", "parse --model english-fast", "flat", "gum/dev.ptb", "f1 tagging"),
    ("words to trees by `english-fast`", "masc2/dev.ptb", "parse --model english-fast", "flat", "masc2/dev.ptb", "f1"),
    ("words to trees by `english-fast`", "mctb/dev.ptb", "parse --model english-fast", "flat", "mctb/dev.ptb", "f1"),
    ("the same that lack a phrase, in percent", "gum/dev.ptb", "parse --model english-fast", "malformed", "gum/dev.ptb", "malformed"),
    ("the same that lack a phrase, in percent", "mctb/dev.ptb", "parse --model english-fast", "malformed", "mctb/dev.ptb", "malformed"),
    ("words to trees by `english-pcfg`", "gum/dev.ptb", "parse --model english-pcfg", "flat", "gum/dev.ptb", "f1 tagging"),
    ("words to trees by `english-pcfg`", "masc/dev.ptb", "parse --model english-pcfg", "brackets", "masc/dev.ptb", "f1 tagging"),
    ("words to `ud`", "gum/dev.conllu", "parse --to conllu", "arcs", "gum/dev.conllu", "uas las"),
    ("words to `ud`", "ewt/dev.conllu", "parse --to conllu", "arcs", "ewt/dev.conllu", "uas las"),
    ("words to trees to `ud`", "gum/dev.ptb", "parse | convert", "arcs", "gum/dev.conllu", "uas las"),
    ("words to `ud` by `english-fast`", "gum/dev.conllu", "parse --model english-fast --to conllu", "arcs", "gum/dev.conllu", "uas las"),
]  # fmt: skip
NAMES = {
    "las_no_punct": "LAS without punctuation",
    "las_no_dep": "LAS without `dep`",
    "lemmas": "lemmas",
    "tagging": "tags",
    "malformed": "",
    "empty": "empty elements",
    "linked": "with their antecedents",
    "function_tags": "function tags",
}


@cache
def through(source: str, commands: str = "") -> bytes:
    """What the commands make of a corpus's file. Trees are given bare."""
    if commands:
        earlier, _, last = commands.rpartition(" | ")
        given = through(source, earlier) if earlier else through(source)
        return output(*TREEBRIDGE, *last.split(), given=given)
    path = corpus(source.replace(".untagged", ".conllu"))
    if source.endswith(".untagged"):
        return re.sub(rb"(?m)^((?:[^\t\n]*\t){4})[^\t\n]*", rb"\1_", path.read_bytes())
    return bare(path).encode() if source.endswith(".ptb") else path.read_bytes()


def rows(work: Path) -> Iterator[list[object]]:
    for title, source, commands, measure, gold, figures in ROWS:
        if ".stanford." in gold and not (CORPORA / gold).exists():
            print(f"left out {title}, which needs `{how_to_get(gold)}`", file=sys.stderr)
            continue
        (work / "test").write_bytes(through(source, commands))
        result = scored(measure, corpus(gold), work / "test")
        shown = (f"{NAMES.get(name, name.upper())} {result[name]:.2f}" for name in figures.split())
        yield [title, source.split(".")[0], ", ".join(shown).strip()]


def by_relation(work: Path) -> None:
    trees = through("gum/dev.ptb").decode().splitlines()
    converted = [tb.Tree.from_string(line).to_dependencies() for line in trees]
    gold, ours, both = Counter[str](), Counter[str](), Counter[str]()
    judged = []
    for test, right in zip(converted, tb.read(corpus("gum/dev.conllu")), strict=True):
        arcs = [
            [(h, r.split(":")[0]) for h, r in zip(t.heads, t.relations, strict=True)]
            for t in (test, right)
        ]
        for sure, mine, theirs in zip(test.confidences or (), *arcs, strict=True):
            ours[mine[1]] += 1
            gold[theirs[1]] += 1
            both[mine[1]] += mine == theirs
            judged.append((sure, mine != theirs))
    cells = [
        [f"`{name}`", count, 200 * both[name] / (count + ours[name])]
        for name, count in gold.most_common()
    ]
    third = -(-len(cells) // 3)
    columns = itertools.zip_longest(
        *(cells[at : at + third] for at in range(0, len(cells), third)), fillvalue=[""] * 3
    )
    table(
        ["relation", "arcs", "F1"] * 3, ([cell for part in row for cell in part] for row in columns)
    )
    wrong = [is_wrong for _, is_wrong in sorted(judged, key=lambda arc: arc[0])]
    print(
        f"The least sure tenth of the arcs holds {sum(wrong[: len(wrong) // 10]) / sum(wrong):.1%} of the errors."
    )
    (work / "test").write_bytes(through("gum/dev.ptb", "convert"))
    for level in 2, 3:
        invalid = invalid_sentences(work / "test", level)
        print(
            f"{len(converted) - len(invalid)} of {len(converted)} sentences pass the UD validator at level {level}."
        )
    print()


def by_construction(work: Path) -> None:
    (work / "test").write_bytes(through("gum/dev.ptb", "convert"))
    found = scored("constructions", corpus("gum/dev.conllu"), work / "test")["constructions"]
    hard = "object and xcomp", "stranded preposition", "crossing", "orphan"
    table(
        ["construction", "arcs", "recall"],
        ([name, found[name]["arcs"], found[name]["recall"]] for name in hard),
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table(["task", "corpus", "result"], rows(Path(folder)))
        by_relation(Path(folder))
        by_construction(Path(folder))


if __name__ == "__main__":
    main()
