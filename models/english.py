"""Rebuilds the bundled parsers: `python models/english.py CORPORA [STEP...] [--texts TEXTS]`.

CORPORA holds the folders gum, masc, craft, ewt and mctb. Their dev splits serve only to report
progress, and to keep their sentences out of the raw text. The step `text` needs TEXTS, which holds
what `texts.py` lists, and UniversalDependencies/UD_English-CHILDES at commit 1036d3e034.

Two large teachers learn from the treebanks. They label the treebanks and the raw text, and each
neural parser learns from those labels. The teachers can be trained at the same time, and so can the
parsers. The step `rules` counts the rules of `english` anew, and leaves its weights as they are.
"""

from __future__ import annotations

import argparse
import itertools
import subprocess
from collections.abc import Iterator
from pathlib import Path

import drills
import restyle
import texts
import treebridge as tb
from build import MODELS, in_penn_style, mixed, treebridge
from sentences import Sentence, read, write
from treebridge import _core
from treebridge._stages.models import update_manifest
from treebridge.cli.train.trees import read_trees, treebank_of

TEACHER, STUDENT = "FacebookAI/roberta-large", "sentence-transformers/all-MiniLM-L12-v2"

TEACHERS = {"teacher-1": 1, "teacher-2": 2}
TEACHING = "--as-teacher --width 384 --epochs 8 --learning-rate 5e-5 --batch-pieces 6000"
LEARNING = "--batch-pieces 32000"
PARSERS = {
    "english": "--epochs 5 --prune 0.45 --pruned-epochs 7 --learning-rate 5e-4",
    "english-fast": "--layers 3 --width 128 --epochs 5 --prune 0.5 --pruned-epochs 12 "
    "--learning-rate 1e-3",
}
TREEBANKS = "gum", "masc", "craft"

_COMMAND = "python models/english.py CORPORA"
_DATA = ["GUM", "MASC", "CRAFT", "UD English EWT", STUDENT]
_ENGLISH = {
    "description": "The default parser: Penn trees and UD arcs from a small encoder",
    "scheme": "ud",
    "licence": "CC-BY-SA-4.0",
    "data": [*_DATA, TEACHER, "UD English CHILDES", "the raw text of models/texts.py"],
    "recipe": f"{_COMMAND} --texts TEXTS",
}
#: For each step that writes a model.
MANIFESTS: dict[str, dict[str, object]] = {
    "english": _ENGLISH,
    "english-fast": {**_ENGLISH, "description": "A smaller and faster english"},
    "rules": {**_ENGLISH, "data": _DATA, "recipe": f"{_COMMAND} treebanks rules"},
    "english-pcfg": {
        "description": "An annotated PCFG, parsed by exact Viterbi CKY",
        "licence": "CC-BY-4.0",
        "data": ["GUM", "MASC"],
        "recipe": f"{_COMMAND} english-pcfg",
    },
}
#: The children whose sentences are not in the test split.
_CHILDREN = "Abe", "Adam", "Laura", "Lily", "Naima", "Roman", "Sarah"


def _lacks_a_phrase(sentence: Sentence) -> bool:
    """GUM's trees are a parser's, which left a few verbs with no VP and prepositions with no PP."""
    assert sentence.tree
    for phrase in sentence.tree.subtrees():
        parent = phrase.label.split("-")[0]
        below = [c.label.split("-")[0] for c in phrase.children if isinstance(c, tb.Tree)]
        has_verb = any(label.startswith(("VB", "MD")) for label in below)
        has_preposition = ("IN", "NP") in itertools.pairwise(below)
        if (parent == "S" and has_verb) or (parent in ("S", "VP", "NP") and has_preposition):
            return True
    return False


def _questions(folder: Path) -> Iterator[tb.DependencyTree]:
    """Adults' questions to children, without their tags, which a program gave."""

    def rows(path: Path) -> Iterator[list[list[str]]]:
        for block in path.read_text("utf-8").split("\n\n"):
            if "Target_Child" not in block:
                lines = [line.split("\t") for line in block.splitlines()]
                yield [line for line in lines if line[0].isdigit()]

    seen = {tuple(row[1] for row in own) for own in rows(folder / "en_childes-ud-dev.conllu")}
    for child in _CHILDREN:
        for own in rows(next(folder.glob(f"not-to-release/CHILDES_gold/{child}_*"))):
            words = tuple(row[1] for row in own)
            if len(words) > 4 and words[-1] == "?" and words not in seen:
                seen.add(words)
                names = [r[7].replace("tmod", "unmarked").replace("npmod", "unmarked") for r in own]
                yield tb.DependencyTree(words, [int(row[6]) for row in own], names)


def prepare_treebanks(corpora: Path, work: Path) -> None:
    treebanks = {
        "gum": list(read(corpora / "gum/train.ptb", corpora / "gum/train.conllu")),
        "masc": list(read(corpora / "masc/train.ptb")),
        "craft": list(read(corpora / "craft/train.ptb")),
        "ewt": list(read(None, corpora / "ewt/train.conllu")),
    }
    treebanks["gum"] = [each for each in treebanks["gum"] if not _lacks_a_phrase(each)]
    for sentence in treebanks["gum"]:
        restyle.add_whnp(sentence)
    for name, sentences in treebanks.items():
        write(mixed(sentences), work / name)


def prepare_text(corpora: Path, sources: Path, work: Path) -> None:
    questions = _questions(sources / "UniversalDependencies/UD_English-CHILDES")
    tb.write([*questions, *drills.sentences(30)], work / "constructions.conllu")
    measuring = [corpora / name / "dev.ptb" for name in ("gum", "masc", "craft", "mctb")]
    texts.write(sources, [*measuring, corpora / "ewt/dev.conllu"], work / "text.txt")


def train(work: Path, output: Path, *options: object) -> None:
    treebridge(
        *("train", "parser", "--kind", "neural", "--learn-breaks"),
        *(work / f"{name}.ptb" for name in TREEBANKS),
        *(f"--dependencies={work / name}.conllu" for name in ("gum", "ewt", "constructions")),
        *("--flat-noun-phrases", work / "gum.ptb", *options, "-o", output),
    )


def pcfg(corpora: Path, work: Path, output: Path) -> None:
    gum = in_penn_style(read(corpora / "gum/train.ptb", corpora / "gum/train.conllu"))
    write(gum, work / "gum-nml")
    trees = work / "gum-nml.ptb", corpora / "masc/train.ptb"
    treebridge("train", "parser", *trees, "--rename", "NX=NML", "-o", output)


def count_rules(work: Path, model: Path) -> None:
    trees = read_trees([str(work / f"{name}.ptb") for name in TREEBANKS])
    model.write_bytes(_core.with_rules(model.read_bytes(), treebank_of(trees, {"rename": {}})))


def describe(model: Path, step: str, commit: str | None) -> None:
    head = ["git", "-C", str(MODELS), "rev-parse", "HEAD"]
    update_manifest(
        model,
        language="en",
        tag_set="penn",
        commit=commit or subprocess.check_output(head, text=True).strip(),
        **MANIFESTS[step],
    )


def main() -> None:
    steps = ["english-pcfg", "treebanks", "text", *TEACHERS, *PARSERS]
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("corpora", type=Path)
    options.add_argument("steps", nargs="*", metavar="STEP", help=f"of {', '.join(steps)}, rules")
    options.add_argument("--texts", type=Path)
    options.add_argument("--work", type=Path, default=Path("target/english"), help="for scratch")
    options.add_argument("--teacher", default=TEACHER, help="a folder that holds this encoder")
    options.add_argument("--student", default=STUDENT, help="a folder that holds this encoder")
    options.add_argument("--commit", help="for the manifest, outside a git checkout")
    options.add_argument("--device", default="auto")
    options.add_argument("--threads", type=int)
    given = options.parse_args()
    if unknown := set(given.steps) - {*steps, "rules"}:
        options.error(f"there is no step {unknown.pop()}")
    if "text" in (given.steps or steps) and not given.texts:
        options.error("the step text needs --texts")
    corpora, work = given.corpora, given.work
    work.mkdir(parents=True, exist_ok=True)
    common = ["--device", given.device, "--dev", corpora / "masc/dev.ptb"]
    common += ["--threads", given.threads] if given.threads else []
    for step in given.steps or steps:
        model = MODELS / f"{'english' if step == 'rules' else step}.model"
        if step == "english-pcfg":
            pcfg(corpora, work, model)
        elif step == "treebanks":
            prepare_treebanks(corpora, work)
        elif step == "text":
            prepare_text(corpora, given.texts, work)
        elif step == "rules":
            count_rules(work, model)
        elif step in TEACHERS:
            own = "--encoder", given.teacher, "--seed", TEACHERS[step], "--words-per-file", 210_000
            train(work, work / step, *own, *TEACHING.split(), *common)
        else:
            own = "--encoder", given.student, "--raw-text", work / "text.txt"
            # The small parser falls so far short of one teacher that it needs no second.
            names = list(TEACHERS)[: 1 if step == "english-fast" else None]
            teachers = [f"--teacher={work / name}" for name in names]
            train(work, model, *own, *teachers, *LEARNING.split(), *PARSERS[step].split(), *common)
        if step in MANIFESTS:
            describe(model, step, given.commit)


if __name__ == "__main__":
    main()
