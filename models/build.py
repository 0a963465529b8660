"""Rebuilds the bundled converters: `python models/build.py CORPORA [MODEL...]`.

CORPORA holds the folders gum, masc, craft and ewt, each with its `train` files. Whatever this
script labels to make more training data is model-labelled.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import restyle
import treebridge as tb
from sentences import Sentence, read, write

MODELS = Path(__file__).resolve().parents[1] / "python" / "treebridge" / "models"


def treebridge(*arguments: object) -> None:
    print("treebridge", *arguments, file=sys.stderr)
    subprocess.run([sys.executable, "-m", "treebridge", *map(str, arguments)], check=True)


def mixed(sentences: Iterable[Sentence]) -> list[Sentence]:
    """Every third sentence gets the older Penn Treebank's unsplit hyphenated words."""
    every = list(sentences)
    for sentence in every[::3]:
        restyle.join_hyphens(sentence)
    return every


def in_penn_style(sentences: Iterable[Sentence]) -> list[Sentence]:
    every = list(sentences)
    for sentence in every:
        restyle.add_whnp(sentence)  # First, so that a WHNP gets no NML.
        restyle.add_nml(sentence)
    return every


class Build:
    def __init__(self, corpora: Path, work: Path) -> None:
        self.corpora, self.work = corpora, work

    def corpus(self, name: str, trees: bool = True, arcs: str | None = None) -> list[Sentence]:
        folder = self.corpora / name
        return list(read(folder / "train.ptb" if trees else None, folder / arcs if arcs else None))

    def penn_gum(self) -> list[Sentence]:
        return in_penn_style(self.corpus("gum", arcs="train.conllu"))

    def converter(self, name: str, output: Path, *sources: tuple[list[Sentence], str]) -> None:
        arguments: list[object] = []
        for number, (sentences, teaches) in enumerate(sources):
            write(sentences, stem := self.work / f"{output.stem}-{number}")
            files = (
                "--trees",
                stem.with_suffix(".ptb"),
                "--dependencies",
                stem.with_suffix(".conllu"),
            )
            arguments += [*files, "--teaches", teaches]
        treebridge("train", "converter", "--name", name, *arguments, "-o", output)

    def labelled(self, sentences: list[Sentence], scheme: Path | None) -> list[Sentence]:
        """With the arcs of a converter, if one is given, and with UD's morphology."""
        for sentence in sentences:
            assert sentence.tree
            tree = sentence.tree.value()
            sentence.take_morphology(tree.to_dependencies(self.work / "first-ud.model"))
            if scheme:
                sentence.take_arcs(tree.to_dependencies(scheme))
        return sentences

    def first_ud(self) -> Path:
        """A converter from GUM alone, which labels the corpora that have only one kind of tree."""
        if not (first := self.work / "first-ud.model").exists():
            self.converter("ud", first, (self.penn_gum(), "both"))
        return first

    def ud(self) -> None:
        first = self.first_ud()
        ewt = self.corpus("ewt", trees=False, arcs="train.conllu")
        tagged = [[(word.form, word.tag) for word in sentence.words] for sentence in ewt]
        if not (parsed := self.work / "ewt-parsed.ptb").exists():
            tb.write(tb.Parser.load("english").parse_many(tagged), parsed)
        for sentence, tree in zip(ewt, tb.read(parsed), strict=True):
            sentence.take_tree(tree)
        gum, ewt = mixed(self.penn_gum()), mixed(in_penn_style(ewt))
        for sentence in gum + ewt:
            restyle.split_small_clauses(sentence)
        self.converter(
            "ud",
            MODELS / "ud.model",
            (mixed(self.corpus("gum", arcs="train.conllu")), "arcs"),
            (ewt, "arcs"),
            (gum + mixed(self.labelled(self.corpus("masc"), first)), "trees"),
            (ewt, "trees"),
            (mixed(self.labelled(self.corpus("craft")[::4], first)), "trees"),
        )

    def stanford_corpora(self) -> list[Sentence]:
        self.first_ud()
        masc = self.corpus("masc", arcs="train.stanford.conllu")
        return self.labelled(masc + self.corpus("gum", arcs="train.stanford.conllu"), None)

    def restyled_gum(self, sentences: list[Sentence]) -> list[Sentence]:
        """The sentences, the last of which are GUM's, with `NML` where GUM's own arcs show it."""
        gum = self.penn_gum()
        for sentence, other in zip(sentences[-len(gum) :], gum, strict=True):
            assert other.tree
            sentence.take_tree(other.tree.value())
        return sentences

    def stanford(self) -> None:
        first = self.work / "first-stanford.model"
        self.converter("stanford", first, (self.stanford_corpora(), "arcs"))
        newer = self.restyled_gum(self.stanford_corpora())
        self.converter(
            "stanford",
            MODELS / "stanford.model",
            (mixed(self.stanford_corpora()), "arcs"),
            (mixed(self.labelled(newer, first)), "trees"),
            (mixed(self.labelled(self.corpus("craft")[::4], first)), "trees"),
        )

    def spacy(self) -> None:
        everyday = self.restyled_gum(self.stanford_corpora())
        everyday = [sentence for sentence in everyday if restyle.stanford_to_spacy(sentence)]
        craft = self.labelled(self.corpus("craft", arcs="train.conllu"), None)
        for word in (word for sentence in craft for word in sentence.words if not word.head):
            word.relation = "ROOT"
        self.converter(
            "spacy", MODELS / "spacy.model", (mixed(craft) + mixed(everyday) * 2, "both")
        )


STEPS: dict[str, Callable[[Build], None]] = {
    "ud": Build.ud,
    "stanford": Build.stanford,
    "spacy": Build.spacy,
}


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("corpora", type=Path)
    options.add_argument("models", nargs="*", metavar="MODEL", help=f"of {', '.join(STEPS)}")
    options.add_argument(
        "--work", type=Path, default=Path("target/models"), help="for scratch files"
    )
    given = options.parse_args()
    if unknown := set(given.models) - set(STEPS):
        options.error(f"there is no model {unknown.pop()}")
    given.work.mkdir(parents=True, exist_ok=True)
    for name in given.models or STEPS:
        STEPS[name](Build(given.corpora, given.work))


if __name__ == "__main__":
    main()
