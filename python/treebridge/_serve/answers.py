"""What the routes answer. These functions run in a worker."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .. import _core, _draw
from .._adapters.foreign import text_of
from .._compare.analysis import Analysis
from .._compare.differences import Match
from .._draw import svg
from .._draw.figure import Extras, figure_of_record
from .._draw.readings import percentage, score_of, shares
from .._parser.ambiguity import Span, contrast
from .._system.faults import Fault
from .._system.terminal import visible, visible_lines
from .._trees import _arcs, _tree
from .._trees.meta import meta_of
from .analysis import by_spacy, completed, sentence_of, spacy
from .explanations import Parts
from .requests import MEDIA_TYPES, AnalysisRequest, Limits, Refusal

#: A body and its headers.
Answer = tuple[bytes, dict[str, str]]

#: No browser should be handed more.
_MAX_ANSWER_BYTES = 20 << 20
#: How many differing phrases are named for one reading.
_NAMED = 3


def _for_page(message: str) -> str:
    """Without the cures that name a setting or a variable, which the page's user cannot set."""
    return visible_lines(Fault.of(message).without_settings())[:1000]


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except _core.TreebridgeError as error:
        status = 413 if isinstance(error, _core.LimitError) else 422
        raise Refusal(status, _for_page(str(error))) from None


def _answer(content: bytes, headers: dict[str, str]) -> Answer:
    if len(content) > _MAX_ANSWER_BYTES:
        raise Refusal(413, "the answer is too large to show; try a shorter sentence")
    return content, headers


class _View:
    """The figures that a request comes to, and the records behind them."""

    def __init__(self, request: AnalysisRequest, limits: Limits) -> None:
        self.request, self.sentence = request, sentence_of(request, limits)
        self.readings = readings = self.sentence.readings
        if readings and request.reading > len(readings):
            raise _core.FormatError(
                f"there is no reading {request.reading}; the last is {len(readings)}"
            )
        # Arcs in the usual schemes would mean nothing for a grammar's own symbols.
        has_grammar = self.sentence.chart is not None
        try:
            notes = self.sentence.notes
            self.records = (
                readings if has_grammar else [completed(r, request, notes) for r in readings]
            )
        except _core.TreebridgeError as error:
            self.sentence.refuse(error)
            self.records = self.readings = readings = []
        self.shares = shares(readings) if readings else None
        self.drawn: list[tuple[_core.Record, str]] = []
        if readings:
            self._choose()
        self.notes = self.sentence.notes + [
            note for record, _ in self.drawn for note in meta_of(record).notes
        ]
        extras = Extras(request.triangles or None, True, True, self.sentence.weighing)
        # Traces are leaves too, and a pasted tree may have any number of them.
        look = (
            None if has_grammar else request.show,
            request.heads,
            _draw.MAX_WORDS,
            request.enhanced,
        )
        self.rows = _draw.side_by_side(
            [figure_of_record(each, *look, extras).captioned(text) for each, text in self.drawn]
        )

    def _choose(self) -> None:
        request, chosen = self.request, self.request.reading - 1
        if request.compare:
            given = self.sentence.given
            ours = (
                "as pasted" if given.has_tree or given.has_arcs else f"treebridge, {request.model}"
            )
            self.drawn = [
                (self.records[chosen], ours),
                (by_spacy(self.sentence, request), spacy().parser.description),
            ]
        elif request.beside and len(self.records) > 1:
            self.drawn = [(self.records[at], self._caption(at)) for at in (0, chosen or 1)]
        else:
            self.drawn = [(self.records[chosen], "")]

    def _caption(self, at: int) -> str:
        return f"Reading {at + 1}" + (f": {percentage(self.shares[at])}" if self.shares else "")

    def reading(self, at: int) -> dict[str, Any]:
        record = self.records[at]
        return {
            "tree": str(_tree(record)),
            "conllu": str(_arcs(record)) if record.has_arcs else None,
            "logprob": record.meta()["logprob"] if self.shares else None,
            "score": score_of(record) if self.shares else None,
            "share": self.shares[at] if self.shares else None,
            "percentage": percentage(self.shares[at]) if self.shares else None,
            "differences": _differences(self.readings[0], self.readings[at]) if at else [],
        }


def _differences(best: _core.Record, other: _core.Record) -> list[dict[str, str]]:
    found = contrast(_tree(best), _tree(other), scheme="heads")

    def named(verb: str, spans: list[Span]) -> Iterator[str]:
        for label, start, end in spans[:_NAMED]:
            yield f'{verb} {label} "{" ".join(found.words[start:end])}"'

    phrases = "; ".join([*named("adds", found.only_second), *named("lacks", found.only_first)])
    return [
        {"kind": kind, "description": visible(phrases if kind == "structure" and phrases else text)}
        for kind, text in found.findings
    ]


def _disputes(ours: _core.Record, theirs: _core.Record) -> list[dict[str, str]]:
    match = Match.of(Analysis.of(ours, ours), Analysis.of(theirs, theirs))

    def arc(side: Analysis, word: int) -> str:
        head = side.heads[word]
        return visible(side.relations[word] + (f" of {side.words[head - 1]}" if head else ""))

    return [
        {
            "word": visible(match.first.words[word]),
            "kind": kind,
            "ours": arc(match.first, word),
            "theirs": arc(match.second, word),
        }
        for word, kind in match.differing().items()
    ]


def _counted(parses: float) -> str:
    if parses == math.inf:
        return "infinitely many"
    return f"{parses:,}" if parses < 10**12 else f"at least 10^{int(math.log10(parses))}"


def analysis(request: AnalysisRequest, limits: Limits) -> Answer:
    with _refusing():
        view = _View(request, limits)
        sentence, chart = view.sentence, view.sentence.chart
        figures = [figure for row in view.rows for figure in row]
        parts = Parts(figures, [record for record, _ in view.drawn], request.scheme)
        found = {
            "input": sentence.format,
            "sentences": sentence.count,
            "text": visible(text_of(sentence.given)),
            "readings": [view.reading(at) for at in range(len(view.records))],
            "svg": "".join(svg.picture(view.rows, parts.name)) if figures else None,
            "parts": parts.described,
            "parses": chart and _counted(chart.count),
            "chart": chart and chart.to_html(),
            "comparison": _disputes(*(each for each, _ in view.drawn))
            if request.compare and figures
            else None,
            "notes": [*map(_for_page, dict.fromkeys(view.notes))],
        }
    return _answer(json.dumps(found).encode(), {"Content-Type": "application/json"})


def picture(request: AnalysisRequest, limits: Limits) -> Answer:
    warnings: list[str] = []
    with _refusing():
        view = _View(request, limits)
        if not view.rows:
            raise _core.NoParseError(view.notes[-1])
        content = b"".join(_draw.pieces(view.rows, request.format, warnings.append))
    headers = {
        "Content-Type": MEDIA_TYPES[request.format],
        "Content-Disposition": f'attachment; filename="tree.{request.format}"',
        "Treebridge-Warnings": json.dumps(warnings[:10]),
    }
    return _answer(content, headers)


def prepare() -> None:
    """Load the usual models, so that no request's limits pay for them."""
    analysis(AnalysisRequest("Dogs bark.", traces=True, enhanced=True), Limits())


def prepare_grammar() -> None:
    analysis(AnalysisRequest("go", "S -> 'go'"), Limits())


def prepare_spacy() -> None:
    analysis(AnalysisRequest("Dogs bark.", compare=True), Limits())
