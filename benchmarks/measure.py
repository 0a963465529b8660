"""Times programs fairly, and prints tables.

A speed is a ratio to a peer, and both are run alike: on the same input, as often, and in turn, so
that a busy spell of the machine slows both. Each round gives one ratio, and a figure is the median
of the rounds with their range. A program that crashes ends the benchmark.
"""

from __future__ import annotations

import argparse
import os
import platform
import re
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

TREEBRIDGE = [sys.executable, "-m", "treebridge"]
#: The exit status of a benchmark whose figures are sound, but miss a target.
MISSED = 3

#: A process's peak memory starts from its parent's, so a small parent stands between.
_LAUNCHER = """
import os, sys, time
if sys.argv[1] == "True" and hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
cpu, wall = usage.ru_utime + usage.ru_stime, time.perf_counter() - start
peak = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
print("", cpu, wall, peak, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""

Result = TypeVar("Result")


class Cost(NamedTuple):
    cpu: float
    wall: float
    peak_mb: float


class Spread(NamedTuple):
    median: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{_number(self.median)} ({_number(self.low)} to {_number(self.high)})"


def spread(values: Iterable[float]) -> Spread:
    every = sorted(map(float, values))
    return Spread(statistics.median(every), every[0], every[-1])


def ratio(above: Iterable[float], below: Iterable[float]) -> Spread:
    """Each round is divided by itself, so that no best run meets a worst one."""
    return spread(a / b for a, b in zip(above, below, strict=True))


def run(
    command: Sequence[object],
    output: Path | None = None,
    *,
    env: Mapping[str, str] | None = None,
    one_core: bool = False,
    faults: bool = False,
) -> Cost:
    """The cost of one run. `one_core` also holds a peer's helper threads to one core.

    `faults` allows the exit status 1, by which treebridge says that some sentence had no parse.
    """
    arguments = [sys.executable, "-S", "-c", _LAUNCHER, str(one_core), *map(str, command)]
    with open(output or os.devnull, "wb") as out:
        streams = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": subprocess.PIPE}
        # pip compiles a package as it installs it, so a user does not pay for that in each run.
        installed = {"PYTHONDONTWRITEBYTECODE": ""}
        done = subprocess.run(arguments, env={**os.environ, **installed, **(env or {})}, **streams)
    if done.returncode and not (
        faults and done.returncode == 1 and b"Traceback" not in done.stderr
    ):
        _crashed(command, done)
    return Cost(*map(float, done.stderr.split()[-3:]))


def output(*command: object, given: bytes = b"") -> bytes:
    done = subprocess.run(list(map(str, command)), input=given, capture_output=True)
    if done.returncode:
        _crashed(command, done)
    return done.stdout


def _crashed(command: Sequence[object], done: subprocess.CompletedProcess[bytes]) -> None:
    said = done.stderr.decode(errors="replace")[-2000:]
    sys.exit(f"{' '.join(map(str, command))} failed with status {done.returncode}:\n{said}")


def interleaved(
    entrants: Mapping[str, Callable[[], Result]], rounds: int
) -> dict[str, list[Result]]:
    """Each entrant's result in each round. Every other round runs backwards."""
    results: dict[str, list[Result]] = {name: [] for name in entrants}
    for number in range(rounds):
        for name in list(entrants)[:: -1 if number % 2 else 1]:
            results[name].append(entrants[name]())
    return results


class Timing(NamedTuple):
    """A program's costs in each round: on the whole input, and on one item of it."""

    whole: list[Cost]
    one: list[Cost]

    def seconds(self, loading: bool = True) -> list[float]:
        """Without `loading`, the time for one item is taken off."""
        pairs = zip(self.whole, self.one, strict=True)
        times = [whole.cpu - (0 if loading else one.cpu) for whole, one in pairs]
        if min(times) <= 0:
            sys.exit("the sample took no longer than one item; give a smaller --every")
        return times

    def times_as_fast_as(self, peer: Timing, loading: bool = True) -> Spread:
        return ratio(peer.seconds(loading), self.seconds(loading))

    def rate(self, items: float) -> Spread:
        return spread(items / seconds for seconds in self.seconds())

    @property
    def peak_mb(self) -> float:
        return spread(cost.peak_mb for cost in self.whole).median

    @property
    def seconds_for_one(self) -> float:
        return spread(cost.cpu for cost in self.one).median


class Program(NamedTuple):
    """A command that takes its input file last, and the two inputs on which it is timed."""

    command: Sequence[object]
    many: Path
    one: Path
    #: It is left holding the output for `many`.
    output: Path | None = None
    env: Mapping[str, str] | None = None
    faults: bool = False

    def costs(self) -> tuple[Cost, Cost]:
        settings = {"env": self.env, "one_core": True, "faults": self.faults}
        one = run([*self.command, self.one], **settings)
        return run([*self.command, self.many], self.output, **settings), one


def race(programs: Mapping[str, Program], rounds: int) -> dict[str, Timing]:
    """Times whole processes on one core."""
    costs = interleaved({name: program.costs for name, program in programs.items()}, rounds)
    return {name: Timing(*map(list, zip(*pairs, strict=True))) for name, pairs in costs.items()}


def inputs(items: Sequence[str], stem: Path) -> tuple[Path, Path]:
    """A file of all the items, a line each, and a file of the shortest."""
    many, one = stem.with_suffix(".many"), stem.with_suffix(".one")
    many.write_text("".join(f"{item}\n" for item in items), "utf-8")
    one.write_text(f"{min(items, key=len)}\n", "utf-8")
    return many, one


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"give a whole number from 1, not {text!r}")
    return int(text)


def speed_options(description: str | None, rounds: int = 3) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    counts = {"type": positive, "metavar": "N"}
    options.add_argument("--rounds", default=rounds, help="run each program N times", **counts)
    options.add_argument("--every", default=1, help="take an Nth of the input", **counts)
    return options


def processor() -> str:
    """Its name, and the widest vector instructions that it has."""
    if not (listing := Path("/proc/cpuinfo")).exists():
        return platform.processor() or platform.machine()
    about = dict(re.findall(r"^(.+?)\s*: (.*)$", listing.read_text(), re.MULTILINE))
    flags = about.get("flags", "").split()
    widest = [flag for flag in ("avx512_vnni", "avx512f", "avx2") if flag in flags][:1]
    details = [f"{key} {about[key]}" for key in ("cpu family", "model") if key in about] + widest
    name = about.get("model name", platform.machine())
    return f"{name} ({', '.join(details)})" if details else name


def say_method(given: argparse.Namespace) -> None:
    sample = f", on 1/{given.every} of the input" if given.every > 1 else ""
    rounds = f"{given.rounds} interleaved rounds" if given.rounds > 1 else "1 round"
    clock = f"Processor time on one core of {processor()}"
    print(f"{clock}: the median and range of {rounds}{sample}.\n", flush=True)


def finish(targets: Mapping[str, bool], every: int = 1) -> None:
    """Ends with `MISSED` unless every target is met.

    Targets that count loading come with their `every`, because loading outweighs a sample.
    """
    if every > 1:
        print("targets that count loading are judged only on the whole input", file=sys.stderr)
    elif missed := [target for target, met in targets.items() if not met]:
        print(*(f"missed: {target}" for target in missed), sep="\n", file=sys.stderr)
        sys.exit(MISSED)


def _number(value: float) -> str:
    """Three digits, or all before the point."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}".rstrip(".")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown."""
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        cells = (_number(value) if isinstance(value, float) else str(value) for value in row)
        print("| " + " | ".join(cells) + " |", flush=True)
    print()
