"""`treebridge extract`."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import partial
from typing import Any

import click

from .. import _core
from .._extract import COLUMNS, GRAPH, flat
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._system.files import StrPath
from . import options, streaming
from .job import Job, Render
from .parsers import ParserChoice, parser_options, text_reading
from .spreadsheet import as_csv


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
        return [partial(self.parser.parsing_text, [self.conversion.stage()], self.threads)]

    def renderer(self, format: str) -> Render:
        header = [as_csv([COLUMNS])]

        def render(batch: _core.Batch) -> bytes:
            found = [row for record in batch.take() for row in _core.predicates(record)]
            if self.as_json:
                return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in found).encode()
            return (header.pop() if header else b"") + as_csv(flat(row).values() for row in found)

        return render

    def files(self) -> list[StrPath]:
        return [self.parser.name, *self.conversion.files]


@click.command()
@options.files
@parser_options
@options.from_scheme
@options.as_json("Write an object for each predicate, not CSV.")
@streaming.options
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
