"""`treebridge validate`."""

from __future__ import annotations

import sys
from typing import Any

import click

from .. import _core
from . import options
from .inputs import find_inputs, read_batches, total_size
from .report import Report, counted


@click.command()
@options.files
@options.reading
@options.from_scheme
def validate(**values: Any) -> None:
    """Check trees or dependencies, and name each fault by its line.

    Besides broken brackets, columns and trees, it finds tags and relations that the scheme lacks,
    and traces that have no antecedent.

    \b
    Example:
      treebridge validate corrected.conllu
    """
    inputs = find_inputs(values["files"])
    report = Report(total_bytes=total_size(inputs), every_fault=True)
    for batch in read_batches(inputs, options.reading_of(values), report):
        report.see(batch)
        for faults in _core.label_faults(batch, report.input_format == "conllu"):
            report.counts["faults"] += 1
            for fault in faults:
                report.fault(fault)
    report.finish()
    if report.status == 0:
        click.echo(f"{counted(report.counts['records'], 'record')}, no faults")
    sys.exit(report.status)
