"""Options that several commands share."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import click

from .. import _core
from .._bridge import FORMATS, HEAD_TABLES, SCHEMES, scheme_named
from .._pipeline import Reading
from . import job as jobs
from .inputs import find_inputs

Command = TypeVar("Command", bound=Callable[..., Any])
Decorator = Callable[[Any], Any]

POSITIVE = click.IntRange(min=1, max=sys.maxsize // 8)
FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


def combined(*decorators: Decorator) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def completing(names: Sequence[str]) -> Callable[[Any, Any, str], list[Any]]:
    """Shell completion for an option that takes one of the names or a file."""

    def complete(context: Any, parameter: Any, start: str) -> list[Any]:
        from click.shell_completion import CompletionItem

        found = [CompletionItem(name) for name in names if name.startswith(start)]
        return found or [CompletionItem(start, type="file")]

    return complete


def max_words(default: int) -> Decorator:
    return click.option(
        "--max-words",
        type=POSITIVE,
        metavar="N",
        default=default,
        help=f"Refuse longer sentences.  [default: {default}]",
    )


files = click.argument("files", nargs=-1, metavar="[FILE]...", type=click.Path(readable=False))
text = click.option("--text", metavar="TEXT", help="Take the input from here.")
output = click.option("-o", "--output", type=FILE, help="Write here, replacing it only when done.")
threads = click.option(
    "--threads", type=click.IntRange(1, 4096), metavar="N", help="[default: all cores]"
)
to = click.option("--to", type=click.Choice(FORMATS), help="The output's format.")
scheme = click.option(
    "--scheme",
    metavar="SCHEME",
    shell_complete=completing(SCHEMES),
    help="The arcs to write: ud (the default), stanford, spacy, heads, or a converter file.",
)
head_rules = click.option(
    "--head-rules",
    metavar="NAME|FILE",
    shell_complete=completing(HEAD_TABLES),
    help="The table for --scheme heads: collins (the default), ud, stanford, spacy, or a file.",
)
from_scheme = click.option(
    "--from-scheme",
    metavar="SCHEME",
    shell_complete=completing(SCHEMES),
    help="The input's scheme.  [default: detected]",
)

#: Their values go to `reading_of`.
reading = combined(
    click.option(
        "--from",
        "from_",
        type=click.Choice([*FORMATS, "text", "tokenized", "jsonl"]),
        help="The input's format.  [default: detected]",
    ),
    click.option(
        "--max-record-bytes",
        type=POSITIVE,
        metavar="N",
        default=_core.MAX_RECORD_BYTES,
        help=f"Refuse larger records.  [default: {_core.MAX_RECORD_BYTES}]",
    ),
)

#: Their values go to `run`.
running = combined(
    output,
    click.option(
        "--output-dir",
        type=click.Path(file_okay=False, path_type=Path),
        help="Write one file for each input. A rerun skips those that are finished.",
    ),
    click.option("--strict", is_flag=True, help="Stop at the first faulty record."),
    click.option("--rejects", type=FILE, help="Keep the faulty records here, as they were."),
    threads,
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Share --output-dir's files among Dask workers: a scheduler's address, or local.",
    ),
)


def reading_of(options: dict[str, Any], **fields: Any) -> Reading:
    """The command's options for reading, from the values of all its options."""
    source = options.get("from_scheme")
    given = {
        "format": options["from_"],
        "max_record_bytes": options["max_record_bytes"],
        "keep_raw": options.get("rejects") is not None,
        "scheme": source if source is None or source in SCHEMES else scheme_named(source).name,
    }
    return Reading(**{**given, **fields})


def run(job: jobs.Job, options: dict[str, Any]) -> NoReturn:
    """Run the job as the `running` options say, and exit."""
    inputs = find_inputs(options["files"], options.get("text"))
    how = jobs.Running(options["threads"], options["strict"])
    output, folder, rejects = options["output"], options["output_dir"], options["rejects"]
    if output and folder:
        raise click.UsageError("give -o or --output-dir, not both")
    if options["scheduler"] and not folder:
        raise click.UsageError("--scheduler writes one file for each input; add --output-dir")
    if rejects and (
        jobs.is_input(rejects, inputs) or (output and rejects.resolve() == output.resolve())
    ):
        raise click.UsageError("--rejects would replace the input or output; name another file")
    if not folder:
        sys.exit(jobs.run(job, inputs, how, None if str(output) == "-" else output, rejects))
    from . import shards

    mapper = None
    if options["scheduler"]:
        from .cluster import on_dask

        mapper = partial(on_dask, options["scheduler"])
    sys.exit(shards.run(job, inputs, how, folder, rejects, mapper))
