"""`treebridge extract`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import click

from .. import _core
from .._adapters.outside import BATCH_WORDS, Outside
from .._extract import COLUMNS, UD, Row, View, flat, stages
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._stages.formats import with_fields
from .._system.files import StrPath
from . import options, streaming
from .job import Job, Render
from .outside import outside_of
from .parsers import END, ParserChoice, outside_parser, own_tokens, parser_options, text_reading
from .sheet import Sheet, json_lines


@dataclass(frozen=True)
class ExtractJob(Job):
    parser: ParserChoice
    conversion: Conversion
    view: View
    as_json: bool
    threads: int | None

    batch_words = pipeline.PARSE_WORDS

    def suffix(self, format: str) -> str:
        return ".jsonl" if self.as_json else ".csv"

    def steps(self, format: str) -> list[pipeline.Step]:
        return [partial(self.parser.parsing_text, stages(self.conversion), self.threads)]

    def renderer(self, format: str) -> Render:
        def rows(batch: _core.Batch) -> Iterator[Row]:
            for record in batch.take():
                fields = record.meta()["fields"]
                for row, _ in _core.extracted(record, self.view):
                    yield with_fields(row if self.as_json else flat(row, self.view), fields)

        if self.as_json:
            return lambda batch: json_lines(rows(batch))
        return Sheet(COLUMNS[self.view], rows)

    def files(self) -> list[StrPath]:
        return [self.parser.name, *self.conversion.files]


@dataclass(frozen=True)
class OutsideExtractJob(ExtractJob):
    outside: Outside

    batch_words = BATCH_WORDS

    def steps(self, format: str) -> list[pipeline.Step]:
        return [self.outside.load(("arcs",)), *stages(self.conversion), _ended]

    def files(self) -> list[StrPath]:
        return [*self.outside.files, *self.conversion.files]


def _ended(batches: pipeline.Batches) -> pipeline.Batches:
    yield from batches
    yield END


@click.command()
@options.files
@click.option(
    "--as",
    "view",
    type=click.Choice(list(COLUMNS)),
    default="predicates",
    show_default=True,
    help="What a row is.",
)
@parser_options
@options.input_language
@outside_parser
@own_tokens
@options.from_scheme
@options.as_json("Write an object for each row, not CSV.")
@streaming.options
def extract(**values: Any) -> None:
    """List who did what to whom: predicates with their arguments, triples, or simple clauses.

    It writes CSV. The column `asserted` says whether the writer vouches for a row. Text is parsed
    first; trees and arcs are converted.

    \b
    Examples:
      treebridge extract --text "Maria bought the house and promised to fix the roof."
      treebridge extract news/ -o events.csv
      treebridge extract --as clauses --text "Ann, a vet, opened the door and fed the cat."
    """
    conversion = UD._replace(source=options.source_of(values))
    reading = text_reading(values)
    shared = (
        ParserChoice.of(values),
        conversion,
        values["view"],
        values["as_json"],
        values["threads"],
    )
    job = ExtractJob(reading, None, *shared)
    if values["parser"]:
        outside = outside_of(values)
        job = OutsideExtractJob(reading._replace(parser=outside.segmenter), None, *shared, outside)
    elif values["own_tokens"]:
        raise click.UsageError("--own-tokens needs --parser spacy or --parser stanza")
    streaming.run(job, values)
