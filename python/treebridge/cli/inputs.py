"""Where records come from: files, folders, stdin or `--text`."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import click

from .. import _core
from .._stages import pipeline
from .._stages.folders import included_in, inputs_in
from .._stages.pipeline import Reading
from .._system.arguments import checked_text
from .._system.files import StrPath, explained, shown
from .protection import expanded, identity, protect_from_stdout
from .report import Report, say
from .splicing import Splicer


class Input(NamedTuple):
    """A file, the text of `--text`, or with neither stdin."""

    path: Path | None = None
    text: str | None = None
    #: The file's path below the folder that was named, or else its name.
    relative: Path | None = None
    #: It is given the reader, and all that the reader gets.
    copier: Splicer | None = None

    @property
    def size(self) -> int | None:
        return self.path.stat().st_size if self.path and self.path.is_file() else None

    @contextmanager
    def opened(
        self, reading: Reading, report: Report, before: int = 0, last: _core.Reader | None = None
    ) -> Iterator[_core.Reader]:
        """`before` counts earlier inputs' records and `last` read them, so that no id repeats."""
        reading = reading._replace(encoding=reading.encoding or _option("encoding"))
        if self.text is not None:
            if self.copier:
                self.copier.feed(checked_text(self.text).encode())
            yield _core.Reader(checked_text(self.text), "--text", reading, before, None)
            return
        name = shown(self.path) if self.path else "stdin"
        with ExitStack() as stack:
            with explained(name, "read"):
                file = stack.enter_context(self.path.open("rb")) if self.path else sys.stdin.buffer

            def read(count: int) -> bytes:
                with explained(name, "read"):
                    data: bytes = file.read1(count)  # type: ignore[union-attr]
                report.advance(len(data))
                if self.copier:
                    self.copier.feed(data)
                return data

            document = None
            is_text = reading.expect_text and not reading.prefer_trees
            if (is_text or reading.names_documents) and self.relative:
                document = shown(self.relative.as_posix())
            reader = _core.Reader(read, name, reading, before, document, last)
            if self.copier:
                self.copier.reader = reader
            yield reader


def find_inputs(
    paths: Sequence[str | Path], text: str | None = None, expect_text: bool = False
) -> list[Input]:
    if text is not None:
        if paths:
            raise click.UsageError("give files or --text, not both")
        return [Input(text=text)]
    if not paths and sys.stdin.isatty():
        raise click.UsageError("there is no input; name a file, or pipe one in")
    inputs = []
    globs = _option("include") or (), _option("exclude") or ()
    for given in expanded(paths) or ["-"]:
        path = Path(given)
        if given == "-":
            inputs.append(Input())
        elif path.is_dir():
            found = inputs_in(path, expect_text, lambda m: say(f"note: {m}"), *globs)
            files = _without_own_output(found)
            inputs += [Input(file, relative=file.relative_to(path)) for file in files]
        else:
            inputs.append(Input(path, relative=Path(path.name)))
    if not inputs:
        raise _core.TreebridgeError(f"{shown(paths[0])}: this folder has no files")
    protect_from_stdout(names_of(inputs))
    parts = included_in([source.path for source in inputs if source.path])
    return [source for source in inputs if source.path not in parts]


def _option(name: str) -> Any:
    """The value of an option of the running command that holds for all its inputs."""
    context = click.get_current_context(silent=True)
    return context.params.get(name) if context else None


def _without_own_output(files: list[Path]) -> list[Path]:
    """`> folder/out` makes an empty file before we list the folder. It is no input."""
    own = {identity(sys.stdout), identity(sys.stderr)} - {None}
    return [file for file in files if not own or identity(file) not in own or file.stat().st_size]


def names_of(inputs: Iterable[Input]) -> list[StrPath]:
    """Their paths, and `-` for stdin."""
    return [source.path or "-" for source in inputs if source.text is None]


def total_size(inputs: Sequence[Input]) -> int | None:
    sizes = [source.size for source in inputs]
    return None if None in sizes else sum(filter(None, sizes))


def _batches_of(reader: _core.Reader, words: int, report: Report) -> pipeline.Batches:
    for batch in pipeline.batches_of(reader, words, report.warn):
        if batch.holds:
            report.input_format = reader.format
        yield batch


def read_batches(
    inputs: Sequence[Input],
    reading: Reading,
    report: Report,
    words: int = pipeline.CONVERT_WORDS,
    if_empty: str = "",
) -> pipeline.Batches:
    """All inputs' records. An input that cannot be read is reported, and the rest go on."""
    count, reader = 0, None
    for source in inputs:
        records_before = count
        try:
            with source.opened(reading, report, count, reader) as reader:
                for batch in _batches_of(reader, words, report):
                    count += len(batch)
                    yield batch
            report.counts["inputs"] += 1
            if count == records_before and if_empty:
                report.warn(f"{shown(source.path) if source.path else 'the input'}: {if_empty}")
        except _core.TreebridgeError as error:
            report.unreadable(error)


def each_record(
    paths: Sequence[str | Path], reading: Reading, report: Report
) -> Iterator[_core.Record]:
    """Every record of the files. Faulty ones keep their places; an unreadable file is an error."""
    count = 0
    for source in find_inputs(paths):
        with source.opened(reading, report, count) as reader:
            for batch in _batches_of(reader, pipeline.CONVERT_WORDS, report):
                count += len(batch)
                yield from batch.take()


def read_records(
    paths: Sequence[str | Path], reading: Reading, report: Report
) -> list[_core.Record]:
    return list(each_record(paths, reading, report))


def read_all(paths: Sequence[str | Path], encoding: str | None = None) -> list[_core.Record]:
    """Every record of the files, as for training. Any fault is an error."""
    report = Report()
    records = read_records(paths, Reading(encoding=encoding), report)
    report.finish()
    for record in records:
        record.check()
    return records
