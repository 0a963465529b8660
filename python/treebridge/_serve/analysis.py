"""Reads what a user typed or pasted, and finds the trees of one sentence of it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .. import _core
from .._adapters.outside import Loaded, Outside
from .._chart import Chart
from .._draw.readings import is_neural
from .._grammar import Grammar
from .._parser import Parser
from .._stages import models, pipeline
from .._stages.bridge import Conversion
from .._stages.formats import REGISTRY
from .._stages.pipeline import Reading
from .._trees import _tree
from .requests import AnalysisRequest, Limits

#: How many readings of a sentence are offered at most.
READINGS = 8
#: How many times less likely than the best a model's reading may be. A network scores each bracket
#: by itself, so it counts one choice several times, and its odds are far steeper than a grammar's.
_ODDS, _NEURAL_ODDS = 10, 10_000
#: How many nodes a pasted tree may have for each word of the limit.
_NODES_A_WORD = 10
#: The reader takes `[NP the dog]` for prose, since it has no tags. Here it is surely a tree.
_PHRASE = re.compile(r"\s*[(\[](S|[A-Z]+P)\s.*[)\]]\s*", re.S)


@dataclass
class Sentence:
    #: The input's format, and how many sentences it has.
    format: str
    count: int
    #: As it was read.
    given: _core.Record
    notes: list[str]
    #: The best first, as they came from the parser or the input.
    readings: list[_core.Record] = field(default_factory=list)
    #: With a user's grammar: its table, and its parser if it has probabilities.
    chart: Chart | None = None
    weighing: _core.Parser | None = None

    def refuse(self, error: _core.TreebridgeError) -> None:
        """Among several sentences a fault is only a note, so the user can go on to the others."""
        if self.count == 1:
            raise error
        self.notes.append(str(error))


def _read(request: AnalysisRequest, parser: _core.Parser) -> Sentence:
    """Markup is not looked for: here `<b>` and `#` are words like any other."""
    notes: list[str] = []

    def records(format: str | None) -> tuple[str, list[_core.Record]]:
        notes.clear()
        reading = Reading(format=format, expect_text=True, parser=lambda: parser)
        reader = _core.Reader(request.text, None, reading, 0, None)
        batches = pipeline.batches_of(reader, pipeline.CONVERT_WORDS, notes.append)
        found = [record for batch in batches for record in batch.take()]
        return reader.format, found

    try:
        format, found = records(None)
        if REGISTRY[format].holds == "text" and _PHRASE.fullmatch(request.text):
            format, found = records("ptb")
        elif format != "text" and REGISTRY[format].holds == "text":
            format, found = records("text")
    except _core.FormatError:
        format, found = records("text")
    if not found:
        raise _core.FormatError("there is no sentence; type one, or paste a tree or CoNLL-U")
    if request.sentence > len(found):
        raise _core.FormatError(
            f"there is no sentence {request.sentence}; the last is {len(found)}"
        )
    return Sentence(format, len(found), found[request.sentence - 1], notes)


def sentence_of(request: AnalysisRequest, limits: Limits) -> Sentence:
    grammar = Grammar.from_string(request.grammar) if request.grammar else None
    parser = Parser(grammar)._parser if grammar else None
    parser = parser or models.loaded(request.model)
    sentence = _read(request, parser)
    given = sentence.given
    if given.failed:
        sentence.refuse(_core.FormatError(given.place + given.meta()["reason"]))
    elif len(given.words) > limits.words:
        cause = f"this sentence has {len(given.words)} words, and the server's limit is"
        sentence.refuse(_core.LimitError(f"{cause} {limits.words}; try a shorter one"))
    elif given.has_tree and len(_core.outline(given)) > (most := _NODES_A_WORD * limits.words):
        cause = f"this tree has more than {most:,} nodes, which is the server's limit"
        sentence.refuse(_core.LimitError(f"{cause}; try a smaller one"))
    elif given.has_tree or given.has_arcs:
        sentence.readings = [given]
        sentence.notes += ["the grammar is not used, since this is parsed already"] * bool(grammar)
    elif grammar:
        _parse_with_grammar(sentence, grammar, parser, limits)
    else:
        parses = pipeline.apply(parser.stage(limits.words, 2 * READINGS), given)
        sentence.readings = _plausible(parses)[:READINGS]
    return sentence


def _plausible(parses: list[_core.Record]) -> list[_core.Record]:
    """The likely ones among a model's best parses, and of each structure only the best.

    Parses have the same structure if each word has the same head. They then differ only in labels,
    in tags, in brackets that change no attachment, or in where the punctuation hangs.
    """
    scores = [parse.meta()["logprob"] for parse in parses]
    if None in scores:
        return parses[:1]
    least = scores[0] - math.log(_NEURAL_ODDS if is_neural(parses[0]) else _ODDS)
    found: dict[tuple[int, ...], _core.Record] = {}
    for parse, score in zip(parses, scores, strict=True):
        if score >= least:
            arcs = zip(parse.words, _tree(parse).to_dependencies("heads").heads, strict=True)
            found.setdefault(tuple(head for word, head in arcs if re.search(r"\w", word)), parse)
    return list(found.values())


def _parse_with_grammar(
    sentence: Sentence, grammar: Grammar, exact: _core.Parser, limits: Limits
) -> None:
    def parsers() -> Iterator[_core.Parser]:
        yield exact
        yield Parser(grammar, ignore_case=True)._parser

    sentence.notes += grammar.notes
    for parser in parsers():
        chart = Chart(_core.Chart(parser, sentence.given, limits.words), grammar._grammar)
        sentence.chart = chart
        if chart.recognized:
            sentence.readings = pipeline.apply(parser.stage(limits.words, READINGS), sentence.given)
            sentence.weighing = parser if grammar._grammar.probabilistic else None
            if parser is not exact:
                sentence.notes.append("the words fit the grammar only if their case is ignored")
            return
    sentence.notes.append(chart.reason or "")


def completed(record: _core.Record, request: AnalysisRequest, notes: list[str]) -> _core.Record:
    """With both trees, and the layers that are asked for.

    What is pasted in another language or with unknown labels is still drawn, in its own scheme.
    """
    conversion = Conversion(
        tree=True,
        arcs=True,
        discontinuous=record.has_tree,
        scheme=request.scheme,
        function_tags=request.traces,
        traces=request.traces,
        enhanced=request.enhanced,
        keep_graph=True,
    )
    own = conversion._replace(scheme=None, enhanced=False)
    (result,) = conversion.stage().apply(record)
    for plainer in own, own._replace(source="heads"):
        if result.failed and not (result := plainer.stage().apply(record)[0]).failed:
            note = f"the scheme {request.scheme} does not fit this language or these labels"
            notes.append(f"{note}, so the arcs are in the scheme {_core.Arcs(result).scheme}")
    result.check()
    return result


def spacy() -> Loaded:
    return Outside("spacy", None, False, _core.MAX_CONVERT_WORDS).load(("arcs",))


def by_spacy(sentence: Sentence, request: AnalysisRequest) -> _core.Record:
    """spaCy's parse of the same words, in the same scheme."""
    (parsed,) = pipeline.records_of(spacy()(iter([_core.Batch([sentence.given])])), "raise")
    return completed(parsed, request, sentence.notes)
