"""`treebridge parse`."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import click

from .. import _core
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._stages.pipeline import Step
from .._system.files import StrPath, read_text, shown
from . import options, review, streaming
from .job import Job, Render, format_advice
from .parsers import ParserChoice, outside_parser, own_tokens, parser_options, text_reading

#: Up to this `-k`, sentences are parsed side by side, and each one's trees are held at once.
_HELD_TREES = 500


def _every_parse(parser: _core.Parser, max_words: int) -> Step:
    """Gives each sentence's parses a few at a time: there can be more than memory holds."""
    _core.grammar_of(parser)  # A model that has none is refused before any input is read.

    def step(batches: pipeline.Batches) -> pipeline.Batches:
        for batch in batches:
            for record in batch.take():
                parses = _core.AllParses(parser, record, max_words)
                while some := parses.read(256):
                    yield some

    return step


def _best_parses(parser: _core.Parser, max_words: int, k: int) -> Step:
    """The same for each sentence's `k` best."""

    def step(batches: pipeline.Batches) -> pipeline.Batches:
        for batch in batches:
            for record in batch.take():
                parses = _core.BestParses(parser, record, max_words, k)
                while some := parses.read():
                    yield some

    return step


@dataclass(frozen=True)
class ParseJob(Job):
    parser: ParserChoice
    conversion: Conversion
    k: int | None
    scores: bool
    all: bool
    terms: Path | None = None
    least_sure: int | None = None

    batch_words = pipeline.PARSE_WORDS

    def advice(self, format: str, output: Path | None) -> str | None:
        return format_advice(format, output) or options.scheme_advice(self.conversion, format)

    def steps(self, format: str) -> list[Step]:
        parser, limit = self.parser.load(), self.parser.max_words
        if self.terms:
            parser = parser.with_terms(read_text(self.terms)[0].splitlines())
        conversion = self.conversion.to(format)._replace(own=parser.converter)
        wants_arcs = conversion.arcs or bool(self.least_sure)
        parsing = (
            _every_parse(parser, limit) if self.all else parser.stage(limit, self.k, wants_arcs)
        )
        if self.k and self.k > _HELD_TREES:
            parsing = _best_parses(parser, limit, self.k)
        if not self.least_sure:
            return [parsing, conversion.stage()]
        with_arcs = conversion._replace(arcs=True).stage()
        return [parsing, with_arcs, partial(review.least_sure, self.least_sure)]

    def renderer(self, format: str) -> Render:
        return _core.Writer(format, self.scores).write

    def files(self) -> list[StrPath]:
        return [self.parser.name, *filter(None, [self.terms]), *self.conversion.files]


def _draws(values: dict[str, Any]) -> bool:
    return not (values["to"] or values["output"] or values["output_dir"]) and sys.stdout.isatty()


@click.command()
@options.files
@parser_options
@options.input_language
@outside_parser
@click.option(
    "--via",
    type=click.Choice(["tree", "arcs"]),
    help="Take only this from --parser, and convert it.",
)
@own_tokens
@options.to
@options.scheme
@options.head_rules("--scheme heads")
@options.layers
@options.arc_layers
@click.option("-k", type=options.POSITIVE, metavar="N", help="The N best trees of each sentence.")
@click.option("--all", is_flag=True, help="Every tree that a grammar gives, the best first.")
@click.option("--scores", is_flag=True, help="Put each tree's log probability and a tab before it.")
@click.option(
    "--terms", type=options.FILE, help="Keep each of these, one on a line, as one phrase."
)
@click.option(
    "--least-sure",
    type=options.POSITIVE,
    metavar="N",
    help="Write only the N sentences that are most worth correcting, the worst first.",
)
@streaming.options
def parse(**values: Any) -> None:
    """Parse text into trees or arcs.

    The input is running text, tagged text, JSON Lines, or a treebank whose words are parsed anew.

    \b
    Examples:
      treebridge parse --text "Farmers grew rice. They sold it in town."
      treebridge parse news/ --to conllu --output-dir parsed/
      treebridge parse --parser spacy:fr_core_news_md --text "L'enfant dort."
      treebridge parse --grammar toy.pcfg --tokenized --scores sentences.txt
    """
    conversion = Conversion(
        scheme=values["scheme"], head_rules=values["head_rules"], **options.layers_of(values)
    )
    conversion = conversion._replace(
        enhanced=values["enhanced"], multiword_tokens=values["multiword_tokens"]
    )
    options.check_enhanced(values)
    options.check_layers(conversion, values["to"] or ("json" if _draws(values) else "ptb"))
    choice = ParserChoice.of(values)
    if (files := values["files"]) and not any(map(os.path.lexists, files)) and " " in files[0]:
        raise click.UsageError(f"there is no file {shown(files[0])!r}; give a sentence with --text")
    if values["all"] and values["k"]:
        raise click.UsageError("give -k or --all, not both")
    reading, to, scores = text_reading(values), values["to"], values["scores"]
    if values["least_sure"]:
        options.refuse_if(
            values["all"] or values["k"], "--least-sure", "it is for best trees alone"
        )
        # Brackets have no place for the ids.
        to = to or "conllu"
    options.refuse_if(values["parser"] and values["terms"], "--terms", "it steers our own parsers")
    options.refuse_if(
        values["parser"] and values["least_sure"], "--least-sure", "it is for our own parsers"
    )
    job: Job
    if values["parser"]:
        from .outside import OutsideJob, outside_of

        outside = outside_of(values)
        reading = reading._replace(parser=outside.segmenter)
        job = OutsideJob(reading, to, outside, values["via"], conversion)
    elif values["via"] or values["own_tokens"]:
        raise click.UsageError("--via and --own-tokens need --parser spacy or --parser stanza")
    else:
        own = values["k"], scores, values["all"], values["terms"], values["least_sure"]
        job = ParseJob(reading, to, choice, conversion, *own)
    if _draws(values) and not values["least_sure"]:
        from .screen import ScreenJob

        # A grammar's own symbols have arcs only by the rules that the user names.
        only_tree = choice.grammar and not (conversion.scheme or conversion.head_rules)
        job = ScreenJob(reading, "ptb" if only_tree else "json", job, scores, values["enhanced"])
    streaming.run(job, values)
