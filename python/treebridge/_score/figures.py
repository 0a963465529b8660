"""Turns counts into the percentages that are reported."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol

from .. import _core

Figures = dict[str, Any]


class Measure(Protocol):
    """A measure that is taken only on request, one sentence at a time."""

    #: What it reads of a sentence: `tree` or `arcs`.
    kind: str

    def add(self, gold: _core.Record, test: _core.Record | None) -> None:
        """Without a test sentence of as many words, all that gold has counts as missed."""

    def figures(self) -> Figures: ...


def percent(part: float, whole: float) -> float:
    return round(100 * part / whole, 2) if whole else 0.0


def agreement(gold: int, test: int, matched: int) -> Figures:
    return {
        "precision": percent(matched, test),
        "recall": percent(matched, gold),
        "f1": percent(2 * matched, gold + test),
        "gold": gold,
        "test": test,
        "matched": matched,
    }


def by_label(counts: Mapping[str, Sequence[int]]) -> dict[str, Figures]:
    """The commonest in gold come first."""
    ranked = sorted(counts, key=lambda label: (-counts[label][0], -counts[label][1], label))
    return {label: agreement(*counts[label]) for label in ranked}


class Overlap:
    """The F1 of items that are found in each sentence."""

    def __init__(self) -> None:
        self._matched = self._all = 0

    def add(self, gold: Iterable[Hashable], test: Iterable[Hashable]) -> None:
        wanted, given = Counter(gold), Counter(test)
        self._matched += (wanted & given).total()
        self._all += wanted.total() + given.total()

    @property
    def f1(self) -> float:
        return percent(2 * self._matched, self._all)
