"""Finds which sentence of one file is which of another, when either may lack some."""

from __future__ import annotations

import difflib
import itertools
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from .. import _core

#: A place in each file. A sentence that the other file lacks is paired with None.
Pairs = list[tuple[int | None, int | None]]
#: Each file's `text_key`s.
Texts = tuple[Sequence[int], Sequence[int]]

_ALIKE = str.maketrans({**dict.fromkeys("`‘’", "'"), **dict.fromkeys('"“”', "''"), "\\": None})


@lru_cache(maxsize=1 << 16)
def spelling(word: str) -> str:
    """The word's characters, without what tokenisers change: spaces, escapes and quote styles."""
    plain = "".join(unicodedata.normalize("NFKD", word).translate(_ALIKE).split())
    return plain or word.strip()


def sentence_spelling(record: _core.Record) -> str:
    return "".join(map(spelling, record.words))


def text_key(record: _core.Record) -> int:
    """A hash of the sentence's spelling, or 0 if it has no words."""
    return hash(sentence_spelling(record))


def paired(
    first: Iterable[_core.Record], second: Iterable[_core.Record], texts: Texts | None = None
) -> Pairs:
    """By place, by id or by text: whichever first pairs the most sentences with their own text.

    The records may be gone through several times.
    """
    texts = texts or (list(map(text_key, first)), list(map(text_key, second)))
    most = min(sum(map(bool, side)) for side in texts)
    best: Pairs = []
    best_count = -1
    for pairs in _candidates(first, second, texts):
        both = ((texts[0][a], texts[1][b]) for a, b in pairs if a is not None and b is not None)
        count = sum(a == b != 0 for a, b in both)
        if count > best_count:
            best, best_count = pairs, count
        if count >= most:
            break
    return best


def _candidates(
    first: Iterable[_core.Record], second: Iterable[_core.Record], texts: Texts
) -> Iterator[Pairs]:
    if len(texts[0]) == len(texts[1]):
        yield [(at, at) for at in range(len(texts[0]))]
    ids = [[record.meta()["id"] for record in side] for side in (first, second)]
    numbers = [[str(at) for at in range(1, len(side) + 1)] for side in texts]
    # Sentences that had no ids of their own are written with their numbers.
    for ours, theirs in (ids[0], ids[1]), (numbers[0], ids[1]), (ids[0], numbers[1]):
        places = {name: at for at, name in enumerate(theirs)}
        unique = len(places) == len(theirs) and len(set(ours)) == len(ours)
        if unique and not places.keys().isdisjoint(ours):
            pairs: Pairs = [(at, places.pop(name, None)) for at, name in enumerate(ours)]
            yield [*pairs, *((None, at) for at in places.values())]
    blocks = difflib.SequenceMatcher(None, *texts).get_opcodes()
    yield [
        pair for _, a, b, c, d in blocks for pair in itertools.zip_longest(range(a, b), range(c, d))
    ]
