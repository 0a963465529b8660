"""Several analyses of one sentence: their probabilities, and what sets each apart."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Sequence

from .. import _core
from .._system.terminal import probability
from .figure import Arc, Figure, Node


def shares(records: Sequence[_core.Record]) -> list[float] | None:
    """Each reading's part of the probability that they have together, if they have any.

    A grammar without probabilities gives each of its trees the score 0.
    """
    logprobs = [record.meta()["logprob"] for record in records]
    if None in logprobs or not any(logprobs):
        return None
    weights = [math.exp(logprob - max(logprobs)) for logprob in logprobs]
    return [weight / sum(weights) for weight in weights]


def percentage(share: float) -> str:
    """It never rounds to a certainty."""
    if 0.999 < share < 1:
        return "over 99.9%"
    return (
        "under 0.1%" if share < 0.001 else f"{100 * share:.3g}%" if share >= 0.1 else f"{share:.1%}"
    )


def is_neural(record: _core.Record) -> bool:
    """Only a neural parser gives its phrases confidences."""
    return record.has_tree and _core.Nodes(record).confidence(0) is not None


def score_of(record: _core.Record) -> str:
    """A tree's probability. A neural parser gives only a score."""
    logprob = record.meta()["logprob"]
    if logprob is None:
        return ""
    if is_neural(record):
        return f"score {logprob:.2f}"
    return f"p = {probability(logprob, 3)}"


def scores_of(records: Sequence[_core.Record]) -> list[str]:
    """For captions. Readings of one sentence get their shares too."""
    scores = [score_of(record) for record in records]
    rivals = len(records) > 1 and all(record.words == records[0].words for record in records)
    if not (rivals and (parts := shares(records))):
        return scores
    return [
        f"{score} ({percentage(share)} among these {len(records)})"
        for score, share in zip(scores, parts, strict=True)
    ]


def _claims(figure: Figure) -> dict[Node | Arc, Hashable]:
    """What each phrase, tag and arc says of the words, wherever the traces stand."""
    is_word = (at not in figure.traces for at in range(len(figure.words)))
    before = [0, *itertools.accumulate(is_word)]
    claims: dict[Node | Arc, Hashable] = {}
    seen: dict[Hashable, int] = {}
    for node in figure.nodes:
        if node.children:
            # A label's first word is its category; a rule's probability may follow.
            span = node.label.partition(" ")[0], before[node.start], before[node.end]
            seen[span] = seen.get(span, 0) + 1
            claims[node] = span, seen[span]
    for arc in figure.arcs:
        if not arc.antecedent:
            head = None if arc.head is None else before[arc.head]
            claims[arc] = head, before[arc.dependent], arc.label
    return claims


def differences_marked(figures: Sequence[Figure]) -> list[Figure]:
    """With each phrase, tag and arc marked that another figure of the same sentence lacks."""
    claims = [_claims(figure) for figure in figures]
    kinds = [(figure.text, bool(figure.nodes), figure.has_dependencies) for figure in figures]
    shared: dict[Hashable, set[Hashable]] = {}
    for kind, own in zip(kinds, claims, strict=True):
        shared.setdefault(kind, set(own.values())).intersection_update(own.values())
    return [
        figure._replace(marked=frozenset(part for part in own if own[part] not in shared[kind]))
        for figure, kind, own in zip(figures, kinds, claims, strict=True)
    ]
