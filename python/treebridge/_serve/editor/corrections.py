"""One correction, made in both formalisms.

With a parser, each correction is pinned and the sentence is parsed anew around the pins. Without,
only the corrected part changes, and the other formalism follows by lossless conversion, which
carries over just the difference.
"""

from __future__ import annotations

import copy
import re
from dataclasses import replace
from typing import Any

from ... import _core
from ..._parser import Parser
from ..._trees import Tree, _arcs, _tree
from ..requests import Refusal
from .brackets import TRACE, Node, category
from .document import Entry, Pin
from .rows import FEATURES, HEAD, LEMMA, RELATION, TAG, UPOS, Rows
from .sentence import Sentence

COLUMNS = {"tag": TAG, "upos": UPOS, "lemma": LEMMA, "features": FEATURES}
#: How many of the best parses are searched for one that lacks the phrases which were removed.
ALTERNATIVES = 16


def _is(phrase: Node, pin: Pin) -> bool:
    return [phrase.start, phrase.end] == pin[1:3] and (
        not pin[3] or category(phrase.label) == category(pin[3])
    )


def _supersedes(new: Pin, old: Pin) -> bool:
    """A later correction replaces the pins that it contradicts."""
    if "phrase" not in new[0] or "phrase" not in old[0]:
        is_root = new[0] == old[0] == "arc" and new[2] == old[2] == 0
        return (
            new[:2] == old[:2] or is_root or (new[0] == old[0] == "arc" and new[1:3] == old[2:0:-1])
        )
    (a, b), (c, d) = new[1:3], old[1:3]
    crosses = new[0] == old[0] == "phrase" and (a < c < b < d or c < a < d < b)
    return crosses or (
        (a, b) == (c, d) and (not (new[3] and old[3]) or category(new[3]) == category(old[3]))
    )


def constraints(words: list[str], pins: list[Pin]) -> tuple[list[tuple[str, str]], dict[str, Any]]:
    """The tagged words and the keywords by which a parser keeps to the pins."""
    tags = {pin[1]: pin[2] for name in ("upos", "tag") for pin in pins if pin[0] == name}
    spans = [(*pin[1:3], category(pin[3]) or None) for pin in pins if pin[0] == "phrase"]
    arcs = [(pin[2], pin[1], pin[3] or None) for pin in pins if pin[0] == "arc"]
    given = [(word, tags.get(at, "_")) for at, word in enumerate(words, 1)]
    return given, {"spans": spans, "arcs": arcs}


def _checked_text(text: str, what: str, has_spaces: bool = False) -> str:
    if not text or re.search(r"[\t\r\n\0]" if has_spaces else r"[\s()\0]", text):
        raise Refusal(
            400, f"{what} cannot be empty, or have {'tabs' if has_spaces else 'spaces or brackets'}"
        )
    return text


class Correction:
    """Each public method is one kind of correction, and gives what the sentence becomes."""

    def __init__(self, sentence: Sentence, parser: Parser | None) -> None:
        self._sentence, self._parser, self._treebank = sentence, parser, sentence.treebank
        self._holds_arcs, self._pins = sentence.treebank.holds_arcs, sentence.entry.pins
        self._before = copy.deepcopy(sentence.rows), copy.deepcopy(sentence.top)

    def _word(self, word: int, least: int = 1, room: int = 0) -> None:
        if not least <= word <= self._sentence.top.end - room:
            raise Refusal(400, "there is no such word; choose another")

    def _phrase(self, number: int) -> Node:
        if not 0 <= number < len(phrases := self._sentence.top.phrases):
            raise Refusal(400, "there is no such phrase; choose another")
        return phrases[number]

    def _pin(self, *new: Pin) -> None:
        for pin in new:
            self._pins = [*(old for old in self._pins if not _supersedes(pin, old)), pin]

    def _written(self, keeps_other: bool = True) -> list[Entry]:
        entry = self._sentence.written(keeps_other)
        self._treebank.read(entry.text, self._holds_arcs)
        return [replace(entry, pins=self._pins)]

    def phrase(self, start: int, end: int, label: str) -> list[Entry]:
        self._word(start + 1)
        self._word(end, least=start + 1)
        if label or not self._parser:
            _checked_text(label, "a label")
        self._pin(["phrase", start, end, label])
        if not any(_is(own, self._pins[-1]) for own in self._sentence.top.phrases):
            self._sentence.top.bracket(start, end, label or "X")
        return self._after_phrases()

    def relabel(self, phrase: int, label: str) -> list[Entry]:
        node = self._phrase(phrase)
        self._pin(["no phrase", node.start, node.end, node.label])
        self._pin(["phrase", node.start, node.end, _checked_text(label, "a label")])
        # The index stays, as a trace may refer to it.
        index = re.search(r"(?:[-=]\d+)*$", node.label)
        node.label = label if re.search(r"[-=]\d+$", label) or not index else label + index[0]
        return self._after_phrases()

    def remove(self, phrase: int) -> list[Entry]:
        if (node := self._phrase(phrase)) is self._sentence.top:
            raise Refusal(400, "a tree needs its top; relabel it instead")
        self._sentence.top.remove(node)
        # If they were no other phrase, the words must not come back under another label.
        pin = ["no phrase", node.start, node.end, ""]
        is_left = any(_is(own, pin) for own in self._sentence.top.phrases)
        self._pin([*pin[:3], node.label] if is_left else pin)
        return self._after_phrases()

    def _after_phrases(self) -> list[Entry]:
        if self._parser:
            return self._parsed()
        if not self._holds_arcs:
            return self._written(keeps_other=False)
        # The arcs change as their conversions from the old tree and from the new one differ.
        old, new = (self._implied(top) for top in (self._before[1], self._sentence.top))
        self._take_arcs({word: arc for word, arc in new.items() if arc != old[word]}, new)
        if str(self._sentence.rows) == str(self._before[0]):
            raise Refusal(400, "no arc depends on that, so CoNLL-U cannot hold it; edit the arcs")
        return self._written()

    def _implied(self, top: Node) -> dict[int, tuple[int, str]]:
        arcs = _arcs(self._treebank.converted(self._treebank.tree(top)._record))
        return dict(enumerate(zip(arcs.heads, arcs.relations, strict=True), 1))

    def _take_arcs(
        self, some: dict[int, tuple[int, str]], every: dict[int, tuple[int, str]]
    ) -> None:
        """Takes `some` if those leave a tree, and else `every` one. The enhanced graph follows."""
        sentence = self._sentence
        for word, arc in some.items():
            sentence.rows.attach(word, *arc)
        try:
            arcs = self._treebank.arcs(sentence.rows)
        except _core.FormatError:
            if some == every:
                raise
            return self._take_arcs(every, every)
        is_changed = [row[HEAD:] for row in sentence.rows.words] != [
            row[HEAD:] for row in self._before[0].words
        ]
        if is_changed and sentence.rows.has_graph and arcs._arcs.is_english and arcs.scheme == "ud":
            sentence.rows.take_graph(Rows.of(str(arcs.enhance())))

    def arc(self, word: int, head: int, relation: str) -> list[Entry]:
        """A new head below the word takes the word's place, and a new root the old one's."""
        self._word(word)
        self._word(head, least=0)
        if head == word:
            raise Refusal(400, "a word cannot depend on itself; choose another head")
        self._pin(["arc", word, head, relation and _checked_text(relation, "a relation")])
        if self._parser:
            return self._parsed()
        sentence = self._sentence
        arcs = {
            at: (int(row[HEAD]), row[RELATION]) for at, row in enumerate(sentence.rows.words, 1)
        }
        above, root = head, next(at for at, arc in arcs.items() if not arc[0])
        while above not in (0, word):
            above = arcs[above][0]
        new = {word: (head, relation or arcs[word][1])}
        if above == word:
            new = {head: arcs[word], word: (head, relation or arcs[head][1])}
        elif head == 0 and word != root:
            new = {root: (word, arcs[word][1]), word: arcs[root]}
        if self._holds_arcs:
            self._take_arcs(new, new)
            return self._written(keeps_other=False)
        carrying = Rows.of(
            str(_arcs(self._treebank.converted(self._treebank.tree(sentence.top)._record, True)))
        )
        for at, arc in new.items():
            carrying.attach(at, *arc)
        sentence.top = Node.of(
            _tree(self._treebank.converted(self._treebank.arcs(carrying)._record, True))
        )
        held = self._implied(sentence.top)[word]
        if held[0] != head or held[1] != (relation or held[1]):
            raise Refusal(
                400, "brackets cannot hold that arc; correct the phrases, or edit CoNLL-U"
            )
        return self._written(keeps_other=False)

    def column(self, word: int, name: str, value: str) -> list[Entry]:
        self._word(word)
        if name not in (COLUMNS if self._holds_arcs else ["tag"]):
            raise Refusal(400, f"brackets have no place for a word's {name}; edit CoNLL-U for that")
        self._pin([name, word, _checked_text(value, f"a {name}", has_spaces=name == "lemma")])
        if self._parser and name in ("tag", "upos"):
            return self._parsed()
        self._set_columns()
        return self._written(keeps_other=name in ("lemma", "features"))

    def _set_columns(self) -> None:
        for name, word, value in (pin for pin in self._pins if pin[0] in COLUMNS):
            self._sentence.rows.words[word - 1][COLUMNS[name]] = value
            if name == "tag":
                self._sentence.top.tags[word - 1].label = value

    def lift(self, pin: int) -> list[Entry]:
        self._pins = [own for at, own in enumerate(self._pins) if at != pin]
        return self._parsed() if self._parser else self._written()

    def _parse(self, parser: Parser) -> Tree:
        given, settled = constraints(self._sentence.words, self._pins)
        unwanted = [pin for pin in self._pins if pin[0] == "no phrase"]

        def faults(tree: Tree) -> int:
            return sum(_is(own, pin) for own in Node.of(tree).phrases for pin in unwanted)

        best = parser.parse(given, **settled)
        return (
            min(parser.kbest(given, ALTERNATIVES, **settled), key=faults) if faults(best) else best
        )

    def _parsed(self) -> list[Entry]:
        """The new tree has the layers and the top that the old one had."""
        assert self._parser
        sentence, old = self._sentence, self._before[1]
        tree = self._parse(self._parser)
        arcs, has_traces = tree.to_dependencies(), any(own.label == TRACE for own in old.nodes())
        if has_traces or any(own.label != category(own.label) for own in old.phrases):
            tree = tree.restore(traces=has_traces)
        top = sentence.top = Node.of(tree)
        for pin in self._pins:
            for own in (own for own in top.phrases if "phrase" in pin[0] and _is(own, pin)):
                if pin[0] == "no phrase" and top.children != [own]:
                    top.remove(own)
                elif pin[0] == "phrase" and pin[3] != category(pin[3]):
                    own.label = pin[3] + "".join(re.findall(r"-\d+$", own.label))
        if old.is_wrapper:
            top.label = old.label
        elif len(top.children) == 1:
            sentence.top = top.children[0]
        for row, theirs in zip(sentence.rows.words, Rows.of(str(arcs)).words, strict=True):
            if row[UPOS] != theirs[UPOS] or row[TAG] not in ("_", theirs[TAG]) or row[LEMMA] == "_":
                row[LEMMA:HEAD] = theirs[LEMMA:HEAD]
        self._set_columns()
        every = dict(enumerate(zip(arcs.heads, arcs.relations, strict=True), 1))
        self._take_arcs(every, every)
        return self._written()

    def _with_new_words(self) -> list[Entry]:
        """Pins count words, so they go when the words change."""
        self._pins = []
        [entry] = self._written(keeps_other=False)
        return (
            Correction(Sentence.of(self._treebank, entry), self._parser)._parsed()
            if self._parser
            else [entry]
        )

    def split_word(self, word: int, parts: str) -> list[Entry]:
        self._word(word)
        first, _, second = parts.partition(" ")
        if not (first and second) or first + second != self._sentence.words[word - 1]:
            raise Refusal(
                400, "put one space where the word is to be split, and change nothing else"
            )
        self._sentence.rows.split_word(word, first, second)
        self._sentence.top.split_word(word - 1, first, second)
        return self._with_new_words()

    def join_words(self, word: int) -> list[Entry]:
        self._word(word, room=1)
        self._sentence.rows.join_words(word)
        self._sentence.top.join_words(word - 1)
        return self._with_new_words()

    def split_sentence(self, word: int) -> list[Entry]:
        """The word starts the second sentence."""
        self._word(word, least=2)
        rows, top = self._before
        entries = []
        for first, last in (1, word - 1), (word, top.end):
            self._sentence.rows, self._sentence.top = rows.part(first, last), copy.deepcopy(top)
            self._sentence.top.keep(first - 1, last)
            entries += self._with_new_words()
        return entries

    def join_sentences(self, following: Sentence) -> list[Entry]:
        top = self._sentence.top
        self._sentence.rows.append(following.rows)
        top.append(following.top, category(next(iter(top.phrases), top).label))
        return self._with_new_words()
