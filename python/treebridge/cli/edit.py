"""`treebridge edit`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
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
from .inputs import Input
from .job import Job, Render, Running
from .report import Report, say
from .splicing import Splicer

#: The formats of which several files, one after another, are no file.
_XML = "tigerxml", "ancora", "perseus"


@dataclass(frozen=True)
class EditJob(Job):
    """Writes the edited records anew, in the format of `--to`."""

    #: A script file and its text, or else a pattern and its operations.
    file: Path | None
    rules: tuple[str, ...]
    head_rules: str | None

    def script(self) -> _core.Script:
        if self.file:
            return _core.Script(self.rules[0], shown(self.file))
        return compiled_rule(*self.rules)

    def format_after(self, first: _core.Batch, read_as: str | None) -> str:
        for_arcs = self.script().is_for_dependencies
        if first.kind and ("arcs" if for_arcs else "tree") not in first.holds:
            kind, example = (
                ("dependencies", "NP < PP=p") if for_arcs else ("phrases", "{} >obj=e {}")
            )
            raise _core.TreebridgeError(
                f"this rule edits {kind}, and the input has none; use `treebridge convert` or "
                f"`treebridge parse` first, or write a pattern such as {example!r}"
            )
        return self.to or read_as or "ptb"

    def steps(self, format: str) -> list[Step]:
        heads = head_rules_named(self.head_rules or "collins")
        if self.to:
            return [self.script().stage(heads, Conversion().to(format).stage())]
        finish = Conversion().to(format)._replace(discontinuous=True).stage()
        return [self.script().stage(heads, finish, format)]

    def renderer(self, format: str) -> Render:
        write = super().renderer(format)

        def render(batch: _core.Batch) -> bytes:
            _core.keep_edited(batch)
            return write(batch)

        return render

    def files(self) -> list[StrPath]:
        return [name for name in (self.file, self.head_rules) if name]


@dataclass(frozen=True)
class InPlaceJob(EditJob):
    """Copies each input, and changes only the text of the records that a rule touches."""

    #: That of the one input which is being copied.
    splicer: Splicer | None = None

    def suffix(self, format: str) -> str:
        return next(iter(REGISTRY[format].suffixes), ".xml")

    def frame(self, format: str) -> tuple[str, str]:
        return "", ""

    def renderer(self, format: str) -> Render:
        splicer = self.splicer
        assert splicer
        return lambda batch: splicer.spliced(_core.edited_texts(batch))

    def outputs(
        self, inputs: Sequence[Input], running: Running, report: Report
    ) -> tuple[str, Iterator[bytes]]:
        def copied(source: Input) -> tuple[str, Splicer, Iterator[bytes]]:
            splicer = Splicer(
                "--text" if source.text is not None else shown(source.path or "stdin")
            )
            job = replace(self, splicer=splicer)
            format, pieces = Job.outputs(job, [source._replace(copier=splicer)], running, report)
            return format, splicer, splicer.with_rest(pieces)

        first = copied(inputs[0])
        if len(inputs) == 1 and inputs[0].text is None:
            return first[0], first[2]

        def joined() -> Iterator[bytes]:
            records = 0
            for format, splicer, pieces in itertools.chain([first], map(copied, inputs[1:])):
                if len(inputs) > 1 and (format != first[0] or format in _XML):
                    raise _core.TreebridgeError(
                        f"{splicer.name}: this file cannot share an output with the others and "
                        "stay as it is; give --output-dir, or name a format with --to"
                    )
                yield from splicer.as_whole_lines(pieces, blank=REGISTRY[format].holds == "arcs")
                records, report.counts["records"] = records + report.counts["records"], 0
            report.counts["records"] = records

        return first[0], joined()


@click.command()
@options.files
@click.option("--match", metavar="PATTERN", help="The Tregex or Semgrex pattern that names nodes.")
@click.option(
    "--do", metavar="OPERATION", multiple=True, help="What to do at each match. It may be repeated."
)
@click.option("--script", type=options.FILE, help="Take the rules from a script.")
@options.text
@options.reading
@options.to
@options.head_rules("<# and the like")
@streaming.options
def edit(**values: Any) -> None:
    """Change trees or arcs by Tsurgeon's or Ssurgeon's operations.

    A rule is applied for as long as its pattern matches. The output is the input with only the
    edits in it, unless --to names a format.

    \b
    Examples:
      treebridge edit treebank.mrg --match '-NONE-=t' --do 'prune t'
      treebridge edit treebank/ --script corrections.tsurgeon --output-dir corrected
      treebridge edit a.conllu --match '{} >dobj=e {}' --do 'relabelNamedEdge -edge e -reln obj'

    \b
    Operations on dependencies:
      relabelNamedEdge -edge E -reln R    reattachNamedEdge -edge E -gov A -dep B
      addEdge -gov A -dep B -reln R       removeNamedEdge -edge E
      editNode -node A -lemma L           addDep -gov A -reln R -word W
      delete -node A                      and others, which the manual lists

    \b
    Operations on phrases:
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
    kind = EditJob if values["to"] else InPlaceJob
    job = kind(reading, values["to"], file, rules, values["head_rules"])
    job.script()  # A fault in it is told before any input is read.
    streaming.run(job, values)
