"""Parsing sentences and running text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from .. import _core
from .._grammar import Grammar
from .._stages import languages, models, pipeline
from .._stages.bridge import Conversion
from .._stages.formats import format_named
from .._stages.models import DEFAULT
from .._stages.pipeline import OnError
from .._system.arguments import checked_text
from .._system.files import StrPath
from .._trees import DependencyTree, Tree, _tree, record_of_tree
from .constraints import Arcs, Spans, constrained

if TYPE_CHECKING:
    from .._chart import Chart

#: Text, its words, its (word, tag) pairs, or a tree whose words are parsed anew.
Sentence = str | Sequence[str] | Sequence[tuple[str, str]] | Tree | DependencyTree


class Parser:
    """A parser. It is immutable, can be shared between threads, and pickles by name or content."""

    def __init__(
        self,
        grammar: Grammar,
        *,
        ignore_case: bool = False,
        max_words: int = _core.MAX_PARSE_WORDS,
        language: str | None = None,
    ) -> None:
        """An exact parser for a grammar. Its trees are in the grammar's own symbols."""
        if not isinstance(grammar, Grammar):
            raise _core.TreebridgeError(
                "Parser() takes a Grammar; for a model use Parser.load(), and for a grammar's "
                "text Grammar.from_string()"
            )
        parser = _core.Parser.of_grammar(grammar._grammar, ignore_case, models.library())
        self._set_up(parser, (grammar, ignore_case), max_words, language)

    def _set_up(
        self, parser: _core.Parser, source: object, max_words: int, language: str | None
    ) -> None:
        if max_words < 1:
            raise _core.TreebridgeError(f"max_words is {max_words}; give 1 or more")
        self._parser = languages.for_language(parser, language)
        self._source, self._max_words, self._language = source, max_words, language
        self._best = self._parser.stage(max_words, None)
        self._remarks = pipeline.Remarks()

    @classmethod
    def load(
        cls,
        model: StrPath = DEFAULT,
        *,
        max_words: int = _core.MAX_PARSE_WORDS,
        language: str | None = None,
    ) -> Parser:
        """`english`, `english-fast`, `english-pcfg`, a pack, or a file from `train parser`.

        `language` is that of the text. An installed parser for it replaces the default model, and a
        model that names no language is taken to be for this one.
        """
        model = languages.default_model(language) if model == DEFAULT else model
        return _restore(models.source_named(model), max_words, language)

    @property
    def language(self) -> str | None:
        """The model's language, `und` if it is only known not to be English, or None."""
        return self._parser.language

    def _tree(self, record: _core.Record) -> Tree:
        return _tree(record, self._parser.converter)

    def _parses(
        self, stage: _core.Stage, sentence: Sentence, spans: Spans, arcs: Arcs
    ) -> list[Tree]:
        record = constrained(
            _record_of(sentence, self._parser), isinstance(sentence, str), spans, arcs
        )
        records = pipeline.apply(stage, record)
        self._remarks.see(_core.Batch(records[:1]))
        return list(map(self._tree, records))

    def parse(
        self,
        sentence: Sentence,
        *,
        spans: Spans = (),
        arcs: Arcs = (),
        function_tags: bool = False,
        traces: bool = False,
    ) -> Tree:
        """The best tree of one sentence: a string, a list of words or of (word, tag) pairs.

        The tree has each of `spans` as a phrase. A span is `(start, end, label)`, a slice of the
        string's characters or of the list's words. The parse also has each of `arcs`, which are
        `(head, dependent, relation)` with words counted from 1. A label or relation may be `None`.
        `function_tags` adds Penn's to the tree, and `traces` adds its empty elements as well.
        """
        tree = self._parses(self._best, sentence, spans, arcs)[0]
        return tree.restore(traces=traces) if function_tags or traces else tree

    def kbest(
        self, sentence: Sentence, k: int, *, spans: Spans = (), arcs: Arcs = ()
    ) -> list[Tree]:
        """Up to `k` trees, the best first. Each has its score as `.meta.logprob`."""
        if k < 1:
            raise _core.TreebridgeError(f"k is {k}; ask for 1 tree or more")
        return self._parses(self._parser.stage(self._max_words, k), sentence, spans, arcs)

    @property
    def grammar(self) -> Grammar:
        """The rules that the parser uses. Those of `english-pcfg` are in its annotated symbols."""
        return Grammar._of(_core.grammar_of(self._parser))

    def chart(self, sentence: Sentence) -> Chart:
        """All that a grammar or `english-pcfg` says of a sentence: its parses, sums and table."""
        from .._chart import Chart

        chart = _core.Chart(self._parser, _record_of(sentence, self._parser), self._max_words)
        return Chart(chart, _core.grammar_of(self._parser))

    def derivation(self, tree: Tree) -> list[tuple[str, float]]:
        """The rules that build a tree, each with its log probability. Their sum is the tree's.

        A rule that the grammar lacks has `-inf`. A lexicalized model gives its factors.
        """
        return _core.derivation(self._parser, record_of_tree(tree))

    def parse_text(
        self,
        text: str,
        *,
        format: str = "text",
        on_error: OnError = "raise",
        threads: int | None = None,
        function_tags: bool = False,
        traces: bool = False,
    ) -> list[Tree]:
        """A tree for each sentence of running text. Offsets count from the text's start.

        The `format` may also be `markdown`, `html` or `lines`, and offsets then count the markup
        too. In `csv`, `tsv` and `jsonl` they count from the start of each document's text.
        """
        if format_named(format).holds != "text":
            raise _core.TreebridgeError(
                f"{format} is no format of running text; read it with treebridge.read, and give "
                "the result to parse_many"
            )
        batches = pipeline.batches_in(
            checked_text(text), format, pipeline.PARSE_WORDS, self._parser
        )
        return list(self._trees(batches, on_error, threads, function_tags, traces))

    def parse_many(
        self,
        sentences: Iterable[Sentence],
        *,
        on_error: OnError = "raise",
        threads: int | None = None,
        function_tags: bool = False,
        traces: bool = False,
    ) -> Iterator[Tree]:
        """A tree for each sentence: lazily, in order and on all cores."""
        if isinstance(sentences, str):
            raise _core.TreebridgeError("parse_many takes sentences; for a string use parse_text")
        _refuse_table(sentences, "parse_many")

        def record_of(sentence: Sentence) -> _core.Record:
            try:
                if isinstance(sentence, str):
                    _refuse_several(checked_text(sentence), self._parser)
                return _record_of(sentence, self._parser)
            except _core.FormatError as error:
                return _core.Record.of_words([]).failing(str(error))

        batches = pipeline.batched(map(record_of, sentences), pipeline.PARSE_SENTENCES)
        return self._trees(batches, on_error, threads, function_tags, traces)

    def parse_documents(
        self,
        texts: Iterable[str | None],
        *,
        format: str = "text",
        on_error: OnError = "raise",
        threads: int | None = None,
        function_tags: bool = False,
        traces: bool = False,
    ) -> list[list[Tree]]:
        """The trees of each text, such as a data frame's column has: in order and on all cores.

        A text that is empty or missing (None, NaN) has no trees. Each tree's `.meta.document` is
        its text's position, from 0. The `format` is `text`, `markdown`, `html` or `lines`.
        """
        if isinstance(texts, str):
            raise _core.TreebridgeError("parse_documents takes texts; for a string use parse_text")
        _refuse_table(texts, "parse_documents")
        if format not in ("text", "markdown", "html", "lines"):
            raise _core.TreebridgeError(f"format is {format!r}; use text, markdown, html or lines")
        documents: list[list[Tree]] = []

        def batches() -> pipeline.Batches:
            for position, text in enumerate(texts):
                documents.append([])
                if isinstance(text, str):
                    yield from pipeline.batches_in(
                        checked_text(text),
                        format,
                        pipeline.PARSE_WORDS,
                        self._parser,
                        str(position),
                    )
                elif str(text) not in ("None", "nan", "<NA>"):
                    raise _core.FormatError(f"text {position} is {text!r:.60}; give a string")

        for tree in self._trees(batches(), on_error, threads, function_tags, traces):
            documents[int(tree.meta.document or 0)].append(tree)
        return documents

    def _trees(
        self,
        batches: pipeline.Batches,
        on_error: OnError,
        threads: int | None,
        function_tags: bool,
        traces: bool,
    ) -> Iterator[Tree]:
        stages = [self._best]
        if function_tags or traces:
            own = self._parser.converter
            stages.append(Conversion(tree=True, function_tags=True, traces=traces, own=own).stage())
        parsed = self._remarks(pipeline.run(batches, stages, threads))
        return map(self._tree, pipeline.records_of(parsed, on_error))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._source, self._max_words, self._language)


def _restore(source: Any, max_words: int, language: str | None = None) -> Parser:
    """The parser of a model's `Source`, or of a grammar and whether it ignores case."""
    parser = object.__new__(Parser)
    load = _of_grammar if isinstance(source[0], Grammar) else models.loaded
    parser._set_up(load(source), source, max_words, language)
    return parser


@lru_cache(maxsize=2)
def _of_grammar(source: tuple[Grammar, bool]) -> _core.Parser:
    """Cached as models are, for a worker that is sent the same parser with every task."""
    grammar, ignore_case = source
    return _core.Parser.of_grammar(grammar._grammar, ignore_case, models.library())


def _refuse_table(given: object, call: str) -> None:
    """Iterating over a mapping or a data frame would give the names of its columns."""
    if isinstance(given, Mapping) or hasattr(given, "columns"):
        raise _core.TreebridgeError(
            f'{call} takes no {type(given).__name__}; give one column, as {call}(table["text"])'
        )


def _refuse_several(text: str, parser: _core.Parser) -> None:
    """Only a plain break counts: a quotation or a bracket may hold sentences inside a sentence."""
    outside = re.sub(r'"[^"]*"|“[^”]*”|«[^»]*»|``.*?\'\'|\([^)]*\)|\[[^]]*]', "_", text)
    if re.search(r"\w\w[.!?]\s+\w", outside):
        batches = pipeline.batches_in(outside, "text", pipeline.PARSE_WORDS, parser)
        sentences = [record.words for batch in batches for record in batch.take()]
        if sum(len(words) > 2 for words in sentences) > 1:
            raise _core.FormatError(
                f"{text!r:.60} has {len(sentences)} sentences; for texts use parse_documents, or "
                "give a sentence as a list of its words"
            )


def _record_of(sentence: Sentence, parser: _core.Parser) -> _core.Record:
    if isinstance(sentence, str):
        return parser.sentence(checked_text(sentence))
    if isinstance(sentence, Tree | DependencyTree):
        return sentence._record
    if isinstance(sentence, Mapping | Set) or hasattr(sentence, "columns"):
        raise _core.FormatError(
            f"a {type(sentence).__name__} is no sentence; give its text, as parse(row['text']), or "
            "for running text parse_text(row['text'])"
        )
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
