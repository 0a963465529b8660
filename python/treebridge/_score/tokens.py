"""Scores how one text was split into words and sentences, as the CoNLL 2018 shared task did."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .. import _core
from .figures import Figures, percent


class _Splitting(NamedTuple):
    #: The text without its spaces, and where in that each word and each sentence ends.
    characters: str
    words: Sequence[int]
    sentences: Sequence[int]


def _splitting(records: Iterable[_core.Record]) -> _Splitting:
    parts, words, sentences = [], array("q", [0]), array("q", [0])
    for record in records:
        if not (spelt := ["".join(word.split()) for word in record.words]):
            record.check()
        for word in spelt:
            words.append(words[-1] + len(word))
        sentences.append(words[-1])
        parts.append("".join(spelt))
    return _Splitting("".join(parts), words, sentences)


def _f1(gold: Sequence[int], test: Sequence[int]) -> float:
    wanted, given = (set(itertools.pairwise(ends)) for ends in (gold, test))
    return percent(2 * len(wanted & given), len(wanted) + len(given))


def token_figures(gold: Iterable[_core.Record], test: Iterable[_core.Record]) -> Figures:
    wanted, given = _splitting(gold), _splitting(test)
    if not wanted.characters:
        raise _core.FormatError("gold has no words to score against")
    if wanted.characters != given.characters:
        pairs = enumerate(itertools.zip_longest(wanted.characters, given.characters))
        at = next(at for at, (a, b) in pairs if a != b)
        theirs, ours = (side.characters[max(at - 20, 0) : at + 20] for side in (wanted, given))
        raise _core.FormatError(
            f"the test side spells {ours!r} where gold spells {theirs!r}; "
            "give two splittings of one text"
        )
    return {
        "sentences": len(wanted.sentences) - 1,
        "words": len(wanted.words) - 1,
        "word_f1": _f1(wanted.words, given.words),
        "sentence_f1": _f1(wanted.sentences, given.sentences),
        "too_long": 0,
        "faults": [],
    }
