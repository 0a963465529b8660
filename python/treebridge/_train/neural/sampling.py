"""What a training learns from: each file's examples, and how often an epoch sees them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ... import _core
from ..._grammar import Grammar
from ..._stages import models
from ..._stages.bridge import Conversion
from ..._stages.languages import in_language
from ..._system.files import StrPath, shown
from ..._trees import _arcs, _tree
from ..config import TrainingConfig
from ..treebanks import Records, converted, read_files
from .examples import Example, annotated, as_spoken, passages

#: For each word of a treebank, an epoch sees so many of written and of spoken passages.
TREEBANK_PASSAGES = 0.14, 0.08
#: The same for raw text, whose sentences a program split and which so has few hard breaks.
TEXT_PASSAGES = 0.02, 0.35
#: There are so many times more passages of a treebank than an epoch sees, and of raw text.
TREEBANK_VARIETY, TEXT_VARIETY = 7, 2
#: The share of a treebank's sentences that an epoch also sees as a transcript.
SPOKEN_SENTENCES = 0.04
#: How many times an epoch sees a treebank's sentences, when teachers label raw text too.
TREEBANK_SHARE = 1.5
#: For each word that fine-tuning learns from, it rehearses so many, and of at most so many in all.
REHEARSED, MOST_REHEARSED = 1.0, 60_000


class Part(NamedTuple):
    examples: list[Example]
    #: How many times an epoch sees them.
    share: float
    #: Whether teachers label them, in place of any labels that they have.
    is_taught: bool


def examples(records: Records, config: TrainingConfig, flat: bool = False) -> list[Example]:
    """Training needs continuous trees with words, and without traces and function tags."""
    stage, found = Conversion(tree=True).stage(), []
    for record in (record for record in records if record.words):
        tree = _tree(_core.Nodes(stage.apply(record)[0]).bare()) if record.has_tree else None
        arcs = _arcs(record) if record.has_arcs else None
        found.append(annotated(tree, arcs, config.rename, flat))
    return found


def _check_scheme(records: Records) -> None:
    if wrong := [own for own in records if own.has_arcs and _core.Arcs(own).scheme != "ud"]:
        raise _core.FormatError(f"{wrong[0].place}this is not UD; convert it to UD first")


def treebanks(files: Mapping[str, Records], config: TrainingConfig) -> list[list[Example]]:
    flat, styled = (list(map(shown, own)) for own in (config.flat_noun_phrases, config.own_style))
    for setting, names in ("flat_noun_phrases", flat), ("own_style", styled):
        if unknown := set(names) - set(files):
            raise _core.TreebridgeError(
                f"`{setting}` names {unknown.pop()}, which is not one of the files of trees"
            )
    found = []
    for name, records in files.items():
        _check_scheme(records)
        found.append(examples(records, config, name in flat))
        if name in styled and not config.teacher:
            found[-1] = [replace(example, style=1 + styled.index(name)) for example in found[-1]]
    return found


def projected(arcs: Records) -> Records:
    """The sentences with the phrases of the universal projection, also if they are English."""
    _check_scheme(arcs)
    return converted([in_language(own, "und") for own in arcs], Conversion(tree=True).stage())


def with_both_layers(
    records: Records, base: _core.Parser, file: StrPath, knows_arcs: bool
) -> Records:
    """A layer that a sentence lacks is converted from the other, so that both learn the lesson."""
    _check_scheme(records)
    own = base.converter
    if not knows_arcs and not (own and own.name == "ud"):
        return records
    language = "und" if base.labels == "universal" else base.language
    both = Conversion(tree=True, arcs=True, source=own and file, own=own)
    # The base is not consulted, as it would put back the very mistakes that were corrected.
    return converted([in_language(each, language) for each in records], both.stage())


def raw_texts(paths: Sequence[StrPath]) -> list[list[Example]]:
    files = (records for path in paths for _, records in read_files(path, "tokenized"))
    return [[Example(words) for record in own if (words := record.words)] for own in files]


def parts(
    treebanks: list[list[Example]], texts: list[list[Example]], config: TrainingConfig
) -> list[Part]:
    found: list[Part] = []
    # A network that goes on from a parser keeps to people's labels where there are any.
    is_taught = bool(config.teacher) and not config.is_continued

    def add_passages(
        own: list[Example], share: float, sizes: Sequence[float], variety: int, is_taught: bool
    ) -> None:
        """Where a sentence starts in a transcript is known better than any teacher can tell."""
        for is_spoken, size in zip((False, True), sizes, strict=True):
            some = passages(own, size * variety, len(found), is_spoken)
            found.append(Part(some, share / variety, is_taught and not is_spoken))

    for treebank in filter(None, treebanks):
        words = sum(len(example.words) for example in treebank)
        share = min(1.0, (config.words_per_file or words) / words) * (
            TREEBANK_SHARE if texts else 1
        )
        found.append(Part(treebank, share, is_taught))
        if config.learn_breaks:
            add_passages(treebank, share, TREEBANK_PASSAGES, TREEBANK_VARIETY, is_taught)
            spoken = list(filter(None, map(as_spoken, treebank[::2])))
            found.append(Part(spoken, 2 * SPOKEN_SENTENCES * share, is_taught))
    for text in filter(None, texts):
        found.append(Part(text, 1.0, True))
        if config.learn_breaks:
            add_passages(text, 1.0, TEXT_PASSAGES, TEXT_VARIETY, True)
    return found


def rehearsal(
    texts: list[list[Example]], base: _core.Parser, words: int, epochs: int, seed: int
) -> list[Part]:
    """Sentences on which a model that is fine-tuned should go on answering as its base does.

    A model's training data does not come with it. So unless text is given, an English model
    rehearses sentences that `english-pcfg` makes up, which have the constructions of its treebanks.
    """
    sentences = [example for text in texts for example in text]
    if not sentences and base.labels == "english":
        grammar = Grammar._of(_core.grammar_of(models.loaded("english-pcfg")))
        count = int(min(REHEARSED * words * epochs, MOST_REHEARSED)) // 12 + 1
        trees = grammar.sample(count, seed=seed, max_words=40)
        sentences = [
            Example([word for word in tree.words if word != "<unk>"] or ["."]) for tree in trees
        ]
    size = sum(len(example.words) for example in sentences)
    return [Part(sentences, REHEARSED * words / size, True)] if size else []
