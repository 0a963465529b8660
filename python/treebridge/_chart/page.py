"""The chart as a page that needs nothing but itself."""

from __future__ import annotations

import json
from pathlib import Path

from .. import _core
from .._system.terminal import probability
from .table import Span, Table

#: How many back-pointers an entry lists.
_WAYS = 20
_MEANINGS = {
    "best": "the probability of its best tree",
    "inside": "its inside probability",
    "outside": "its outside probability",
    "posterior": "its posterior probability",
}


def page(table: Table, chart: _core.Chart, best: dict[Span, float], reason: str | None) -> str:
    words = table.words
    cells = [
        [table.cell(start, end) for end in range(start + 1, len(words) + 1)]
        for start in range(len(words))
    ]
    shown = [span for row in cells for spans, _ in row for span in spans]
    pointers = dict(chart.back_pointers(shown, _WAYS + 1))
    places = {span: place for place, span in enumerate(pointers)}

    def best_of(span: Span) -> float:
        """The table has no entries for empty phrases, so theirs are summed from their parts."""
        total, pending = 0.0, [span]
        while pending:
            part = pending.pop()
            if part in best:
                total += best[part]
            elif part[0]:
                logprob, children = pointers[part][0]
                total += logprob
                pending += children
        return total

    def way(logprob: float, children: list[Span]) -> dict[str, object]:
        value = probability(logprob + sum(map(best_of, children))) if table.weighted else ""
        parts = [places[child] if child[0] else words[child[1]] for child in children]
        return {"children": parts, "value": value}

    meaning = f"Beside each entry is {_MEANINGS[table.values]}."
    summary = [f"{reason[0].upper()}{reason[1:]}."] if reason else []
    summary += [meaning] if table.weighted or table.values != "best" else []
    widest = max(shown, key=lambda span: span[2] - span[1], default=None)
    data = {
        "words": words,
        "summary": " ".join(summary),
        "first": places[widest] if widest else None,
        "cells": [
            [{"shown": [places[span] for span in spans], "hidden": hidden} for spans, hidden in row]
            for row in cells
        ],
        "entries": [
            {
                **dict(zip(("symbol", "start", "end"), span, strict=True)),
                "value": table.shown_value(span),
                "ways": [way(*each) for each in ways[:_WAYS]],
                "more": len(ways) > _WAYS,
            }
            for span, ways in pointers.items()
        ],
    }
    template = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    # With no "<" in it, no word can end the script element.
    return template.replace("DATA", json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"))
