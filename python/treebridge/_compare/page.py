"""The HTML page. It holds the analyses as data, and draws only the sentences that are shown."""

from __future__ import annotations

import json
from collections.abc import Iterator
from importlib import resources

from .._adapters.foreign import text_of
from .._score import Figures
from .._system.terminal import visible
from .comparison import Comparison
from .differences import Match


def page(comparison: Comparison, figures: Figures) -> str:
    disputes = {dispute["sentence"]: dispute for dispute in figures["disagreements"]}
    sentences = []
    for at, sentence in enumerate(comparison.sentences):
        dispute = disputes.get(at + 1, {})
        sentences.append(
            {
                "id": visible(sentence.meta()["id"] or str(at + 1)),
                "text": visible(text_of(sentence)),
                "length": len(sentence.words),
                "kinds": dispute.get("kinds", []),
                "arcs": dispute.get("arcs", 0),
                "brackets": dispute.get("brackets", 0),
                "best": dispute.get("best", []),
                "sides": list(_sides(comparison, at)),
            }
        )
    data = json.dumps(
        {
            **figures,
            "gold": bool(comparison.gold),
            "disagreements": len(disputes),
            "all": sentences,
        },
        ensure_ascii=False,
        separators=(",", ":"),
    )
    assets = resources.files(__package__) / "assets"
    html, style, *scripts = (
        (assets / name).read_text("utf-8")
        for name in ("page.html", "page.css", "trees.js", "summary.js", "sentences.js")
    )
    html = html.replace("/* style */", style).replace("/* script */", "\n".join(scripts))
    # No text of the user's can end the element that holds it.
    return html.replace("/* data */", data.replace("<", "\\u003c"))


def _sides(comparison: Comparison, at: int) -> Iterator[Figures | None]:
    """Each side is marked against the first. Unless that is gold, it is marked against them all."""
    first, *others = comparison.sides
    matches = [comparison.matches[first.name, other.name][at] for other in others]
    for number, side in enumerate(comparison.sides):
        if (analysis := side.analyses[at]) is None:
            yield None
            continue
        against = [matches[number - 1]] if number else [] if comparison.gold else matches
        marks = [_marks(match, number > 0) for match in against]
        # Tabs are made visible, so they can part the items in less room than a list's quotes.
        yield {
            "words": "\t".join(map(visible, analysis.words)),
            "tags": "\t".join(map(visible, analysis.tags)),
            "relations": "\t".join(map(visible, analysis.relations)),
            "heads": analysis.heads,
            "phrases": [(visible(label), start, end) for label, start, end in analysis.phrases],
            "marks": [sorted({n for mark in marks for n in mark[kind]}) for kind in range(3)],
        }


def _marks(match: Match, second: bool) -> tuple[set[int], set[int], set[int]]:
    """One side's arcs, phrases and tags that the other lacks."""
    a, b = match.first, match.second
    if not (a.words and b.words):
        return set(), set(), set()
    words = set(range(len((b if second else a).words)))
    own = {i: j if second else i for i, j in match.partners.items()}
    return (
        words - {own[i] for i in match.same_arc},
        {number for number, (_, shared) in match.phrases[second].items() if not shared},
        {own[i] for i, j in match.partners.items() if a.tags[i] != b.tags[j]},
    )
