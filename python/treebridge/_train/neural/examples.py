"""Sentences as the network learns from them, and what its classifiers can answer."""

from __future__ import annotations

import itertools
import random
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace

from ... import _core
from ..._trees import DependencyTree, Tree

Span = tuple[int, int]

#: What CoNLL-U has where it says nothing.
UNKNOWN = "_"
#: The outputs that give each word a class, with the field of `Classes` that lists those.
WORD_OUTPUTS = {"tag": "tags", "upos": "upos", "features": "features", "lemma": "edits"}
#: Features that tell of a writer's slip or of the arcs, and so are not the network's to predict.
ACCIDENTAL = ("Typo=", "Style=", "ExtPos=")
#: In more words than this, features and lemma edits that occur only once get no class.
MANY_WORDS = 20_000
#: The fewest and the most words of a passage. The parser judges a break within such a stretch.
PASSAGE_WORDS = (8, 48)
#: The share that is kept of the passages whose breaks are just where the punctuation says.
PLAIN_PASSAGES = 0.15
#: The share of spoken passages that keep the capitals of names, as some recognisers write them.
CASED_SPEECH = 0.2


@dataclass(slots=True)
class Example:
    """A sentence, or a passage of running text. What it lacks adds nothing to the loss."""

    words: Sequence[str]
    #: For some of `WORD_OUTPUTS`, each word's class, or None if that is not known.
    labels: Mapping[str, Sequence[str | None]] = field(default_factory=dict)
    lemmas: Sequence[str | None] = ()
    #: The labels of each phrase, outermost first, joined by a space.
    chains: dict[Span, str] | None = None
    #: Spans on which the treebank's bracketing style is silent.
    unmarked: Set[Span] = frozenset()
    heads: list[int] | None = None
    relations: list[str] | None = None
    #: Only a passage has it: whether each word starts a sentence.
    breaks: Sequence[bool] | None = None
    #: The number of its treebank's conventions. The model parses in those numbered 0.
    style: int = 0


@dataclass(frozen=True)
class Classes:
    """What each of the network's classifiers can answer."""

    tags: list[str]
    chains: list[str]
    relations: list[str]
    #: Whether it also says where sentences start.
    breaks: bool
    upos: list[str] = field(default_factory=list)
    features: list[str] = field(default_factory=list)
    edits: list[str] = field(default_factory=list)

    @property
    def of_words(self) -> dict[str, list[str]]:
        """The classes of those `WORD_OUTPUTS` that it has."""
        return {name: own for name, key in WORD_OUTPUTS.items() if (own := getattr(self, key))}

    def extended(self, examples: Sequence[Example]) -> Classes:
        """These classes, and after them the new ones that the examples have."""

        def more(key: str, values: Iterable[Iterable[str | None]]) -> list[str]:
            counts, known = Counter(itertools.chain.from_iterable(values)), getattr(self, key)
            is_open = key in ("features", "edits") and counts.total() > MANY_WORDS
            new = {name for name, count in counts.items() if name and count > is_open}
            return [*known, *sorted(new - set(known))]

        return Classes(
            chains=more("chains", ((own.chains or {}).values() for own in examples)),
            relations=more("relations", (own.relations or () for own in examples)),
            breaks=self.breaks or any(example.breaks for example in examples),
            **{
                key: more(key, (own.labels.get(name, ()) for own in examples))
                for name, key in WORD_OUTPUTS.items()
            },
        )


NO_CLASSES = Classes([], [], [], False)


def _chains(tree: Tree, renames: Mapping[str, str]) -> dict[Span, str]:
    chains: dict[Span, list[str]] = {}
    for node in list(tree.subtrees())[1:]:
        if not _is_tag(node):
            label = renames.get(node.label, node.label)
            chains.setdefault(node.span, []).append(label.replace(" ", "_"))
    return {span: " ".join(labels) for span, labels in chains.items()}


def _is_tag(node: Tree) -> bool:
    children = node.children
    return len(children) == 1 and isinstance(children[0], str)


def _possible_nml(tree: Tree) -> set[Span]:
    """The runs of a noun phrase's children that end in a noun before its last child."""
    spans: set[Span] = set()
    for node in tree.subtrees():
        if node.label in ("NP", "NX", "NML"):
            children = [child for child in node.children if isinstance(child, Tree)]
            for place, last in enumerate(children[:-1]):
                if last.label.startswith("NN"):
                    spans.update((first.span[0], last.span[1]) for first in children[:place])
    return spans


def _morphology(arcs: DependencyTree) -> tuple[dict[str, list[str | None]], list[str | None]]:
    """A word without a universal tag teaches nothing, and a misspelt one no lemma."""
    labels: dict[str, list[str | None]] = {"upos": [], "features": [], "lemma": []}
    lemmas = []
    for word, upos, features, given in zip(
        arcs.words, arcs.upos, arcs.features, arcs.lemmas, strict=True
    ):
        kept = "|".join(own for own in features.split("|") if not own.startswith(ACCIDENTAL))
        is_known = upos != UNKNOWN
        lemmas.append(
            lemma := given if is_known and given != UNKNOWN and "Typo=" not in features else None
        )
        labels["upos"].append(upos if is_known else None)
        labels["features"].append((kept or UNKNOWN) if is_known else None)
        labels["lemma"].append(lemma and _core.lemma_edit(word, "", lemma)[0])
    return labels, lemmas


def annotated(
    tree: Tree | None, arcs: DependencyTree | None, renames: Mapping[str, str], flat: bool = False
) -> Example:
    """`tree` is bare. If both layers are given, they have the same words.

    A treebank with `flat` noun phrases does not mark `NML`, so it teaches nothing against it.
    """
    sentence = arcs if tree is None else tree
    assert sentence is not None
    tags = [None if tag == UNKNOWN else renames.get(tag, tag) for tag in sentence.tags]
    example = Example(sentence.words, {"tag": tags})
    if tree is not None:
        example.chains = _chains(tree, renames)
        if flat:
            example.unmarked = _possible_nml(tree) - example.chains.keys()
    if arcs is not None:
        example.heads, example.relations = arcs.heads, arcs.relations
        labels, example.lemmas = _morphology(arcs)
        example.labels = {"tag": tags, **labels}
    return example


def as_spoken(example: Example) -> Example | None:
    """The sentence as a recogniser writes it, unless its analysis needs its punctuation."""
    is_kept = [bool(re.search(r"[^\s.,;:?!\"“”`…()\[\]–—-]", word)) for word in example.words]
    kept = [at for at, is_word in enumerate(is_kept) if is_word]
    before = [0, *itertools.accumulate(is_kept)]
    heads = example.heads and [example.heads[at] for at in kept]
    if not kept or not all(is_kept[head - 1] for head in heads or () if head):
        return None
    chains = {(before[a], before[b]): own for (a, b), own in (example.chains or {}).items()}
    return replace(
        example,
        words=[example.words[at].lower() for at in kept],
        labels={
            name: [own[at] for at in kept]
            for name, own in example.labels.items()
            if name != "lemma"
        },
        lemmas=(),
        chains=example.chains and {span: own for span, own in chains.items() if span[0] < span[1]},
        unmarked={(before[a], before[b]) for a, b in example.unmarked if before[a] < before[b]},
        heads=heads and [before[head] for head in heads],
        relations=example.relations and [example.relations[at] for at in kept],
    )


def _is_plain(words: Sequence[str], breaks: Sequence[bool]) -> bool:
    """Whether its sentences start at each capital that follows a final mark, and nowhere else."""
    gaps = zip(itertools.pairwise(words), breaks[1:], strict=True)
    return all(
        starts == (before in (".", "?", "!") and word[:1].isupper())
        for (before, word), starts in gaps
    )


def _transcribed(words: Sequence[str], breaks: Sequence[bool], is_cased: bool) -> Example:
    """The passage without its punctuation, and without the capitals that start its sentences."""
    said, starts, is_pending = [], [], False
    for word, is_start in zip(words, breaks, strict=True):
        is_pending |= is_start
        for part in re.findall(r"['’]?\w+(?:['’]\w+)*", word):
            said.append(part if is_cased and not is_pending else part.lower())
            starts.append(is_pending)
            is_pending = False
    return Example(said, breaks=starts)


def passages(sentences: Sequence[Example], share: float, seed: int, spoken: bool) -> list[Example]:
    """Stretches of consecutive sentences that end anywhere, `share` times as many words in all.

    Most start where a sentence does, as the parser's own stretches do unless that is far back.
    """
    words = [word for sentence in sentences for word in sentence.words]
    starts = [0, *itertools.accumulate(len(sentence.words) for sentence in sentences)][:-1]
    breaks = [False] * len(words)
    for start in starts:
        breaks[start] = True
    rng, found, wanted = random.Random(2 * seed + spoken), [], share * len(words)
    while wanted > 0:
        start = rng.choice(starts) if rng.random() < 0.7 else rng.randrange(len(words))
        stretch = slice(start, start + rng.randint(*PASSAGE_WORDS))
        if spoken:
            found.append(_transcribed(words[stretch], breaks[stretch], rng.random() < CASED_SPEECH))
        elif not _is_plain(words[stretch], breaks[stretch]) or rng.random() < PLAIN_PASSAGES:
            found.append(Example(words[stretch], breaks=breaks[stretch]))
        else:
            continue
        wanted -= len(found[-1].words) or 1
    return [passage for passage in found if passage.words]
