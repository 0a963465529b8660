"""What each phrase, arc and word of a picture is linked with, and why it is as it is.

The reasons are those of `convert --explain`. Here they are shared out among the picture's parts.
"""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib import resources
from typing import Any

from .. import _core
from .._draw import MAX_WORDS
from .._draw.figure import Arc, Figure, Node, figure_of_record
from .._draw.readings import percentage
from .._draw.scene import Panel
from .._stages.bridge import head_rules_named, scheme_named
from .._system.terminal import visible

Part = Node | Arc | int
#: A phrase's label, its first word, the word after its last, and how many like it came before.
_Key = tuple[str, int, int, int]
#: A longer phrase is quoted by its ends.
_QUOTED = 8


@cache
def _meanings() -> dict[str, str]:
    lines = (resources.files(__package__) / "relations.tsv").read_text("utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {name: meaning for names, meaning in rows for name in names.split()}


def _meaning(relation: str, scheme: str) -> str:
    """A subtype that is not listed means what its type does."""
    parts = relation.split(":")
    names = (":".join(parts[:end]) for end in range(len(parts), 0, -1))
    known = (_meanings().get(key) for name in names for key in (f"{scheme}/{name}", name))
    return next(filter(None, known), "a dependent of")


def _words_before(figure: Figure) -> list[int]:
    """For each column, how many words come before it. Traces are none."""
    return [0, *itertools.accumulate(at not in figure.traces for at in range(len(figure.words)))]


def _numbered(spans: Iterable[tuple[str, int, int]]) -> Iterator[_Key]:
    seen: Counter[tuple[str, int, int]] = Counter()
    for span in spans:
        yield *span, seen[span]
        seen[span] += 1


def _keys(figure: Figure) -> dict[Node, _Key]:
    before = _words_before(figure)
    phrases = [node for node in figure.nodes if node.children and not node.is_tag]
    spans = ((node.label, before[node.start], before[node.end]) for node in phrases)
    return dict(zip(phrases, _numbered(spans), strict=True))


def _quoted(words: Sequence[str]) -> str:
    shown = words if len(words) <= _QUOTED else [*words[:4], "…", *words[-3:]]
    return f"“{' '.join(shown)}”"


class _Reasons:
    """Why a sentence with both trees has them. Words count from 0."""

    def __init__(self, record: _core.Record, scheme: str) -> None:
        self.arcs, self.words = _core.Arcs(record), [*map(visible, record.words)]
        self.heads, self.relations = self.arcs.heads, [*map(visible, self.arcs.relations)]
        scheme = "heads" if self.arcs.scheme == "heads" else scheme
        self._scheme, self.confidences = scheme, self.arcs.confidences
        # Arcs that a converter chose have confidences, and head rules leave none.
        from_tree = self.confidences is not None or scheme == "heads"
        rules = scheme_named(scheme).head_rules() or head_rules_named("collins")
        text = _core.explain(record, rules if from_tree else None) or ""
        lines = re.findall(r"^ *(.*?) \[(\d+):(\d+)\]  (.*)$", text, re.M)
        spans = _numbered((label, int(start), int(end)) for label, start, end, _ in lines)
        self._rules = {key: visible(line[3]) for key, line in zip(spans, lines, strict=True)}
        self._exceptions = dict(re.findall(r"^word (\d+), .*\): (.*)$", text, re.M))
        #: Each phrase's head word, and for each word the highest phrase that it heads, with the
        #: phrase above that.
        self._head_of: dict[_Key, int] = {}
        self._joins: dict[int, tuple[_Key | None, _Key]] = {}
        self._follow_heads(figure_of_record(record, None, True, MAX_WORDS, False))

    def _follow_heads(self, whole: Figure) -> None:
        keys, before = _keys(whole), _words_before(whole)
        word_of: dict[Node, int] = {}
        for node in reversed(whole.nodes):
            if not node.children and node.start not in whole.traces:
                word_of[node] = before[node.start]
            for child in (child for child in node.children if child in word_of):
                if child.is_head:
                    word_of[node] = word_of[child]
                else:
                    self._joins[word_of[child]] = keys.get(child), keys[node]
        self._head_of = {key: word_of[node] for node, key in keys.items() if node in word_of}

    def _named(self, key: _Key) -> str:
        return f"the {key[0] or 'phrase'} {_quoted(self.words[key[1] : key[2]])}"

    def rules(self, *keys: _Key | None) -> list[str]:
        return [f"{key[0]}: {self._rules[key]}" for key in keys if key and key in self._rules]

    def of_phrase(self, key: _Key) -> list[str]:
        if (word := self._head_of.get(key)) is None:
            return []
        return [f"Its head word is “{self.words[word]}”.", self._role(word)]

    def _role(self, word: int) -> str:
        return self._said(word, self.heads[word] - 1, self.relations[word])

    def _said(self, word: int, head: int, relation: str) -> str:
        if head < 0:
            return f"“{self.words[word]}” is the head of the whole sentence."
        return f"“{self.words[word]}” is {_meaning(relation, self._scheme)} “{self.words[head]}”."

    def of_arc(self, word: int, head: int, relation: str) -> tuple[list[str], list[str]]:
        """Sentences, and the rules behind them. The root's `head` is -1."""
        said, basic = [self._said(word, head, relation)], self.relations[word]
        if head != self.heads[word] - 1 or relation.split(":")[0] != basic.split(":")[0]:
            return [
                *said,
                f"Only the enhanced graph has this arc. Without it, {self._role(word)}",
            ], []
        own, above = self._joins.get(word, (None, None))
        if above:
            subject = f"It heads {self._named(own)}, which" if own else "It"
            host = self.words[self._head_of[above]]
            said.append(f"{subject} stands in {self._named(above)}, whose head is “{host}”.")
            if 0 <= head != self._head_of[above]:
                said.append(f"In this scheme it depends on “{self.words[head]}” instead.")
        if exception := self._exceptions.get(str(word + 1)):
            said.append(f"The arc does not simply follow the tree: {exception}.")
        if self.confidences:
            said.append(f"The converter's confidence is {percentage(self.confidences[word])}.")
        return said, self.rules(own, above)

    def of_word(self, word: int) -> list[str]:
        columns = {
            "Lemma": self.arcs.lemmas,
            "UPOS": self.arcs.upos,
            "Features": self.arcs.features,
        }
        known = [(name, values[word]) for name, values in columns.items() if values[word] != "_"]
        return [self._role(word), *(f"{a}: {visible(b.replace('|', ', '))}" for a, b in known)]


def _links(figure: Figure) -> dict[Part, list[Part]]:
    """What lights up with each part."""
    below: dict[Node, list[Part]] = {}
    for node in reversed(figure.nodes):
        inner = (part for child in node.children for part in below[child])
        below[node] = [node, *inner] if node.children else [node.start]
    nodes = [node for node in figure.nodes if node.children]
    held = {node: {part for part in below[node] if isinstance(part, int)} for node in nodes}
    links: dict[Part, list[Part]] = {}
    for node in nodes:  # The arcs inside a phrase, and the one that leads to it.
        links[node] = [*below[node], *(arc for arc in figure.arcs if arc.dependent in held[node])]
    for arc in figure.arcs:
        highest = (n for n in nodes if arc.dependent in held[n] and arc.head not in held[n])
        phrase = next(highest, None)
        target: Iterable[Part] = below[phrase] if phrase else [arc.dependent]
        if arc.antecedent:
            target = range(*arc.antecedent)
        links[arc] = [arc, *target, *([] if arc.head is None else [arc.head])]
    for at in range(len(figure.words)):
        arcs = (arc for arc in figure.arcs if at in arc.ends)
        links[at] = [at, *arcs, *(node for node in nodes if at in held[node])]
    return links


class Parts:
    """Names the parts of some figures. `described` has what the page shows for each name."""

    def __init__(
        self, figures: Sequence[Figure], records: Sequence[_core.Record], scheme: str
    ) -> None:
        self.described: dict[str, dict[str, Any]] = {}
        self._names: dict[int, dict[Part, str]] = {}
        count = itertools.count()
        for figure, record in zip(figures, records, strict=True):
            links = _links(figure)
            names = self._names[id(figure)] = {part: str(next(count)) for part in links}
            reasons = _Reasons(record, scheme) if record.has_arcs else None
            keys, before = _keys(figure), _words_before(figure)
            for part, linked in links.items():
                self.described[names[part]] = {
                    **_described(part, figure, reasons, keys, before),
                    "linked": [names[other] for other in linked],
                }

    def name(self, panel: Panel, part: Part) -> str | None:
        return self._names[id(panel.figure)].get(part)


def _described(
    part: Part, figure: Figure, reasons: _Reasons | None, keys: dict[Node, _Key], before: list[int]
) -> dict[str, Any]:
    words = figure.words
    said: list[str] = []
    rules: list[str] = []
    if isinstance(part, int):
        kind, title = "word", words[part]
        if part in figure.traces:
            said = ["This stands for something that is understood here, but not said."]
        elif reasons:
            said = reasons.of_word(before[part])
    elif isinstance(part, Node):
        kind = "tag" if part.is_tag else "phrase"
        title = f"{part.label} {_quoted(words[part.start : part.end])}"
        if reasons and part in keys:
            said, rules = reasons.of_phrase(keys[part]), reasons.rules(keys[part])
        else:
            said = [f"{part.label} → {' '.join(child.label for child in part.children)}"]
    elif part.antecedent and part.head is not None:
        kind, title = "arrow", f"trace {words[part.head]}"
        said = [f"{_quoted(words[slice(*part.antecedent)])} is understood at this trace."]
    else:
        head = "ROOT" if part.head is None else words[part.head]
        kind, title = "arc", f"{part.label}({head}, {words[part.dependent]})"
        if figure.traces & set(part.ends):
            said = ["This arc joins a word that is understood here, but not said."]
        elif reasons:
            word = -1 if part.head is None else before[part.head]
            said, rules = reasons.of_arc(before[part.dependent], word, part.label)
    return {"kind": kind, "title": title, "explanation": said, "rules": rules}
