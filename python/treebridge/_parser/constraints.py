"""The phrases and arcs that a caller gives with a sentence."""

from __future__ import annotations

import operator
from collections.abc import Iterable

from .. import _core

#: Two numbers, and a label that may be `None` or left out.
Given = tuple[int, int, str | None] | tuple[int, int]
Spans = Iterable[Given]
Arcs = Iterable[Given]


def _checked(items: Iterable[Given], what: str) -> list[tuple[int, int, str | None]]:
    found = []
    for item in items:
        try:
            first, second, label = (*item, None)[:3] if len(item) == 2 else item
            numbers = operator.index(first), operator.index(second)
            if not 0 <= min(numbers) <= max(numbers) < 2**31 or not isinstance(label, str | None):
                raise ValueError
        except (TypeError, ValueError):
            raise _core.TreebridgeError(
                f"{item!r:.60} is not {what}; give a list of those"
            ) from None
        found.append((*numbers, label or None))
    return found


def _words_in(record: _core.Record, start: int, end: int) -> tuple[int, int]:
    """The words that a slice of the text covers. It may take in the spaces around them."""
    places = [record.characters(at, at + 1) or (0, 0) for at in range(len(record.words))]
    inside = [at for at, (first, last) in enumerate(places) if first < end and start < last]
    if not inside:
        raise _core.TreebridgeError(f"the span {start}:{end} has no word; give a slice of the text")
    for at in inside[0], inside[-1]:
        if places[at][0] < start or end < places[at][1]:
            raise _core.TreebridgeError(
                f"the span {start}:{end} cuts the word {record.words[at]!r}, which is at "
                "{}:{}; take all of it, or give the sentence as a list of words".format(*places[at])
            )
    return inside[0], inside[-1] + 1


def constrained(record: _core.Record, is_text: bool, spans: Spans, arcs: Arcs) -> _core.Record:
    phrases = _checked(spans, "a span (start, end, label)")
    links = _checked(arcs, "an arc (head, dependent, relation)")
    if is_text:
        phrases = [(*_words_in(record, start, end), label) for start, end, label in phrases]
    return record.constrained(phrases, links) if phrases or links else record
