"""Tells the user about faults, warnings and progress, on stderr."""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Callable
from typing import IO, Any

from .. import _core
from .._system.terminal import visible_lines

#: After this many, the same warning is only counted.
_REPEATS = 5
_PROGRESS_DELAY = 1.0


def say(message: str) -> None:
    print(visible_lines(message), file=sys.stderr, flush=True)


class Report:
    """What happened in a run."""

    def __init__(
        self,
        rejects: IO[bytes] | None = None,
        total_bytes: int | None = None,
        tell: Callable[[str], None] | None = None,
    ) -> None:
        """With `tell`, messages go there, and there is no progress bar."""
        self.counts: Counter[str] = Counter()
        self.rejects = rejects
        self._tell = tell
        self._total_bytes = total_bytes
        self._repeats: Counter[str] = Counter()
        self._last_reject: tuple[str, str | None] | None = None
        self._bar: Any = None
        shows_progress = tell is None and sys.stderr.isatty()
        self._bar_due = time.monotonic() + _PROGRESS_DELAY if shows_progress else None

    @property
    def status(self) -> int:
        if self.counts["unread"] and not (self.counts["inputs"] or self.counts["records"]):
            return 2
        return 1 if self.counts["faults"] or self.counts["unread"] else 0

    def say(self, message: str) -> None:
        if self._bar is not None:
            self._bar.clear()
        (self._tell or say)(message)

    def warn(self, message: str) -> None:
        self.say(f"warning: {message}")

    def unreadable(self, error: Exception) -> None:
        """An input could not be opened, or not read to its end."""
        self.counts["unread"] += 1
        self.say(f"error: {error}")

    def see(self, batch: _core.Batch) -> None:
        self.counts["records"] += len(batch)
        for record in batch.remarkable():
            meta = record.meta()
            if record.failed:
                self.counts["faults"] += 1
                self.say(f"{record.place or 'error: '}{meta['reason']}")
                self._reject(record)
            self.counts["fallbacks"] += meta["status"] == "fallback"
            self.counts["lifted"] += meta["lifted"]
            self.counts["lifted sentences"] += meta["lifted"] > 0
            for note in meta["notes"]:
                self._repeats[note] += 1
                if self._repeats[note] <= _REPEATS:
                    self.warn(record.place + note)

    def _reject(self, record: _core.Record) -> None:
        # The sentences of a JSON Lines document share their line, which is kept once.
        this = record.place, record.raw
        if self.rejects and record.raw and this != self._last_reject:
            ending = "" if record.raw.endswith(("\n", "\r")) else "\n"
            self.rejects.write((record.raw + ending).encode())
        self._last_reject = this

    def advance(self, read_bytes: int) -> None:
        self.counts["bytes"] += read_bytes
        if self._bar is not None:
            self._bar.update(read_bytes)
        elif self._bar_due is not None and time.monotonic() > self._bar_due:
            from tqdm import tqdm

            done = self.counts["bytes"]
            self._bar = tqdm(
                total=self._total_bytes, initial=done, unit="B", unit_scale=True, leave=False
            )

    def finish(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
        counts = self.counts
        for note, count in self._repeats.items():
            if count > _REPEATS:
                self.warn(f"{count - _REPEATS} more sentences: {note}")
        if counts["lifted"]:
            self.say(
                f"note: lifted {counted(counts['lifted'], 'crossing arc')} in "
                f"{counted(counts['lifted sentences'], 'sentence')} to keep the words in order; "
                "--to discbracket keeps them"
            )
        if counts["fallbacks"]:
            self.say(f"note: joined fragments for {counted(counts['fallbacks'], 'sentence')}")
        if counts["faults"] and counts["records"] > 1:
            self.say(f"{counts['faults']} of {counts['records']} records failed")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
