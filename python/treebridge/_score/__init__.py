"""Scores trees and arcs against gold ones."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .. import _core
from .._stages import pipeline
from .._system.arguments import checked_text
from .._system.files import StrPath, read_text, shown
from .._trees import DependencyTree, Tree, io, record_of
from .arc_measures import AddedArcs, Constructions, WithoutDep
from .figures import Figures, Measure, agreement, by_label, percent
from .lines import JOINER, Placed, by_line
from .pairing import paired
from .side import Side, side_of
from .tokens import token_figures
from .tree_measures import Malformed, Traces, with_labels_replaced

Scored = StrPath | Tree | DependencyTree | Iterable[Tree | DependencyTree]

#: What `measures` may name. `tokens` stands apart, because it pairs no sentences.
_MEASURES: dict[str, type[Measure]] = {
    "traces": Traces,
    "malformed": Malformed,
    "constructions": Constructions,
    "added-arcs": AddedArcs,
    "no-dep": WithoutDep,
}
MEASURES = *_MEASURES, "tokens"
_KIND_NAMES = {"tree": "trees", "arcs": "dependencies"}

__all__ = [
    "MEASURES",
    "Figures",
    "Rules",
    "agreement",
    "by_label",
    "percent",
    "score",
    "score_records",
]


class Rules(NamedTuple):
    """How to score, as `score` documents it."""

    prm: StrPath | None = None
    max_length: int | None = None
    ignore_labels: Sequence[str] = ()
    measures: Sequence[str] = ()


def score(
    gold: Scored,
    test: Scored,
    *,
    prm: StrPath | None = None,
    max_length: int | None = None,
    ignore_labels: Sequence[str] = (),
    measures: Sequence[str] = (),
) -> Figures:
    """PARSEVAL for trees and attachment scores for arcs, as `treebridge score --json` has them.

    Each side is a file, a tree or several trees. With `prm`, an evalb parameter file, the figures
    are evalb's. Every sentence that could not be scored as it stands is named under `faults`.

    Phrases with one of `ignore_labels` are not counted. `measures` adds any of `traces`,
    `malformed`, `constructions`, `added-arcs` and `no-dep`, or else is `tokens` alone.
    """
    rules = Rules(prm, max_length, _names(ignore_labels), _names(measures))
    return score_records(_records_in(gold), _records_in(test), rules, pipeline.warn)


def _names(given: Sequence[str]) -> list[str]:
    return list(map(checked_text, [given] if isinstance(given, str) else given))


def _records_in(source: Scored) -> Iterator[_core.Record]:
    if isinstance(source, str | os.PathLike):
        return (
            record
            for reader in io.readers(source, pipeline.Reading())
            for batch in pipeline.batches_of(reader, pipeline.CONVERT_WORDS, pipeline.warn)
            for record in batch.take()
        )
    return map(record_of, source if isinstance(source, Iterable) else [source])


def _shared_kinds(gold: Side, test: Side) -> set[str]:
    wanted, given = gold.kinds, test.kinds
    if not wanted:
        for record in gold:
            record.check()
        raise _core.FormatError("gold has no trees or dependencies to score against")
    if not given and not all(record.failed for record in test):
        raise _core.FormatError("the test side has only words; parse it first")
    if given and not wanted & given:
        has = _KIND_NAMES[max(wanted)]
        raise _core.FormatError(
            f"gold has {has} and the test side does not; convert one with `treebridge convert`"
        )
    return wanted & given or wanted


def score_records(
    gold: Iterable[_core.Record],
    test: Iterable[_core.Record],
    rules: Rules,
    warn: Callable[[str], None],
) -> Figures:
    if rules.max_length is not None and rules.max_length < 1:
        raise _core.TreebridgeError(f"max_length is {rules.max_length}; give 1 or more")
    if unknown := [name for name in rules.measures if name not in MEASURES]:
        raise _core.TreebridgeError(
            f"there is no measure {unknown[0]!r}; use {', '.join(MEASURES)}"
        )
    if "tokens" in rules.measures:
        if rules.prm or rules.max_length or rules.ignore_labels or len(set(rules.measures)) > 1:
            raise _core.TreebridgeError(
                "the measure tokens scores no trees or arcs, so ask for it alone"
            )
        return token_figures(gold, test)
    with side_of(gold) as gold_side, side_of(test) as test_side:
        return _score(gold_side, test_side, rules, warn)


def _pairs(gold: Side, test: Side, evalb: bool) -> Iterable[tuple[Placed | None, Placed | None]]:
    if evalb and (lines := by_line(gold, test)):
        return lines
    if gold.texts == test.texts or (evalb and len(gold) == len(test)):
        return zip(enumerate(gold), enumerate(test), strict=True)
    return (
        (None if a is None else (a, gold[a]), None if b is None else (b, test[b]))
        for a, b in paired(gold, test, (gold.texts, test.texts))
    )


def _extra_measures(names: Sequence[str], kinds: set[str]) -> list[Measure]:
    measures = {name: _MEASURES[name]() for name in names}
    for name, measure in measures.items():
        if measure.kind not in kinds:
            raise _core.TreebridgeError(
                f"the measure {name} is for {_KIND_NAMES[measure.kind]}, which a side lacks; "
                "convert it with `treebridge convert`"
            )
    return list(measures.values())


def _score(gold: Side, test: Side, rules: Rules, warn: Callable[[str], None]) -> Figures:
    prm, max_length, ignored, _ = rules
    kinds = _shared_kinds(gold, test)
    extras = _extra_measures(rules.measures, kinds)
    if ignored and "tree" not in kinds:
        raise _core.TreebridgeError(
            "only phrases' labels can be ignored, and these are dependencies"
        )
    if prm is not None and "tree" not in kinds:
        raise _core.TreebridgeError("evalb's parameters are for trees, and these are dependencies")
    evalb = None if prm is None else (f"{read_text(prm)[0]}\nDELETE_LABEL {JOINER}", shown(prm))
    brackets = _core.BracketTally(evalb, max_length)
    arcs = _core.ArcTally(max_length)
    tallies = [tally for kind, tally in (("tree", brackets), ("arcs", arcs)) if kind in kinds]
    if "arcs" in kinds and test.schemes and gold.schemes.isdisjoint(test.schemes):
        warn(
            f"gold's scheme is {min(gold.schemes)} and the test side's is {min(test.schemes)}; "
            "`treebridge convert --scheme` brings them to one"
        )

    def counted(record: _core.Record) -> _core.Record:
        """An ignored phrase is given the label of a wrapper, which is no bracket."""
        wrapper = "ROOT" if prm is None else JOINER
        return with_labels_replaced(record, ignored, wrapper) if ignored else record

    outcome = "counted as wrong" if prm is None else "left out, as evalb does"
    faults = []
    for a, b in _pairs(gold, test, prm is not None):
        wanted, given = a[1] if a else None, b[1] if b else None
        if wanted is None:
            faults.append(f"{_named(b)}gold has no such sentence; not scored")
            continue
        if wanted.failed or not all(getattr(wanted, f"has_{kind}") for kind in kinds):
            reason = wanted.meta()["reason"] or "gold has no parse"
            faults.append(f"{_named(a)}{reason}; not scored")
            continue
        misfit, before = None, tallies[0].too_long
        for tally in tallies:
            # A failed parse is scored as the flat stand-in that its file holds.
            written = given.only(tally is arcs) if given is not None and given.failed else given
            misfit = tally.add(counted(wanted), written and counted(written)) or misfit
        if tallies[0].too_long > before:
            continue
        for extra in extras:
            extra.add(wanted, given if _is_comparable(wanted, given, extra.kind) else None)
        if given is None:
            faults.append(f"{_named(a)}the test side lacks this sentence; {outcome}")
        elif given.failed or not all(getattr(given, f"has_{kind}") for kind in kinds):
            reason = (given.meta()["reason"] or "it has no parse").partition("; ")[0]
            flat = given.failed and given.words and not misfit
            faults.append(f"{_named(b)}{reason}; {'scored flat' if flat else outcome}")
        elif misfit:
            faults.append(f"{_named(b)}{misfit}; {outcome}")
        elif prm is None and a and b and gold.texts[a[0]] != test.texts[b[0]]:
            ours, theirs = next(
                pair for pair in zip(given.words, wanted.words, strict=True) if pair[0] != pair[1]
            )
            faults.append(
                f"{_named(b)}it has {ours!r} where gold has {theirs!r}; scored by position"
            )
    figures: Figures = {}
    if "arcs" in kinds:
        figures |= _arc_figures(arcs.counts()) | {"relations": by_label(arcs.labels())}
    if "tree" in kinds:
        figures |= _bracket_figures(brackets.counts(False), prm is not None)
        if brackets.cutoff is not None:
            short = _bracket_figures(brackets.counts(True), True)
            figures["cutoff"] = {"length": brackets.cutoff, **short}
        figures["labels"] = by_label(brackets.labels())
    for extra in extras:
        figures |= extra.figures()
    return figures | {"too_long": tallies[0].too_long, "faults": faults}


def _is_comparable(gold: _core.Record, test: _core.Record | None, kind: str) -> bool:
    if test is None or test.failed or not getattr(test, f"has_{kind}"):
        return False
    return len(test.words) == len(gold.words)


def _named(placed: Placed | None) -> str:
    assert placed is not None
    at, record = placed
    return record.place or f"sentence {at + 1}: "


def _bracket_figures(n: dict[str, int], evalb: bool) -> Figures:
    valid = n["sentences"] - n["errors"] - n["skipped"]
    return {
        "sentences": n["sentences"],
        **({"errors": n["errors"], "skipped": n["skipped"]} if evalb else {}),
        **agreement(n["gold"], n["test"], n["matched"]),
        "exact": percent(n["exact"], valid),
        "average_crossing": round(n["crossing"] / valid, 2) if valid else 0.0,
        "no_crossing": percent(n["no_crossing"], valid),
        "two_or_less_crossing": percent(n["two_or_less_crossing"], valid),
        "tagging": percent(n["tags"], n["words"]),
    }


def _arc_figures(n: dict[str, int]) -> Figures:
    graphs = n["gold_enhanced"], n["test_enhanced"]
    return {
        "sentences": n["sentences"],
        "words": n["words"],
        "uas": percent(n["heads"], n["words"]),
        "las": percent(n["labeled"], n["words"]),
        "las_subtypes": percent(n["with_subtypes"], n["words"]),
        "las_no_punct": percent(n["content_labeled"], n["content"]),
        **({"elas": percent(2 * n["enhanced"], sum(graphs))} if all(graphs) else {}),
        "las_exact": percent(n["exact"], n["sentences"]),
        "upos": percent(n["upos"], n["words"]),
        "tagging": percent(n["tags"], n["words"]),
        "lemmas": percent(n["lemmas"], n["words"]),
    }
