"""What the page can ask for, apart from how it is sent."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ... import _core
from ..._parser import Parser
from ..._stages.languages import default_model, main_part
from ..._stages.pipeline import Reading, batches_of, records_of
from ..._system.files import shown
from ..._trees import _arcs, _tree
from ..requests import Refusal
from .corrections import COLUMNS, Correction
from .document import Document, Entry
from .queues import Queues
from .rows import RELATION, TAG, UPOS
from .sentence import MAX_WORDS, Sentence, Treebank
from .view import view

#: How many of the first sentences show the file's language and its labels.
SAMPLE = 100
#: A file is taken for the parser's own if this share of its first few sentences is.
OWN_SHARE, COMPARED = 0.75, 8
CORRECTIONS = [name for name in vars(Correction) if not name.startswith("_")]


def called(function: Callable[..., Any], arguments: object) -> Any:
    """The result, if the arguments that the page has sent are those of the signature."""
    wanted = {name: own.annotation for name, own in inspect.signature(function).parameters.items()}
    given = isinstance(arguments, dict) and {
        name: type(own).__name__ for name, own in arguments.items()
    }
    if not isinstance(arguments, dict) or given != {
        name: own.partition("[")[0] for name, own in wanted.items()
    }:
        raise Refusal(400, f"send a JSON object with {wanted}")
    return function(**arguments)


def _is_own(parser: Parser, record: _core.Record) -> bool:
    parse = parser.parse(record.words)
    if record.has_arcs:
        own, given = parse.to_dependencies(), _arcs(record)
        return (own.heads, own.relations, own.tags) == (given.heads, given.relations, given.tags)
    return _tree(record) in (parse, parse.restore(), parse.restore(traces=False))


class Editor:
    """Each public method is a request."""

    def __init__(self, document: Document, model: str | None) -> None:
        self._document = document
        text = "".join(f"{entry.text}\n\n" for entry in document.entries[:SAMPLE])
        reader = _core.Reader(
            text, None, Reading("conllu" if document.holds_arcs else "ptb"), 0, None
        )
        records = records_of(batches_of(reader, 1000, lambda note: None), "skip")
        sample = [own.settled() for own in records if 0 < len(own.words) <= MAX_WORDS]
        language = sample[0].meta()["language"] if sample else None
        parser = self._parser = self._parser_for(model, language, sample[:1])
        self._treebank = Treebank(
            document.holds_arcs, language, parser._parser.converter if parser else None
        )
        self._queues = Queues(self._treebank, parser)
        votes = [_is_own(parser, record) for record in sample[:COMPARED]] if parser else []
        self._is_own = bool(votes) and sum(votes) >= OWN_SHARE * len(votes)

    @staticmethod
    def _parser_for(
        model: str | None, language: str | None, first: list[_core.Record]
    ) -> Parser | None:
        """Unless it is named, the one for the file's language, if that writes the file's labels."""
        parser = Parser.load(model or default_model(language))
        fits = main_part(parser.language or "und") == main_part(language or "en") and all(
            _core.Arcs(own).scheme == "ud" if own.has_arcs else own.labels == parser._parser.labels
            for own in first
        )
        return parser if model or fits else None

    def start(self) -> dict[str, Any]:
        """What holds for the whole file, with the labels to complete, the commonest first."""
        seen: dict[str, Counter[str]] = {
            name: Counter() for name in ("label", "relation", "tag", "upos")
        }
        for entry in self._document.entries[:SAMPLE]:
            with suppress(_core.TreebridgeError, RecursionError):
                sentence = Sentence.of(self._treebank, entry)
                seen["label"].update(
                    own.label.rstrip("-=0123456789") for own in sentence.top.phrases
                )
                for name, column in ("relation", RELATION), ("tag", TAG), ("upos", UPOS):
                    seen[name].update(row[column] for row in sentence.rows.words)
        return {
            "name": shown(self._document.path.name),
            "columns": list(COLUMNS) if self._document.holds_arcs else ["tag"],
            "has_parser": self._parser is not None,
            "reparse": self._is_own,
            "completions": {
                name: [own for own, _ in counts.most_common()] for name, counts in seen.items()
            },
        }

    def show(self, at: int) -> dict[str, Any]:
        document = self._document
        at = max(0, min(at, len(document.entries) - 1))
        return view(self._treebank, document.entries[at], self._parser) | {
            "at": at,
            "version": document.version(at),
            "following": document.version(at + 1) if at + 1 < len(document.entries) else "",
            "count": len(document.entries),
            "saved": document.is_saved,
            "can_undo": bool(document.done),
            "can_redo": bool(document.undone),
            "stranded": [own.text for change in document.stranded for own in change.new],
        }

    def _entry(self, at: int, version: str) -> Entry:
        if not 0 <= at < len(self._document.entries) or version != self._document.version(at):
            raise Refusal(
                409,
                "another tab has changed this sentence to what you now see; correct it anew",
            )
        return self._document.entries[at]

    def correct(
        self, at: int, version: str, kind: str, values: dict[str, Any], reparse: bool
    ) -> dict[str, Any]:
        sentence = Sentence.of(self._treebank, self._entry(at, version))
        correction = Correction(sentence, self._parser if reparse else None)
        if kind == "join_sentences":
            following = self._entry(at + 1, str(values.get("following")))
            self._document.change(
                at, 2, correction.join_sentences(Sentence.of(self._treebank, following))
            )
        elif kind in CORRECTIONS:
            self._document.change(at, 1, called(getattr(correction, kind), values))
        else:
            raise Refusal(400, f"there is no such correction; use {', '.join(CORRECTIONS)}")
        return self.show(at)

    def source(self, at: int, version: str, text: str) -> dict[str, Any]:
        entry = self._entry(at, version)
        self._treebank.read(text, self._document.holds_arcs)
        self._document.change(at, 1, [Entry(text.strip("\r\n"), checked=entry.checked)])
        return self.show(at)

    def check(self, at: int, version: str) -> dict[str, Any]:
        entry = self._entry(at, version)
        self._document.change(at, 1, [replace(entry, checked=not entry.checked)])
        return self.show(at)

    def undo(self, at: int, again: bool) -> dict[str, Any]:
        return self.show(self._document.undo(at, again))

    def save(self, at: int) -> dict[str, Any]:
        self._document.save()
        return self.show(at)

    def reload(self, at: int) -> dict[str, Any]:
        self._document.reload()
        return self.show(at)

    def forget(self, at: int) -> dict[str, Any]:
        self._document.forget_stranded()
        return self.show(at)

    def queue(self, order: str, pattern: str) -> dict[str, Any]:
        places, waiting = self._queues.places(self._document.entries, order, pattern)
        return {"places": places, "waiting": waiting}

    def export(self) -> dict[str, Any]:
        path = self._document.path
        return {
            "name": shown(f"{path.stem}-checked{path.suffix}"),
            "text": self._document.checked(),
        }
