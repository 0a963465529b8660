"""Runs batches of records through stages: lazily, in order and on all cores."""

from __future__ import annotations

import itertools
import operator
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from .. import _core

OnError = Literal["raise", "keep", "skip"]
Batches = Iterator[_core.Batch]
#: Rust's work, or Python's own, such as an outside parser.
Step = _core.Stage | Callable[[Batches], Batches]
#: Gives each sentence's tokens: their starts and ends, and their words if they have several.
Split = Callable[[str], list[list[tuple[int, int, list[str]]]]]

#: A batch's size in words. Parsing is slow enough for small ones, which share out evenly.
PARSE_WORDS = 120
CONVERT_WORDS = 2000
#: The same for parsing, in sentences, where their words are not yet counted.
PARSE_SENTENCES = 6
MAX_THREADS = 4096
#: How many batches may wait behind a slow one. This bounds memory.
_BACKLOG = 256
#: Up to this many records, starting a thread costs more than the work.
_FEW = 8
#: Turning to a sentence costs a corrector about as much as reading so many words.
_OVERHEAD = 8


class Reading(NamedTuple):
    """How input is read. `ReadOptions` in the core explains the fields."""

    format: str | None = None
    encoding: str | None = None
    expect_text: bool = False
    prefer_trees: bool = False
    scheme: str | None = None
    max_record_bytes: int = _core.MAX_RECORD_BYTES
    keep_raw: bool = False
    id_field: str | None = None
    text_field: str | None = None
    columns: Sequence[str] | None = None
    language: str | None = None
    id_prefix: str | None = None
    #: Whether a file of trees or arcs is a document, as one of text is.
    names_documents: bool = False
    #: Gives what splits running text: a parser of ours, an outside one's function, or the default.
    parser: Callable[[], _core.Parser | Split | None] | None = None


def thread_count(threads: int | None) -> int:
    if threads is None:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    if threads < 1:
        raise _core.TreebridgeError(f"threads is {threads}; give 1 or more, or None for all cores")
    return min(operator.index(threads), MAX_THREADS)


def warn(message: str) -> None:
    """The library's warnings. The command line has its own, and starts sooner without `logging`."""
    import logging

    logging.getLogger("treebridge").warning(message)


class Remarks:
    """Passes batches on, and warns once of each thing that is true of a whole input."""

    def __init__(self) -> None:
        self._told: set[str] = set()

    def see(self, batch: _core.Batch) -> None:
        for _, place, text in batch.remarks():
            if text not in self._told:
                self._told.add(text)
                warn(place + text)

    def __call__(self, batches: Batches) -> Batches:
        for batch in batches:
            self.see(batch)
            yield batch


def batches_in(
    text: str,
    format: str,
    words: int,
    parser: _core.Parser | None = None,
    document: str | None = None,
) -> Batches:
    """The records of a string, which is in memory already and so needs no limit."""
    reading = Reading(format=format, max_record_bytes=4 * len(text) + 1)
    if parser is not None:
        reading = reading._replace(parser=lambda: parser)
    return batches_of(_core.Reader(text, None, reading, 0, document), words, warn)


def batches_of(reader: _core.Reader, words: int, note: Callable[[str], None]) -> Batches:
    while True:
        batch = reader.read(words)
        for text in reader.take_notes():
            note(text)
        if not batch:
            return
        yield batch


def batched(records: Iterable[_core.Record], size: int) -> Batches:
    """If the records end in an error, those before it are still given."""
    waiting: list[_core.Record] = []
    try:
        for record in records:
            waiting.append(record)
            if len(waiting) == size:
                batch, waiting = _core.Batch(waiting), []
                yield batch
    except Exception:
        yield _core.Batch(waiting)
        raise
    yield _core.Batch(waiting)


def numbered(records: Iterable[_core.Record]) -> Batches:
    """Batches in which a record with no id of its own has its place among these."""
    count = 0
    for batch in batched(records, 100):
        batch.renumber(count + 1)
        count += len(batch)
        yield batch


def with_warnings(batches: Batches) -> Iterator[_core.Record]:
    """Every record. Its fault or its notes are logged."""
    for record in records_of(batches, "keep"):
        meta = record.meta()
        for message in (meta["reason"],) if record.failed else meta["notes"]:
            warn(f"{record.place or 'sentence ' + str(meta['id']) + ': '}{message}")
        yield record


def run(batches: Batches, steps: Sequence[Step], threads: int | None) -> Batches:
    count = thread_count(threads)
    for _, group in itertools.groupby(steps, lambda s: isinstance(s, _core.Stage) or id(s)):
        first, *rest = group
        if isinstance(first, _core.Stage):
            stages = [step for step in (first, *rest) if isinstance(step, _core.Stage)]
            batches = _on_threads(batches, stages, count)
        else:
            batches = first(batches)
    return batches


def _on_threads(batches: Batches, stages: list[_core.Stage], threads: int) -> Batches:
    failure = None

    def until_error() -> Batches:
        nonlocal failure
        try:
            yield from batches
        except Exception as error:  # What was read before the error is still done.
            failure = error

    source = until_error()
    # A small input does not pay for threads that it has no work for.
    first = list(itertools.islice(source, threads))
    if threads == 1 and first and len(first[0]) <= _FEW:
        first += itertools.islice(source, 1)
    if len(first) <= 1 and sum(map(len, first)) <= _FEW:
        records = [record for batch in first for record in batch.take()]
        for stage in stages:
            records = [result for record in records for result in stage.apply(record)]
        yield _core.Batch(records)
    else:
        workers = _core.Workers(stages, min(len(first), threads))
        yield from _by_workers(itertools.chain(first, source), workers, threads)
    if failure:
        raise failure


def _by_workers(batches: Batches, workers: _core.Workers, threads: int) -> Batches:
    # One thread means one core: it does not work while this thread reads or writes.
    enough = 1 if threads == 1 else 3 * threads
    waiting = 0
    for batch in itertools.chain(batches, [None]):
        if batch is not None:
            workers.submit(batch)
            waiting += 1
        while waiting and (batch is None or workers.running >= enough or waiting > _BACKLOG):
            for done in workers.collect():
                waiting -= 1
                yield done


def check_on_error(on_error: OnError) -> None:
    if on_error not in ("raise", "keep", "skip"):
        raise _core.TreebridgeError(f"on_error is {on_error!r}; use 'raise', 'keep' or 'skip'")


def records_of(batches: Batches, on_error: OnError) -> Iterator[_core.Record]:
    check_on_error(on_error)

    def records() -> Iterator[_core.Record]:
        process = os.getpid()
        for batch in batches:
            for record in batch.take():
                if not record.failed or on_error == "keep":
                    yield record
                    # A child has no threads, and would move the place in the parent's open file.
                    if os.getpid() != process:
                        raise _core.TreebridgeError(
                            "this iterator was started before the process forked; make the call "
                            "anew in the child"
                        )
                elif on_error == "raise":
                    record.check()

    return records()


def apply(stage: _core.Stage, record: _core.Record) -> list[_core.Record]:
    """What becomes of one record. A fault is raised."""
    results = stage.apply(record)
    for result in results:
        result.check()
    return results


def doubt(confidences: Sequence[float]) -> float:
    """How much a sentence is worth correcting: about the share of its arcs that will be wrong."""
    return sum(1 - confidence for confidence in confidences) / (len(confidences) + _OVERHEAD)
