"""Examples as flat arrays, from which a batch is cut without a loop over its sentences.

Each example has a row for its start marker, one for each word and one for its end marker. Its
spans are numbered by their end and then their start, so that one table serves every length.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from ... import _core
from .examples import Example
from .network import SHAPES
from .pretrained import Vocabulary

#: Numbers of examples, or a count for each. They stay on the host, so that no size is waited for.
Numbers = NDArray[np.int64]


def span_number(start: int, end: int) -> int:
    return end * (end - 1) // 2 + start


@cache
def _span_table(words: int, device: torch.device) -> Tensor:
    """The ends and the starts of the spans."""
    return torch.tril_indices(words + 1, words + 1, -1).to(device)


def starts_of(counts: Numbers) -> Numbers:
    return np.cumsum(counts) - counts


class Runs:
    """Runs of items, one after another: for each item its run, and its place in that run."""

    def __init__(self, counts: Numbers, device: torch.device) -> None:
        self.device, total = device, int(counts.sum())
        self.owners = torch.repeat_interleave(self._sent(counts), output_size=total)
        self.places = torch.arange(total, device=device) - self.each(starts_of(counts))

    def _sent(self, values: Numbers) -> Tensor:
        return torch.from_numpy(values).to(self.device, non_blocking=self.device.type == "cuda")

    def each(self, values: Numbers) -> Tensor:
        """Each run's value, for each of its items."""
        return self._sent(values)[self.owners]

    def within(self, starts: Numbers) -> Tensor:
        """The items' indices in an array where the runs have these starts."""
        return self.each(starts) + self.places


class Corpus:
    def __init__(self, examples: Sequence[Example], device: torch.device) -> None:
        self.device = device
        self.sizes = np.array([len(example.words) for example in examples], np.int64)
        self.is_passage = np.array([example.breaks is not None for example in examples], bool)
        self.span_counts = np.where(self.is_passage, 0, self.sizes * (self.sizes + 1) // 2)
        self.row_starts, self.span_starts = starts_of(self.sizes + 2), starts_of(self.span_counts)
        self.styles = np.array([example.style for example in examples], np.int64)
        numbers: dict[str, int] = {}
        rows = []
        for example in examples:
            rows += [0, *[numbers.setdefault(word, len(numbers) + 2) for word in example.words], 1]
        #: The different words, and for each row its word's number. 0 and 1 are the markers.
        self.forms, self.rows = list(numbers), np.array(rows, np.int64)


class Batch:
    def __init__(self, corpus: Corpus, numbers: Numbers) -> None:
        self.corpus, self.numbers, self.sizes = corpus, numbers, corpus.sizes[numbers]
        self.rows = Runs(self.sizes + 2, corpus.device)
        self.spans = Runs(corpus.span_counts[numbers], corpus.device)
        #: Where the rows and spans are in the corpus.
        self.row_indices = self.rows.within(corpus.row_starts[numbers])
        self.span_indices = self.spans.within(corpus.span_starts[numbers])
        #: Each example's first row in the batch.
        self.firsts = starts_of(self.sizes + 2)
        table = _span_table(int(self.sizes.max()), corpus.device)
        #: For each span, the row before its first word and the row of its last.
        self.ends, self.starts = table[:, self.spans.places] + self.spans.each(self.firsts)


class Spelling:
    """A corpus in the pieces of one encoder."""

    def __init__(self, corpus: Corpus, vocabulary: Vocabulary) -> None:
        start, end, unknown = vocabulary.markers
        pieces, shapes = _core.Pieces(vocabulary.tokenizer, unknown).of(corpus.forms)
        pieces = [[start], [end], *pieces]
        counts, width = np.array(list(map(len, pieces))), max(map(len, pieces))
        #: The encoder's input length for each example.
        self.lengths: Numbers = np.add.reduceat(counts[corpus.rows], corpus.row_starts)
        self._pieces, self._counts, self._shapes, self._rows = (
            torch.as_tensor(values, device=corpus.device)
            for values in (
                [own + [0] * (width - len(own)) for own in pieces],
                counts,
                [0, 0, *shapes],
                corpus.rows,
            )
        )

    def inputs(self, batch: Batch) -> tuple[Tensor, ...]:
        """The arguments of `WordEncoder`."""
        lengths, forms = self.lengths[batch.numbers], self._rows[batch.row_indices]
        width, counts = int(lengths.max()), self._counts[forms]
        before = counts.cumsum(0) - counts
        first = before + batch.rows.each(width * np.arange(len(lengths)) - starts_of(lengths))
        rows = torch.repeat_interleave(counts, output_size=int(lengths.sum()))
        places = torch.arange(len(rows), device=rows.device) - before[rows]
        grids = rows.new_zeros(3, len(lengths) * width)
        shapes = self._shapes[forms] + batch.rows.each(SHAPES * batch.corpus.styles[batch.numbers])
        grids[:, first[rows] + places] = torch.stack(
            [self._pieces[forms[rows], places], shapes[rows], torch.ones_like(rows)]
        )
        pieces, shapes, mask = grids.view(3, -1, width)
        return pieces, shapes, first, first + counts - 1, mask


def batches(
    numbers: Numbers, lengths: Numbers, pieces: int, rng: np.random.Generator
) -> list[Numbers]:
    """Shuffled batches of similar length, so that little of the work is padding."""
    ordered = numbers[np.argsort(lengths[numbers] + 2 * rng.random(len(numbers)), kind="stable")]
    found = []
    while len(ordered):
        widths = np.maximum.accumulate(lengths[ordered[:pieces]])
        count = max(1, int((widths * np.arange(1, len(widths) + 1) <= pieces).sum()))
        found.append(ordered[:count])
        ordered = ordered[count:]
    return [found[place] for place in rng.permutation(len(found))]
