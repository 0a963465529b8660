"""`treebridge search`."""

from __future__ import annotations

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import click

from .. import _core
from .._stages.bridge import Conversion, head_rules_named
from .._stages.formats import FORMATS, with_fields
from .._stages.patterns import compiled_pattern
from .._stages.pipeline import Step
from . import job as jobs
from . import options
from .inputs import find_inputs
from .parsers import END, ParserChoice, parser_options, text_reading
from .sheet import Sheet, json_lines
from .spreadsheet import as_csv, without_formulas

#: A table's columns for each named node, with the core's name for each.
_PROPERTIES = {"word": "head", "lemma": "lemma", "tag": "tag", "label": "label", "length": "length"}


@dataclass(frozen=True)
class SearchJob(jobs.Job):
    pattern: str
    conversion: Conversion
    head_rules: str | None
    #: `count`, `lines`, `json`, `table`, `sentences` or `phrases`.
    output: str
    all_bindings: bool
    parser: ParserChoice
    threads: int | None

    def steps(self, format: str) -> list[Step]:
        pattern = compiled_pattern(self.pattern, self.conversion.enhanced)
        prepare = self.conversion.to("conllu" if pattern.is_for_dependencies else "ptb").stage()
        finish = self.conversion.to(self.to).stage() if self.to else None
        if self.output == "table":  # A tree's lemmas are those of its arcs.
            finish = self.conversion.to("conllu").stage()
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

    def columns(self) -> list[str]:
        pattern = compiled_pattern(self.pattern)
        return [
            *("file", "line", "document", "id", "label", "text", "head", "start_char", "end_char"),
            # The marks keep these apart from our own columns.
            *(f"node:{name}" for name in pattern.names),
            *(f"variable:{name}" for name in pattern.variables),
            *("sentence", "left", "right"),
            *(f"{name}.{part}" for name in pattern.names for part in _PROPERTIES),
        ]

    def rows(self, batch: _core.Batch) -> Iterator[dict[str, Any]]:
        columns = self.columns()
        for found in map(json.loads, _core.keep_matches(batch)[1].splitlines()):
            for name, node in found["named"].items():
                found[f"node:{name}"] = node["text"]
                found |= {f"{name}.{part}": node[key] for part, key in _PROPERTIES.items()}
            found |= {f"variable:{name}": own for name, own in found.get("variables", {}).items()}
            yield with_fields({name: found.get(name) for name in columns}, found["fields"])

    def renderer(self, format: str) -> jobs.Render:
        return Sheet(self.columns(), self.rows)


@dataclass(frozen=True)
class GroupJob(TableJob):
    by: tuple[str, ...]
    as_json: bool

    def suffix(self, format: str) -> str:
        return ".jsonl" if self.as_json else ".csv"

    def renderer(self, format: str) -> jobs.Render:
        counts: Counter[tuple[Any, ...]] = Counter()
        known = dict.fromkeys(self.columns())

        def render(batch: _core.Batch) -> bytes:
            for row in self.rows(batch):
                counts[tuple(map(row.get, self.by))] += 1
                known.update(dict.fromkeys(row))
            if batch is not END:
                return b""
            if counts and (unknown := [name for name in self.by if name not in known]):
                raise _core.TreebridgeError(
                    f"there is no column {unknown[0]!r}; give --group-by some of {', '.join(known)}"
                )
            header = *self.by, "matches" if "count" in self.by else "count"
            rows = [(*group, count) for group, count in counts.most_common()]
            if not self.as_json:
                return as_csv([header, *rows])
            return json_lines(dict(zip(header, row, strict=True)) for row in rows)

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
    "--group-by",
    metavar="COLUMN,...",
    help="Count the matches for each value of these columns of --csv, such as v.lemma.",
)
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
    if values["group_by"] is not None and (to or values["count"]):
        raise click.UsageError("--group-by writes counts; leave out --to, --subtrees and --count")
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
    elif values["group_by"] is not None:
        by = tuple(name.strip() for name in values["group_by"].split(","))
        job = GroupJob(*shared, "table", *how, by, values["as_json"])
    elif values["csv"]:
        job = TableJob(*shared, "table", *how)
    elif to:
        job = SearchJob(*shared, "phrases" if values["subtrees"] else "sentences", *how)
    else:
        job = SearchJob(*shared, "json" if values["as_json"] else "lines", *how)
    inputs = find_inputs(values["files"], values["text"], expect_text=True)
    running = jobs.Running(values["threads"], values["strict"])
    sys.exit(jobs.run(job, inputs, running, values["output"]))
