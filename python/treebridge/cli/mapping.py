"""`treebridge mapping`: help to write a mapping from a treebank to UD."""

from __future__ import annotations

import sys
from typing import Any

import click

from .. import _core
from .._stages.mappings import BUNDLED
from . import options
from .inputs import find_inputs, read_batches, total_size
from .job import destination
from .report import Report


@click.group()
def mapping() -> None:
    """Draft or show a mapping, which turns a treebank into UD.

    `treebridge convert --mapping FILE` then converts by it.

    \b
    Example:
      treebridge mapping draft treebank/ -o my.mapping
    """


@mapping.command()
@options.files
@options.text
@options.reading
@options.output
def draft(**values: Any) -> None:
    """List a treebank's labels as rules to complete, with counts and examples.

    \b
    Example:
      treebridge mapping draft treebank/ -o my.mapping
    """
    output = values["output"]
    if output and output.is_file() and output.stat().st_size:
        raise click.UsageError(f"{output} exists, and may hold your rules; name another file")
    inputs, survey = find_inputs(values["files"], values["text"]), _core.Survey()
    report = Report(total_bytes=total_size(inputs))
    for batch in read_batches(inputs, options.reading_of(values), report):
        report.see(batch)
        survey.add(batch)
    report.finish()
    if not (text := survey.draft()):
        raise _core.TreebridgeError("the input has no trees; give a treebank of phrases")
    with destination(output) as file:
        file.write(text.encode())
    sys.exit(report.status)


@mapping.command()
@click.argument("name", type=click.Choice(BUNDLED))
def show(name: str) -> None:
    """Print a bundled mapping, to read it or to copy rules from it.

    \b
    Example:
      treebridge mapping show alpino
    """
    click.echo(_core.BUNDLED_MAPPINGS[name], nl=False)
