"""`--output-dir`: one output for each input, written atomically and skipped once it is finished.

A stamp beside each output holds its digest, so only a file that we wrote, and that nobody has
changed since, is ever replaced.
"""

from __future__ import annotations

import hashlib
import io
import json
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import click

from .. import _core
from .._stages.formats import FORMATS
from .._system.files import StrPath, explained, remove_partials, replacing, shown
from .inputs import Input, names_of, total_size
from .job import Job, Running, Stopped
from .protection import identities, identity
from .report import Report, counted
from .spreadsheet import for_file

#: Beside the outputs, what each was made from.
STAMPS = ".treebridge"
_NOT_OURS = "no earlier run wrote it"


@dataclass(frozen=True)
class Shard:
    source: Input
    folder: Path
    #: The output's path below the folder, without the format's suffix.
    stem: str
    #: A digest of the options.
    options: str
    #: The suffixes with which the output would replace a file that the run reads.
    taken: tuple[str, ...]


@dataclass
class Outcome:
    """What a shard adds to the run's report. It is kept, so that a rerun reports the same."""

    counts: dict[str, int] = field(default_factory=dict)
    #: Each with its kind, and how many more of each kind there were.
    messages: list[tuple[str, str | None]] = field(default_factory=list)
    unsaid: dict[str, int] = field(default_factory=dict)
    rejects: str = ""


#: Runs `write_shard` on each shard, and gives the outcomes in order.
Mapper = Callable[[Job, Sequence[Shard], Running], Iterator[Outcome]]


def _digest(path: StrPath) -> str:
    digest = hashlib.sha256()
    with explained(path, "read"), open(path, "rb", buffering=0) as file:
        while chunk := file.read(1 << 16):
            digest.update(chunk)
    return digest.hexdigest()


def _without_suffix(name: str) -> str:
    return os.path.splitext(name)[0]


def _stamp_path(folder: Path, stem: str) -> str:
    return os.path.join(folder, STAMPS, f"{stem}.json")


def _outside(inputs: Sequence[Input], folder: Path, report: Report) -> dict[Input, str]:
    """Each input's name, without the files of an output folder that lies in an input folder."""
    resolved, named, strangers = cache(os.path.realpath), {}, 0
    names = {source.relative.as_posix() for source in inputs if source.relative}
    for source in inputs:
        if source.path is None or source.relative is None:
            raise click.UsageError("--output-dir needs input files; for stdin or --text use -o")
        if source.size is None and source.path.exists():
            raise click.UsageError(
                f"--output-dir needs regular files, and {shown(source.path)} is none; use -o"
            )
        *above, root = islice(source.path.parents, len(source.relative.parts))
        name = source.relative.as_posix()
        if resolved(folder) in map(resolved, above):
            strangers += not _is_output(source.path, folder)
        elif resolved(folder) != resolved(root) or not _made_from(name, folder) & names:
            named[source] = name
    if strangers:
        report.say(
            f"note: {shown(folder)} is the output; skipped {counted(strangers, 'file')} in it"
        )
    return named


def _is_output(path: Path, folder: Path) -> bool:
    """Whether an earlier run made this file of the folder."""
    name = os.path.relpath(os.path.realpath(path), os.path.realpath(folder))
    return Path(name).as_posix() in _made(_stamp(_stamp_path(folder, _without_suffix(name))))


def _made_from(name: str, folder: Path) -> set[str]:
    """The input of which an earlier run made this file of the folder, if there is one."""
    stamp = _stamp(_stamp_path(folder, _without_suffix(name)))
    return {stamp.get("source", name)} - {name} if name in _made(stamp) else set()


def _is_ours(output: str, stamp: dict[str, Any]) -> bool:
    """Whether replacing the file loses nothing. Power failure may leave one of ours all zeros."""
    if not os.path.isfile(output):
        return not os.path.lexists(output)
    if _digest(output) in (stamp.get("digest"), *stamp.get("earlier", ())):
        return True
    with open(output, "rb") as file:
        return not any(chunk.strip(b"\0") for chunk in iter(lambda: file.read(1 << 16), b""))


def plan(job: Job, inputs: Sequence[Input], folder: Path, report: Report) -> list[Shard]:
    named = _outside(inputs, folder, report)
    short = {name: _without_suffix(name.removesuffix(".gz")) for name in named.values()}
    shorts, names = Counter(short.values()), Counter(named.values())
    if twice := [name for name, count in names.items() if count > 1]:
        raise click.UsageError(
            f"two inputs are called {shown(twice[0])}, so their outputs would collide; name the "
            "folder that holds both"
        )
    files = [_digest(name) for name in job.files() if os.path.isfile(name)]
    options = hashlib.sha256(repr((_core.VERSION, job, files)).encode(errors="replace")).hexdigest()
    read = [s for s in inputs if s in named or (s.path and not _is_output(s.path, folder))]
    protected = identities([*names_of(read), *job.files()]) if folder.exists() else set()
    suffixes = set(map(job.suffix, FORMATS)) if protected else set()

    def shard(source: Input, name: str) -> Shard:
        stem = short[name] if shorts[short[name]] == 1 else name
        taken = (s for s in suffixes if identity(os.path.join(folder, stem + s)) in protected)
        return Shard(source, folder, stem, options, tuple(taken))

    return [shard(source, name) for source, name in named.items()]


def write_shard(
    job: Job, shard: Shard, running: Running, progress: Callable[[int], None] | None = None
) -> Outcome:
    messages: list[tuple[str, str | None]] = []
    rejects = io.BytesIO()
    report = Report(rejects, tell=lambda *message: messages.append(message))
    if progress:
        report.advance = progress  # type: ignore[method-assign, assignment]

    def outcome() -> Outcome:
        kept = rejects.getvalue().decode()
        return Outcome(dict(report.counts), messages, dict(report.unsaid), kept)

    stamp_path = _stamp_path(shard.folder, shard.stem)
    try:
        assert shard.source.path and shard.source.relative
        made_from, stamp = [shard.options, _digest(shard.source.path)], _stamp(stamp_path)
        if finished := _finished(stamp, made_from, shard.folder, running):
            return finished
        # Shards are made apart, so they cannot share one count of sentences.
        job = replace(job, reading=job.reading._replace(id_prefix=shown(shard.stem)))
        format, pieces = job.outputs([shard.source], running, report)
        name = shard.stem + job.suffix(format)
        output = os.path.join(shard.folder, name)
        if job.suffix(format) in shard.taken:
            raise _core.TreebridgeError(f"{shown(output)}: this is an input; choose another folder")

        def keep_what_is_not_ours() -> None:
            if not _is_ours(output, stamp):
                why = "it was changed after it was written" if name in _made(stamp) else _NOT_OURS
                report.counts["left"] += 1
                report.say(
                    f"{shown(output)}: kept as it is, since {why}; remove it to make it anew"
                )
                raise Stopped

        keep_what_is_not_ours()
        with explained(output, "write"):
            for parent in map(os.path.dirname, (output, stamp_path)):
                if not os.path.isdir(parent):
                    os.makedirs(parent, exist_ok=True)
        with replacing(output, checked=True) as file:
            digest = hashlib.sha256()
            for piece in for_file(job.suffix(format), pieces):
                digest.update(piece)
                file.write(piece)
            if report.counts["unread"]:
                raise Stopped
            keep_what_is_not_ours()  # It may have been corrected meanwhile.
            # A stamp whose output never arrives does not pass `_finished`.
            stamp = {
                "source": shard.source.relative.as_posix(),
                "earlier": sorted({*stamp.get("earlier", ()), stamp.get("digest", "")}),
                "from": made_from,
                "output": name,
                "digest": digest.hexdigest(),
                "made": sorted({*_made(stamp), name}),
                "outcome": vars(outcome()),
            }
            with replacing(stamp_path, checked=True) as stamp_file:
                stamp_file.write(json.dumps(stamp).encode())
    except Stopped:
        pass
    except _core.TreebridgeError as error:
        report.unreadable(error)
    return outcome()


def _stamp(path: str) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            return dict(json.loads(file.read()))
    except (OSError, ValueError, TypeError):
        return {}


def _made(stamp: dict[str, Any]) -> list[str]:
    """The outputs that runs in any format have made of the stamp's input."""
    return list(stamp.get("made") or filter(None, [stamp.get("output")]))


def _finished(
    stamp: dict[str, Any], made_from: list[str], folder: Path, running: Running
) -> Outcome | None:
    try:
        if stamp["from"] != made_from or _digest(folder / stamp["output"]) != stamp["digest"]:
            return None
        outcome = Outcome(**stamp["outcome"])
    except (_core.TreebridgeError, KeyError, TypeError):
        return None
    if running.strict and outcome.counts.get("faults"):
        return None
    outcome.counts["skipped"] = 1
    return outcome


def _remove_partials(shards: Sequence[Shard]) -> None:
    stems = defaultdict(list)
    for shard in shards:
        parent, stem = os.path.split(os.path.join(shard.folder, shard.stem))
        stems[parent].append(stem)
    for parent, names in stems.items():
        remove_partials(Path(parent), names)


def run(
    job: Job,
    inputs: Sequence[Input],
    running: Running,
    folder: Path,
    rejects: Path | None,
    mapper: Mapper | None = None,
) -> int:
    """Gives the exit status."""
    job.steps(job.format(None))  # An option that no input could mend stops the run at once.
    report = Report(total_bytes=total_size(inputs))
    shards = plan(job, inputs, folder, report)
    _remove_partials(shards)
    here = (write_shard(job, shard, running, report.advance) for shard in shards)
    with ExitStack() as stack:
        kept = stack.enter_context(replacing(rejects)) if rejects else None
        stack.callback(report.finish)
        for shard, outcome in zip(
            shards, mapper(job, shards, running) if mapper else here, strict=True
        ):
            if mapper or outcome.counts.get("skipped"):
                report.advance(shard.source.size or 0)
            outcome.counts.pop("bytes", None)
            report.counts.update(outcome.counts)
            report.unsaid.update(outcome.unsaid)
            for message, kind in outcome.messages:
                report.say(message, kind)
            if kept:
                kept.write(outcome.rejects.encode())
            if running.strict and report.status:
                break
        if mapper:  # A worker may have died.
            _remove_partials(shards)
        if skipped := report.counts["skipped"]:
            report.say(f"note: skipped {counted(skipped, 'input')} that an earlier run finished")
    return report.status
