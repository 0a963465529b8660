"""`treebridge measure`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import click

from .. import _core
from .._measure.patterns import BUILT_IN, read_patterns
from .._measure.table import COUNTS, Row, Table
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._system.files import StrPath
from . import options, streaming
from .job import Job, Render
from .parsers import END, ParserChoice, parser_options, text_reading
from .report import say
from .sheet import Sheet, json_lines


@dataclass(frozen=True)
class MeasureJob(Job):
    parser: ParserChoice
    conversion: Conversion
    by: str
    patterns: dict[str, str]
    pattern_file: StrPath | None
    as_json: bool
    threads: int | None

    batch_words = pipeline.PARSE_WORDS
    if_empty = "it has no sentence, so it gets no row"

    def suffix(self, format: str) -> str:
        return ".jsonl" if self.as_json else ".csv"

    def steps(self, format: str) -> list[pipeline.Step]:
        stages = Table(self.by, self.patterns).stages(self.conversion)
        return [partial(self.parser.parsing_text, stages, self.threads)]

    def renderer(self, format: str) -> Render:
        table = Table(self.by, self.patterns, lambda warning: say(f"warning: {warning}"))

        def rows(batch: _core.Batch) -> Iterator[Row]:
            return table.end() if batch is END else table.add(batch.take())

        if self.as_json:
            return lambda batch: json_lines(rows(batch))
        return Sheet(table.columns, rows)

    def files(self) -> list[StrPath]:
        return [self.parser.name, *self.conversion.files, *filter(None, [self.pattern_file])]


def _print_patterns(context: click.Context, option: click.Parameter, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        click.echo(BUILT_IN.read_text("utf-8"), nl=False)
        context.exit()


@click.command()
@options.files
@click.option(
    "--by",
    type=click.Choice(["document", "sentence"]),
    default="document",
    help="What a row is.  [default: document]",
)
@click.option(
    "--patterns",
    type=options.FILE,
    help="Count these too. Each line is NAME = PATTERN, in Tregex or Semgrex.",
)
@click.option(
    "--show-patterns",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_patterns,
    help="Print the patterns that define the counts, and exit.",
)
@options.as_json("Write an object for each row, not CSV.")
@parser_options
@options.from_scheme
@streaming.options
def measure(**values: Any) -> None:
    """Measure syntactic complexity: clauses, T-units, depth and more.

    It writes CSV, a row for each document, with the nine counts and 14 ratios of Lu (2010), and the
    mean dependency distance, Yngve depth and tree height. Text is parsed first.

    \b
    Examples:
      treebridge measure essays/ -o complexity.csv
      treebridge measure treebank.mrg --by sentence --patterns mine.txt
    """
    file = values["patterns"]
    patterns, notes = read_patterns(file) if file else ({}, [])
    for note in notes:
        say(f"warning: {note}")
    if replaced := [name for name in patterns if name in COUNTS]:
        say(f"note: your patterns replace the built-in ones for {', '.join(replaced)}")
    parser, conversion = ParserChoice.of(values), Conversion(source=options.source_of(values))
    own = values["by"], patterns, file, values["as_json"], values["threads"]
    job = MeasureJob(text_reading(values), None, parser, conversion, *own)
    streaming.run(job, values)
