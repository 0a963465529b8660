"""Tells the user about faults, warnings and progress, on stderr."""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Callable
from typing import IO, Any

from .. import _core
from .._system.faults import Fault, Part
from .._system.terminal import visible_lines

#: After this many of one kind, warnings and faults are only counted.
_WARNINGS = 5
_FAULTS = 20
_PROGRESS_DELAY = 1.0
#: Starts the kind of a message that is true of a whole input, and so is said once in a run.
_ONCE = "once: "

#: The settings whose flag is not their own name.
_FLAGS = {
    "format": "--from",
    "k": "-k",
    "normalize": "`treebridge grammar check --normalize`",
    "scheme": "--from-scheme",
    "tagged": "`parse --from tagged`, or --tagged",
}


def _for_commands(part: Part) -> str:
    if part.name is None:
        return part.text
    flag = _FLAGS.get(part.name) or "--" + part.name.replace("_", "-")
    return f"{flag} {part.value}" if part.value else flag


def say(message: str) -> None:
    print(visible_lines(Fault.of(message).worded(_for_commands)), file=sys.stderr, flush=True)


class Report:
    """What happened in a run."""

    def __init__(
        self,
        rejects: IO[bytes] | None = None,
        total_bytes: int | None = None,
        tell: Callable[[str, str | None], None] | None = None,
        every_fault: bool = False,
    ) -> None:
        """With `tell`, messages and their kinds go there, and there is no progress bar."""
        self.counts: Counter[str] = Counter()
        self.rejects = rejects
        self._tell = tell
        self._total_bytes = total_bytes
        self._every_fault = every_fault
        #: The format in which the latest records were read.
        self.input_format: str | None = None
        self._said: Counter[str] = Counter()
        #: How many messages of each kind were held back.
        self.unsaid: Counter[str] = Counter()
        self._last_reject: tuple[str, str | None] | None = None
        self._bar: Any = None
        shows_progress = tell is None and sys.stderr.isatty()
        self._bar_due = time.monotonic() + _PROGRESS_DELAY if shows_progress else None

    @property
    def status(self) -> int:
        if self.counts["unread"] and not (self.counts["inputs"] or self.counts["records"]):
            return 2
        return 1 if self.counts["faults"] or self.counts["unread"] or self.counts["left"] else 0

    def say(self, message: str, kind: str | None = None) -> None:
        """Messages of one `kind` are only counted once there have been enough of them."""
        if kind and kind.startswith(_ONCE):
            self._said[kind] += 1
            if self._said[kind] > 1:
                return
        elif kind and not self._every_fault:
            self._said[kind] += 1
            if self._said[kind] > (_WARNINGS if message.startswith("warning: ") else _FAULTS):
                self.unsaid[kind] += 1
                return
        if self._bar is not None:
            self._bar.clear()
        if self._tell:
            self._tell(message, kind)
        else:
            say(message)

    def warn(self, message: str) -> None:
        self.say(f"warning: {message}", Fault.of(message).kind)

    def fault(self, message: str) -> None:
        self.say(message, Fault.of(message).kind)

    def unreadable(self, error: Exception) -> None:
        """An input could not be opened, or not read to its end."""
        self.counts["unread"] += 1
        self.say(f"error: {error}", Fault.of(str(error).partition(": ")[2]).kind)

    def see(self, batch: _core.Batch) -> None:
        self.counts["records"] += len(batch)
        for is_warning, place, text in batch.remarks():
            self.say(f"warning: {place}{text}" if is_warning else f"note: {text}", _ONCE + text)
        for record in batch.remarkable():
            meta = record.meta()
            if record.failed:
                self.counts["faults"] += 1
                self.fault(f"{record.place or 'error: '}{meta['reason']}")
                self._reject(record)
            self.counts["fallbacks"] += meta["status"] == "fallback"
            self.counts["lifted"] += meta["lifted"]
            self.counts["lifted sentences"] += meta["lifted"] > 0
            for note in meta["notes"]:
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
        for kind, count in self.unsaid.items():
            self.say(f"note: {count} more like this: {kind}")
        self.unsaid.clear()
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
