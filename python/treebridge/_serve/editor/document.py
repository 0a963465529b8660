"""The file that is corrected, as a list of its sentences' own texts, with its unsaved changes.

Each change is written to a journal before it is shown, and a journal is played again by the texts
that it replaced. So unsaved work outlives the server, and even a change of the file by another
program. The journal is in the user's own folder for treebridge, and not beside the file.
"""

from __future__ import annotations

import hashlib
import itertools
import json
import re
import sqlite3
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from ... import _core
from ..._stages.pipeline import Reading
from ..._system.files import explained, read_bytes, replacing, shown
from ..requests import Refusal

#: What the user has settled: `["phrase" or "no phrase", start, end, label]`, `["arc", word, head,
#: relation]`, or `[column, word, value]`. Words count from 1 in arcs and columns.
Pin = list[Any]


@dataclass(frozen=True, slots=True)
class Entry:
    """One version of one sentence."""

    text: str
    #: What stands between it and the sentence before.
    gap: str = ""
    checked: bool = False
    pins: list[Pin] = field(default_factory=list)
    #: The formalism that the file does not hold, once a correction has settled it.
    other: str | None = None


@dataclass(frozen=True)
class Change:
    at: int
    old: list[Entry]
    new: list[Entry]

    def reversed(self) -> Change:
        return Change(self.at, self.new, self.old)


def _blocks(text: str) -> Iterator[tuple[int, int]]:
    for found in re.finditer(r"(?:[^\S\r\n]*[^\s\ufeff][^\r\n]*(?:\r\n|\r|\n|$))+", text):
        if re.search(r"(?:^|[\r\n])[^#\r\n]", block := found[0].rstrip("\r\n")):
            yield found.start(), found.start() + len(block)


def _trees(text: str) -> Iterator[tuple[int, int]]:
    """A tree that lacks a bracket ends where the next starts a line."""
    start, end, depth, at = None, 0, 0, 0
    for line in re.findall(r"[^\r\n]*(?:\r\n|\r|\n|$)", text):
        opens = line.lstrip("\ufeff" if start is not None else "\ufeff \t").startswith("(")
        if opens and start is not None and (text[start:end].strip("( \t") or at > end + 2):
            yield start, end
            start = None
        if opens and start is None:
            start, depth = at + line.index("("), 0
        if start is not None and line.strip():
            depth, end = depth + line.count("(") - line.count(")"), at + len(line.rstrip())
            if depth <= 0:
                yield start, end
                start = None
        at += len(line)
    if start is not None:
        yield start, end


class Document:
    def __init__(self, path: Path, journals: Path) -> None:
        self.path = path
        self._read()
        name = hashlib.sha256(bytes(path.resolve())).hexdigest()[:32]
        with explained(journals, "write"):
            journals.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            self._journal = sqlite3.connect(journals / f"{name}.sqlite", timeout=0)
            self._journal.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;"
                "CREATE TABLE IF NOT EXISTS changes (change TEXT); COMMIT"
            )
        except sqlite3.Error as error:
            raise _core.TreebridgeError(
                f"{shown(path)}: its unsaved work cannot be kept ({error}); if another server is "
                "editing this file, use that one"
            ) from None
        self._replay()

    def close(self) -> None:
        self._journal.close()

    def _read(self) -> None:
        data, name = read_bytes(self.path), shown(self.path)
        try:
            text = data.decode()
            reader = _core.Reader(text[: 1 << 16], name, Reading(), 0, None)
            format = reader.format if text.strip() else "empty"
        except UnicodeDecodeError:
            format = "not UTF-8 text"
        if format not in ("conllu", "ptb", "pretty"):
            raise _core.FormatError(
                f"{name}: only CoNLL-U and brackets can be corrected, and this is {format}; make "
                "such a file with `treebridge convert` or `treebridge parse`"
            )
        self.holds_arcs, self._digest = format == "conllu", hashlib.sha256(data).digest()
        self.newline = "\r\n" if "\r\n" in text else "\n"
        self.entries, end = list[Entry](), 0
        for start, stop in (_blocks if self.holds_arcs else _trees)(text):
            self.entries.append(Entry(text[start:stop], text[end:start]))
            end = stop
        self._tail = text[end:]
        self._saved = list(self.entries)
        self.undone, self.done = list[Change](), list[Change]()

    def _journalled(self) -> Iterator[Change]:
        for (stored,) in self._journal.execute(
            "SELECT change FROM changes ORDER BY rowid"
        ).fetchall():
            at, *sides = json.loads(stored).values()
            yield Change(at, *([Entry(**entry) for entry in side] for side in sides))

    def _replay(self) -> None:
        """`stranded` gets the changes whose sentences the file no longer has."""
        self.stranded = list[Change]()
        for change in self._journalled():
            old, new, texts = change.old, change.new, [entry.text for entry in change.old]

            def is_there(at: int, texts: list[str] = texts) -> bool:
                return [own.text for own in self.entries[at : at + len(texts)]] == texts

            at = next(
                filter(is_there, itertools.chain([change.at], range(len(self.entries)))), None
            )
            if at is None:
                self.stranded += [Change(0, old, new)] * (texts != [own.text for own in new])
                continue
            new[0] = replace(new[0], gap=self.entries[at].gap)
            self.done.append(Change(at, self.entries[at : at + len(old)], new))
            self.entries[at : at + len(old)] = new

    def reload(self) -> None:
        """Reads the file as another program has left it, and makes the unsaved changes again."""
        self._read()
        self._replay()

    def _note(self, changes: list[Change], afresh: bool = False) -> None:
        with self._journal:
            if afresh:
                self._journal.execute("DELETE FROM changes")
            rows = [(json.dumps(asdict(change)),) for change in changes]
            self._journal.executemany("INSERT INTO changes VALUES (?)", rows)

    def version(self, at: int) -> str:
        """Changes when the sentence at this place does, so that a stale page is found out."""
        return hashlib.sha256(repr(self.entries[at]).encode()).hexdigest()[:16]

    def _make(self, change: Change) -> None:
        self._note([change])
        self.entries[change.at : change.at + len(change.old)] = change.new

    def change(self, at: int, count: int, new: list[Entry]) -> None:
        """Replaces so many sentences. The new ones' lines end as the file's do."""
        old = self.entries[at : at + count]
        is_spaced = self.holds_arcs or "\n" in old[0].text
        gaps = [old[0].gap + "".join(own.gap for own in old[1:] if own.gap.strip())]
        gaps += [self.newline * (1 + is_spaced)] * (len(new) - 1)
        texts = [
            own.text if own.text == old[0].text else re.sub(r"\r?\n", self.newline, own.text)
            for own in new
        ]
        new = [
            replace(own, text=text, gap=gap)
            for own, text, gap in zip(new, texts, gaps, strict=True)
        ]
        if new != old:
            self._make(change := Change(at, old, new))
            self.done.append(change)
            self.undone.clear()

    def undo(self, at: int, again: bool) -> int:
        """Takes back the latest change, or makes it `again`. Gives its place, or else `at`."""
        source, target = (self.undone, self.done) if again else (self.done, self.undone)
        if source:
            self._make(source[-1] if again else source[-1].reversed())
            target.append(source.pop())
            return target[-1].at
        return at

    @property
    def is_saved(self) -> bool:
        return len(self.entries) == len(self._saved) and all(
            own is saved or own.text == saved.text
            for own, saved in zip(self.entries, self._saved, strict=True)
        )

    def save(self) -> None:
        data = ("".join(own.gap + own.text for own in self.entries) + self._tail).encode()
        with replacing(self.path) as file:
            file.write(data)
            # This is as late as it can be checked: the new file is renamed into place next.
            if (
                self.path.exists()
                and hashlib.sha256(read_bytes(self.path)).digest() != self._digest
            ):
                raise Refusal(
                    409,
                    "the file has changed on disk, so nothing was saved; Reload reads it again and "
                    "keeps your corrections",
                )
        self._digest, self._saved = hashlib.sha256(data).digest(), list(self.entries)
        marked = ((at, own) for at, own in enumerate(self.entries) if own.checked or own.pins)
        self._note([*self.stranded, *(Change(at, [own], [own]) for at, own in marked)], afresh=True)

    def forget_stranded(self) -> None:
        gone = {own.text for change in self.stranded for own in change.new}
        self._note([own for own in self._journalled() if own.new[0].text not in gone], afresh=True)
        self.stranded = []

    def checked(self) -> str:
        """The checked sentences, as a file of their own."""
        end = self.newline * (1 + self.holds_arcs)
        return "".join(own.text + end for own in self.entries if own.checked)
