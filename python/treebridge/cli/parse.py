"""`treebridge parse`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import click

from .. import _core, _pipeline
from .._bridge import SCHEMES, Conversion
from .._files import explained, shown
from .._grammar import Grammar
from .._parser import BUNDLED, DEFAULT, Parser
from .._pipeline import Reading, Step
from . import options
from .job import Job, Render
from .outside import adapted, outside_options
from .report import say

#: The options that choose our parser and say how text is read. Other commands take them too.
parser_options = options.combined(
    options.text,
    click.option("--tokenized", is_flag=True, help="One sentence a line, split at spaces."),
    click.option(
        "--model",
        metavar="NAME|FILE",
        shell_complete=options.completing(BUNDLED),
        help=f"{' or '.join(BUNDLED)}, or a file from `train parser`.  [default: {DEFAULT}]",
    ),
    click.option(
        "--grammar",
        type=click.Path(readable=False),
        metavar="FILE",
        help="Parse exactly with a CFG or PCFG in NLTK's text format.",
    ),
    click.option("--ignore-case", is_flag=True, help="Match --grammar's words in any case."),
    options.max_words(_core.MAX_PARSE_WORDS),
    click.option(
        "--id-field", metavar="NAME", help="In JSON Lines, a document's id.  [default: id]"
    ),
    click.option("--text-field", metavar="NAME", help="In JSON Lines, its text.  [default: text]"),
    options.reading,
)


@dataclass(frozen=True)
class ParserChoice:
    model: str | None
    grammar: str | None
    ignore_case: bool
    max_words: int

    @classmethod
    def of(cls, values: dict[str, Any]) -> ParserChoice:
        choice = cls(*(values[name] for name in ("model", "grammar", "ignore_case", "max_words")))
        if choice.model and choice.grammar:
            raise click.UsageError("give --model or --grammar, not both")
        if choice.ignore_case and not choice.grammar:
            raise click.UsageError("--ignore-case needs --grammar; models take any case")
        return choice

    def load(self) -> Parser:
        name = self.grammar or self.model or DEFAULT
        return _load(self, os.stat(name).st_mtime_ns if os.path.exists(name) else None)


@lru_cache(maxsize=1)
def _load(choice: ParserChoice, version: object) -> Parser:
    """Cached, so that a run over many files loads once in each process."""
    if choice.grammar is None:
        return Parser.load(choice.model or DEFAULT, max_words=choice.max_words)
    if names_model(choice.grammar):
        return Parser.load(choice.grammar, max_words=choice.max_words)
    grammar = Grammar.load(choice.grammar)
    for note in grammar.notes:
        say(f"note: {shown(choice.grammar)}: {note}")
    return Parser(grammar, ignore_case=choice.ignore_case, max_words=choice.max_words)


def names_model(name: str) -> bool:
    """Whether a GRAMMAR argument is a trained model, and not grammar text."""
    if name in BUNDLED:
        return True
    if not os.path.isfile(name):  # A pipe can be read only once.
        return False
    with explained(name, "read"), open(name, "rb") as file:
        return file.read(len(_core.MODEL_MAGIC)) == _core.MODEL_MAGIC


def text_reading(values: dict[str, Any]) -> Reading:
    """How to read input that is to be parsed, from the values of `parser_options`."""
    fields = {name: values[name] for name in ("id_field", "text_field") if values[name]}
    implied = "tokenized" if values["tokenized"] else "jsonl" if fields else None
    if (values["tokenized"] and fields) or (implied and values["from_"] not in (None, implied)):
        raise click.UsageError("--tokenized, --from and the JSON fields name different formats")
    return options.reading_of(values, format=implied or values["from_"], expect_text=True, **fields)


def every_parse(parser: Parser) -> Step:
    """Gives each sentence's parses a few at a time: there can be more than memory holds."""
    _core.grammar_of(parser._parser)

    def step(batches: _pipeline.Batches) -> _pipeline.Batches:
        for batch in batches:
            for record in batch.take():
                parses = _core.AllParses(parser._parser, record, parser._max_words)
                while some := parses.read(256):
                    yield some

    return step


@dataclass(frozen=True)
class ParseJob(Job):
    parser: ParserChoice
    conversion: Conversion
    k: int | None
    scores: bool
    all: bool = False

    batch_words = _pipeline.PARSE_WORDS

    def steps(self, format: str) -> list[Step]:
        parser = self.parser.load()
        parsing = every_parse(parser) if self.all else parser._stage(self.k)
        return [parsing, self.conversion.to(format).stage()]

    def renderer(self, format: str) -> Render:
        return _core.Writer(format, self.scores).write

    def files(self) -> list[str | os.PathLike[str]]:
        named = (
            self.parser.model,
            self.parser.grammar,
            self.conversion.scheme,
            self.conversion.head_rules,
        )
        return [name for name in named if name and name not in SCHEMES]


@click.command()
@options.files
@parser_options
@outside_options
@options.to
@options.scheme
@options.head_rules
@click.option("-k", type=options.POSITIVE, metavar="N", help="The N best trees of each sentence.")
@click.option("--all", is_flag=True, help="Every tree that a grammar gives, the best first.")
@click.option("--scores", is_flag=True, help="Put each tree's log probability and a tab before it.")
@options.running
def parse(**values: Any) -> None:
    """Parse text into trees or arcs.

    The input is running text, tagged text, JSON Lines, or a treebank whose words are parsed anew.

    \b
    Examples:
      treebridge parse --text "Farmers grew rice. They sold it in town."
      treebridge parse news/ --to conllu --output-dir parsed/
      treebridge parse --grammar toy.pcfg --tokenized --scores sentences.txt
    """
    conversion = Conversion(scheme=values["scheme"], head_rules=values["head_rules"])
    choice = ParserChoice.of(values)
    if values["all"] and values["k"]:
        raise click.UsageError("give -k or --all, not both")
    job = ParseJob(
        text_reading(values),
        values["to"],
        choice,
        conversion,
        values["k"],
        values["scores"],
        values["all"],
    )
    options.run(adapted(job, conversion, values), values)
