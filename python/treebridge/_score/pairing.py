"""Finds which sentence of one file is which of another, when either may lack some."""

from __future__ import annotations

import difflib
import itertools
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache

from .. import _core

#: A place in each file. A sentence that the other file lacks is paired with None.
Pairs = list[tuple[int | None, int | None]]

_ALIKE = str.maketrans({**dict.fromkeys("`‘’", "'"), **dict.fromkeys('"“”', "''"), "\\": None})


@lru_cache(maxsize=1 << 16)
def spelling(word: str) -> str:
    """The word's characters, without what tokenisers change: spaces, escapes and quote styles."""
    plain = "".join(unicodedata.normalize("NFKD", word).translate(_ALIKE).split())
    return plain or word.strip()


def sentence_spelling(record: _core.Record) -> str:
    return "".join(map(spelling, record.words))


def paired(first: Sequence[_core.Record], second: Sequence[_core.Record]) -> Pairs:
    """By place, by id or by text: whichever first pairs the most sentences with their own text."""
    texts = [sentence_spelling(r) for r in first], [sentence_spelling(r) for r in second]
    most = min(sum(map(bool, side)) for side in texts)
    best: Pairs = []
    best_count = -1
    for pairs in _candidates(first, second, texts):
        both = ((texts[0][a], texts[1][b]) for a, b in pairs if a is not None and b is not None)
        count = sum(a == b != "" for a, b in both)
        if count > best_count:
            best, best_count = pairs, count
        if count >= most:
            break
    return best


def _candidates(
    first: Sequence[_core.Record],
    second: Sequence[_core.Record],
    texts: tuple[list[str], list[str]],
) -> Iterator[Pairs]:
    if len(first) == len(second):
        yield [(at, at) for at in range(len(first))]
    ids = [[record.meta()["id"] for record in side] for side in (first, second)]
    numbers = [[str(at) for at in range(1, len(side) + 1)] for side in (first, second)]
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
