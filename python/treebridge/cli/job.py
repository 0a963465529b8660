"""A command's work on a stream of records, and running it into one output."""

from __future__ import annotations

import itertools
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple

from .. import _core
from .._stages import pipeline
from .._stages.formats import REGISTRY, SUFFIXES, format_of_name
from .._stages.pipeline import Reading, Step
from .._system.files import StrPath, replacing, shown
from .inputs import Input, names_of, read_batches, total_size
from .protection import identities, identity
from .report import Report
from .sheet import Sheet
from .spreadsheet import for_file

Render = Callable[[_core.Batch], bytes]


@dataclass(frozen=True)
class Job:
    """Copies records. Commands override what they need. It pickles, to reach other machines."""

    reading: Reading
    #: The output's format, if the user named one.
    to: str | None

    batch_words = pipeline.CONVERT_WORDS
    #: What the user is told of an input that has no record, if that is worth a warning.
    if_empty = ""

    def format(self, kind: str | None) -> str:
        """The output's format, given what the first sound record has: `tree`, `arcs` or `words`."""
        return self.to or "ptb"

    def format_after(self, first: _core.Batch, read_as: str | None) -> str:
        """The same, given that record's batch and the format that it was read in."""
        return self.format(first.kind)

    def suffix(self, format: str) -> str:
        """For the files of `--output-dir`."""
        return SUFFIXES.get(format, ".txt")

    def advice(self, format: str, output: Path | None) -> str | None:
        """What to tell a user who seems to have wanted another format than the default."""
        return None

    def steps(self, format: str) -> list[Step]:
        return []

    def renderer(self, format: str) -> Render:
        return _core.Writer(format, False).write

    def frame(self, format: str) -> tuple[str, str]:
        """What stands before the first record and after the last, as XML's root element does."""
        return REGISTRY[format].frame if format in REGISTRY else ("", "")

    def files(self) -> list[StrPath]:
        """What else decides the output, such as a model. Names that are no file do no harm."""
        return []

    def outputs(
        self, inputs: Sequence[Input], running: Running, report: Report
    ) -> tuple[str, Iterator[bytes]]:
        """The output's format, and its pieces."""
        return _outputs(self, inputs, running, report)


def format_advice(format: str, output: Path | None) -> str | None:
    named = output and format_of_name(output)
    if named and named != format:
        return f"this writes {format}, whatever the file's name; for {named} add --to {named}"
    return None


class Stopped(Exception):
    """The run must not replace its output."""


class Running(NamedTuple):
    """How a job is run. None of it changes a finished output."""

    threads: int | None = None
    strict: bool = False


#: How many batches of faulty records may come before the one that decides the output's format.
_PATIENCE = 20


def _outputs(
    job: Job, inputs: Sequence[Input], running: Running, report: Report
) -> tuple[str, Iterator[bytes]]:
    batches = read_batches(inputs, job.reading, report, job.batch_words, job.if_empty)
    first = []
    for batch in itertools.islice(batches, _PATIENCE):
        first.append(batch)
        if batch.kind:
            break
    format = job.format_after(first[-1] if first else _core.Batch([]), report.input_format)
    steps, render = job.steps(format), job.renderer(format)

    def strictly(batches: pipeline.Batches) -> pipeline.Batches:
        for batch in batches:
            if report.counts["unread"]:
                break
            yield batch

    read = 0

    def source() -> pipeline.Batches:
        nonlocal read
        for batch in itertools.chain(first, strictly(batches) if running.strict else batches):
            read += len(batch)
            yield batch

    def pieces() -> Iterator[bytes]:
        opening, closing = map(str.encode, job.frame(format))
        for batch in pipeline.run(source(), steps, running.threads):
            fault = batch.cut_at_fault() if running.strict else None
            report.see(batch)
            yield opening + render(batch)
            opening = b""
            if fault:
                report.see(_core.Batch([fault]))
                break
        else:  # The steps may have given more records than they got, or fewer.
            report.counts["records"] = read
        if isinstance(render, Sheet):
            yield from render.rest()
        if opening or closing:
            yield opening + closing
        if report.status == 2 or (running.strict and report.status):
            raise Stopped

    if running.strict and report.counts["unread"]:
        raise Stopped
    return format, pieces()


def is_new_file(output: Path | None) -> bool:
    """Whether the output starts a file, and is no pipe, terminal or the end of a longer file."""
    if output:
        return bool(identity(output)) or not output.exists()
    return bool(identity(sys.stdout)) and not os.fstat(sys.stdout.fileno()).st_size


def destination(output: Path | None) -> AbstractContextManager[IO[bytes]]:
    """The file of `-o`, or stdout."""
    return replacing(output) if output else nullcontext(sys.stdout.buffer)


def run(
    job: Job,
    inputs: Sequence[Input],
    running: Running,
    output: Path | None = None,
    rejects: Path | None = None,
) -> int:
    """Write all to one file or stdout. Gives the exit status."""
    with ExitStack() as stack:
        report = Report(
            stack.enter_context(replacing(rejects)) if rejects else None, total_size(inputs)
        )
        try:
            with destination(output) as file:
                format, pieces = job.outputs(inputs, running, report)
                if advice := None if job.to else job.advice(format, output):
                    report.say(f"note: {advice}")
                if is_new_file(output):
                    pieces = for_file(job.suffix(format), pieces)
                for piece in pieces:
                    file.write(piece)
                    file.flush()
                if report.status and output and identity(output) in identities(names_of(inputs)):
                    report.say(f"error: {shown(output)}: left as it was; correct the faults first")
                    raise Stopped
        except Stopped:
            pass
        finally:
            report.finish()
    return report.status
