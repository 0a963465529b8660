"""Sentences as the network learns from them, and the batches of an epoch."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

Span = tuple[int, int]


@dataclass
class Example:
    """One sentence. It has a tree, arcs or both; what it lacks adds nothing to the loss."""

    pieces: list[list[int]]
    shapes: list[int]
    tags: list[str]
    #: The labels of each phrase, outermost first, joined by a space.
    chains: dict[Span, str] | None = None
    #: Spans on which the treebank's bracketing style is silent.
    unmarked: set[Span] = field(default_factory=set)
    heads: list[int] | None = None
    relations: list[str] | None = None

    @property
    def size(self) -> int:
        """The encoder's input length, with its two end markers."""
        return sum(map(len, self.pieces)) + 2


@dataclass(frozen=True)
class Classes:
    """What each of the network's three classifiers can answer."""

    tags: list[str]
    chains: list[str]
    relations: list[str]

    @classmethod
    def of(cls, examples: Sequence[Example]) -> Classes:
        def seen(values: Callable[[Example], Iterable[str]]) -> list[str]:
            return sorted({value for example in examples for value in values(example)})

        return cls(
            tags=seen(lambda example: example.tags),
            chains=seen(lambda example: (example.chains or {}).values()),
            relations=seen(lambda example: example.relations or ()),
        )


def epoch_sample(source: Sequence[Example], words: int | None, epoch: int) -> list[Example]:
    """About `words` words of a source. Successive epochs walk through all of it in turn."""
    total = sum(len(example.tags) for example in source)
    if words is None or total <= words:
        return list(source)
    count = max(1, len(source) * words // total)
    order = random.Random(0).sample(range(len(source)), len(source))
    return [source[order[(epoch * count + i) % len(source)]] for i in range(count)]


def batches(examples: Sequence[Example], pieces: int, rng: random.Random) -> list[list[Example]]:
    """Shuffled batches of similar length, so that little of the work is padding."""
    ordered = sorted(examples, key=lambda example: example.size + 2 * rng.random())
    found: list[list[Example]] = []
    for example in ordered:
        if not found or (len(found[-1]) + 1) * example.size > pieces:
            found.append([])
        found[-1].append(example)
    rng.shuffle(found)
    return found
