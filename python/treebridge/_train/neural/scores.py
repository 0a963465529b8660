"""A network's scores for one batch."""

from __future__ import annotations

import torch
from torch import Tensor
from torch.nn import functional

from .corpus import Batch
from .network import FAR, Network


class Scores:
    def __init__(self, network: Network, batch: Batch, inputs: tuple[Tensor, ...]) -> None:
        self.network, self.batch = network, batch
        self.vectors = network.words(*inputs)
        outputs = dict(zip(network.words.sizes, self.vectors, strict=True))
        self._dependent, self._head = outputs["dependent"], outputs["head"]
        self._relation = outputs["relation"]
        #: For each output that classifies words, each row's scores.
        self.words: dict[str, Tensor] = {
            name: outputs[name].float() for name in network.classes.of_words
        }
        self.breaks: Tensor | None = (
            outputs["break"].float().squeeze(-1) if "break" in outputs else None
        )
        # In full precision, as the gradients of many spans are added up in each row.
        before, opening, closing, after = outputs["span"].float().chunk(4, -1)
        self._opens, self._closes = before[:-1] + opening[1:], closing[:-1] + after[1:]

    def _spans(self, starts: Tensor, ends: Tensor, outputs: slice) -> Tensor:
        scorer = self.network.spans
        pairs = self._opens.index_select(0, starts) + self._closes.index_select(0, ends)
        hidden = scorer.hidden(pairs, (ends - starts).clamp(max=FAR))
        weight, bias = scorer.output.weight[outputs], scorer.output.bias[outputs]
        return functional.linear(hidden, weight, bias).float()

    def spans(self) -> Tensor:
        """For each span, the log odds that it is a phrase."""
        return self._spans(self.batch.starts, self.batch.ends, slice(1)).squeeze(-1)

    def chains(self, spans: Tensor) -> Tensor:
        """For each of these spans, a score for each chain of labels."""
        return self._spans(self.batch.starts[spans], self.batch.ends[spans], slice(1, None))

    @staticmethod
    def _distances(words: Tensor, heads: Tensor) -> Tensor:
        """The root is at no distance."""
        return torch.where(heads == 0, 0, (heads - words).clamp(-FAR, FAR)) + FAR

    def heads(self) -> Tensor:
        """For each row, a score for each head, from 0 for the root."""
        batch, rows = self.batch, self.batch.rows
        places = torch.arange(int(batch.sizes.max()) + 2, device=rows.device)
        cells = rows.owners * len(places) + rows.places
        dependent, head = (
            vectors.new_zeros(len(batch.sizes) * len(places), vectors.shape[1])
            .index_copy(0, cells, vectors)
            .view(len(batch.sizes), len(places), -1)
            for vectors in (self._dependent, self._head)
        )
        scores: Tensor = (dependent @ head.transpose(1, 2)).float()
        scores = scores + self.network.arc_distance[self._distances(places[:, None], places)]
        outside = places > rows.each(batch.sizes)[:, None]
        return scores.flatten(0, 1).index_select(0, cells).masked_fill(outside, -1e4)

    def relations(self, heads: Tensor) -> Tensor:
        """For each row, a score for each relation to the given head."""
        scorer, rows = self.network.relations, self.batch.rows
        below, above = self._relation.float().chunk(2, -1)
        pairs = below + above.index_select(0, rows.each(self.batch.firsts) + heads)
        scores: Tensor = scorer.output(scorer.hidden(pairs, self._distances(rows.places, heads)))
        return scores.float()
