"""Times whole processes and prints tables. Every benchmark compares with a peer in the same run."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

TREEBRIDGE = [sys.executable, "-m", "treebridge"]
SHARED = Path(__file__).resolve().parents[2] / "shared"
SCORER = [sys.executable, SHARED / "tools" / "score.py"]


#: A process's peak memory starts from its parent's, so a small parent stands between.
_LAUNCHER = """
import os, sys, time
if sys.argv[1] == "True":
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
cpu, wall = usage.ru_utime + usage.ru_stime, time.perf_counter() - start
print("", cpu, wall, usage.ru_maxrss / 1024, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Cost(NamedTuple):
    cpu: float
    wall: float
    peak_mb: float


def run(
    command: Sequence[object],
    output: Path | None = None,
    *,
    env: Mapping[str, str] | None = None,
    one_core: bool = False,
    repeats: int = 1,
) -> Cost:
    """The cheapest of some runs. `one_core` also holds a peer's helper threads to one core."""
    costs = []
    for _ in range(repeats):
        with open(output or os.devnull, "wb") as out:
            arguments = [sys.executable, "-S", "-c", _LAUNCHER, str(one_core), *map(str, command)]
            streams = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": subprocess.PIPE}
            done = subprocess.run(arguments, env={**os.environ, **(env or {})}, **streams)
            if done.returncode not in (0, 1) or (done.returncode and not out.tell()):
                sys.exit(f"{command[0]} failed: {done.stderr.decode(errors='replace')[-2000:]}")
        costs.append(Cost(*map(float, done.stderr.split()[-3:])))
    return Cost(*map(min, zip(*costs, strict=True)))


def output(*command: object, given: bytes = b"") -> bytes:
    arguments = list(map(str, command))
    return subprocess.run(arguments, input=given, capture_output=True, check=True).stdout


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown. Numbers get three digits, or all before the point."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")
        return str(value)

    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(cell, row)) + " |", flush=True)
    print()
