"""A sentence of CoNLL-U as its own lines, so that an edit keeps all that it does not change."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..requests import Refusal

ID, FORM, LEMMA, UPOS, TAG, FEATURES, HEAD, RELATION, DEPS, MISC = range(10)
_JOINED = "SpaceAfter=No"
#: These say how a word was found or how sure a parser was, and are untrue once it is changed.
_STALE = "TokenRange=", "Confidence="

Row = list[str]


def _without(misc: str, *starts: str) -> list[str]:
    return [item for item in misc.split("|") if item != "_" and not item.startswith(starts)]


@dataclass
class Rows:
    comments: list[str]
    #: Words, multiword tokens and empty nodes, in the file's order.
    rows: list[Row]

    @classmethod
    def of(cls, text: str) -> Rows:
        lines = [line for line in re.split(r"\r\n|\r|\n", text) if line.strip()]
        rows = [line.split("\t") for line in lines if not line.startswith("#")]
        return cls([line for line in lines if line.startswith("#")], rows)

    def __str__(self) -> str:
        return "\n".join([*self.comments, *map("\t".join, self.rows)])

    @property
    def words(self) -> list[Row]:
        return [row for row in self.rows if row[ID].isdigit()]

    def _tokens(self) -> Iterator[tuple[Row, int, int]]:
        for row in self.rows:
            if "-" in row[ID]:
                first, last = map(int, row[ID].split("-"))
                yield row, first, last

    def attach(self, word: int, head: int, relation: str) -> None:
        """The enhanced arc that stood for the old basic one follows it."""
        row = self.words[word - 1]
        if (row[HEAD], row[RELATION]) == (str(head), relation):
            return
        old = f"{row[HEAD]}:{row[RELATION].partition(':')[0]}"
        if row[DEPS] != "_":
            kept = {own for own in row[DEPS].split("|") if not f"{own}:".startswith(f"{old}:")}
            row[DEPS] = _graph(kept | {f"{head}:{relation}"})
        row[HEAD], row[RELATION] = str(head), relation
        row[MISC] = "|".join(_without(row[MISC], "Confidence=")) or "_"

    def take_graph(self, other: Rows) -> None:
        """The enhanced graph and the empty nodes of a sentence that has the same words."""
        for own, theirs in zip(self.words, other.words, strict=True):
            own[DEPS] = theirs[DEPS]
        empty = [row for row in other.rows if "." in row[ID]]
        self.rows = sorted([row for row in self.rows if "." not in row[ID]] + empty, key=_place)

    def _renumber(self, number: Callable[[int], int | None]) -> None:
        """An enhanced arc goes if its head does, and a head that goes leaves a `_`."""

        def moved(old: str) -> str | None:
            whole, dot, part = old.partition(".")
            new = number(int(whole)) if int(whole) else 0
            return None if new is None else f"{new}{dot}{part}"

        for row, first, last in list(self._tokens()):
            row[ID] = f"{number(first)}-{number(last)}"
        for row in (row for row in self.rows if "-" not in row[ID]):
            row[ID] = moved(row[ID]) or ""
            row[HEAD] = (row[HEAD] != "_" and moved(row[HEAD])) or "_"
            arcs = (own.split(":", 1) for own in row[DEPS].split("|") if own != "_")
            kept = ((moved(head), name) for head, name in arcs)
            row[DEPS] = _graph(
                {f"{new}:{name}" for new, name in kept if new not in (None, row[ID])}
            )

    def _complete(self, has_graph: bool) -> None:
        """Gives each word its place in the graph, and the sentence its tokens' text."""
        for row in self.words if has_graph else ():
            arcs = set(row[DEPS].split("|")) - {"_"}
            arcs = {own for own in arcs if own.startswith("0:") == (row[HEAD] == "0")}
            row[DEPS] = _graph(arcs or {f"{row[HEAD]}:{row[RELATION]}"})
        inside = {str(word) for _, first, last in self._tokens() for word in range(first, last + 1)}
        tokens = [row for row in self.rows if "." not in row[ID] and row[ID] not in inside]
        text = "".join(row[FORM] + " " * (_JOINED not in row[MISC].split("|")) for row in tokens)
        self.comments = [
            f"# text = {text.strip()}" if re.match(r"#\s*text\s*=", line) else line
            for line in self.comments
        ]

    @property
    def has_graph(self) -> bool:
        return any(row[DEPS] != "_" for row in self.words)

    def _check_edge(self, before: int) -> None:
        if token := next((row for row, a, b in self._tokens() if a <= before < b), None):
            raise Refusal(
                400, f"these words are one token, {token[FORM]!r}; change it in the source"
            )

    def split_word(self, word: int, first: str, second: str) -> None:
        has_graph = self.has_graph
        self._renumber(lambda old: old + (old > word))
        row = self.words[word - 1]
        misc = "|".join(_without(row[MISC], *_STALE)) or "_"
        token = next((own for own in self._tokens() if own[1] <= word <= own[2]), None)
        new = [str(word + 1), second, "_", row[UPOS], row[TAG], "_", str(word), "dep", "_", misc]
        row[FORM], row[LEMMA], row[MISC] = first, "_", "_" if token else _JOINED
        if token and token[2] == word:
            token[0][ID] = f"{token[1]}-{word + 1}"
        self.rows = sorted([*self.rows, new], key=_place)
        self._complete(has_graph)

    def join_words(self, word: int) -> None:
        """The word and the next become one, which has the arc of the higher of the two."""
        has_graph, (first, second) = self.has_graph, self.words[word - 1 : word + 1]
        token = next((own for own in self._tokens() if own[1] <= word + 1 and word <= own[2]), None)
        if token and not token[1] <= word < token[2]:
            self._check_edge(token[1])
        above, head = self.words, second[HEAD]
        while head not in ("0", first[ID]):
            head = above[int(head) - 1][HEAD]
        kept, gone = (first, second) if head == first[ID] else (second, first)
        kept[FORM], kept[LEMMA] = first[FORM] + second[FORM], "_"
        kept[MISC] = "|".join(_without(second[MISC], *_STALE)) or "_"
        self.rows = [row for row in self.rows if row is not gone]
        if token and token[2] - token[1] == 1:
            kept[FORM], kept[MISC] = token[0][FORM], token[0][MISC]
            self.rows.remove(token[0])
        self._renumber(lambda old: old - (old > word))
        self._complete(has_graph)

    def part(self, first: int, last: int) -> Rows:
        """These words as a sentence. Those that lose their head hang from the highest of them."""
        self._check_edge(first - 1)
        rows = [list(row) for row in self.rows if first <= max(1, _place(row)[0]) <= last]
        part = Rows(list(self.comments), rows)
        part._renumber(lambda old: old - first + 1 if first <= old <= last else None)
        loose = [row for row in part.words if row[HEAD] in ("_", "0")]
        root = min(
            loose, key=lambda row: (row[HEAD] != "0", row[RELATION] in ("punct", "cc", "mark"))
        )
        for row in loose:
            row[HEAD], row[RELATION] = ("0", "root") if row is root else (root[ID], row[RELATION])
        root[DEPS] = "_"
        if first > 1:
            ids = (line for line in part.comments if re.match(r"#\s*(sent_id|text)\s*=", line))
            part.comments = [f"{line}b" if "sent_id" in line[:12] else line for line in ids]
        part._complete(self.has_graph)
        return part

    def append(self, other: Rows) -> None:
        """The other sentence's root is set beside this one's. Its own comments are kept."""
        size, has_graph = len(self.words), self.has_graph or other.has_graph
        other._renumber(lambda old: old + size)
        root, second = (next(row for row in own.words if row[HEAD] == "0") for own in (self, other))
        second[HEAD], second[RELATION] = root[ID], "parataxis"
        is_own = re.compile(r"#\s*(sent_id|text|newpar|newdoc)\b").match
        self.comments += [c for c in other.comments if not is_own(c) and c not in self.comments]
        self.rows += other.rows
        self._complete(has_graph)


def _place(row: Row) -> tuple[int, int]:
    """A multiword token comes before its first word, and an empty node after its word."""
    first, mark, rest = re.split(r"([-.]|$)", row[ID], maxsplit=1)
    return int(first), -1 if mark == "-" else int(rest or 0)


def _graph(arcs: set[str]) -> str:
    return "|".join(sorted(arcs, key=lambda arc: (_place(arc.split(":")), arc))) or "_"
