"""Rebuilds the bundled parsers: `python models/english.py CORPORA [STEP...] [--texts TEXTS]`.

CORPORA holds the folders gum, masc, craft, ewt and mctb. Their dev splits serve only to report
progress, and to keep their sentences out of the raw text. TEXTS holds what `texts.py` lists.

The `english` of this checkout first labels EWT and the raw text (`silver.py`). Then each neural
parser learns from the treebanks and from those labels. The two can be trained at the same time.
"""

from __future__ import annotations

import argparse
import itertools
from pathlib import Path

import drills
import restyle
import silver
import texts
import treebridge as tb
from build import MODELS, in_penn_style, mixed, treebridge
from provenance import describe
from sentences import Sentence, read, write

ENCODER = "sentence-transformers/all-MiniLM-L12-v2"
#: How many words of raw text `english-fast` learns from.
RAW_WORDS = 700_000

#: On one thread, a processor with AVX2 trains in integers.
_COMMON = f"--kind neural --encoder {ENCODER} --threads 1 --batch-pieces 1000"
OPTIONS = {
    "english": "--epochs 5 --words-per-file 150000 --learn-breaks --vocabulary 23000",
    "english-fast": "--layers 5 --width 128 --epochs 1 --prune 0.72 --pruned-epochs 5 "
    "--words-per-file 160000 --learning-rate 5e-4 --dropout 0.03 --vocabulary 16000",
}

_DATA = ["GUM", "MASC", "CRAFT", "UD English EWT", "UD English CHILDES", ENCODER]
_NEURAL = {"scheme": "ud", "licence": "CC-BY-SA-4.0"}
MANIFESTS: dict[str, dict[str, object]] = {
    "english": {
        **_NEURAL,
        "description": "The default parser: Penn trees and UD arcs from a small encoder",
        "data": _DATA,
    },
    "english-fast": {
        **_NEURAL,
        "description": "A smaller and faster english",
        "data": [*_DATA, "the raw text of models/texts.py"],
    },
    "english-pcfg": {
        "description": "An annotated PCFG, parsed by exact Viterbi CKY",
        "licence": "CC-BY-SA-4.0",
        "data": ["GUM", "MASC"],
    },
}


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


def prepare_treebanks(corpora: Path, sources: Path, work: Path) -> None:
    questions = list(texts.questions_to_children(sources))[::2]
    tb.write([*questions, *drills.sentences(15)], work / "constructions.conllu")
    gum = read(corpora / "gum/train.ptb", corpora / "gum/train.conllu")
    treebanks = {
        "gum": [sentence for sentence in gum if not _lacks_a_phrase(sentence)],
        "masc": list(read(corpora / "masc/train.ptb")),
        "craft": list(read(corpora / "craft/train.ptb")),
        "ewt": list(read(None, corpora / "ewt/train.conllu")),
    }
    for sentence in treebanks["gum"]:
        restyle.add_whnp(sentence)
    silver.add_trees(treebanks["ewt"])
    for name, sentences in treebanks.items():
        write(mixed(sentences), work / name)


def prepare_text(corpora: Path, sources: Path, work: Path) -> None:
    measuring = [corpora / name / "dev.ptb" for name in ("gum", "masc", "craft", "mctb")]
    sample = texts.sample(sources, [*measuring, corpora / "ewt/dev.conllu"], RAW_WORDS)
    silver.write_parsed(sample, work / "text")


def train(name: str, corpora: Path, work: Path, device: str) -> None:
    text = ["text"] if name == "english-fast" else []
    treebridge(
        *("train", "parser", *_COMMON.split(), *OPTIONS[name].split(), "--device", device),
        *(work / f"{stem}.ptb" for stem in ("gum", "masc", "craft", "ewt", *text)),
        *(
            f"--dependencies={work / stem}.conllu"
            for stem in ("gum", "ewt", "constructions", *text)
        ),
        *("--flat-noun-phrases", work / "gum.ptb", "--dev", corpora / "masc/dev.ptb"),
        *("-o", MODELS / f"{name}.model"),
    )


def pcfg(corpora: Path, work: Path) -> None:
    gum = in_penn_style(read(corpora / "gum/train.ptb", corpora / "gum/train.conllu"))
    write(gum, work / "gum-nml")
    trees = work / "gum-nml.ptb", corpora / "masc/train.ptb"
    treebridge("train", "parser", *trees, "--rename", "NX=NML", "-o", MODELS / "english-pcfg.model")


def main() -> None:
    labelling = {"treebanks": prepare_treebanks, "text": prepare_text}
    steps = ["english-pcfg", *labelling, *OPTIONS]
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("corpora", type=Path)
    options.add_argument("steps", nargs="*", metavar="STEP", help=f"of {', '.join(steps)}")
    options.add_argument("--texts", type=Path)
    options.add_argument("--work", type=Path, default=Path("target/english"), help="for scratch")
    options.add_argument("--device", default="auto")
    given = options.parse_args()
    if unknown := set(given.steps) - set(steps):
        options.error(f"there is no step {unknown.pop()}")
    if labelling.keys() & (given.steps or steps) and not given.texts:
        options.error("the steps treebanks and text need --texts")
    given.work.mkdir(parents=True, exist_ok=True)
    for step in given.steps or steps:
        if step in labelling:
            labelling[step](given.corpora, given.texts, given.work)
            continue
        if step == "english-pcfg":
            pcfg(given.corpora, given.work)
        else:
            train(step, given.corpora, given.work, given.device)
        recipe = "make parsers " + ("TEXTS=FOLDER" if step in OPTIONS else f"STEPS={step}")
        fields = {"language": "en", "tag_set": "penn", **MANIFESTS[step]}
        describe(MODELS / f"{step}.model", recipe, **fields)


if __name__ == "__main__":
    main()
