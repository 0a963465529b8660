"""Dependency trees."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._stages.bridge import Conversion, head_rules_named
from .._stages.languages import in_language
from .._stages.patterns import Matches, compiled_pattern, compiled_rule
from .._stages.pipeline import apply
from .._system.files import StrPath
from . import phrases
from .meta import Meta, meta_of


@dataclass(frozen=True)
class Phrase:
    """A stretch of a sentence. Offsets count code points of the source, if there is one."""

    text: str
    head: str
    start_char: int | None
    end_char: int | None


class DependencyTree:
    """A dependency tree: one root, one head for each word, no cycle. It is immutable.

    `heads` count words from 1, and 0 is the root. An unknown tag or lemma is `_`.
    """

    __slots__ = ("_arcs",)
    _arcs: _core.Arcs

    def __new__(
        cls,
        words: Sequence[str],
        heads: Sequence[int],
        relations: Sequence[str],
        tags: Sequence[str] | None = None,
        *,
        upos: Sequence[str] | None = None,
        lemmas: Sequence[str] | None = None,
        features: Sequence[str] | None = None,
        scheme: str | None = None,
        language: str | None = None,
    ) -> DependencyTree:
        """`tags` are Penn tags. The `scheme` and the `language` are detected unless given."""
        given = {"words": words, "relations": relations, "tags": tags, "upos": upos}
        columns = []
        for name, column in (*given.items(), ("lemmas", lemmas), ("features", features)):
            columns.append(["_"] * len(words) if column is None else list(column))
            if isinstance(column, str) or not all(isinstance(item, str) for item in columns[-1]):
                raise _core.FormatError(f"{name} must be a list of strings")
            _check_count(name, columns[-1], len(words))
        _check_count("heads", heads, len(words))
        numbers = [_checked_head(word, head, len(words)) for word, head in enumerate(heads, 1)]
        rows = zip(columns[0], numbers, *columns[1:], strict=True)
        return _arcs(_core.Arcs.build(list(rows), scheme, language))

    @property
    def _record(self) -> _core.Record:
        return self._arcs.record

    @property
    def words(self) -> list[str]:
        """The sentence's words, in order."""
        return self._record.words

    @property
    def tags(self) -> list[str]:
        """Each word's treebank tag (XPOS), which for English is a Penn tag."""
        return self._record.tags

    @property
    def upos(self) -> list[str]:
        """Each word's universal tag."""
        return self._arcs.upos

    @property
    def lemmas(self) -> list[str]:
        """Each word's lemma."""
        return self._arcs.lemmas

    @property
    def features(self) -> list[str]:
        """Each word's FEATS, as in CoNLL-U."""
        return self._arcs.features

    @property
    def heads(self) -> list[int]:
        """Each word's head, counted from 1. The root has 0."""
        return self._arcs.heads

    @property
    def relations(self) -> list[str]:
        """Each word's relation to its head."""
        return self._arcs.relations

    @property
    def scheme(self) -> str:
        """The scheme's name, as it was given or as detected from the relations."""
        return self._arcs.scheme

    @property
    def confidences(self) -> list[float] | None:
        """How sure a learned converter is of each word's head and relation, from 0 to 1."""
        return self._arcs.confidences

    @property
    def offsets(self) -> list[tuple[int, int]] | None:
        """Each word's start and end in the source text, in code points."""
        found = [self._record.characters(word, word + 1) for word in range(len(self.heads))]
        return [pair for pair in found if pair] or None

    @property
    def crossing_arcs(self) -> list[tuple[int, int]]:
        """The arcs, as (head, dependent), that pass over a word which is not below their head."""
        return self._arcs.crossing()

    @property
    def is_projective(self) -> bool:
        """Whether there are no `crossing_arcs`."""
        return not self.crossing_arcs

    @property
    def meta(self) -> Meta:
        """Where the sentence came from, and whether it failed."""
        return meta_of(self._record)

    @property
    def enhanced(self) -> list[tuple[int | str, int | str, str]]:
        """The enhanced graph as (head, dependent, relation); empty if there is none.

        An empty node is a string such as `"5.1"`.
        """
        return self._arcs.enhanced

    def enhance(self) -> DependencyTree:
        """With the enhanced graph that these basic arcs imply. They must be English UD."""
        stage = Conversion(arcs=True, enhanced=True, must_enhance=True).stage()
        return _arcs(apply(stage, self._record)[0].only(arcs=True))

    def children(self, word: int) -> list[int]:
        """The word's dependents in order. Words count from 1, and 0 gives the root."""
        parent = word if word == 0 else self._index(word) + 1
        return [child for child, head in enumerate(self.heads, 1) if head == parent]

    def subtree(self, word: int) -> list[int]:
        """The word and all below it, in order."""
        below: dict[int, list[int]] = {}
        for child, head in enumerate(self.heads, 1):
            below.setdefault(head, []).append(child)
        found = [self._index(word) + 1]
        for member in found:
            found += below.get(member, ())
        return sorted(found)

    def phrase(self, word: int) -> Phrase:
        """The unbroken stretch of the word's subtree around it, without punctuation at its ends."""
        return Phrase(**self._arcs.phrase(self._index(word) + 1))

    def to_constituents(
        self,
        *,
        scheme: StrPath | None = None,
        function_tags: bool = False,
        discontinuous: bool = False,
        lossless: bool = False,
        max_words: int = _core.MAX_CONVERT_WORDS,
        traces: bool = False,
        language: str | None = None,
    ) -> phrases.Tree:
        """A tree that agrees with the arcs: Penn-style for English, or else the universal one.

        `scheme` is the converter file for arcs in a scheme of your own. Crossing arcs are lifted,
        unless phrases may be `discontinuous`; with `traces`, each leaves one. With `lossless` the
        result carries what is needed to get these arcs back, or is the tree that they carry.
        `language` overrides what is known of the sentence's.
        """
        conversion = Conversion(
            tree=True,
            source=scheme,
            function_tags=function_tags or traces,
            traces=traces,
            discontinuous=discontinuous,
            lossless=lossless,
            max_words=max_words,
        )
        record = in_language(self._record, language)
        return phrases._tree(apply(conversion.stage(), record)[0].only(arcs=False))

    def to_scheme(self, scheme: StrPath) -> DependencyTree:
        """The sentence in another scheme, by way of its phrase structure."""
        stage = Conversion(arcs=True, scheme=scheme).stage()
        return _arcs(apply(stage, self._record)[0].only(arcs=True))

    def find(self, pattern: str, *, enhanced: bool = False) -> list[int]:
        """The words that fit a Semgrex pattern, counted from 1; with `enhanced`, in the graph."""
        return [word for word, _ in self._matches(pattern, enhanced)]

    def find_named(self, pattern: str, *, enhanced: bool = False) -> list[dict[str, int]]:
        """For each word that `find` gives, the words that the pattern names, as in `{} > {}=d`."""
        return [dict(named) for _, named in self._matches(pattern, enhanced)]

    def _matches(self, pattern: str, enhanced: bool) -> Matches:
        record = (self.enhance() if enhanced and not self.enhanced else self)._record
        return compiled_pattern(pattern, enhanced).find(record, None, head_rules_named("collins"))

    def edit(self, pattern: str, operations: str | Iterable[str]) -> DependencyTree:
        """The arcs after Ssurgeon's operations, applied while some Semgrex match changes them.

        The operations are a list, or a string with one on each line. A rule that leaves no tree
        raises `TreebridgeError`, and one that would never stop `LimitError`.
        """
        rule = compiled_rule(
            pattern, *([operations] if isinstance(operations, str) else operations)
        )
        stage = rule.stage(head_rules_named("collins"), _core.Stage.chain([]))
        edited = _core.Batch(apply(stage, self._record))
        _core.keep_edited(edited)
        return _arcs(edited.take()[0])

    def relabel(self, word: int, relation: str) -> DependencyTree:
        """With another relation for the word, which counts from 1."""
        return self.reattach(word, self.heads[self._index(word)], relation)

    def reattach(self, word: int, head: int, relation: str | None = None) -> DependencyTree:
        """With another head for the word. Both count from 1.

        Head 0 makes the word the root, and the old root takes over its relation under it.
        """
        arcs = list(zip(self.heads, self.relations, strict=True))
        index, root = self._index(word), self.heads.index(0)
        if _checked_head(word, head, len(arcs)) == 0 and index != root:
            arcs[root], arcs[index] = (word, arcs[index][1]), arcs[root]
        arcs[index] = head, relation or arcs[index][1]
        return _arcs(self._arcs.with_arcs(arcs))

    def _index(self, word: int) -> int:
        if not isinstance(word, int) or not 1 <= word <= len(self):
            raise _core.FormatError(f"there is no word {word!r}; count from 1 to {len(self)}")
        return word - 1

    def __len__(self) -> int:
        return len(self.heads)

    def __str__(self) -> str:
        """CoNLL-U."""
        return self._arcs.conllu()

    def _repr_svg_(self) -> str | None:
        from .pictures import for_notebook

        return for_notebook(self)

    def __repr__(self) -> str:
        return f"DependencyTree({self.words!r}, {self.heads!r}, {self.relations!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DependencyTree):
            return NotImplemented
        return self._arcs.equals(other._arcs)

    def __hash__(self) -> int:
        return self._arcs.hash()

    def __reduce__(self) -> tuple[Any, ...]:
        return _arcs, (self._record,)


def _check_count(name: str, column: Sequence[object], words: int) -> None:
    if len(column) != words:
        raise _core.FormatError(f"there are {len(column)} {name} for {words} words; give one each")


def _checked_head(word: int, head: Any, words: int) -> int:
    if not hasattr(head, "__index__") or not 0 <= head <= words:
        raise _core.FormatError(f"head {head!r} of word {word} is outside 0..{words}")
    return operator.index(head)


def _arcs(record: _core.Record) -> DependencyTree:
    tree = object.__new__(DependencyTree)
    tree._arcs = _core.Arcs(record)
    return tree


DependencyTree.__module__ = Phrase.__module__ = "treebridge"
