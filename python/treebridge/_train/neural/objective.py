"""The loss of one batch, and counts of what the network got right in it."""

from __future__ import annotations

from collections import Counter

import torch
from torch import Tensor
from torch.nn import functional

from .corpus import Batch, Corpus, Numbers, Runs, Spelling, starts_of
from .network import Network, WordEncoder
from .scores import Scores
from .targets import Targets

#: The weight of each part of the loss, beside the phrases' 1.
ARCS, BREAKS, IMITATION = 1.0, 2.0, 3.0
WORDS = {"tag": 0.5, "upos": 0.25, "features": 0.25, "lemma": 0.25}


def _binary_cross_entropy(odds: Tensor, wanted: Tensor) -> Tensor:
    wanted = wanted.float()
    return functional.binary_cross_entropy_with_logits(
        odds, wanted.clamp(min=0), (wanted >= 0).float(), reduction="sum"
    )


class Objective:
    """Cross-entropy on every output."""

    def __init__(
        self, network: Network, corpus: Corpus, spelling: Spelling, targets: Targets
    ) -> None:
        self.network, self.corpus, self.spelling, self.targets = network, corpus, spelling, targets
        #: Kept only while no gradient is, as counting waits for the device.
        self.counts: Counter[str] = Counter()
        #: The encoder as it was before pruning, whose vectors the network should give too.
        self.whole: WordEncoder | None = None

    def __call__(self, numbers: Numbers) -> Tensor:
        batch = Batch(self.corpus, numbers)
        inputs = self.spelling.inputs(batch)
        scores = Scores(self.network, batch, inputs)
        wanted_classes = {
            name: own.at(batch.row_indices) for name, own in self.targets.words.items()
        }
        losses = [
            WORDS[name] * own.cross_entropy(scores.words[name])
            for name, own in wanted_classes.items()
        ]
        loss = torch.stack(losses).sum()
        if len(batch.span_indices):
            loss = loss + self._phrases(scores, batch)
        if self.network.classes.relations:
            loss = loss + ARCS * self._arcs(scores, batch)
        if scores.breaks is not None:
            wanted = self.targets.breaks[batch.row_indices]
            loss = loss + BREAKS * _binary_cross_entropy(scores.breaks, wanted)
        loss = loss / int(batch.sizes.sum())
        if self.whole and torch.is_grad_enabled():
            with torch.no_grad():
                vectors = [part.float() for part in self.whole(*inputs)]
            for own, other in zip(scores.vectors, vectors, strict=True):
                error = functional.mse_loss(own.float(), other) / other.var().clamp(min=1e-6)
                loss = loss + IMITATION * error / len(vectors)
        return loss

    def _phrases(self, scores: Scores, batch: Batch) -> Tensor:
        targets, numbers = self.targets, batch.numbers
        phrases = Runs(targets.phrase_counts[numbers], self.corpus.device)
        indices = phrases.within(targets.phrase_starts[numbers])
        spans = targets.phrases[indices] + phrases.each(starts_of(self.corpus.span_counts[numbers]))
        odds, wanted = scores.spans(), targets.spans[batch.span_indices]
        named, chains = scores.chains(spans), targets.chains.at(indices)
        if not torch.is_grad_enabled():
            right = (odds[spans] > 0) & (named.argmax(-1) == chains.classes[:, 0])
            guessed = (odds > 0) & (wanted >= 0)
            self.counts.update(gold=len(spans), guessed=int(guessed.sum()), both=int(right.sum()))
        return _binary_cross_entropy(odds, wanted) + chains.cross_entropy(named)

    def _arcs(self, scores: Scores, batch: Batch) -> Tensor:
        heads = self.targets.heads.at(batch.row_indices)
        relations = self.targets.relations.at(batch.row_indices)
        attached, named = scores.heads(), scores.relations(heads.classes[:, 0])
        if not torch.is_grad_enabled():
            known = heads.weights[:, 0] > 0
            right = attached.argmax(-1) == heads.classes[:, 0]
            right &= named.argmax(-1) == relations.classes[:, 0]
            self.counts.update(words=int(known.sum()), attached=int((right & known).sum()))
        return heads.cross_entropy(attached) + relations.cross_entropy(named)
