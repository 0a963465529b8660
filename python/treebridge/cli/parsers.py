"""The options that choose a parser and say how its input is read, and loading that parser."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from .. import _core
from .._adapters import LIBRARIES
from .._stages import pipeline
from .._stages.languages import default_model, for_language
from .._stages.models import BUNDLED, DEFAULT, library, loaded, names_model, source_named
from .._stages.pipeline import Reading
from .._system.files import shown, version_of
from . import options
from .report import say

if TYPE_CHECKING:
    from .._grammar import Grammar

#: Follows the last batch of a run that was not stopped.
END = _core.Batch([])

outside_parser = click.option(
    "--parser",
    metavar="spacy|stanza[:MODEL]",
    shell_complete=options.completing(LIBRARIES),
    help="Parse with spaCy or Stanza. MODEL is a name or a folder.",
)
own_tokens = click.option(
    "--own-tokens", is_flag=True, help="Let spaCy or Stanza split each sentence into words."
)
#: Their values go to `ParserChoice.of` and `text_reading`.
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
        "--id-field", metavar="NAME", help="In JSON or a table, a document's id.  [default: id]"
    ),
    click.option(
        "--text-field", metavar="NAME", help="In JSON or a table, its text.  [default: text]"
    ),
    options.reading,
)


class ParserChoice(NamedTuple):
    model: str | None
    grammar: str | None
    ignore_case: bool
    max_words: int
    language: str | None = None

    @classmethod
    def of(cls, values: dict[str, Any]) -> ParserChoice:
        choice = cls(*(values[name] for name in ("model", "grammar", "ignore_case", "max_words")))
        choice = choice._replace(language=values.get("language"))
        if choice.model and choice.grammar:
            raise click.UsageError("give --model or --grammar, not both")
        if choice.ignore_case and not choice.grammar:
            raise click.UsageError("--ignore-case needs --grammar; models take any case")
        return choice

    @property
    def name(self) -> str:
        return self.grammar or self.model or default_model(self.language)

    def load(self) -> _core.Parser:
        return for_language(_load(self, version_of(self.name)), self.language)

    def parsing_text(
        self, stages: Sequence[_core.Stage], threads: int | None, batches: pipeline.Batches
    ) -> pipeline.Batches:
        """Runs the stages, after the parser for input that needs it. Only then is that loaded.

        `END` follows, so that even no input gives a table its header.
        """
        for is_text, group in itertools.groupby(batches, lambda batch: batch.holds == ["words"]):
            parsing = [self.load().stage(self.max_words, None)] if is_text else []
            yield from pipeline.run(group, [*parsing, *stages], threads)
        yield END


@lru_cache(maxsize=1)
def _load(choice: ParserChoice, version: object) -> _core.Parser:
    """Cached, so that a run over many files loads once in each process."""
    if choice.model and choice.model.endswith((".cfg", ".pcfg")) and not names_model(choice.model):
        raise _core.ModelError(f"{shown(choice.model)}: this is no model; give it with --grammar")
    if choice.grammar is None or names_model(choice.grammar):
        return loaded(source_named(choice.name))
    return _core.Parser.of_grammar(
        read_grammar(choice.grammar)._grammar, choice.ignore_case, library()
    )


def read_grammar(path: str, encoding: str | None = None) -> Grammar:
    """The grammar of a text file, whose notes are told."""
    from .._grammar import Grammar

    grammar = Grammar.load(path, encoding=encoding)
    for note in grammar.notes:
        say(f"note: {shown(path)}: {note}")
    return grammar


def text_reading(values: dict[str, Any]) -> Reading:
    """How to read input that is to be parsed, from the values of `parser_options`."""
    fields = {name: values[name] for name in ("id_field", "text_field") if values[name]}
    implied = "tokenized" if values["tokenized"] else None
    named = "columns" if values["columns"] else implied or values["from_"]
    has_fields = named in (None, "jsonl", "csv", "tsv")
    if (fields and not has_fields) or (implied and values["from_"] not in (None, implied)):
        raise click.UsageError(
            "--tokenized, --from and the documents' fields name different formats"
        )
    if values["model"] or not values.get("parser"):
        fields["parser"] = ParserChoice.of(values).load
    return options.reading_of(values, format=implied or values["from_"], expect_text=True, **fields)
