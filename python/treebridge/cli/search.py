"""`treebridge search`."""

from __future__ import annotations

import json
import re
import sys
from dataclasses import dataclass, field
from typing import Any

import click

from .. import _core
from .._stages.bridge import Conversion, head_rules_named
from .._stages.formats import FORMATS
from .._stages.patterns import compiled_pattern
from .._stages.pipeline import Batches, Step
from . import job as jobs
from . import options
from .effects import Run, refused_unless, warned_unless
from .inputs import find_inputs, names_of
from .protection import protect


@dataclass(frozen=True)
class SearchJob(jobs.Job):
    pattern: str
    conversion: Conversion
    head_rules: str | None
    #: `count`, `lines`, `json`, `sentences` or `phrases`.
    output: str

    def steps(self, format: str) -> list[Step]:
        pattern = compiled_pattern(self.pattern, self.conversion.enhanced)
        prepare = self.conversion.to("conllu" if pattern.is_for_dependencies else "ptb").stage()
        finish = self.conversion.to(self.to).stage() if self.to else None
        heads = head_rules_named(self.head_rules or "collins")
        return [pattern.stage(heads, prepare, self.output, finish)]

    def renderer(self, format: str) -> jobs.Render:
        writer = _core.Writer(format, False)

        def render(batch: _core.Batch) -> bytes:
            _, lines = _core.keep_matches(batch)
            return writer.write(batch) if self.to else lines

        return render


@dataclass(frozen=True)
class CountJob(SearchJob):
    as_json: bool
    #: Follows the last batch, and is rendered as the total.
    end: _core.Batch = field(default_factory=lambda: _core.Batch([]))

    def steps(self, format: str) -> list[Step]:
        def ended(batches: Batches) -> Batches:
            yield from batches
            yield self.end

        return [*super().steps(format), ended]

    def renderer(self, format: str) -> jobs.Render:
        totals = {"matches": 0, "sentences": 0}

        def render(batch: _core.Batch) -> bytes:
            if batch is self.end:
                return f"{json.dumps(totals if self.as_json else totals['matches'])}\n".encode()
            totals["matches"] += _core.keep_matches(batch)[0]
            totals["sentences"] += len(batch)
            return b""

        return render


class _Search(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # A pattern may start with a label such as -NONE-, which a space keeps from being options.
        dashed = {f" {arg}": arg for arg in args if re.match("-(NONE|[LR][RSC]B)-", arg)}
        rest = super().parse_args(ctx, [f" {arg}" if f" {arg}" in dashed else arg for arg in args])
        if ctx.params.get("pattern") in dashed:
            ctx.params["pattern"] = dashed[ctx.params["pattern"]]
        return rest


def _uses_arcs(run: Run) -> bool:
    return run.writes_arcs or compiled_pattern(run["pattern"]).is_for_dependencies


def _converts_arcs(run: Run) -> bool:
    for_words = compiled_pattern(run["pattern"]).is_for_dependencies
    return bool(not for_words or run.writes_trees or run["scheme"] or run["head_rules"])


def _uses_heads(run: Run) -> bool:
    shows_heads = not (run["count"] or run["to"] or run["subtrees"])
    makes_arcs = run["scheme"] == "heads" and run.writes_arcs
    for_words = compiled_pattern(run["pattern"]).is_for_dependencies
    return shows_heads or makes_arcs or for_words or "#" in run["pattern"]


@click.command(cls=_Search)
@click.argument("pattern")
@options.files
@options.text
@click.option("--count", is_flag=True, help="Print only the number of matches.")
@options.as_json("Print an object for each match.")
@click.option(
    "--to",
    type=click.Choice(FORMATS),
    help="Write each sentence that has a match, in this format.",
)
@click.option("--subtrees", is_flag=True, help="Write each matching phrase, not its sentence.")
@options.enhanced("Match in the enhanced graph, which is added where it is missing.")
@options.reading
@options.scheme
@options.from_scheme
@options.head_rules("heads")
@options.output
@options.strict
@options.threads
@refused_unless(
    "--enhanced",
    lambda run: compiled_pattern(run["pattern"]).is_for_dependencies and not run["head_rules"],
    "it is for a Semgrex pattern over UD, such as '{} >nsubj {}'",
)
@warned_unless("--scheme", _uses_arcs, "this pattern finds phrases, and no arcs are written")
@warned_unless("--from-scheme", _converts_arcs, "no arcs are converted")
@warned_unless("--head-rules", _uses_heads, "neither the pattern nor the output has heads")
def search(**values: Any) -> None:
    """Find phrases by a Tregex pattern, or words by a Semgrex pattern.

    Each match is a line: file and line, sentence id, offsets, head word and text. Input of the
    other kind is converted first.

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
    if values["subtrees"] and for_words:
        raise click.UsageError("--subtrees writes phrases, and this pattern finds words")
    conversion = Conversion(
        scheme=values["scheme"],
        source=options.source_of(values),
        head_rules=head_rules if for_words or values["scheme"] == "heads" else None,
        enhanced=values["enhanced"],
        keep_graph=True,
        must_enhance=True,
    )
    shared = options.reading_of(values), to, text, conversion, head_rules
    if values["count"]:
        job: SearchJob = CountJob(*shared, "count", values["as_json"])
    elif to:
        job = SearchJob(*shared, "phrases" if values["subtrees"] else "sentences")
    else:
        job = SearchJob(*shared, "json" if values["as_json"] else "lines")
    inputs = find_inputs(values["files"], values["text"])
    protect([*names_of(inputs), *conversion.files, head_rules], values["output"])
    running = jobs.Running(values["threads"], values["strict"])
    sys.exit(jobs.run(job, inputs, running, values["output"]))
