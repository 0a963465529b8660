"""Context-free grammars, with or without probabilities."""

from __future__ import annotations

from typing import Any

from . import _core
from ._files import StrPath, read_text, shown
from ._trees import checked_text


class Grammar:
    """A CFG or PCFG. It is immutable."""

    _grammar: _core.Grammar
    #: How unusual input was understood.
    notes: tuple[str, ...]

    @classmethod
    def _read(cls, text: str, name: str | None, notes: list[str]) -> Grammar:
        grammar = object.__new__(cls)
        grammar._grammar, more = _core.Grammar.read(text, name)
        grammar.notes = (*notes, *more)
        return grammar

    @classmethod
    def from_string(cls, text: str) -> Grammar:
        """Read NLTK's text format."""
        return cls._read(checked_text(text), None, [])

    @classmethod
    def load(cls, path: StrPath) -> Grammar:
        text, notes = read_text(path)
        return cls._read(text, shown(path), notes)

    def __str__(self) -> str:
        return self._grammar.write()

    def __reduce__(self) -> tuple[Any, ...]:
        return Grammar.from_string, (str(self),)
