"""Rebuilds the bundled parsers: `python models/english.py CORPORA [STEP...] [--texts TEXTS]`.

CORPORA holds the folders gum, masc, masc2, craft, ewt and mctb. Their dev splits serve only to
report progress, and to keep their sentences out of the raw text. TEXTS holds what `texts.py` lists.

The treebanks are brought to one style, and a draft of the parser and a larger teacher learn them.
These label the raw text for `english` and `english-fast`. No step uses an earlier parser of ours.
"""

from __future__ import annotations

import argparse
import bisect
import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import restyle
import texts
import treebridge as tb
import wordnet
from build import MODELS, in_penn_style, mixed
from provenance import describe
from sentences import Sentence, read, write

ENCODER, TEACHER = "sentence-transformers/all-MiniLM-L12-v2", "FacebookAI/roberta-base"
#: How many words of raw text the teachers label.
RAW_WORDS = 900_000


class Step(NamedTuple):
    """Its files are in the folder for scratch."""

    config: tb.TrainingConfig
    trees: Sequence[str] = ("gum", "masc", "masc2-penn", "craft")
    start: str | None = None
    teachers: Sequence[str] = ()


_NEURAL = tb.TrainingConfig(kind="neural", encoder=ENCODER, batch_pieces=1200, epochs=1)
_PARSER = replace(_NEURAL, learn_breaks=True)
STEPS = {
    "draft": Step(
        replace(_PARSER, words_per_file=210_000, prune=0.2, pruned_epochs=9),
        trees=("gum", "masc", "masc2", "craft"),
    ),
    "restyled": Step(replace(_PARSER, words_per_file=130_000, learning_rate=8e-5), start="draft"),
    "teacher": Step(
        replace(
            _NEURAL,
            encoder=TEACHER,
            layers=8,
            as_teacher=True,
            words_per_file=260_000,
            epochs=3,
            learning_rate=1.2e-4,
            dropout=0.05,
        ),
        trees=("gum", "masc", "masc2-penn"),
    ),
    "english": Step(
        replace(_PARSER, words_per_file=50_000, epochs=3, learning_rate=1.5e-4),
        start="restyled",
        teachers=("restyled", "teacher"),
    ),
    "english-fast": Step(
        replace(
            _NEURAL,
            layers=5,
            width=128,
            vocabulary=16_000,
            words_per_file=140_000,
            learning_rate=5e-4,
            dropout=0.03,
            prune=0.7,
            pruned_epochs=5,
            rerank=1,
        ),
        teachers=("restyled",),
    ),
}

_DATA = ["GUM", "MASC", "CRAFT", "UD English EWT", "WordNet", "the raw text of models/texts.py"]
_UD = {"scheme": "ud", "licence": "CC-BY-SA-4.0"}
MANIFESTS: dict[str, dict[str, object]] = {
    "english": {
        **_UD,
        "description": "The default parser: Penn trees and UD arcs from a small encoder",
        "data": [*_DATA, ENCODER, TEACHER],
    },
    "english-fast": {
        **_UD,
        "description": "A smaller and faster english",
        "data": [*_DATA, ENCODER],
    },
    "english-pcfg": {
        "description": "An annotated PCFG, parsed by exact Viterbi CKY",
        "licence": "CC-BY-SA-4.0",
        "data": ["GUM", "MASC"],
    },
}


def _lacks_a_phrase(sentence: Sentence) -> bool:
    """A few of the corpora's verbs have no VP, and a few prepositions no PP."""
    assert sentence.tree
    for phrase in sentence.tree.subtrees():
        parent = phrase.label.split("-")[0]
        below = [c.label.split("-")[0] for c in phrase.children if isinstance(c, tb.Tree)]
        has_verb = any(label.startswith(("VB", "MD")) for label in below)
        has_preposition = ("IN", "NP") in itertools.pairwise(below)
        if (parent == "S" and has_verb) or (parent in ("S", "VP", "NP") and has_preposition):
            return True
    return False


def prepare_treebanks(corpora: Path, work: Path, lexicon: Path) -> None:
    for name in "gum", "masc", "masc2", "craft", "ewt":
        trees = None if name == "ewt" else corpora / name / "train.ptb"
        arcs = corpora / name / "train.conllu" if name in ("gum", "ewt") else None
        sentences = restyle.in_one_style(read(trees, arcs))
        sentences = [own for own in sentences if not (trees and _lacks_a_phrase(own))]
        for sentence in sentences if name == "gum" else ():
            restyle.add_whnp(sentence)
        write(mixed(sentences), work / name)
    restyled = map(restyle.with_penn_brackets, tb.read(work / "masc2.ptb"))
    tb.write(restyled, work / "masc2-penn.ptb")
    wordnet.write_lexicon(lexicon, work / "inflection.tsv")


def prepare_text(corpora: Path, work: Path, sources: Path) -> None:
    measuring = [corpora / name / "dev.ptb" for name in ("gum", "masc", "masc2", "craft", "mctb")]
    sentences = texts.sentences(sources, [*measuring, corpora / "ewt/dev.conllu"])
    count = bisect.bisect([*itertools.accumulate(map(len, sentences))], RAW_WORDS)
    lines = (" ".join(own) + "\n" for own in sentences[:count])
    (work / "text.txt").write_text("".join(lines), "utf-8")


def train(name: str, corpora: Path, work: Path, device: str) -> None:
    config, trees, start, teachers = STEPS[name]
    tb.train(
        [work / f"{stem}.ptb" for stem in trees],
        config,
        dependencies=[work / "gum.conllu", work / "ewt.conllu"],
        dev=[corpora / "masc2/dev.ptb", corpora / "ewt/dev.conllu"],
        output=(MODELS if name in MANIFESTS else work) / f"{name}.model",
        encoder=work / f"{start}.model" if start else config.encoder,
        teacher=[work / f"{teacher}.model" for teacher in teachers],
        raw_text=[work / "text.txt"] if teachers else (),
        flat_noun_phrases=[work / "gum.ptb"],
        lexicon=work / "inflection.tsv",
        device=device,
    )


def pcfg(corpora: Path, work: Path) -> None:
    gum = in_penn_style(read(corpora / "gum/train.ptb", corpora / "gum/train.conllu"))
    write(gum, work / "gum-nml")
    trees = work / "gum-nml.ptb", corpora / "masc/train.ptb"
    tb.train(trees, output=MODELS / "english-pcfg.model", rename={"NX": "NML"})


def main() -> None:
    steps = ["english-pcfg", "treebanks", "text", *STEPS]
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("corpora", type=Path)
    options.add_argument("steps", nargs="*", metavar="STEP", help=f"of {', '.join(steps)}")
    options.add_argument("--texts", type=Path)
    options.add_argument("--wordnet", type=Path, default=wordnet.FOLDER)
    options.add_argument("--work", type=Path, default=Path("target/english"), help="for scratch")
    options.add_argument("--device", default="auto")
    given = options.parse_args()
    if unknown := set(given.steps) - set(steps):
        options.error(f"there is no step {unknown.pop()}")
    if "text" in (given.steps or steps) and not given.texts:
        options.error("the step text needs --texts")
    given.work.mkdir(parents=True, exist_ok=True)
    for step in given.steps or steps:
        if step == "treebanks":
            prepare_treebanks(given.corpora, given.work, given.wordnet)
        elif step == "text":
            prepare_text(given.corpora, given.work, given.texts)
        elif step == "english-pcfg":
            pcfg(given.corpora, given.work)
        else:
            train(step, given.corpora, given.work, given.device)
        if step in MANIFESTS:
            recipe = "make parsers " + ("TEXTS=FOLDER" if step in STEPS else f"STEPS={step}")
            fields = {"language": "en", "tag_set": "penn", **MANIFESTS[step]}
            describe(MODELS / f"{step}.model", recipe, **fields)


if __name__ == "__main__":
    main()
