"""Which examples each step of a training sees, and at what learning rate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .corpus import Numbers, batches


class Source(NamedTuple):
    numbers: Numbers
    #: How many times an epoch sees them. Successive epochs walk through all of them in turn.
    share: float


class Step(NamedTuple):
    epoch: int
    batch: Numbers
    #: The share of the full learning rate.
    pace: float


@dataclass(frozen=True)
class Schedule:
    epochs: int
    learning_rate: float
    batch_pieces: int
    seed: int
    #: The share of the encoder that is then removed, and the epochs that follow.
    prune: float = 0.0
    pruned_epochs: int = 0
    #: Whether teachers labelled the examples.
    is_taught: bool = False
    #: Whether it goes on from a model, whose upper layers have less to learn.
    is_continued: bool = False
    #: Whether it keeps its best epoch, and stops when none is better.
    is_tuning: bool = False

    @property
    def imitates(self) -> bool:
        """Whether the pruned encoder learns from the whole one, which must have more to teach."""
        return not self.is_taught and self.pruned_epochs <= self.epochs

    def steps(self, sources: Sequence[Source], lengths: Numbers) -> list[Step]:
        rng, steps = np.random.default_rng(self.seed), []
        orders = [(rng.permutation(numbers), share) for numbers, share in sources if len(numbers)]
        stages = [(range(self.epochs), 1.0)]
        if self.prune:
            later = range(self.epochs, self.epochs + self.pruned_epochs)
            stages.append((later, 0.5 if self.imitates else 1.0))
        for epochs, peak in stages:
            own = []
            for epoch in epochs:
                sample = np.concatenate([_sample(order, share, epoch) for order, share in orders])
                own += [(epoch, each) for each in batches(sample, lengths, self.batch_pieces, rng)]
            warmup = max(1, min(200, len(own) // 10))
            for done, (epoch, batch) in enumerate(own):
                pace = peak * min((done + 1) / warmup, 1 - done / len(own))
                steps.append(Step(epoch, batch, pace))
        return steps


def _sample(order: Numbers, share: float, epoch: int) -> Numbers:
    count = max(1, round(len(order) * share))
    return order[(epoch * count + np.arange(count)) % len(order)]
