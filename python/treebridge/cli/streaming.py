"""The options that say where a job's results go and how it is run."""

from __future__ import annotations

import sys
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import click

from . import job as jobs
from .inputs import find_inputs
from .options import FILE, combined, output, strict, threads

#: Their values go to `run`.
options = combined(
    output,
    click.option(
        "--output-dir",
        type=click.Path(file_okay=False, path_type=Path),
        help="Write one file for each input. A rerun skips those that are finished.",
    ),
    strict,
    click.option("--rejects", type=FILE, help="Keep the faulty records here, as they were."),
    threads,
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Share --output-dir's files among Dask workers: a scheduler's address, or local.",
    ),
)


def run(job: jobs.Job, values: dict[str, Any]) -> NoReturn:
    """Run the job as the `options` say, and exit."""
    inputs = find_inputs(values["files"], values.get("text"), job.reading.expect_text)
    how = jobs.Running(values["threads"], values["strict"])
    file, folder, rejects = values["output"], values["output_dir"], values["rejects"]
    if file and folder:
        raise click.UsageError("give -o or --output-dir, not both")
    if values["scheduler"] and not folder:
        raise click.UsageError("--scheduler writes one file for each input; add --output-dir")
    if not folder:
        sys.exit(jobs.run(job, inputs, how, file, rejects))
    from . import shards

    mapper = None
    if values["scheduler"]:
        from .cluster import on_dask

        mapper = partial(on_dask, values["scheduler"])
    sys.exit(shards.run(job, inputs, how, folder, rejects, mapper))
