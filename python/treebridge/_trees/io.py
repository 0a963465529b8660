"""Reading and writing trees in any format."""

from __future__ import annotations

import io
import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any

from .. import _core
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._stages.folders import included_in, inputs_in
from .._stages.formats import ARC_FORMATS, GRAPH_FORMATS, REGISTRY, format_of_name
from .._stages.pipeline import OnError, Reading, warn
from .._system.files import StrPath, explained, replacing, shown
from . import DependencyTree, Tree, _arcs, _tree, record_of


def read(
    source: StrPath | IO[bytes] | IO[str],
    format: str | None = None,
    *,
    encoding: str | None = None,
    scheme: str | None = None,
    columns: Sequence[str] | None = None,
    language: str | None = None,
    on_error: OnError = "raise",
    max_record_bytes: int = _core.MAX_RECORD_BYTES,
) -> Iterator[Any]:
    """The trees in a file, folder or open file, one at a time.

    Brackets give `Tree`, dependencies `DependencyTree`, and tagged text lists of (word, tag).
    The format, encoding, language and dependencies' scheme are detected unless given. With
    `on_error="keep"` a faulty record keeps its place, and its `.meta` says what is wrong. `columns`
    names those of a table of words, such as `["ID", "FORM", "HEAD"]`.
    """
    names = columns.split(",") if isinstance(columns, str) else columns
    if names is not None and format not in (None, "columns", "conllup"):
        raise _core.TreebridgeError(
            f"the format {format} has its own columns; leave out one of the two"
        )
    reading = Reading(
        format=format,
        encoding=encoding,
        scheme=scheme,
        columns=names,
        language=language,
        max_record_bytes=max_record_bytes,
    )
    pipeline.check_on_error(on_error)
    _core.Reader("", None, reading, 0, None)  # A wrong argument fails now, not at the first tree.
    if isinstance(source, str | os.PathLike):
        with explained(source, "read"):
            os.stat(source)

    def values() -> Iterator[Any]:
        for reader in readers(source, reading):
            batches = pipeline.batches_of(reader, pipeline.CONVERT_WORDS, warn)
            for record in pipeline.records_of(batches, on_error):
                yield _value_of(record, arcs=reader.format in ARC_FORMATS)

    return values()


def _value_of(record: _core.Record, arcs: bool) -> Any:
    """The record as users see it. `arcs` says what kind of stand-in a failed one gets."""
    if record.failed:
        flat = record.only(arcs)
        return _arcs(flat) if flat.has_arcs else _tree(record)
    if record.has_tree:
        return _tree(record)
    if record.has_arcs:
        return _arcs(record)
    return list(zip(record.words, record.tags, strict=True))


def readers(source: StrPath | IO[bytes] | IO[str], reading: Reading) -> Iterator[_core.Reader]:
    if not isinstance(source, str | os.PathLike):
        name = getattr(source, "name", None)
        name = shown(name) if isinstance(name, str) else None
        if isinstance(source, io.TextIOBase) and source.errors != "surrogateescape":
            reading = reading._replace(encoding="utf-8")  # Python has decoded it already.
        yield _core.Reader(_byte_source(source), name, reading, 0, None)
        return
    paths = inputs_in(source, False, warn) if os.path.isdir(source) else [Path(source)]
    parts = included_in(paths)
    for path in (path for path in paths if path not in parts):
        with explained(path, "read"):
            file = path.open("rb", buffering=0)
        with file:
            yield _core.Reader(file.read, shown(path), reading, 0, None)


def _byte_source(file: IO[Any]) -> Callable[[int], bytes]:
    """A function that gives at most so many bytes, whether the file gives bytes or text."""
    if not hasattr(file, "read"):
        raise _core.TreebridgeError(f"expected a path or an open file, not {type(file).__name__}")
    held = b""

    def read_bytes(count: int) -> bytes:
        nonlocal held
        chunk = held or file.read(count)
        chunk = chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk
        held = chunk[count:]
        return bytes(chunk[:count])

    return read_bytes


def write(
    trees: Iterable[Tree | DependencyTree] | Tree | DependencyTree,
    target: StrPath | IO[bytes] | IO[str],
    format: str | None = None,
    *,
    scheme: StrPath | None = None,
    lossless: bool = False,
    enhanced: bool = False,
    threads: int | None = None,
) -> None:
    """Write trees, converting those that are not of the format's kind.

    Without a format, a path's suffix decides, or else the first tree's kind. A path is replaced
    only once all is written. With `enhanced`, arcs that have no enhanced graph get one.
    """
    if not isinstance(target, str | os.PathLike) and not hasattr(target, "write"):
        raise _core.TreebridgeError(f"expected a path or an open file, not {type(target).__name__}")
    given = iter([trees] if isinstance(trees, Tree | DependencyTree) else trees)
    first = list(itertools.islice(given, 1))
    own = first[0]._converter if first and type(first[0]) is Tree else None
    if isinstance(target, str | os.PathLike):
        format = format or format_of_name(target)
    format = format or ("conllu" if first and isinstance(first[0], DependencyTree) else "ptb")
    writer = _core.Writer(format, False)
    if enhanced and format not in GRAPH_FORMATS:
        raise _core.TreebridgeError(
            f"{format} has no enhanced graph; use {', '.join(GRAPH_FORMATS)}"
        )
    conversion = Conversion(scheme=scheme, lossless=lossless, own=own).to(format)
    stage = conversion._replace(enhanced=enhanced, keep_graph=True, must_enhance=True).stage()
    kept: set[int] = set()

    def numbered() -> Iterator[_core.Batch]:
        def noted(number: int, record: _core.Record) -> _core.Record:
            if record.failed:
                kept.add(number)
            return record

        count = 0
        every = itertools.starmap(
            noted, enumerate(map(record_of, itertools.chain(first, given)), 1)
        )
        for batch in pipeline.batched(every, 100):
            batch.renumber(count + 1)
            count += len(batch)
            yield batch

    with (
        replacing(target) if isinstance(target, str | os.PathLike) else nullcontext(target) as file
    ):

        def put(data: bytes) -> None:
            file.write(data.decode() if isinstance(file, io.TextIOBase) else data)  # type: ignore[arg-type]

        opening, closing = map(str.encode, REGISTRY[format].frame)
        put(opening)
        for batch in pipeline.run(numbered(), [stage, pipeline.Remarks()], threads):
            for record in batch.remarkable():
                if record.number not in kept:  # It failed on the way, and the caller must know.
                    record.check()
            put(writer.write(batch))
        put(closing)
