"""Times whole processes and prints tables. Every benchmark compares with a peer in the same run."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

TREEBRIDGE = [sys.executable, "-m", "treebridge"]
SHARED = Path(__file__).resolve().parents[2] / "shared"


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
    core = {max(os.sched_getaffinity(0))} if one_core else None
    for _ in range(repeats):
        with open(output or os.devnull, "wb") as out, tempfile.TemporaryFile() as messages:
            start = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=messages,
                env={**os.environ, **(env or {})},
                preexec_fn=(lambda: os.sched_setaffinity(0, core)) if core else None,
            )
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            wall = time.perf_counter() - start
            if process.returncode not in (0, 1) or (process.returncode and not out.tell()):
                messages.seek(0)
                sys.exit(f"{command[0]} failed: {messages.read().decode(errors='replace')[-2000:]}")
        costs.append(Cost(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024))
    return Cost(*map(min, zip(*costs, strict=True)))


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
