"""Context-free grammars, with or without probabilities."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .. import _core
from .._system.arguments import checked_text
from .._system.files import StrPath, read_text, replacing, shown
from .._trees import Tree, _tree, record_of_tree
from .annotation import Annotation
from .check import GrammarCheck

SAMPLE_WORDS = 100
#: How many rules or samples the core gives at once. Ctrl-C acts between such pieces.
_PIECE = 256


@dataclass(frozen=True)
class Rule:
    """One rule. `str` gives it as it is typed, without its probability."""

    parent: str
    children: tuple[str, ...]
    #: For each child, whether it is a word and not a symbol.
    is_word: tuple[bool, ...]
    #: `None` in a grammar without probabilities.
    probability: float | None
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


class Grammar:
    """A CFG or PCFG. It is immutable, and equal to one with the same start and list of rules."""

    _grammar: _core.Grammar
    #: How unusual input was understood, and what looks wrong.
    notes: tuple[str, ...] = ()

    def __init__(self, *_: object) -> None:
        raise _core.TreebridgeError("use Grammar.from_string, Grammar.load or Grammar.induce")

    @staticmethod
    def _of(core: _core.Grammar, notes: Iterable[str] = ()) -> Grammar:
        grammar = object.__new__(Grammar)
        grammar._grammar, grammar.notes = core, tuple(notes)
        return grammar

    @staticmethod
    def from_string(text: str) -> Grammar:
        """Read NLTK's text format, or rules as they are typed from slides."""
        return Grammar._of(*_core.Grammar.read(checked_text(text), None))

    @staticmethod
    def load(path: StrPath, *, encoding: str | None = None) -> Grammar:
        """Read a file of grammar text. Its encoding is guessed unless given."""
        text, notes = read_text(path, encoding)
        grammar, more = _core.Grammar.read(text, shown(path))
        return Grammar._of(grammar, notes + more)

    @staticmethod
    def induce(
        trees: Iterable[Tree],
        *,
        strip: bool = True,
        vertical: int = 1,
        horizontal: int | None = None,
        forward: int = 0,
        min_count: int = 1,
        order: str = "left",
        marks: Iterable[str] = (),
        head_rules: StrPath = "collins",
    ) -> Grammar:
        """The maximum-likelihood PCFG. With `strip`, function tags, indices and traces go first.

        The other keywords annotate the trees, as the flags of `treebridge train parser` do.
        """
        if min(vertical - 1, horizontal or 0, forward, min_count - 1) < 0 or vertical > 64:
            raise _core.TreebridgeError(
                "vertical is from 1 to 64, min_count from 1, and horizontal and forward from 0"
            )
        if order not in ("left", "head"):
            raise _core.TreebridgeError(f"order is {order!r}; use 'left' or 'head'")
        choices = Annotation(
            vertical=vertical,
            horizontal=horizontal,
            forward=forward,
            min_count=min_count,
            order=order,
            marks=(marks,) if isinstance(marks, str) else tuple(marks),
            head_rules=head_rules,
        )
        records = map(record_of_tree, [trees] if isinstance(trees, Tree) else trees)
        return induced(records, strip, choices)

    def save(self, path: StrPath) -> None:
        """Write the grammar's text to a file."""
        with replacing(path) as file:
            file.write(str(self).encode())

    @property
    def start(self) -> str:
        """The start symbol."""
        return self._grammar.start

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules, in order."""
        weighted = self._grammar.probabilistic
        return tuple(
            Rule(
                parent,
                tuple(name for name, _ in children),
                tuple(is_word for _, is_word in children),
                probability if weighted else None,
                text,
            )
            for start in range(0, self._grammar.size, _PIECE)
            for text, parent, children, probability in self._grammar.rules(start, start + _PIECE)
        )

    def check(self) -> GrammarCheck:
        """What is wrong with the grammar, with the fields of `treebridge grammar check`."""
        return GrammarCheck(**self._grammar.check())

    def normalize(self) -> Grammar:
        """With each symbol's probabilities scaled to sum to 1, or made equal if it has none."""
        return Grammar._of(self._grammar.normalized())

    def to_cnf(self) -> NormalForm:
        """In Chomsky normal form, with the same sentences and the same probability for each."""
        return NormalForm(self)

    def sample(self, count: int, *, seed: int = 0, max_words: int = SAMPLE_WORDS) -> Iterator[Tree]:
        """Random trees of at most `max_words` words. The same seed gives the same trees."""
        batches = self._samples(count, seed, max_words)
        return (_tree(record) for batch in batches for record in batch.take())

    def _samples(self, count: int, seed: int, max_words: int) -> Iterator[_core.Batch]:
        if count < 0 or max_words < 0:
            raise _core.TreebridgeError("count and max_words cannot be negative")
        sampler = _core.Sampler(self._grammar, seed % 2**64, min(max_words, 2**32))

        def batches(left: int) -> Iterator[_core.Batch]:
            while left:
                batch = sampler.read(min(_PIECE, left))
                left -= len(batch)
                yield batch

        return batches(operator.index(count))

    @cached_property
    def _text(self) -> str:
        return self._grammar.write()

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Grammar of {self._grammar.size} rules, starting at {self.start}>"

    def __eq__(self, other: object) -> bool:
        return self._text == other._text if isinstance(other, Grammar) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._text)

    def __reduce__(self) -> tuple[Any, ...]:
        return Grammar.from_string, (self._text,)


class NormalForm(Grammar):
    """A grammar in Chomsky normal form that remembers the grammar it was made from."""

    def __init__(self, original: Grammar) -> None:
        self._original = original
        self._form = _core.NormalForm(original._grammar)
        # Going through the text forgets the symbols and words that lost their rules.
        self._grammar = _core.Grammar.read(self._form.write(), None)[0]

    @property
    def steps(self) -> list[tuple[str, Grammar]]:
        """What each stage of the conversion does, and the grammar after it."""
        return [(title, Grammar.from_string(text)) for title, text in self._form.stages()]

    def restore(self, tree: Tree) -> Tree:
        """The best of the original grammar's trees that a tree of this grammar stands for."""
        return _tree(self._form.restore(record_of_tree(tree)))

    def __reduce__(self) -> tuple[Any, ...]:
        return NormalForm, (self._original,)


def induced(records: Iterable[_core.Record], strip: bool, choices: Annotation) -> Grammar:
    annotation = None
    if choices.vertical > 1 or choices.horizontal is not None or choices.marks:
        if not strip:
            raise _core.TreebridgeError(
                "only stripped trees can be annotated; leave out --no-strip"
            )
        annotation = choices.compiled()
    elif choices.forward or choices.min_count > 1 or choices.order != "left":
        raise _core.TreebridgeError(
            "--forward, --min-count and --order say how rules are split; add --horizontal N"
        )
    induction = _core.Induction(strip, annotation)
    for record in records:
        induction.add(record)
    note = (
        f"removed function tags, indices or traces from {induction.stripped} of the trees; "
        "--no-strip (strip=False in Python) keeps them"
    )
    return Grammar._of(induction.finish(), [note] if induction.stripped else [])


Grammar.__module__ = "treebridge"
