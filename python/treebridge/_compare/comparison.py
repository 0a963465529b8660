"""A whole comparison, as the JSON that every kind of output is made from."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence

from .. import _core
from .._adapters.foreign import text_of
from .._score import Figures
from .analysis import ELSEWHERE, Analysis
from .differences import Match, Span, ranked_kinds
from .figures import pair_figures, verdict
from .sides import Side


class Comparison:
    def __init__(
        self, sentences: Sequence[_core.Record], parsers: list[Side], gold: Side | None, scheme: str
    ) -> None:
        self.sentences, self.parsers, self.gold, self.scheme = sentences, parsers, gold, scheme
        #: Gold is first, so it is the reference of its pairs.
        self.sides = [gold, *parsers] if gold else parsers
        self.matches = {
            (a.name, b.name): _matches(a, b, a is gold)
            for a, b in itertools.combinations(self.sides, 2)
        }
        #: With one parser, the only dispute is with gold.
        self._rivals = parsers if len(parsers) > 1 else self.sides

    def figures(self) -> Figures:
        words = sum(len(sentence.words) for sentence in self.sentences)
        disputes = filter(None, map(self._dispute, range(len(self.sentences))))
        return {
            "scheme": self.scheme,
            "sentences": len(self.sentences),
            "words": words,
            "sides": [_side_figures(side, words) for side in self.sides],
            "pairs": [
                {"first": a, "second": b, **pair_figures(matches)}
                for (a, b), matches in self.matches.items()
            ],
            "bridges": [
                {"side": side.name, **pair_figures(_matches(*side.bridge, False))}
                for side in self.parsers
                if side.bridge
            ],
            "verdicts": [
                {"first": a.name, "second": b.name, **verdict(*map(self._with_gold, (a, b)))}
                for a, b in itertools.combinations(self.parsers if self.gold else [], 2)
            ],
            "disagreements": sorted(disputes, key=lambda d: (-d["arcs"], -d["brackets"])),
        }

    def _with_gold(self, side: Side) -> list[Match]:
        return self.matches[self.sides[0].name, side.name]

    def _dispute(self, at: int) -> Figures | None:
        """What the parsers disagree about in a sentence, if anything."""
        words: dict[Span, tuple[str, str]] = {}
        kinds: Counter[str] = Counter()
        arcs = brackets = 0
        for a, b in itertools.combinations(self._rivals, 2):
            match = self.matches[a.name, b.name][at]
            if bool(match.first.heads) != bool(match.second.heads):
                kinds["no parse"], arcs = 1, match.words // 2
            for word, kind in match.differing().items():
                words.setdefault(match.first.spans[word], (match.first.words[word], kind))
            first, second, shared = match.brackets
            brackets = max(brackets, first + second - 2 * shared)
        kinds.update(kind for _, kind in words.values())
        if brackets and not kinds.keys() - {"punctuation"}:
            kinds["brackets"] = brackets
        if not kinds:
            return None
        sentence, ranked = self.sentences[at], ranked_kinds(kinds)
        dispute = {
            "sentence": at + 1,
            "id": sentence.meta()["id"],
            "text": text_of(sentence),
            "kind": ranked[0],
            "kinds": ranked,
            "arcs": max(arcs, len(words)),
            "brackets": brackets,
            "words": [self._word(at, span, *words[span]) for span in sorted(words)],
        }
        if self.gold and self.gold.analyses[at]:
            right = {side.name: len(self._with_gold(side)[at].same_arc) for side in self.parsers}
            dispute["best"] = [name for name in right if right[name] == max(right.values())]
        return dispute

    def _word(self, at: int, span: Span, word: str, kind: str) -> Figures:
        arcs = {side.name: _arc(side.analyses[at], span) for side in self.sides}
        found: Figures = {"word": word, "kind": kind, "arcs": arcs}
        if self.gold and (gold := self.gold.analyses[at]) and span in gold.spans:
            number = gold.spans.index(span)
            found["right"] = [
                side.name for side in self.parsers if number in self._with_gold(side)[at].same_arc
            ]
        return found


def _matches(a: Side, b: Side, is_gold: bool) -> list[Match]:
    """Where gold has no parse there is nothing to be wrong about."""
    pairs = zip(a.analyses, b.analyses, strict=True)
    return [Match.of(x, None if is_gold and x is None else y) for x, y in pairs]


def _arc(analysis: Analysis | None, span: Span) -> Figures | None:
    if analysis is None or not analysis.heads or span not in analysis.spans:
        return None
    word = analysis.spans.index(span)
    head = analysis.heads[word]
    return {
        "position": word + 1,
        "tag": analysis.tags[word],
        "head": None if head == ELSEWHERE else head,
        "head_word": analysis.words[head - 1] if head > 0 else None,
        "relation": analysis.relations[word],
    }


def _side_figures(side: Side, words: int) -> Figures:
    clock, processor = (round(words / s) if s else None for s in side.seconds or (0, 0))
    return {
        "name": side.name,
        "description": side.description,
        "converted": side.converted,
        "missing": side.analyses.count(None),
        "words_per_second": clock,
        "words_per_cpu_second": processor,
        "faults": side.faults,
    }
