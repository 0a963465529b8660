"""`treebridge extract`."""

from __future__ import annotations

import csv
import io
import itertools
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import click

from .. import _core
from .._extract import COLUMNS, GRAPH, flat
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._system.files import StrPath
from . import options, streaming
from .effects import warned_unless
from .job import Job, Render
from .parsers import ParserChoice, parser_options, text_reading


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula, unless an apostrophe leads it."""
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if is_formula else value


def _csv(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()


@dataclass(frozen=True)
class ExtractJob(Job):
    parser: ParserChoice
    conversion: Conversion
    as_json: bool
    threads: int | None

    batch_words = pipeline.PARSE_WORDS

    def suffix(self, format: str) -> str:
        return ".jsonl" if self.as_json else ".csv"

    def steps(self, format: str) -> list[pipeline.Step]:
        return [self._analysed]

    def _analysed(self, batches: pipeline.Batches) -> pipeline.Batches:
        """The parser is loaded only once some input needs it."""
        for is_text, group in itertools.groupby(batches, lambda batch: batch.holds == ["words"]):
            stages = [self.parser.load().stage(self.parser.max_words, None)] if is_text else []
            yield from pipeline.run(group, [*stages, self.conversion.stage()], self.threads)
        yield _core.Batch([])  # Even no input gives a header.

    def renderer(self, format: str) -> Render:
        header = [_csv([COLUMNS])]

        def render(batch: _core.Batch) -> bytes:
            found = [row for record in batch.take() for row in _core.predicates(record)]
            if self.as_json:
                return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in found).encode()
            return (header.pop() if header else b"") + _csv(flat(row).values() for row in found)

        return render

    def files(self) -> list[StrPath]:
        return [self.parser.name, *self.conversion.files]


@click.command()
@options.files
@parser_options
@options.from_scheme
@options.as_json("Write an object for each predicate, not CSV.")
@streaming.options
@warned_unless(
    "--model --grammar --max-words", lambda run: run.reads("words"), "the input is parsed already"
)
def extract(**values: Any) -> None:
    """List who did what to whom: each predicate with its arguments.

    It writes CSV, a row for each predicate. Text is parsed first; trees and arcs are converted.

    \b
    Examples:
      treebridge extract --text "Maria bought the house and promised to fix the roof."
      treebridge extract news/ -o events.csv
    """
    conversion = GRAPH._replace(source=options.source_of(values))
    shared = ParserChoice.of(values), conversion, values["as_json"], values["threads"]
    streaming.run(ExtractJob(text_reading(values), None, *shared), values)
