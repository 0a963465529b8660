"""An outside parser as a step of the pipeline."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol, cast

from .. import _core
from .._stages.pipeline import Batches, Split
from .._system.files import StrPath, files_in
from . import LIBRARIES

#: Neural parsers are several times faster on large batches.
BATCH_WORDS = 5000


class OutsideParser(Protocol):
    description: str
    language: str

    def parse(self, sentences: Sequence[_core.Record]) -> list[list[_core.Record]]:
        """For each sentence, a record for each kind of tree."""


class Outside(NamedTuple):
    """A choice of outside parser. It pickles, and loads its model once in each process."""

    library: str
    model: str | None
    own_tokens: bool
    max_words: int
    language: str | None = None

    @classmethod
    def named(
        cls, name: str, own_tokens: bool, max_words: int, language: str | None = None
    ) -> Outside | None:
        """The parser of `spacy[:MODEL]` or `stanza[:MODEL]`."""
        library, _, model = name.partition(":")
        if library not in LIBRARIES:
            return None
        return cls(library, model or None, own_tokens, max_words, language)

    @property
    def kinds(self) -> tuple[str, ...]:
        """The kinds of tree that it can give."""
        return ("tree", "arcs") if self.library == "stanza" else ("arcs",)

    @property
    def files(self) -> list[StrPath]:
        """Those of its model, if that is a folder."""
        return list(files_in(self.model)) if self.model and os.path.exists(self.model) else []

    def load(self, kinds: tuple[str, ...]) -> Loaded:
        parser = _load(self.library, self.model, kinds, self.own_tokens, self.language)
        return Loaded(parser, self.max_words)

    @property
    def is_english(self) -> bool:
        if self.library == "spacy":
            return _core.is_english(self.load(self.kinds).parser.language)
        from .stanza import located_model

        return _core.is_english(located_model(self.model, self.language).language)

    def segmenter(self) -> Split | None:
        """What splits running text. Ours is for English, so other languages get the library's."""
        from .spacy import SpacyParser
        from .stanza import splitter

        if self.is_english:
            return None
        if self.library == "stanza":
            return splitter(self.model, self.language)
        return cast(SpacyParser, self.load(self.kinds).parser).split


@lru_cache(maxsize=1)
def _load(
    library: str, model: str | None, kinds: tuple[str, ...], own: bool, language: str | None
) -> OutsideParser:
    from .spacy import SpacyParser
    from .stanza import StanzaParser

    if library == "spacy":
        return SpacyParser(model, own, language)
    return StanzaParser(model, kinds, own, language)


class Loaded:
    def __init__(self, parser: OutsideParser, max_words: int) -> None:
        self.parser, self.max_words = parser, max_words

    def __call__(self, batches: Batches) -> Batches:
        for batch in batches:
            records = [self._checked(record) for record in batch.take()]
            parsed = iter(self._parsed([record for record in records if not record.failed]))
            yield _core.Batch([record if record.failed else next(parsed) for record in records])

    def _checked(self, record: _core.Record) -> _core.Record:
        words = record.words
        if record.failed:
            return record
        if not "".join(words).strip():
            return record.failing("this sentence has no words")
        if len(words) > self.max_words:
            return record.failing(
                f"this sentence has {len(words)} words and the limit is {self.max_words}; raise "
                "it with --max-words"
            )
        return record

    def _parsed(self, records: list[_core.Record]) -> list[_core.Record]:
        if not records:
            return []
        try:
            parses = self.parser.parse(records)
            return [_core.adopted(*pair) for pair in zip(records, parses, strict=True)]
        except Exception as error:  # Whatever one sentence does to it, the others are parsed.
            if len(records) == 1:
                return [records[0].failing(f"{self.parser.description} failed: {error}")]
        middle = len(records) // 2
        return self._parsed(records[:middle]) + self._parsed(records[middle:])
