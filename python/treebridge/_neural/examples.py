"""Sentences as the network learns from them, and what its classifiers can answer."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass

from .._trees import DependencyTree, Tree

Span = tuple[int, int]

#: What CoNLL-U has in place of a tag.
NO_TAG = "_"
#: The fewest and the most words of a passage. The parser judges a break within such a stretch.
PASSAGE_WORDS = (8, 48)
#: The share that is kept of the passages whose breaks are just where the punctuation says.
PLAIN_PASSAGES = 0.15


@dataclass(slots=True)
class Example:
    """A sentence, or a passage of running text. What it lacks adds nothing to the loss."""

    words: Sequence[str]
    tags: list[str] | None = None
    #: The labels of each phrase, outermost first, joined by a space.
    chains: dict[Span, str] | None = None
    #: Spans on which the treebank's bracketing style is silent.
    unmarked: Set[Span] = frozenset()
    heads: list[int] | None = None
    relations: list[str] | None = None
    #: Only a passage has it: whether each word starts a sentence.
    breaks: Sequence[bool] | None = None


@dataclass(frozen=True)
class Classes:
    """What each of the network's classifiers can answer."""

    tags: list[str]
    chains: list[str]
    relations: list[str]
    #: Whether it also says where sentences start.
    breaks: bool

    @classmethod
    def of(cls, examples: Sequence[Example]) -> Classes:
        def seen(values: Callable[[Example], Iterable[str]]) -> list[str]:
            return sorted({value for example in examples for value in values(example)})

        return cls(
            tags=[tag for tag in seen(lambda example: example.tags or ()) if tag != NO_TAG],
            chains=seen(lambda example: (example.chains or {}).values()),
            relations=seen(lambda example: example.relations or ()),
            breaks=any(example.breaks for example in examples),
        )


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


def annotated(
    tree: Tree | None, arcs: DependencyTree | None, renames: Mapping[str, str], flat: bool = False
) -> Example:
    """`tree` is bare. If both layers are given, they have the same words.

    A treebank with `flat` noun phrases does not mark `NML`, so it teaches nothing against it.
    """
    sentence = arcs if tree is None else tree
    assert sentence is not None
    example = Example(sentence.words, [renames.get(tag, tag) for tag in sentence.tags])
    if tree is not None:
        example.chains = _chains(tree, renames)
        if flat:
            example.unmarked = _possible_nml(tree) - example.chains.keys()
    if arcs is not None:
        example.heads, example.relations = arcs.heads, arcs.relations
    return example


def _is_plain(words: Sequence[str], breaks: Sequence[bool]) -> bool:
    """Whether its sentences start at each capital that follows a final mark, and nowhere else."""
    gaps = zip(itertools.pairwise(words), breaks[1:], strict=True)
    return all(
        starts == (before in (".", "?", "!") and word[:1].isupper())
        for (before, word), starts in gaps
    )


def passages(sentences: Sequence[Example], share: float, seed: int) -> list[Example]:
    """Stretches of consecutive sentences that end anywhere, `share` times as many words in all.

    Most start where a sentence does, as the parser's own stretches do unless that is far back.
    """
    words = [word for sentence in sentences for word in sentence.words]
    starts = [0, *itertools.accumulate(len(sentence.words) for sentence in sentences)][:-1]
    breaks = [False] * len(words)
    for start in starts:
        breaks[start] = True
    rng, found, wanted = random.Random(seed), [], share * len(words)
    while wanted > 0:
        start = rng.choice(starts) if rng.random() < 0.7 else rng.randrange(len(words))
        stretch = slice(start, start + rng.randint(*PASSAGE_WORDS))
        if not _is_plain(words[stretch], breaks[stretch]) or rng.random() < PLAIN_PASSAGES:
            found.append(Example(words[stretch], breaks=breaks[stretch]))
            wanted -= len(found[-1].words)
    return found
