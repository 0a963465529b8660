"""`treebridge edit`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from .. import _core
from .._stages.bridge import Conversion, head_rules_named
from .._stages.formats import REGISTRY
from .._stages.patterns import compiled_rule
from .._stages.pipeline import Step
from .._system.files import StrPath, read_text, shown
from . import options, streaming
from .job import Job, Render, format_advice
from .report import say

#: For each format that is only read, the written one that holds most of it.
_NEAREST = {"alpino": "tigerxml", "sinica": "export", "corenlp": "json"}


def _bracket_style(raw: str) -> str:
    """The three styles of brackets have one reader, so a tree's text must tell them apart."""
    leaves = re.findall(r"\s([^\s()]+)\s*\)", raw)
    if leaves and all(re.match(r"\d+=.", leaf) for leaf in leaves):
        return "discbracket"
    return "pretty" if re.search(r"[(\[].*[\r\n]\s*[(\[]", raw) else "ptb"


@dataclass(frozen=True)
class EditJob(Job):
    #: A script file and its text, or else a pattern and its operations.
    file: Path | None
    rules: tuple[str, ...]
    head_rules: str | None

    def script(self) -> _core.Script:
        if self.file:
            return _core.Script(self.rules[0], shown(self.file))
        return compiled_rule(*self.rules)

    def format_after(self, first: _core.Batch, read_as: str | None) -> str:
        if first.kind == "arcs":
            raise _core.TreebridgeError(
                "this input has dependencies, and an edit changes phrases; turn it into trees with "
                "`treebridge convert`"
            )
        if self.to or read_as is None:
            return self.to or "ptb"
        if read_as == "ptb":
            return _bracket_style(first.first_raw or "")
        if REGISTRY[read_as].is_written:
            return read_as
        nearest = _NEAREST.get(read_as, "ptb")
        say(f"note: {read_as} can only be read, so this writes {nearest}; choose another with --to")
        return nearest

    def advice(self, format: str, output: Path | None) -> str | None:
        return format_advice("ptb" if format == "pretty" else format, output)

    def steps(self, format: str) -> list[Step]:
        conversion = Conversion().to(format)
        if not self.to:  # Brackets number the words of a tree with gaps, so nothing need be lifted.
            conversion = conversion._replace(discontinuous=True)
        heads = head_rules_named(self.head_rules or "collins")
        return [self.script().stage(heads, conversion.stage())]

    def renderer(self, format: str) -> Render:
        write = super().renderer(format)

        def render(batch: _core.Batch) -> bytes:
            _core.keep_edited(batch)
            return write(batch)

        return render

    def files(self) -> list[StrPath]:
        return [name for name in (self.file, self.head_rules) if name]


@click.command()
@options.files
@click.option("--match", metavar="PATTERN", help="The Tregex pattern that names the nodes.")
@click.option(
    "--do", metavar="OPERATION", multiple=True, help="What to do at each match. It may be repeated."
)
@click.option("--script", type=options.FILE, help="Take the rules from a Tsurgeon script.")
@options.text
@options.reading
@options.to
@options.head_rules("<# and the like")
@streaming.options
def edit(**values: Any) -> None:
    """Change trees or arcs by Tsurgeon's or Ssurgeon's operations.

    A rule is applied for as long as its pattern matches. Trees are written in the format that they
    were read in.

    \b
    Examples:
      treebridge edit treebank.mrg --match '-NONE-=t' --do 'prune t'
      treebridge edit treebank/ --script corrections.tsurgeon --output-dir corrected

    \b
    Operations:
      delete A...   prune A...      remove; prune also what that leaves empty
      excise A B                    put B's children in A's place
      relabel A NP                  also /any text/ and /expression/replacement/
      insert (X x) PLACE            also a copy of a named node
      move A PLACE                  moveprune also prunes what that leaves empty
      replace A (X x)               also by a copy of a named node
      adjoin (X (Y y) Z@) A         adjoinH keeps A as the top, adjoinF as the foot
      createSubtree X A B           put a phrase around the sisters from A to B
      coindex A B...                give them one new index
      if exists A OPERATION         also "if not exists"
    A PLACE is $+ B (before B), $- B (after B), >1 B (first child) or >-1 B (last).
    """
    file, pattern, operations = values["script"], values["match"], values["do"]
    if file and (pattern is not None or operations):
        raise click.UsageError("give --script, or --match with --do, not both")
    if not file and (pattern is None or not operations):
        raise click.UsageError("give --match PATTERN with --do OPERATION, or --script FILE")
    rules = pattern, *operations
    if file:
        text, notes = read_text(file)
        rules = (text,)
        for note in notes:
            say(f"warning: {note}")
    reading = options.reading_of(values, keep_raw=True)
    job = EditJob(reading, values["to"], file, rules, values["head_rules"])
    job.script()  # A fault in it is told before any input is read.
    streaming.run(job, values)
