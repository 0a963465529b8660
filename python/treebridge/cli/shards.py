"""`--output-dir`: one output for each input, written atomically and skipped once it is finished."""

from __future__ import annotations

import hashlib
import io
import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

import click

from .. import _core
from .._system.files import explained, remove_partials, replacing, shown
from .inputs import Input, is_input, total_size
from .job import Job, Running, Stopped, outputs
from .report import Report, counted

#: Beside the outputs, what each was made from.
STAMPS = ".treebridge"


@dataclass(frozen=True)
class Shard:
    source: Input
    folder: Path
    #: The output's path below the folder, without the format's suffix.
    stem: str
    #: A digest of the options.
    options: str


@dataclass
class Outcome:
    """What a shard adds to the run's report. It is kept, so that a rerun reports the same."""

    counts: dict[str, int] = field(default_factory=dict)
    messages: list[str] = field(default_factory=list)
    rejects: str = ""


#: Runs `write_shard` on each shard, and gives the outcomes in order.
Mapper = Callable[[Job, Sequence[Shard], Running], Iterator[Outcome]]


def _digest(path: Path) -> str:
    digest = hashlib.sha256()
    with explained(path, "read"), path.open("rb") as file:
        while chunk := file.read(1 << 20):
            digest.update(chunk)
    return digest.hexdigest()


def plan(job: Job, inputs: Sequence[Input], folder: Path) -> list[Shard]:
    named = {}
    for source in inputs:
        if source.path is None or source.relative is None:
            raise click.UsageError("--output-dir needs input files; for stdin or --text use -o")
        # An earlier run's outputs may lie inside the input folder.
        above = source.path.resolve().parents
        if folder.resolve() not in above[: len(source.relative.parts) - 1]:
            named[source] = source.relative.as_posix()

    def short(name: str) -> str:
        return Path(name.removesuffix(".gz")).with_suffix("").as_posix()

    shorts, names = Counter(map(short, named.values())), Counter(named.values())
    if twice := [name for name, count in names.items() if count > 1]:
        raise click.UsageError(
            f"two inputs are called {shown(twice[0])}, so their outputs would collide; name the "
            "folder that holds both"
        )
    files = [_digest(Path(name)) for name in job.files() if Path(name).is_file()]
    options = hashlib.sha256(repr((_core.VERSION, job, files)).encode(errors="replace")).hexdigest()
    return [
        Shard(source, folder, short(name) if shorts[short(name)] == 1 else name, options)
        for source, name in named.items()
    ]


def write_shard(
    job: Job, shard: Shard, running: Running, progress: Callable[[int], None] | None = None
) -> Outcome:
    outcome, rejects = Outcome(), io.BytesIO()
    report = Report(rejects, tell=outcome.messages.append)
    if progress:
        report.advance = progress  # type: ignore[method-assign, assignment]
    stamp_path = shard.folder / STAMPS / f"{shard.stem}.json"
    try:
        assert shard.source.path
        made_from = [shard.options, _digest(shard.source.path)]
        if finished := _finished(stamp_path, made_from, shard.folder, running):
            return finished
        format, pieces = outputs(job, [shard.source], running, report)
        name = shard.stem + job.suffix(format)
        output = shard.folder / name
        if is_input(output, [shard.source]):
            raise _core.TreebridgeError(f"{shown(output)}: this is an input; choose another folder")
        with explained(output, "write"):
            output.parent.mkdir(parents=True, exist_ok=True)
            stamp_path.parent.mkdir(parents=True, exist_ok=True)
            stamp_path.unlink(missing_ok=True)
            remove_partials(output)
        with replacing(output) as file:
            file.writelines(pieces)
            if report.counts["unread"]:
                raise Stopped
        outcome.counts, outcome.rejects = dict(report.counts), rejects.getvalue().decode()
        stamp = {"from": made_from, "output": name, "size": output.stat().st_size}
        with replacing(stamp_path) as file:
            file.write(json.dumps({**stamp, "outcome": vars(outcome)}).encode())
    except Stopped:
        pass
    except _core.TreebridgeError as error:
        report.unreadable(error)
    return replace(outcome, counts=dict(report.counts), rejects=rejects.getvalue().decode())


def _finished(path: Path, made_from: list[str], folder: Path, running: Running) -> Outcome | None:
    try:
        stamp = json.loads(path.read_bytes())
        outcome = Outcome(**stamp["outcome"])
        whole = (folder / stamp["output"]).stat().st_size == stamp["size"]
        if (
            not whole
            or stamp["from"] != made_from
            or (running.strict and outcome.counts.get("faults"))
        ):
            return None
    except (OSError, ValueError, KeyError, TypeError):
        return None
    outcome.counts["skipped"] = 1
    return outcome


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
    shards = plan(job, inputs, folder)
    report = Report(total_bytes=total_size(inputs))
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
            for message in outcome.messages:
                report.say(message)
            if kept:
                kept.write(outcome.rejects.encode())
            if running.strict and report.status:
                break
        if skipped := report.counts["skipped"]:
            report.say(f"note: skipped {counted(skipped, 'input')} that an earlier run finished")
    return report.status
