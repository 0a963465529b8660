"""`treebridge search`."""

from __future__ import annotations

import json
import re
import sys
from dataclasses import dataclass
from functools import partial
from typing import Any

import click

from .. import _core
from .._stages.bridge import Conversion, head_rules_named
from .._stages.formats import FORMATS
from .._stages.patterns import compiled_pattern
from .._stages.pipeline import Step
from . import job as jobs
from . import options
from .inputs import find_inputs
from .parsers import END, ParserChoice, parser_options, text_reading
from .spreadsheet import as_csv, without_formulas


@dataclass(frozen=True)
class SearchJob(jobs.Job):
    pattern: str
    conversion: Conversion
    head_rules: str | None
    #: `count`, `lines`, `json`, `sentences` or `phrases`.
    output: str
    all_bindings: bool
    parser: ParserChoice
    threads: int | None

    def steps(self, format: str) -> list[Step]:
        pattern = compiled_pattern(self.pattern, self.conversion.enhanced)
        prepare = self.conversion.to("conllu" if pattern.is_for_dependencies else "ptb").stage()
        finish = self.conversion.to(self.to).stage() if self.to else None
        heads = head_rules_named(self.head_rules or "collins")
        stage = pattern.stage(heads, prepare, self.output, finish, self.all_bindings)
        return [partial(self.parser.parsing_text, [stage], self.threads)]

    def renderer(self, format: str) -> jobs.Render:
        writer = _core.Writer(format, False)

        def render(batch: _core.Batch) -> bytes:
            _, lines = _core.keep_matches(batch)
            if self.to:
                return writer.write(batch)
            return without_formulas(lines) if self.output == "lines" else lines

        return render


@dataclass(frozen=True)
class CountJob(SearchJob):
    as_json: bool

    def renderer(self, format: str) -> jobs.Render:
        totals = {"matches": 0, "sentences": 0}

        def render(batch: _core.Batch) -> bytes:
            if batch is END:
                return f"{json.dumps(totals if self.as_json else totals['matches'])}\n".encode()
            totals["matches"] += _core.keep_matches(batch)[0]
            totals["sentences"] += len(batch)
            return b""

        return render


@dataclass(frozen=True)
class TableJob(SearchJob):
    def suffix(self, format: str) -> str:
        return ".csv"

    def renderer(self, format: str) -> jobs.Render:
        pattern = compiled_pattern(self.pattern)
        own = "file", "line", "document", "id", "label", "text", "head", "start_char", "end_char"
        # The marks keep these apart from our own columns.
        bound = [
            *(f"node:{n}" for n in pattern.names),
            *(f"variable:{n}" for n in pattern.variables),
        ]
        header = [as_csv([[*own, *bound, "sentence"]])]

        def row(found: dict[str, Any]) -> list[object]:
            nodes = (found["named"].get(name, {}).get("text") for name in pattern.names)
            values = (found["variables"].get(name) for name in pattern.variables)
            return [*map(found.get, own), *nodes, *values, found["sentence"]]

        def render(batch: _core.Batch) -> bytes:
            matches = map(json.loads, _core.keep_matches(batch)[1].splitlines())
            return (header.pop() if header else b"") + as_csv(map(row, matches))

        return render


class _Search(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # A pattern may start with a label such as -NONE-, which a space keeps from being options.
        dashed = {f" {arg}": arg for arg in args if re.match("-(NONE|[LR][RSC]B)-", arg)}
        rest = super().parse_args(ctx, [f" {arg}" if f" {arg}" in dashed else arg for arg in args])
        if ctx.params.get("pattern") in dashed:
            ctx.params["pattern"] = dashed[ctx.params["pattern"]]
        return rest


@click.command(cls=_Search)
@click.argument("pattern")
@options.files
@click.option("--count", is_flag=True, help="Print only the number of matches.")
@options.as_json("Print an object for each match.")
@click.option("--csv", is_flag=True, help="Print a table with a row for each match.")
@click.option(
    "--all-bindings", is_flag=True, help="Match a node once for each way to give out the names."
)
@click.option(
    "--to",
    type=click.Choice(FORMATS),
    help="Write each sentence that has a match, in this format.",
)
@click.option("--subtrees", is_flag=True, help="Write each matching phrase, not its sentence.")
@options.enhanced("Match in the enhanced graph, which is added where it is missing.")
@parser_options
@options.scheme
@options.from_scheme
@options.head_rules("heads")
@options.output
@options.strict
@options.threads
def search(**values: Any) -> None:
    """Find phrases by a Tregex pattern, or words by a Semgrex pattern.

    Each match is a line: file and line, sentence id, offsets, head word and text. Input of the
    other kind is converted first, and text is parsed.

    \b
    Examples:
      treebridge search 'NP < PP !<< SBAR' treebank.mrg
      treebridge search '{tag:/VB.*/} >nsubj {} !>obj {}' treebank.conllu --count

    \b
    Phrases:  NP  NP|VP  /^NN/  ","  __  @NP  !NP  _ROOT_
      < > << >>           parent, child, ancestor, descendant of
      <, <- <2 <-2 <: <#  has as first, last, nth, only, head child (also with >)
      <<, <<- <<: <<#     the same at any depth (also with >>)
      . , .. ,,           just before, just after, before, after
      $ $. $, $.. $,,     sister of, in that place (also $+ $- $++ $--)
      <+(X) >+(X) .+(X) ,+(X)   through a chain of X
      == <=               is; is or is the parent of
      <... { A ; B }      has exactly these children
      <<< <<<2 <<<-1 :    has as a leaf, or as that leaf; is in one tree with
      /-(.)$/#1%x         a group that is the same wherever x is
    Words:  {}  {$}  {word:dog;tag:/NN.*/}  also lemma, upos, idx, feature
      >rel <rel >>rel <<rel     governor, dependent, ancestor, descendant of
      >++ >-- <++ <-- >+ >- <+ <-   with the other word on that side
      . - .. --  $+ $- $++ $--  ==  order; sisters; is
    Both:  ! not, ? optional, | or, & and, [ ] and ( ) group, =name, ~name
    """
    text, head_rules = values["pattern"], values["head_rules"]
    for_words = compiled_pattern(text).is_for_dependencies
    to = values["to"] or ("ptb" if values["subtrees"] else None)
    if to and (values["count"] or values["as_json"]):
        raise click.UsageError("--to and --subtrees write trees; leave out --count and --json")
    if values["csv"] and (to or values["count"] or values["as_json"]):
        raise click.UsageError(
            "--csv writes a table; leave out --to, --subtrees, --count and --json"
        )
    if values["subtrees"] and for_words:
        raise click.UsageError("--subtrees writes phrases, and this pattern finds words")
    options.check_enhanced(values | {"head_rules": head_rules if for_words else None})
    options.refuse_if(
        values["enhanced"] and not for_words, "--enhanced", "it is for a Semgrex pattern"
    )
    conversion = Conversion(
        scheme=values["scheme"],
        source=options.source_of(values),
        head_rules=head_rules if for_words or values["scheme"] == "heads" else None,
        enhanced=values["enhanced"],
        keep_graph=True,
        must_enhance=True,
    )
    reading = text_reading(values)._replace(prefer_trees=True)
    parser = ParserChoice.of(values)
    shared, how = (
        (reading, to, text, conversion, head_rules),
        (values["all_bindings"], parser, values["threads"]),
    )
    if values["count"]:
        job: SearchJob = CountJob(*shared, "count", *how, values["as_json"])
    elif values["csv"]:
        job = TableJob(*shared, "json", *how)
    elif to:
        job = SearchJob(*shared, "phrases" if values["subtrees"] else "sentences", *how)
    else:
        job = SearchJob(*shared, "json" if values["as_json"] else "lines", *how)
    inputs = find_inputs(values["files"], values["text"], expect_text=True)
    running = jobs.Running(values["threads"], values["strict"])
    sys.exit(jobs.run(job, inputs, running, values["output"]))
