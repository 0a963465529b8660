"""Runs each parser, and brings what it gives to one scheme."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from .. import _core
from .._adapters.outside import BATCH_WORDS, Outside
from .._score.pairing import sentence_spelling
from .._stages import pipeline
from .._stages.bridge import Conversion, scheme_named
from .._system.files import StrPath
from .analysis import Analysis, aligned, laid_on

Records = list[_core.Record]


@dataclass
class Side:
    name: str
    description: str
    #: One for each of our sentences. None if it failed or could not be aligned.
    analyses: list[Analysis | None]
    #: Which of `tree` and `arcs` came from our converter.
    converted: list[str]
    #: A message for each sentence that it lacks or has too many.
    faults: list[str] = field(default_factory=list)
    #: The parser's own time, by the clock and by the processor.
    seconds: tuple[float, float] | None = None
    #: For a parser that gives both kinds of tree: its own, and each converted from the other.
    bridge: tuple[Side, Side] | None = None


@dataclass(frozen=True)
class Bench:
    """What all sides share."""

    sentences: Records
    scheme: StrPath
    threads: int | None
    #: Is told a side's name and its batches, and gives them back.
    progress: Callable[[str, pipeline.Batches], pipeline.Batches]
    enhanced: bool = False

    def ours(self, parser: _core.Stage, description: str) -> Side:
        return self._parsed("treebridge", description, parser, pipeline.PARSE_WORDS)[0]

    def outside(self, name: str, outside: Outside) -> Side:
        step = outside.load(outside.kinds)
        side, parses = self._parsed(name, step.parser.description, step, BATCH_WORDS)
        if len(outside.kinds) == 2:
            # Its arcs are converted too unless the scheme is theirs, so the check stays in that.
            bench = replace(self, scheme="ud", enhanced=False)
            own = side if self.scheme == "ud" else bench._laid(name, "", parses)
            trees = bench._converted([parse.only(arcs=True) for parse in parses], tree=True)
            arcs = bench._converted([parse.only(arcs=False) for parse in parses], tree=False)
            crossed = self._on_text([*map(Analysis.of, trees, arcs)])
            side.bridge = replace(own), Side(f"{name}, converted", "", crossed, ["tree", "arcs"])
        return side

    def file(self, name: str, description: str, records: Records) -> Side:
        if not any(record.has_tree or record.has_arcs for record in records):
            for record in records:
                record.check()
            raise _core.FormatError(f"{description}: it has no trees or dependencies to compare")
        side = self._side(name, description, records)
        side.analyses, unused = aligned(self.sentences, records, side.analyses)
        for sentence, analysis in zip(self.sentences, side.analyses, strict=True):
            if analysis is None and not sentence.failed:
                side.faults.append(f"{sentence.place}{description} has no parse of this sentence")
        side.faults += [f"{records[at].place}this sentence is not in the input" for at in unused]
        return side

    def _parsed(
        self, name: str, description: str, step: pipeline.Step, batch_words: int
    ) -> tuple[Side, Records]:
        started = time.perf_counter(), time.process_time()
        batches = pipeline.run(_batches(self.sentences, batch_words), [step], self.threads)
        parses = list(pipeline.records_of(self.progress(name, batches), "keep"))
        seconds = time.perf_counter() - started[0], time.process_time() - started[1]
        return replace(self._laid(name, description, parses), seconds=seconds), parses

    def _laid(self, name: str, description: str, parses: Records) -> Side:
        side = self._side(name, description, parses)
        side.analyses = self._on_text(side.analyses)
        for parse, analysis in zip(parses, side.analyses, strict=True):
            if analysis is None and not parse.failed:
                side.faults.append(f"{parse.place}{name}'s words do not spell this sentence")
        return side

    def _on_text(self, analyses: Sequence[Analysis | None]) -> list[Analysis | None]:
        return [*map(laid_on, map(sentence_spelling, self.sentences), analyses)]

    def _side(self, name: str, description: str, records: Records) -> Side:
        scheme = scheme_named(self.scheme).name
        sound = [record for record in records if not record.failed]
        own = {
            "tree": all(record.has_tree for record in sound),
            "arcs": all(r.has_arcs and _core.Arcs(r).scheme == scheme for r in sound),
        }
        trees = self._converted(records, tree=True)
        arcs = self._converted(
            [r.only(arcs=True) if r.has_arcs else r for r in records], tree=False
        )
        failed = (
            next((r for r in pair if r.failed), None) for pair in zip(trees, arcs, strict=True)
        )
        return Side(
            name,
            description,
            [Analysis.of(a, b, self.enhanced) for a, b in zip(trees, arcs, strict=True)],
            [kind for kind, is_own in own.items() if not is_own],
            [f"{r.place}{name}: {r.meta()['reason']}" for r in failed if r is not None],
        )

    def _converted(self, records: Records, tree: bool) -> Records:
        wanted = Conversion(tree=True) if tree else Conversion(arcs=True, scheme=self.scheme)
        wanted = wanted._replace(enhanced=self.enhanced, keep_graph=True, must_enhance=True)
        batches = _batches(records, pipeline.CONVERT_WORDS)
        done = pipeline.run(batches, [wanted.stage()], self.threads)
        return list(pipeline.records_of(done, "keep"))


def _batches(records: Records, words: int) -> Iterator[_core.Batch]:
    start = size = 0
    for end, record in enumerate(records, 1):
        size += len(record.words)
        if size >= words or end == len(records):
            yield _core.Batch(records[start:end])
            start, size = end, 0
