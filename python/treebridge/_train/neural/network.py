"""The network: an encoder that gives vectors for each word, and scorers over pairs of words.

The pair scorers are exported apart from `WordEncoder`, because the parser runs them only on the
spans and arcs that it needs (`rust/core/src/parse/neural`).
"""

from __future__ import annotations

from typing import Any

import torch
from torch import Tensor, nn

from .examples import Classes

#: The most pieces in one call. Attention grows with its square, and longer sentences are rare.
WINDOW = 256
#: Span lengths and arc distances from this size on share one learned value.
FAR = 32
#: How far below the known classes, in nats, a new one starts.
UNTAUGHT = 2.0
#: How many word shapes the core tells apart.
SHAPES = 8


class WordEncoder(nn.Module):
    """Word pieces in; for each word, everything that the pair scorers need."""

    def __init__(self, encoder: Any, classes: Classes, width: int, styles: int) -> None:
        super().__init__()
        self.encoder = encoder
        embeddings = encoder.get_input_embeddings()
        # An uncased encoder cannot see capitals, which mark names and sentence starts. Each style
        # of annotation has shapes of its own, which is how the network is told of it.
        self.shape = nn.Embedding(styles * SHAPES, embeddings.embedding_dim)
        nn.init.zeros_(self.shape.weight)
        self.dropout = nn.Dropout(0.1)
        arc = 3 * width // 4
        sizes = {"span": 4 * width, "dependent": arc, "head": arc, "relation": 2 * (width // 2)}
        sizes |= {"tag": len(classes.tags), "break": int(classes.breaks)}
        sizes |= {name: len(own) for name, own in classes.of_words.items()}
        #: The name and size of each output, as `OUTPUTS` in the core orders them.
        self.sizes = {name: size for name, size in sizes.items() if size}
        self.project = nn.Linear(encoder.config.hidden_size, sum(self.sizes.values()))
        self.bilinear = nn.Linear(arc, arc)
        nn.init.zeros_(self.bilinear.weight)

    def forward(
        self,
        pieces: Tensor,
        shapes: Tensor,
        first: Tensor,
        last: Tensor,
        mask: Tensor | None = None,
    ) -> tuple[Tensor, ...]:
        """`first` and `last` index each word's pieces in the flattened batch.

        The results are the outputs that `sizes` names.
        """
        embedded = self.encoder.get_input_embeddings()(pieces) + self.shape(shapes)
        hidden = self.encoder(inputs_embeds=embedded, attention_mask=mask).last_hidden_state
        hidden = hidden.flatten(0, 1)
        words = self.dropout((hidden.index_select(0, first) + hidden.index_select(0, last)) * 0.5)
        span, dependent, head, *rest = self.project(words).split([*self.sizes.values()], -1)
        head = self.bilinear(nn.functional.leaky_relu(head, 0.1))
        return span, nn.functional.leaky_relu(dependent, 0.1), head, *rest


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

    def __init__(self, encoder: Any, classes: Classes, width: int, styles: int = 1) -> None:
        super().__init__()
        self.classes, self.width = classes, width
        # RoBERTa keeps two positions for itself.
        self.window = int(
            min(WINDOW, getattr(encoder.config, "max_position_embeddings", WINDOW) - 2)
        )
        self.words = WordEncoder(encoder, classes, width, styles)
        self.spans = PairScorer(width, FAR + 1, 1 + len(classes.chains))
        self.relations = PairScorer(width // 2, 2 * FAR + 1, max(len(classes.relations), 1))
        self.arc_distance = nn.Parameter(torch.zeros(2 * FAR + 1))
        #: For a network that was loaded from a model file, each matrix as it was stored there, by
        #: its digest. One that has not changed is stored the same again, and not rounded twice.
        self.rounded: dict[bytes, dict[str, Any]] = {}
        #: For each parameter, the rows of the classes that `with_classes` has added.
        self.untaught: dict[str, list[int]] = {}

    def _rows(self, parameter: str) -> list[tuple[str, object]]:
        """What each row of a parameter stands for, if that depends on the classes."""
        classes, module = self.classes, parameter.rpartition(".")[0]
        if module == "words.project":
            sizes, named = self.words.sizes.items(), classes.of_words
            return [(key, own) for key, size in sizes for own in named.get(key, range(size))]
        scored = {"spans.output": ["", *classes.chains], "relations.output": classes.relations}
        return [(module, own) for own in scored.get(module, ())]

    @torch.no_grad()
    def with_classes(self, classes: Classes) -> Network:
        """The same network and encoder with other classes. A new one is a little less likely than
        the mean of its kind."""
        new = Network(self.words.encoder, classes, self.width).to(self.arc_distance.device)
        state = new.state_dict()
        for name, old in self.state_dict().items():
            places = {row: at for at, row in enumerate(self._rows(name))}
            if not places and old.shape[0] >= len(state[name]):
                state[name].copy_(old[: len(state[name])])
            for at, row in enumerate(new._rows(name)):
                if row in places:
                    state[name][at] = old[places[row]]
                elif kind := [place for other, place in places.items() if other[0] == row[0]]:
                    state[name][at] = old[kind].mean(0) - UNTAUGHT * name.endswith("bias")
                    new.untaught.setdefault(name, []).append(at)
        new.rounded = self.rounded
        return new
