"""The loss of one batch, and counts of what the network got right in it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import torch
from torch import Tensor
from torch.nn import functional

from .examples import Classes, Example
from .network import FAR, Network, WordEncoder

IGNORED = -100
#: The weight of a teacher's vectors, beside the treebank's answers.
IMITATION = 3.0


class Objective:
    """Cross-entropy on tags, on every span, on each phrase's label, on heads and on relations."""

    def __init__(self, network: Network, classes: Classes, start: int, end: int) -> None:
        self.network, self.start, self.end = network, start, end
        self.tags = {name: i for i, name in enumerate(classes.tags)}
        self.chains = {name: i for i, name in enumerate(classes.chains)}
        self.relations = {name: i for i, name in enumerate(classes.relations)}
        self.counts: Counter[str] = Counter()
        #: An encoder whose vectors the network should give too.
        self.teacher: WordEncoder | None = None

    def __call__(self, batch: Sequence[Example]) -> Tensor:
        inputs = self._inputs(batch)
        span, dependent, head, relation, tag = vectors = self.network.words(*inputs)
        # Each sentence has a row for its start marker, one for each word and one for its end.
        rows = [0]
        for example in batch:
            rows.append(rows[-1] + len(example.tags) + 2)
        gold = [self.tags.get(name, IGNORED) for e in batch for name in ("", *e.tags, "")]
        loss = 0.5 * functional.cross_entropy(tag.float(), torch.tensor(gold), reduction="sum")
        placed = list(zip(rows, batch, strict=False))
        if trees := [(row, e) for row, e in placed if e.chains is not None]:
            loss = loss + self._phrases(span, trees)
        if arcs := [(row, e) for row, e in placed if e.heads is not None]:
            loss = loss + 0.7 * self._arcs(dependent, head, relation, arcs)
        loss = loss / sum(len(example.tags) for example in batch)
        if self.teacher and torch.is_grad_enabled():
            with torch.no_grad():
                wanted = [part.float() for part in self.teacher(*inputs)]
            for own, other in zip(vectors, wanted, strict=True):
                error = functional.mse_loss(own.float(), other) / other.var().clamp(min=1e-6)
                loss = loss + IMITATION * error / len(wanted)
        return loss

    def _inputs(self, batch: Sequence[Example]) -> tuple[Tensor, ...]:
        width = max(example.size for example in batch)
        pieces, shapes, first, last = [], [], [], []
        for row, example in enumerate(batch):
            ids: list[int] = []
            kinds: list[int] = []
            words = [[self.start], *example.pieces, [self.end]]
            for word, shape in zip(words, [0, *example.shapes, 0], strict=True):
                first.append(row * width + len(ids))
                ids += word
                kinds += [shape] * len(word)
                last.append(row * width + len(ids) - 1)
            padding = [0] * (width - len(ids))
            pieces.append(ids + padding)
            shapes.append(kinds + padding)
        mask = torch.arange(width) < torch.tensor([example.size for example in batch])[:, None]
        return (*map(torch.tensor, (pieces, shapes, first, last)), mask.long())

    def _phrases(self, vectors: Tensor, trees: list[tuple[int, Example]]) -> Tensor:
        starts, ends, gold = [], [], []
        for row, example in trees:
            chains, size = example.chains or {}, len(example.tags)
            for start in range(size):
                for end in range(start + 1, size + 1):
                    chain = chains.get((start, end))
                    if chain is not None or (start, end) not in example.unmarked:
                        starts.append(row + start)
                        ends.append(row + end)
                        gold.append(-1 if chain is None else self.chains.get(chain, 0))
        left, right, labels = map(torch.tensor, (starts, ends, gold))
        before, opening, closing, after = vectors.chunk(4, -1)
        opens, closes = before[:-1] + opening[1:], closing[:-1] + after[1:]
        scorer = self.network.spans
        pairs = opens.index_select(0, left) + closes.index_select(0, right)
        hidden = scorer.hidden(pairs, (right - left).clamp(max=FAR))
        weight, bias = scorer.output.weight, scorer.output.bias
        logits = functional.linear(hidden, weight[:1], bias[:1]).float().squeeze(-1)
        phrase = labels >= 0
        named = functional.linear(hidden[phrase], weight[1:], bias[1:]).float()
        right_ones = (logits[phrase] > 0) & (named.argmax(-1) == labels[phrase])
        self.counts.update(
            gold=int(phrase.sum()), guessed=int((logits > 0).sum()), both=int(right_ones.sum())
        )
        return functional.binary_cross_entropy_with_logits(
            logits, phrase.float(), reduction="sum"
        ) + functional.cross_entropy(named, labels[phrase], reduction="sum")

    def _arcs(
        self, dependent: Tensor, head: Tensor, relation: Tensor, arcs: list[tuple[int, Example]]
    ) -> Tensor:
        rows = torch.tensor([row for row, _ in arcs])[:, None]
        sizes = torch.tensor([len(example.tags) for _, example in arcs])[:, None]
        places = torch.arange(int(sizes.max()) + 1)
        index = rows + torch.minimum(places, sizes)
        distance = (places - places[:, None]).clamp(-FAR, FAR) + FAR
        distance[:, 0] = FAR  # The root is at no distance.
        scores = (dependent[index] @ head[index].transpose(1, 2)).float()
        scores = scores + self.network.arc_distance[distance]
        scores = scores.masked_fill((places > sizes)[:, None, :], -1e9)
        sentence, word = ((places > 0) & (places <= sizes)).nonzero(as_tuple=True)
        heads = torch.tensor([h for _, example in arcs for h in example.heads or ()])
        names = [name for _, example in arcs for name in example.relations or ()]
        labels = torch.tensor([self.relations.get(name, IGNORED) for name in names])
        below, above = relation.chunk(2, -1)
        scorer = self.network.relations
        pairs = below[index[sentence, word]] + above[index[sentence, heads]]
        named = scorer.output(scorer.hidden(pairs, distance[word, heads])).float()
        scores = scores[sentence, word]
        right_ones = (scores.argmax(-1) == heads) & (named.argmax(-1) == labels)
        self.counts.update(words=len(heads), attached=int(right_ones.sum()))
        return functional.cross_entropy(scores, heads, reduction="sum") + functional.cross_entropy(
            named, labels, reduction="sum"
        )
