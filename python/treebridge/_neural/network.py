"""The network: an encoder that gives vectors for each word, and scorers over pairs of words.

`WordEncoder` is exported as a graph. The pair scorers are exported as plain weights, because
the parser runs them only on the spans and arcs that it needs (`rust/core/src/model/neural`).
"""

from __future__ import annotations

from typing import Any

import torch
from torch import Tensor, nn

SPAN_WIDTH = 256
ARC_WIDTH = 192
RELATION_WIDTH = 128
#: Span lengths and arc distances from this size on share one learned value.
FAR = 32
#: How many word shapes `_core.word_shape` tells apart.
SHAPES = 8


class WordEncoder(nn.Module):
    """Word pieces in; for each word, everything that the pair scorers need."""

    def __init__(self, encoder: Any, tags: int) -> None:
        super().__init__()
        self.encoder = encoder
        embeddings = encoder.get_input_embeddings()
        embeddings.weight.requires_grad_(False)
        # An uncased encoder cannot see capitals, which mark names and sentence starts.
        self.shape = nn.Embedding(SHAPES, embeddings.embedding_dim)
        nn.init.zeros_(self.shape.weight)
        width = encoder.config.hidden_size
        self.dropout = nn.Dropout(0.1)
        self.sizes = [4 * SPAN_WIDTH, ARC_WIDTH, ARC_WIDTH, 2 * RELATION_WIDTH, tags]
        self.project = nn.Linear(width, sum(self.sizes))
        self.bilinear = nn.Linear(ARC_WIDTH, ARC_WIDTH)
        nn.init.zeros_(self.bilinear.weight)

    def forward(
        self,
        pieces: Tensor,
        shapes: Tensor,
        first: Tensor,
        last: Tensor,
        mask: Tensor | None = None,
    ) -> tuple[Tensor, Tensor, Tensor, Tensor, Tensor]:
        """`first` and `last` index each word's pieces in the flattened batch."""
        embedded = self.encoder.get_input_embeddings()(pieces) + self.shape(shapes)
        hidden = self.encoder(inputs_embeds=embedded, attention_mask=mask).last_hidden_state
        hidden = hidden.flatten(0, 1)
        words = self.dropout((hidden[first] + hidden[last]) * 0.5)
        span, dependent, head, relation, tag = self.project(words).split(self.sizes, -1)
        head = self.bilinear(nn.functional.leaky_relu(head, 0.1))
        return span, nn.functional.leaky_relu(dependent, 0.1), head, relation, tag


class PairScorer(nn.Module):
    """Layer norm, ReLU and a linear layer over the sum of two vectors and their distance's."""

    def __init__(self, width: int, distances: int, outputs: int) -> None:
        super().__init__()
        self.distance = nn.Embedding(distances, width)
        nn.init.normal_(self.distance.weight, std=0.02)
        self.norm = nn.LayerNorm(width)
        self.output = nn.Linear(width, outputs)

    def hidden(self, pair: Tensor, distance: Tensor) -> Tensor:
        return torch.relu(self.norm(pair + self.distance(distance).to(pair.dtype)))


class Network(nn.Module):
    """The span scorer's first output says whether a span is a phrase, the rest which."""

    def __init__(self, encoder: Any, tags: int, chains: int, relations: int) -> None:
        super().__init__()
        self.words = WordEncoder(encoder, tags)
        self.spans = PairScorer(SPAN_WIDTH, FAR + 1, 1 + chains)
        self.relations = PairScorer(RELATION_WIDTH, 2 * FAR + 1, max(relations, 1))
        self.arc_distance = nn.Parameter(torch.zeros(2 * FAR + 1))
