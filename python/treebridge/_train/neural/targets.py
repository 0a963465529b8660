"""What the network should answer, as probabilities: a treebank's are 1, a teacher's are not."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from .corpus import Corpus, Numbers, span_number, starts_of
from .examples import Classes, Example

#: In place of a probability: nothing is known.
SILENT = -1.0


class Choices(NamedTuple):
    """For each item its likeliest classes, and their weights. All are 0 where nothing is known."""

    classes: Tensor
    weights: Tensor

    def at(self, indices: Tensor) -> Choices:
        return Choices(self.classes[indices].long(), self.weights[indices].float())

    def cross_entropy(self, scores: Tensor) -> Tensor:
        return -(scores.log_softmax(-1).gather(-1, self.classes) * self.weights).sum()


@dataclass
class Targets:
    #: For each row of the corpus. The relations are those to the likeliest head.
    words: dict[str, Choices]
    heads: Choices
    relations: Choices
    breaks: Tensor
    #: For each span, the probability that it is a phrase.
    spans: Tensor
    #: For each phrase, its span's number in its sentence, and its labels.
    phrases: Tensor
    chains: Choices
    #: For each example, where its phrases are and how many.
    phrase_starts: Numbers
    phrase_counts: Numbers

    @classmethod
    def of(
        cls, examples: Sequence[Example], corpus: Corpus, classes: Classes, room: int
    ) -> Targets:
        """The treebanks' own answers. Each choice has `room` for so many classes."""

        def numbered(names: list[str]) -> dict[str | None, int]:
            return {name: number for number, name in enumerate(names)}

        chain, relation = numbered(classes.chains), numbered(classes.relations)
        numbers = {output: numbered(names) for output, names in classes.of_words.items()}
        labels = {output: np.full(len(corpus.rows), -1, np.int32) for output in numbers}
        heads, relations, breaks = np.full((3, len(corpus.rows)), -1, np.int32)
        spans = np.full(corpus.span_counts.sum(), SILENT, np.float16)
        phrases: list[int] = []
        chains: list[int] = []
        for example, row, first in zip(
            examples, corpus.row_starts, corpus.span_starts, strict=True
        ):
            words = slice(row + 1, row + 1 + len(example.words))
            for output in example.labels.keys() & numbers:
                labels[output][words] = [
                    numbers[output].get(own, -1) for own in example.labels[output]
                ]
            if example.heads and example.relations:
                heads[words] = example.heads
                relations[words] = [relation.get(name, -1) for name in example.relations]
            if example.breaks:
                breaks[words] = [-1, *example.breaks[1:]]
            if example.chains is not None:
                own = [span_number(*span) for span in example.chains]
                spans[first : first + span_number(0, len(example.words) + 1)] = 0
                spans[first:][[span_number(*span) for span in example.unmarked]] = SILENT
                spans[first:][own] = 1
                phrases += own
                chains += [chain.get(name, -1) for name in example.chains.values()]

        def sent(values: object, kind: torch.dtype) -> Tensor:
            return torch.as_tensor(values, dtype=kind).to(corpus.device)

        def certain(values: object) -> Choices:
            column = functional.pad(sent(values, torch.int32)[:, None], (0, room - 1), value=-1)
            return Choices(column.clamp(min=0), (column >= 0).half())

        counts = np.array([len(example.chains or ()) for example in examples], np.int64)
        return cls(
            {output: certain(own) for output, own in labels.items()},
            certain(heads),
            certain(relations),
            sent(breaks, torch.half),
            sent(spans, torch.half),
            sent(phrases, torch.int32),
            certain(chains),
            starts_of(counts),
            counts,
        )
