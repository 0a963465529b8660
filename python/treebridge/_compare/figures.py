"""Agreement between two sides, and which of two is nearer to gold."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from .. import _core
from .._score import Figures, agreement, by_label, percent
from .differences import Match, base, head_span

_LENGTHS = ("1-10", "11-20", "21-30", "31-40", "41+")
_SAMPLES = 2000


def _ratios(match: Match) -> dict[str, tuple[int, int]]:
    """With the same words on both sides, these F1 scores of arcs are plain UAS and LAS."""
    first, second, shared = match.brackets
    ours, theirs, common = match.graphs
    return {
        "uas": (2 * len(match.same_head), match.words),
        "las": (2 * len(match.same_arc), match.words),
        "elas": (2 * common, ours + theirs),
        "f1": (2 * shared, first + second),
    }


def _metrics(matches: Sequence[Match]) -> tuple[str, ...]:
    has_graphs = any(m.first.graph for m in matches) and any(m.second.graph for m in matches)
    return ("uas", "las", "elas", "f1") if has_graphs else ("uas", "las", "f1")


def _overall(matches: Sequence[Match]) -> Figures:
    rows = [_ratios(match) for match in matches]
    return {
        "sentences": len(matches),
        **{
            name: percent(sum(row[name][0] for row in rows), sum(row[name][1] for row in rows))
            for name in _metrics(matches)
        },
    }


def pair_figures(matches: Sequence[Match]) -> Figures:
    """The first side is the reference: in `relations` and `labels` its counts are under `gold`."""
    matches = [match for match in matches if match.words]
    relations: defaultdict[str, list[int]] = defaultdict(lambda: [0, 0, 0])
    labels: defaultdict[str, list[int]] = defaultdict(lambda: [0, 0, 0])
    lengths = defaultdict(list)
    confusion: Counter[tuple[str, str]] = Counter()
    kinds: Counter[str] = Counter()
    tags = unaligned = 0
    for match in matches:
        a, b = match.first, match.second
        lengths[min((len(a.words or b.words) - 1) // 10, 4)].append(match)
        for column, side in enumerate((a, b)):
            for relation in side.relations:
                relations[base(relation)][column] += 1
            for label, shared in match.phrases[column].values():
                labels[label][column] += 1
                labels[label][2] += shared and column == 0
        for i, j in match.partners.items():
            tags += a.tags[i] == b.tags[j]
            if i in match.same_arc:
                relations[base(a.relations[i])][2] += 1
            elif a.heads and b.heads and base(a.relations[i]) != base(b.relations[j]):
                confusion[base(a.relations[i]), base(b.relations[j])] += 1
        kinds.update(match.differing().values())
        unaligned += len(a.words) - len(match.partners) if b.words else 0
    brackets = agreement(*(sum(row[column] for row in labels.values()) for column in range(3)))
    return {
        **_overall(matches),
        "precision": brackets["precision"],
        "recall": brackets["recall"],
        "tagging": percent(2 * tags, sum(match.words for match in matches)),
        "same_arcs": percent(sum(2 * len(m.same_arc) == m.words for m in matches), len(matches)),
        "unaligned_words": unaligned,
        "kinds": dict(kinds.most_common()),
        "lengths": {_LENGTHS[band]: _overall(lengths[band]) for band in sorted(lengths)},
        "relations": by_label(relations),
        "labels": by_label(labels),
        "confusion": [[*pair, count] for pair, count in confusion.most_common()],
    }


def verdict(first: Sequence[Match], second: Sequence[Match]) -> Figures:
    """Each match is of gold with a side. A difference is the first's score less the second's."""
    pairs = [(a, b) for a, b in zip(first, second, strict=True) if a.first.words]
    rows = [(_ratios(a), _ratios(b)) for a, b in pairs]
    figures: Figures = {}
    for name in _metrics(first):
        counts = [(*a[name], *b[name]) for a, b in rows]
        difference, low, high = (round(x, 2) for x in _core.paired_bootstrap(counts, _SAMPLES))
        # One sentence always resamples to itself, which would look like certainty.
        interval = [low, high] if len(rows) > 1 else None
        figures[name] = {"difference": difference, "interval": interval}
    right = [0, 0, 0]
    for a, b in pairs:
        right[0] += len(a.same_arc - b.same_arc)
        right[1] += len(b.same_arc - a.same_arc)
        wrong = set(range(len(a.first.words))) - a.same_arc - b.same_arc
        right[2] += sum(_arc(a, word) != _arc(b, word) for word in wrong)
    return figures | {"right": dict(zip(("first", "second", "neither"), right, strict=True))}


def _arc(match: Match, word: int) -> object:
    """What the second side says of the first's word."""
    at = match.partners.get(word)
    if at is None or not match.second.heads:
        return None
    return head_span(match.second, at), base(match.second.relations[at])
