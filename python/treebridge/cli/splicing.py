"""Copies an input's bytes, and puts each edited record in the place of its old text."""

from __future__ import annotations

import codecs
import re
import zlib
from collections.abc import Iterable, Iterator

from .. import _core

#: The core's names of encodings that Python calls otherwise, or knows only in part.
_CODECS = {"Shift_JIS": "cp932", "EUC-KR": "cp949", "GBK": "gb18030", "windows-874": "cp874"}
_GZIP = b"\x1f\x8b"


class Splicer:
    """It is fed the bytes that the reader gets, and holds only those that are not yet written."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.reader: _core.Reader | None = None
        self._held = bytearray()
        #: The line on which the held bytes start.
        self._line = 1
        self._is_packed: bool | None = None
        self._unpacker = zlib.decompressobj(31)

    @property
    def codec(self) -> str:
        name = self.reader.encoding if self.reader else "UTF-8"
        return codecs.lookup(_CODECS.get(name, name)).name

    def feed(self, data: bytes) -> None:
        if self._is_packed is None:
            self._is_packed = data.startswith(_GZIP)
        while self._is_packed and data:
            try:
                self._held += self._unpacker.decompress(data)
            except zlib.error:  # The reader meets the same damage, and names it.
                return
            data = self._unpacker.unused_data
            if self._unpacker.eof:
                self._unpacker = zlib.decompressobj(31)
        self._held += data

    def spliced(self, records: Iterable[tuple[int, str, str | None]]) -> bytes:
        """The bytes up to the end of these records. Each is its line, its text and any new text."""
        codec, pieces = self.codec, []
        feed, carriage, pair = ("\n".encode(codec), "\r".encode(codec), "\r\n".encode(codec))
        for line, old, new in records:
            own, start, reached = old.encode(codec, "replace"), -1, 0
            # The same text may stand in a comment on an earlier line.
            while reached < line and (start := self._held.find(own, start + 1)) >= 0:
                passed = self._held[: start + len(own)]
                ends = passed.count(feed) + passed.count(carriage) - passed.count(pair)
                reached = self._line + ends
            if start < 0 and new is not None:
                raise _core.TreebridgeError(
                    f"{self.name}:{line}: this sentence cannot be changed where it stands; write a "
                    "new file with `to`"
                )
            if start >= 0:
                pieces.append(passed if new is None else passed[:start] + self._encoded(new, line))
                del self._held[: len(passed)]
                self._line = reached
            if new == "" and start >= 0 and passed[:start][-1:] in b"\r\n":
                self._drop_blank_lines()
        return b"".join(pieces)

    def _drop_blank_lines(self) -> None:
        if blank := re.match(rb"\s*\n", self._held):
            self._line += blank[0].count(b"\n")
            del self._held[: blank.end()]

    def _encoded(self, text: str, line: int) -> bytes:
        try:
            return text.encode(self.codec)
        except UnicodeEncodeError as error:
            raise _core.TreebridgeError(
                f"{self.name}:{line}: the edit adds {text[error.start]!r}, which this file's "
                f"encoding, {self.codec}, lacks; save it as UTF-8, or write a new file with `to`"
            ) from None

    def with_rest(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        """The pieces, and then what follows the last record."""
        yield from pieces
        yield bytes(self._held)

    def as_whole_lines(self, pieces: Iterable[bytes], blank: bool) -> Iterator[bytes]:
        """The pieces in UTF-8, ending in a line break, or in a `blank` line."""
        end = None
        for piece in filter(None, pieces):
            text = piece.decode(self.codec, "replace")
            text = text.removeprefix("\ufeff") if end is None else text
            end = ((end or "") + text.replace("\r", ""))[-2:]
            yield text.encode()
        if end is not None:
            yield b"\n" * (1 + blank - min(len(end) - len(end.rstrip("\n")), 1 + blank))
