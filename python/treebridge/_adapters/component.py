"""The spaCy component, which `nlp.add_pipe("treebridge")` finds by its entry point."""

import itertools
import shutil
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from spacy.language import Language

from .. import _core
from .._parser import Parser
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._stages.models import DEFAULT, path_named
from .._stages.pipeline import warn
from .._trees import _arcs
from . import extensions
from .annotation import annotate
from .spacy import arcs_of, language_of, located, places_in, trimmed, words_in

_MODEL_FILE = "parser.model"


class Component:
    def __init__(
        self,
        source: str,
        model: str,
        max_words: int,
        threads: int | None,
        annotate: bool = False,
        language: str | None = None,
        keep_entities: bool = False,
    ) -> None:
        if source not in ("parser", "arcs"):
            raise _core.TreebridgeError(f"source is {source!r}; use 'parser' or 'arcs'")
        if annotate and source == "arcs":
            raise _core.TreebridgeError(
                "annotate would replace the arcs that are the source; leave out one"
            )
        if keep_entities and source == "arcs":
            raise _core.TreebridgeError("keep_entities needs the source 'parser'; leave out one")
        pipeline.thread_count(threads)
        self._keep_entities = keep_entities
        self._annotate, self._language = annotate, language
        self._remarks = pipeline.Remarks()
        self._source, self._model = source, model
        self._max_words, self._threads = max_words, threads
        extensions.register()

    @cached_property
    def _stage(self) -> _core.Stage:
        """Made late, since `from_disk` may yet say where the model is."""
        if self._source == "arcs":
            return Conversion(tree=True, max_words=self._max_words).stage()
        return Parser.load(self._model, max_words=self._max_words, language=self._language)._best

    def __call__(self, doc: Any) -> Any:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Any], batch_size: int = 128) -> Iterator[Any]:
        docs = iter(docs)
        while batch := list(itertools.islice(docs, batch_size)):
            spans = [span for doc in batch for span in self._sentences(doc)]
            records = [self._record(span) for span in spans]
            if len(records) > 1:
                batches = pipeline.batched(records, pipeline.PARSE_SENTENCES)
                done = pipeline.run(batches, [self._stage], self._threads)
                records = list(pipeline.records_of(done, "keep"))
            elif records:  # One sentence is not worth starting threads for.
                records = self._stage.apply(records[0])
            self._remarks.see(_core.Batch(records))
            for span, record in zip(spans, records, strict=True):
                if record.failed:
                    warn(f"the sentence at character {span.start_char}: {record.meta()['reason']}")
                extensions.store(span, record if record.failed else record.only(arcs=False))
            if self._annotate:
                self._set_annotations(spans, records)
            yield from batch

    def _set_annotations(self, spans: list[Any], records: list[_core.Record]) -> None:
        is_english = all(record.labels == "english" for record in records)
        trees, scheme = pipeline.batched(records, 100), "spacy" if is_english else None
        done = pipeline.run(trees, [Conversion(arcs=True, scheme=scheme).stage()], self._threads)
        pairs = zip(spans, pipeline.records_of(done, "keep"), strict=True)
        for doc, group in itertools.groupby(pairs, lambda pair: pair[0].doc):
            annotate(
                doc, [(places_in(span), _arcs(record.only(arcs=True))) for span, record in group]
            )

    def _sentences(self, doc: Any) -> list[Any]:
        if not words_in(doc):
            return []
        if self._source == "arcs" and not doc.has_annotation("DEP"):
            raise _core.TreebridgeError(
                "source is 'arcs' and this doc has none; add treebridge after spaCy's parser"
            )
        if not doc.has_annotation("SENT_START"):
            _split_sentences(doc)
        return [span for span in map(trimmed, doc.sents) if span is not None]

    def _record(self, span: Any) -> _core.Record:
        if self._source == "arcs":
            return located(arcs_of(span)._record, span)
        words = words_in(span)
        record = located(_core.Record.of_words([word.text.strip() for word in words]), span)
        if not self._keep_entities:
            return record
        # An entity that runs over a sentence's end is a phrase as far as it is in the sentence.
        places = [word.i for word in words]
        edges = (
            (bisect_left(places, own.start), bisect_left(places, own.end))
            for own in _entities(span)
        )
        return record.constrained(
            [(start, end, None) for start, end in edges if end - start > 1], []
        )

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """A model of the user's own is copied, so that the saved pipeline can move."""
        copy = Path(path, _MODEL_FILE)
        if self._source == "parser" and not path_named(self._model, "parser"):
            copy.parent.mkdir(parents=True, exist_ok=True)
            if not (copy.exists() and copy.samefile(self._model)):
                shutil.copyfile(self._model, copy)
        else:
            copy.unlink(missing_ok=True)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Component":
        if (copy := Path(path, _MODEL_FILE)).exists():
            self._model = str(copy.absolute())
            vars(self).pop("_stage", None)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Component, (
            self._source,
            self._model,
            self._max_words,
            self._threads,
            self._annotate,
            self._language,
            self._keep_entities,
        )


def _entities(span: Any) -> list[Any]:
    """Those of a sentence's entities that start or go on in it."""
    starts = [token.i for token in span if token.ent_iob_ != "I" or token.i == span.start]
    runs = (span.doc[start:end] for start, end in itertools.pairwise([*starts, span.end]))
    return [run for run in runs if run[0].ent_type]


def _split_sentences(doc: Any) -> None:
    """By our own splitter, for a pipeline that has none."""
    batches = pipeline.batches_in(doc.text, "text", pipeline.CONVERT_WORDS)
    found = (record.characters(0, 1) for batch in batches for record in batch.take())
    starts = sorted((span[0] for span in found if span), reverse=True)[:-1]
    for token in doc:
        opens = token.i == 0
        while starts and starts[-1] <= token.idx:
            opens = opens or starts[-1] == token.idx
            starts.pop()
        token.is_sent_start = opens


@Language.factory(
    "treebridge",
    # spaCy keeps one list for all configurations. The tokens' attributes are those of `annotate`.
    assigns=[
        "doc.sents",
        *(f"token.{name}" for name in "is_sent_start tag pos lemma morph head dep".split()),
        *(f"span._.{name}" for name in "tree labels parse_string constituents children".split()),
    ],
    default_config={
        "source": "parser",
        "model": DEFAULT,
        "max_words": _core.MAX_PARSE_WORDS,
        "threads": None,
        "annotate": False,
        "keep_entities": False,
    },
)
def make(
    nlp: Language,
    name: str,
    source: str,
    model: str,
    max_words: int,
    threads: int | None,
    annotate: bool,
    keep_entities: bool,
) -> Component:
    language = language_of(nlp.lang or "")
    return Component(
        source,
        model,
        max_words,
        threads,
        annotate,
        None if language == "und" else language,
        keep_entities,
    )
