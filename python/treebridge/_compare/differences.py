"""Where two analyses of a sentence differ, and what kind of difference each is."""

from __future__ import annotations

import itertools
from collections import Counter
from dataclasses import dataclass

from .analysis import ELSEWHERE, Analysis

NOTHING = Analysis([], [], [], [], [], [])
#: A sentence goes by the kind that most of its differences have; the earlier wins a tie.
KINDS = (
    "no parse",
    "root",
    "tag",
    "PP attachment",
    "coordination",
    "attachment",
    "label",
    "tokens",
    "brackets",
    "punctuation",
)
_PUNCTUATION = frozenset((",", ":", "``", "''", "."))
_COORDINATION = frozenset(("conj", "cc", "preconj"))

Span = tuple[int, int]


def base(relation: str) -> str:
    return relation.partition(":")[0]


def head_span(analysis: Analysis, word: int) -> Span | None:
    """The root's head is None. A head in another sentence equals no word's span."""
    head = analysis.heads[word]
    return None if head == 0 else (-1, -1) if head == ELSEWHERE else analysis.spans[head - 1]


@dataclass(frozen=True)
class Match:
    """Two analyses of one sentence. Numbers count the first's words, unless they say otherwise."""

    first: Analysis
    second: Analysis
    #: The second's word over the same characters.
    partners: dict[int, int]
    same_head: set[int]
    same_arc: set[int]
    #: For each side, its scored phrases' labels, and whether the other side has the phrase too.
    phrases: tuple[dict[int, tuple[str, bool]], dict[int, tuple[str, bool]]]

    @classmethod
    def of(cls, first: Analysis | None, second: Analysis | None) -> Match:
        a, b = first or NOTHING, second or NOTHING
        places = {span: word for word, span in enumerate(b.spans) if span[0] < span[1]}
        partners = {word: places[span] for word, span in enumerate(a.spans) if span in places}
        pairs = partners.items() if a.heads and b.heads else ()
        heads = {i for i, j in pairs if head_span(a, i) == head_span(b, j)}
        arcs = {i for i in heads if base(a.relations[i]) == base(b.relations[partners[i]])}
        ours, theirs = (_brackets(side, first or b) for side in (a, b))
        return cls(a, b, partners, heads, arcs, (_shared(ours, theirs), _shared(theirs, ours)))

    @property
    def words(self) -> int:
        """Both sides' words. A side with no parse is charged for as many as the other has."""
        a, b = len(self.first.words), len(self.second.words)
        return (a or b) + (b or a)

    @property
    def brackets(self) -> tuple[int, int, int]:
        """The first's, the second's, and those that they share."""
        ours, theirs = self.phrases
        return len(ours), len(theirs), sum(shared for _, shared in ours.values())

    @property
    def graphs(self) -> tuple[int, int, int]:
        """The same for enhanced arcs."""

        def placed(side: Analysis) -> set[tuple[object, Span, str]]:
            spans = dict(enumerate(side.spans, 1))
            return {(spans.get(head, head), spans[word], name) for head, word, name in side.graph}

        shared = placed(self.first) & placed(self.second)
        return len(self.first.graph), len(self.second.graph), len(shared)

    def differing(self) -> dict[int, str]:
        """The kind of difference at each word that has one."""
        if not (self.first.heads and self.second.heads):
            return {}
        words = (word for word in range(len(self.first.words)) if word not in self.same_arc)
        return {word: self._kind(word) for word in words}

    def _kind(self, i: int) -> str:
        a, b, j = self.first, self.second, self.partners.get(i)
        if j is None:
            return "tokens"
        relations = {base(a.relations[i]), base(b.relations[j])}
        if relations == {"punct"}:
            return "punctuation"
        if (a.heads[i] == 0) != (b.heads[j] == 0):
            return "root"
        # NN against NNS, or VBD against VBN, is not another part of speech.
        if a.tags[i][:2] != b.tags[j][:2] and "_" not in (a.tags[i], b.tags[j]):
            return "tag"
        if relations & _COORDINATION:
            return "coordination"
        if i in self.same_head:
            return "label"
        if a.heads[i] > 0 and a.heads[i] - 1 not in self.partners:
            return "tokens"
        return "PP attachment" if _heads_pp(a, i) and _heads_pp(b, j) else "attachment"


def _heads_pp(analysis: Analysis, word: int) -> bool:
    """By UD it has a preposition below it, and by the other schemes it is one."""
    links = zip(analysis.heads, analysis.relations, analysis.tags, strict=True)
    return analysis.relations[word] in ("prep", "agent", "PP") or any(
        head == word + 1 and relation == "case" and tag != "POS" for head, relation, tag in links
    )


def _brackets(side: Analysis, judge: Analysis) -> dict[int, tuple[str, int, int]]:
    """As `score` counts them. The judge's tags say which characters are punctuation."""
    if not side.phrases:
        return {}
    size = max(end for _, end in (*side.spans, *judge.spans))
    scored = [1] * size
    for (start, end), tag in zip(judge.spans, judge.tags, strict=True):
        if tag in _PUNCTUATION:
            scored[start:end] = [0] * (end - start)
    before = [0, *itertools.accumulate(scored)]
    found = {}
    for number, (label, first, last) in enumerate(side.phrases):
        start, end = before[side.spans[first][0]], before[side.spans[last - 1][1]]
        if start < end:
            found[number] = "ADVP" if label == "PRT" else label, start, end
    return found


def _shared(
    ours: dict[int, tuple[str, int, int]], theirs: dict[int, tuple[str, int, int]]
) -> dict[int, tuple[str, bool]]:
    left = Counter(theirs.values())
    found = {}
    for number, bracket in ours.items():
        found[number] = bracket[0], left[bracket] > 0
        left[bracket] -= 1
    return found


def ranked_kinds(kinds: Counter[str]) -> list[str]:
    """The main one first. Another root explains much else; punctuation explains nothing."""

    def weight(kind: str) -> tuple[bool, bool, int, int]:
        return kind not in KINDS[:2], kind in KINDS[-2:], -kinds[kind], KINDS.index(kind)

    return sorted(kinds, key=weight)
