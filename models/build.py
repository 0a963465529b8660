"""Rebuilds the bundled converters: `python models/build.py CORPORA [MODEL...]`.

CORPORA holds the folders gum, masc, masc2, craft and ewt, each with its `train` files. Whatever
this script labels to make more training data is model-labelled.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import provenance
import restyle
import treebridge as tb
import wordnet
from sentences import Sentence, read, write
from treebridge import _core
from treebridge._stages.models import RESTORER
from treebridge.cli.inputs import read_all

MODELS = Path(__file__).resolve().parents[1] / "python" / "treebridge" / "models"


def treebridge(*arguments: object) -> None:
    print("treebridge", *arguments, file=sys.stderr)
    subprocess.run([sys.executable, "-m", "treebridge", *map(str, arguments)], check=True)


def describe(name: str, description: str, licence: str, data: list[str]) -> None:
    """Gives a finished converter its manifest."""
    provenance.describe(
        MODELS / f"{name}.model",
        f"make models MODELS={name}",
        description=description,
        language="en",
        tag_set="penn",
        licence=licence,
        data=data,
    )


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
    def __init__(self, corpora: Path, work: Path, lexicon: Path) -> None:
        self.corpora, self.work, self.wordnet = corpora, work, lexicon

    def corpus(self, name: str, trees: bool = True, arcs: str | None = None) -> list[Sentence]:
        folder = self.corpora / name
        given = read(folder / "train.ptb" if trees else None, folder / arcs if arcs else None)
        return restyle.in_one_style(given) if name == "masc2" else list(given)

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
        if not (lexicon := self.work / "inflection.tsv").exists():
            wordnet.write_lexicon(self.wordnet, lexicon)
        treebridge(
            "train", "converter", "--name", name, *arguments, "--lexicon", lexicon, "-o", output
        )

    def labelled(self, sentences: list[Sentence], scheme: Path | None) -> list[Sentence]:
        """With the arcs of a converter, if one is given, and with UD's morphology."""
        for sentence in sentences:
            assert sentence.tree
            sentence.take_morphology(sentence.tree.to_dependencies(self.work / "first-ud.model"))
            if scheme:
                sentence.take_arcs(sentence.tree.to_dependencies(scheme))
        return sentences

    def first_ud(self) -> Path:
        """A converter from GUM alone, which labels the corpora that have only one kind of tree."""
        if not (first := self.work / "first-ud.model").exists():
            self.converter("ud", first, (self.penn_gum(), "both"))
        return first

    def parsed_ewt(self) -> list[Sentence]:
        """EWT's arcs, with the trees that `english` gives its words and tags."""
        ewt = self.corpus("ewt", trees=False, arcs="train.conllu")
        if not (parsed := self.work / "ewt-parsed.ptb").exists():
            tagged = [[(word.form, word.tag) for word in sentence.words] for sentence in ewt]
            tb.write(tb.Parser.load("english").parse_many(tagged), parsed)
        for sentence, tree in zip(ewt, tb.read(parsed), strict=True):
            sentence.take_tree(tree)
        return ewt

    def penn_deep(self) -> None:
        """MASC and CRAFT teach every layer. They have few questions and little speech, so the first
        restorer then puts traces where GUM's and EWT's arcs show movement, and those teach too."""

        def train(*sources: tuple[Path, bool]) -> None:
            batches = [(_core.Batch(read_all([path])), only) for path, only in sources]
            RESTORER.write_bytes(_core.train_restorer(batches, wordnet.senses(self.wordnet)))

        names = "masc", "masc2", "craft"
        for name in names:
            write(mixed(self.corpus(name)), self.work / f"{name}-deep")
        annotated = [(self.work / f"{name}-deep.ptb", False) for name in names]
        train(*annotated)
        both, moved = self.work / "both.jsonl", self.work / "moved.ptb"
        with both.open("w", encoding="utf-8") as file:
            for sentence in self.penn_gum() + self.parsed_ewt():
                assert sentence.tree
                arcs, tree = sentence.arcs(), str(sentence.tree.strip())
                fields = {"tree": tree, "heads": arcs.heads, "relations": arcs.relations}
                print(json.dumps(fields), file=file)
        treebridge("convert", both, "--to", "ptb", "--traces", "-o", moved)
        train(*annotated, (moved, True))
        about = "Function tags, empty elements and their indices for bare Penn trees"
        describe(
            "penn-deep",
            about,
            "CC-BY-SA-4.0",
            ["MASC", "CRAFT", "GUM", "UD English EWT", "WordNet"],
        )

    def ud(self) -> None:
        """People's arcs teach trees to arcs. The reverse follows people's trees, with the arcs
        that the first direction gives them."""
        self.first_ud()
        gum, ewt = mixed(self.penn_gum()), mixed(in_penn_style(self.parsed_ewt()))
        for sentence in gum + ewt:
            restyle.split_small_clauses(sentence)
        to_arcs = (mixed(self.corpus("gum", arcs="train.conllu")), "arcs"), (ewt, "arcs")
        self.converter("ud", labeller := self.work / "second-ud.model", *to_arcs)
        masc, masc2, craft = (
            (mixed(self.labelled(self.corpus(name)[::step], labeller)), "trees")
            for name, step in (("masc", 1), ("masc2", 1), ("craft", 4))
        )
        to_trees = masc, masc2, (gum, "trees"), (ewt, "trees"), craft
        self.converter("ud", MODELS / "ud.model", *to_arcs, *to_trees)
        about = "Penn trees to Universal Dependencies v2 and back"
        describe("ud", about, "CC-BY-SA-4.0", ["GUM", "UD English EWT", "MASC", "CRAFT", "WordNet"])

    def stanford_corpora(self) -> list[Sentence]:
        self.first_ud()
        masc = self.corpus("masc", arcs="train.stanford.conllu")
        return self.labelled(masc + self.corpus("gum", arcs="train.stanford.conllu"), None)

    def restyled_gum(self, sentences: list[Sentence]) -> list[Sentence]:
        """The sentences, the last of which are GUM's, with `NML` where GUM's own arcs show it."""
        gum = self.penn_gum()
        for sentence, other in zip(sentences[-len(gum) :], gum, strict=True):
            assert other.tree
            sentence.take_tree(other.tree)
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
        about = "Penn trees to basic Stanford dependencies and back"
        describe("stanford", about, "CC-BY-SA-4.0", ["MASC", "GUM", "CRAFT", "WordNet"])

    def spacy(self) -> None:
        everyday = self.restyled_gum(self.stanford_corpora())
        everyday = [sentence for sentence in everyday if restyle.stanford_to_spacy(sentence)]
        craft = self.labelled(self.corpus("craft", arcs="train.conllu"), None)
        for word in (word for sentence in craft for word in sentence.words if not word.head):
            word.relation = "ROOT"
        self.converter(
            "spacy", MODELS / "spacy.model", (mixed(craft) + mixed(everyday) * 2, "both")
        )
        about = "Penn trees to the labels of spaCy's English models and back"
        describe("spacy", about, "CC-BY-SA-4.0", ["CRAFT", "MASC", "GUM", "WordNet"])


STEPS: dict[str, Callable[[Build], None]] = {
    "penn-deep": Build.penn_deep,
    "ud": Build.ud,
    "stanford": Build.stanford,
    "spacy": Build.spacy,
}


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("corpora", type=Path)
    options.add_argument("models", nargs="*", metavar="MODEL", help=f"of {', '.join(STEPS)}")
    options.add_argument(
        "--wordnet",
        type=Path,
        default=wordnet.FOLDER,
        help="the folder of WordNet 3.0's index.* and *.exc files (Debian's wordnet-base)",
    )
    given = options.parse_args()
    if unknown := set(given.models) - set(STEPS):
        options.error(f"there is no model {unknown.pop()}")
    if not (given.corpora / "gum/train.ptb").exists():
        options.error(f"{given.corpora} lacks the corpora; run `make corpora`")
    if not (given.wordnet / "index.noun").exists():
        options.error(f"{given.wordnet} lacks WordNet 3.0; install it, or name its folder")
    names = given.models or list(STEPS)
    if not (given.corpora / "masc/train.stanford.conllu").exists():
        for name in [name for name in names if name in ("stanford", "spacy")]:
            why = f"{name} learns from CoreNLP's output; run `make corpora CORENLP=CLASSPATH`"
            if given.models:
                options.error(why)
            print(f"left out: {why}", file=sys.stderr)
            names.remove(name)
    # Scratch files last for one run, so that none is left over from older code.
    with tempfile.TemporaryDirectory() as work:
        for name in names:
            STEPS[name](Build(given.corpora, Path(work), given.wordnet))


if __name__ == "__main__":
    main()
