"""The attributes that give spaCy's spans their phrase structure. Their names are benepar's.

A sentence's tree is kept in `Doc.user_data` as a line of our JSON format, under its characters'
offsets. So it survives every way of saving a doc, and the merging and splitting of tokens.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

from .. import _core
from .._stages.languages import in_language
from .._stages.pipeline import batches_in
from .._system.extras import library
from .._trees import Tree, _tree
from .spacy import trimmed

#: With this start, spaCy moves a key's offsets when it joins or cuts docs.
_KEY = "._.", "treebridge"
#: The JSON does not say the tree's language, so that is kept beside it.
_LANGUAGE_KEY = "._.", "treebridge.language"
#: As benepar writes them. A tree's own text has the round ones escaped already.
_PENN_BRACKETS = str.maketrans({"[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"})


@dataclass(eq=False)
class _Constituent:
    """The nodes over the same characters of the doc, the highest first."""

    start: int
    end: int
    nodes: list[Tree]
    parent: _Constituent | None
    children: list[_Constituent] = field(default_factory=list)


def store(span: Any, record: _core.Record) -> None:
    """Keep the tree of a span that has no whitespace at its ends."""
    line = _core.Writer("json", False).write(_core.Batch([record])).decode()
    # A sentence that has no id is written as the first. Without one, a list numbers its trees.
    line = re.sub(r'^\{"id": ?"1", ?', "{", line)
    span.doc.user_data[(*_KEY, span.start_char, span.end_char)] = line
    span.doc.user_data[(*_LANGUAGE_KEY, span.start_char, span.end_char)] = record.meta()["language"]


def set_tree(span: Any, tree: Tree) -> None:
    """Give a sentence a tree from elsewhere, whose words need only spell the same text."""
    span = trimmed(span)
    if not isinstance(tree, Tree) or span is None:
        raise _core.FormatError("._.tree takes a Tree, on a span that has words")
    rest = span.text
    for number, word in enumerate(tree.words, 1):
        rest = rest.lstrip()
        if not rest.startswith(word):
            raise _core.FormatError(
                f"word {number} of the tree is {word!r}, where the text has {rest[:20]!r}"
            )
        rest = rest[len(word) :]
    if rest:
        raise _core.FormatError(f"the tree ends before the text {rest[:20]!r}")
    store(span, tree._record)


@lru_cache(maxsize=256)
def _table(
    line: str, text: str, start: int, language: str | None
) -> dict[tuple[int, int], _Constituent]:
    record = next(batches_in(line, "json", 1)).take()[0]
    if record.failed:  # The reader gives a reason of its own.
        record = record.failing(json.loads(line)["reason"])
    table: dict[tuple[int, int], _Constituent] = {}
    for node in _tree(_core.located(in_language(record, language), text, start)).subtrees():
        if node.start_char is None or node.end_char is None:  # It holds only traces.
            continue
        if (key := (node.start_char, node.end_char)) not in table:
            up = node.parent
            parent = None if up is None else table[up.start_char or 0, up.end_char or 0]
            table[key] = _Constituent(*key, [], parent)
            if parent:
                parent.children.append(table[key])
        table[key].nodes.append(node)
    return table


def _found(span: Any) -> _Constituent | None:
    span = trimmed(span)
    if span is None:
        return None
    doc, start, end = span.doc, span.start_char, span.end_char
    sentence = trimmed(span.sent) if doc.has_annotation("SENT_START") else span
    key: Any = (*_KEY, sentence.start_char, sentence.end_char)
    if key not in doc.user_data:  # The sentences have changed since they were parsed.
        ours = (key for key in doc.user_data if isinstance(key, tuple) and key[:2] == _KEY)
        key = next((key for key in ours if key[2] <= start and end <= key[3]), None)
        sentence = key and doc.char_span(key[2], key[3])
    if not sentence:
        return None
    language = doc.user_data.get((*_LANGUAGE_KEY, *key[2:]))
    return _table(doc.user_data[key], sentence.text, key[2], language).get((start, end))


def _required(span: Any) -> _Constituent | None:
    """Whitespace is no phrase, but to ask about it is no mistake."""
    found = _found(span)
    if found is None and trimmed(span) is not None:
        raise _core.TreebridgeError(
            f"{span.text[:60]!r} is not a constituent of a parsed sentence; test with "
            "`span._.tree is not None`"
        )
    return found


def _unwrapped(found: _Constituent) -> list[Tree]:
    top = found.nodes[0]
    return found.nodes[top.parent is None and top.label in ("ROOT", "TOP", "") :]


def _spans_below(doc: Any, found: _Constituent | None, every: bool) -> Iterator[Any]:
    """A phrase that ends inside a token has no span, and gives way to its parts."""
    pending = found.children[::-1] if found else []
    while pending:
        below = pending.pop()
        span = doc.char_span(below.start, below.end)
        if span is not None:
            yield span
        if span is None or every:
            pending += reversed(below.children)


def tree(span: Any) -> Tree | None:
    found = _found(span)
    return found.nodes[0] if found else None


def labels(span: Any) -> tuple[str, ...]:
    found = _required(span)
    nodes = _unwrapped(found) if found else []
    return tuple(n.label for n in nodes if [type(child) for child in n.children] != [str])


def parse_string(span: Any) -> str:
    found = _required(span)
    return str((_unwrapped(found) or found.nodes)[0]).translate(_PENN_BRACKETS) if found else ""


def children(span: Any) -> Iterator[Any]:
    return _spans_below(span.doc, _required(span), every=False)


def constituents(span: Any) -> Iterator[Any]:
    found = _required(span)
    return iter([trimmed(span), *_spans_below(span.doc, found, every=True)] if found else [])


def parent(span: Any) -> Any:
    found = _required(span)
    while found and (found := found.parent):
        if (above := span.doc.char_span(found.start, found.end)) is not None:
            return above
    return None


def _of_token(getter: Callable[[Any], Any], token: Any) -> Any:
    return getter(token.doc[token.i : token.i + 1])


def register() -> None:
    """Not done on import: spaCy imports every plug-in, and others use these names too."""
    tokens = library("spacy").tokens
    tokens.Span.set_extension("tree", getter=tree, setter=set_tree, force=True)
    for getter in labels, parse_string, children, constituents, parent:
        tokens.Span.set_extension(getter.__name__, getter=getter, force=True)
    for getter in labels, parse_string, parent:
        tokens.Token.set_extension(getter.__name__, getter=partial(_of_token, getter), force=True)
