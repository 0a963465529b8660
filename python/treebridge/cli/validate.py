"""`treebridge validate`."""

from __future__ import annotations

import sys
from typing import Any

import click

from . import options
from .inputs import find_inputs, read_batches, total_size
from .report import Report, counted


@click.command()
@options.files
@options.reading
@options.from_scheme
def validate(**values: Any) -> None:
    """Check trees or dependencies, and name each fault by its line.

    \b
    Example:
      treebridge validate corrected.conllu
    """
    inputs = find_inputs(values["files"])
    report = Report(total_bytes=total_size(inputs), every_fault=True)
    for batch in read_batches(inputs, options.reading_of(values), report):
        report.see(batch)
    report.finish()
    if report.status == 0:
        click.echo(f"{counted(report.counts['records'], 'record')}, no faults")
    sys.exit(report.status)
