"""One side's view of one sentence, laid on the sentence's characters."""

from __future__ import annotations

import bisect
import difflib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from .. import _core
from .._score.pairing import paired, sentence_spelling, spelling

Phrase = tuple[str, int, int]
#: The head of a word whose own head is in another of our sentences.
ELSEWHERE = -1
#: Texts that share less than this are different sentences.
_ALIKE = 0.7
#: Matching unequal texts takes quadratic time, so longer ones are not tried.
_LONGEST = 5000


@dataclass(frozen=True)
class Analysis:
    words: list[str]
    tags: list[str]
    #: Each word's characters in our sentence's spelling.
    spans: list[tuple[int, int]]
    #: Both are empty if there are no arcs.
    heads: list[int]
    relations: list[str]
    #: In pre-order, over words.
    phrases: list[Phrase]
    #: The enhanced arcs between words, as head, dependent and relation, if they are compared.
    graph: list[tuple[int, int, str]] = field(default_factory=list)

    @classmethod
    def of(cls, tree: _core.Record, arcs: _core.Record, enhanced: bool = False) -> Analysis | None:
        """The two records are one sentence, and either may have failed."""
        if tree.failed and arcs.failed:
            return None
        source = arcs if tree.failed else tree
        words = source.words
        edges = [0, *itertools.accumulate(len(spelling(word)) for word in words)]
        links = _core.Arcs(arcs) if arcs.has_arcs else None
        return cls(
            words,
            source.tags,
            list(itertools.pairwise(edges)),
            links.heads if links else [],
            ["root" if name == "ROOT" else name for name in links.relations] if links else [],
            _core.scored_phrases(tree),
            [
                (head, word, relation)
                for head, word, relation in (links.enhanced if links and enhanced else [])
                if isinstance(head, int) and isinstance(word, int)
            ],
        )

    def cut(self, start: int, end: int, shift: int) -> Analysis:
        """The words from `start` to `end`, as a sentence that begins at the character `shift`."""

        def inside(head: int) -> int:
            return head and (head - start if start < head <= end else ELSEWHERE)

        return Analysis(
            self.words[start:end],
            self.tags[start:end],
            [(a - shift, b - shift) for a, b in self.spans[start:end]],
            [inside(head) for head in self.heads[start:end]],
            self.relations[start:end],
            [
                (name, a - start, b - start)
                for name, a, b in self.phrases
                if start <= a and b <= end
            ],
            [
                (inside(head), at - start, name)
                for head, at, name in self.graph
                if start < at <= end
            ],
        )


def _joined(parts: Sequence[Analysis]) -> Analysis:
    whole = Analysis([], [], [], [], [], [])
    for part in parts:
        words, shift = len(whole.words), whole.spans[-1][1] if whole.spans else 0
        whole.words.extend(part.words)
        whole.tags.extend(part.tags)
        whole.spans.extend((a + shift, b + shift) for a, b in part.spans)
        heads = [head and head + words for head in part.heads]
        whole.heads.extend(heads or [ELSEWHERE] * len(part.words))
        whole.relations.extend(part.relations or ["_"] * len(part.words))
        whole.phrases.extend((name, a + words, b + words) for name, a, b in part.phrases)
        whole.graph.extend((a and a + words, b + words, name) for a, b, name in part.graph)
    return whole


def laid_on(text: str, analysis: Analysis | None) -> Analysis | None:
    """The analysis with its spans in the text, or None if it is of some other text."""
    if analysis is None or (own := "".join(map(spelling, analysis.words))) == text:
        return analysis
    if max(len(own), len(text)) > _LONGEST:
        return None
    matcher = difflib.SequenceMatcher(None, own, text, autojunk=False)
    if matcher.ratio() < _ALIKE:
        return None
    starts, ends = [0] * len(own), [0] * (len(own) + 1)
    for _, a, b, c, d in matcher.get_opcodes():
        for at in range(a, b):
            starts[at] = min(c + at - a, d)
            ends[at + 1] = d if at + 1 == b else min(c + at - a + 1, d)
    spans = [(starts[min(a, len(own) - 1)], ends[b]) for a, b in analysis.spans]
    return replace(analysis, spans=spans)


def aligned(
    ours: Sequence[_core.Record],
    theirs: Sequence[_core.Record],
    analyses: Sequence[Analysis | None],
) -> tuple[list[Analysis | None], list[int]]:
    """A file's analysis of each of our sentences, and its sentences that match none of ours.

    Where the file cuts the same text into other sentences, it is cut again at our boundaries.
    """
    texts = [sentence_spelling(record) for record in ours]
    found: list[Analysis | None] = [None] * len(ours)
    unused = {at for at, analysis in enumerate(analyses) if analysis}

    def same(pair: tuple[int | None, int | None]) -> bool:
        a, b = pair
        return a is not None and b is not None and texts[a] == sentence_spelling(theirs[b])

    for is_same, group in itertools.groupby(paired(ours, theirs), same):
        pairs = list(group)
        here = [a for a, _ in pairs if a is not None]
        there = [b for _, b in pairs if b is not None]
        if not is_same and not all(_fits(texts, analyses, pair) for pair in pairs):
            parts = [part for b in there if (part := analyses[b])]
            whole = laid_on("".join(texts[a] for a in here), _joined(parts)) if parts else None
            if whole and here:
                for at, part in zip(here, _recut(whole, [texts[a] for a in here]), strict=True):
                    found[at] = part
                unused.difference_update(there)
                continue
        for a, b in pairs:
            if a is not None and b is not None and (part := laid_on(texts[a], analyses[b])):
                found[a] = part
                unused.discard(b)
    return found, sorted(unused)


def _fits(
    texts: Sequence[str], analyses: Sequence[Analysis | None], pair: tuple[int | None, int | None]
) -> bool:
    """Whether two sentences differ only in spelling, and not in where they end."""
    a, b = pair
    analysis = None if b is None else analyses[b]
    if a is None or analysis is None:
        return False
    return abs(analysis.spans[-1][1] - len(texts[a])) <= 2 and bool(laid_on(texts[a], analysis))


def _recut(whole: Analysis, texts: Sequence[str]) -> Iterator[Analysis | None]:
    starts = [start for start, _ in whole.spans]
    edges = [0, *itertools.accumulate(map(len, texts))]
    words = [*(bisect.bisect_left(starts, edge) for edge in edges[:-1]), len(starts)]
    for shift, (start, end) in zip(edges, itertools.pairwise(words), strict=False):
        yield whole.cut(start, end, shift) if start < end else None
