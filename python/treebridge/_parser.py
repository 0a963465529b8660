"""Parsing sentences and running text."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from . import _core, _pipeline
from ._files import MODELS, StrPath, read_bytes, shown
from ._grammar import Grammar, record_of_tree
from ._io import warn
from ._pipeline import OnError, Reading
from ._trees import DependencyTree, Tree, _tree, checked_text

if TYPE_CHECKING:
    from ._chart import Chart

#: Text, its words, its (word, tag) pairs, or a tree whose words are parsed anew.
Sentence = str | Sequence[str] | Sequence[tuple[str, str]] | Tree | DependencyTree

BUNDLED = ("english", "english-pcfg")
DEFAULT = "english"


class Parser:
    """A parser. It is immutable, can be shared between threads, and pickles by name or content."""

    def __init__(
        self, grammar: Grammar, *, ignore_case: bool = False, max_words: int = _core.MAX_PARSE_WORDS
    ) -> None:
        """An exact parser for a grammar. Its trees are in the grammar's own symbols."""
        if not isinstance(grammar, Grammar):
            raise _core.TreebridgeError(
                "Parser() takes a Grammar; for a model use Parser.load(), and for a grammar's "
                "text Grammar.from_string()"
            )
        parser = _core.Parser.of_grammar(grammar._grammar, ignore_case)
        self._set_up(parser, (grammar, ignore_case), max_words)

    def _set_up(self, parser: _core.Parser, source: object, max_words: int) -> None:
        if max_words < 1:
            raise _core.TreebridgeError(f"max_words is {max_words}; give 1 or more")
        self._parser, self._source, self._max_words = parser, source, max_words
        self._best = parser.stage(max_words, None)

    @classmethod
    def load(cls, model: StrPath = DEFAULT, *, max_words: int = _core.MAX_PARSE_WORDS) -> Parser:
        """A bundled model, `english` or `english-pcfg`, or a file from `train parser`."""
        if isinstance(model, str) and model in BUNDLED:
            return _restore(model, max_words)
        if not os.path.exists(model):
            raise _core.ModelError(
                f"there is no model {shown(model)!r}; give {', '.join(BUNDLED)} or a file's path"
            )
        return _restore((read_bytes(model), shown(model)), max_words)

    def parse(self, sentence: Sentence) -> Tree:
        """The best tree of one sentence: a string, a list of words or of (word, tag) pairs."""
        return _tree(_pipeline.apply(self._best, _record_of(sentence))[0])

    def kbest(self, sentence: Sentence, k: int) -> list[Tree]:
        """Up to `k` trees, the best first. Each has its score as `.meta.logprob`."""
        return [_tree(record) for record in _pipeline.apply(self._stage(k), _record_of(sentence))]

    @property
    def grammar(self) -> Grammar:
        """The rules that the parser uses. Those of `english-pcfg` are in its annotated symbols."""
        return Grammar._of(_core.grammar_of(self._parser))

    def chart(self, sentence: Sentence) -> Chart:
        """All that a grammar or `english-pcfg` says of a sentence: its parses, sums and table."""
        from ._chart import Chart

        chart = _core.Chart(self._parser, _record_of(sentence), self._max_words)
        return Chart(chart, _core.grammar_of(self._parser))

    def derivation(self, tree: Tree) -> list[tuple[str, float]]:
        """The rules that build a tree, each with its log probability. Their sum is the tree's.

        A rule that the grammar lacks has `-inf`. A lexicalized model gives its factors.
        """
        return _core.derivation(self._parser, record_of_tree(tree))

    def parse_text(
        self, text: str, *, on_error: OnError = "raise", threads: int | None = None
    ) -> list[Tree]:
        """A tree for each sentence of running text. Offsets count from the text's start."""
        reading = Reading(format="text", max_record_bytes=4 * len(checked_text(text)) + 1)
        reader = _core.Reader(text, None, reading, 0, None)
        batches = _pipeline.batches_of(reader, _pipeline.PARSE_WORDS, warn)
        return list(self._trees(batches, on_error, threads))

    def parse_many(
        self,
        sentences: Iterable[Sentence],
        *,
        on_error: OnError = "raise",
        threads: int | None = None,
    ) -> Iterator[Tree]:
        """A tree for each sentence: lazily, in order and on all cores."""
        if isinstance(sentences, str):
            raise _core.TreebridgeError("parse_many takes sentences; for a string use parse_text")

        def record_of(sentence: Sentence) -> _core.Record:
            try:
                return _record_of(sentence)
            except _core.FormatError as error:
                return _core.Record.of_words([]).failing(str(error))

        return self._trees(_pipeline.batched(map(record_of, sentences), 6), on_error, threads)

    def _trees(
        self, batches: _pipeline.Batches, on_error: OnError, threads: int | None
    ) -> Iterator[Tree]:
        parsed = _pipeline.run(batches, [self._best], threads)
        return map(_tree, _pipeline.records_of(parsed, on_error))

    def _stage(self, k: int | None) -> _core.Stage:
        if k is not None and k < 1:
            raise _core.TreebridgeError(f"k is {k}; ask for 1 tree or more")
        return self._parser.stage(self._max_words, k)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._source, self._max_words)


def _restore(source: Any, max_words: int) -> Parser:
    """The parser of a bundled model's name, a model's bytes and path, or a grammar and its case."""
    parser = object.__new__(Parser)
    parser._set_up(
        _bundled(source) if isinstance(source, str) else _own(*source), source, max_words
    )
    return parser


@cache
def _bundled(name: str) -> _core.Parser:
    return _core.Parser.of_model(read_bytes(MODELS / f"{name}.model"), name)


@lru_cache(maxsize=2)
def _own(content: bytes | Grammar, detail: Any) -> _core.Parser:
    """Cached, so that a worker which is sent the same parser with every task loads it once."""
    if isinstance(content, Grammar):
        return _core.Parser.of_grammar(content._grammar, detail)
    return _core.Parser.of_model(content, detail)


def _record_of(sentence: Sentence) -> _core.Record:
    if isinstance(sentence, str):
        return _core.Record.of_text(checked_text(sentence))
    if isinstance(sentence, Tree | DependencyTree):
        return sentence._record
    try:
        items: list[Any] = list(sentence)
        if items and all(isinstance(item, tuple | list) and len(item) == 2 for item in items):
            tags = [tag for _, tag in items]
            known = tags if set(tags) != {"_"} else None
            return _core.Record.of_words([word for word, _ in items], known)
        return _core.Record.of_words(items)
    except (TypeError, UnicodeError):
        raise _core.FormatError(
            f"a sentence is a string, a list of words or of (word, tag) pairs, not {sentence!r:.60}"
        ) from None


Parser.__module__ = "treebridge"
