"""Phrase-structure trees."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from .. import _core
from .._stages.bridge import Conversion, converter_from, head_rules_named
from .._stages.languages import in_language
from .._stages.mappings import mapped
from .._stages.patterns import Matches, compiled_pattern, compiled_rule
from .._stages.pipeline import apply, warn
from .._system.arguments import checked_text
from .._system.files import StrPath
from . import dependencies
from .meta import Meta, meta_of


class Tree:
    """A phrase-structure tree, or a phrase inside one. It is immutable and compares by value."""

    __slots__ = ("_converter", "_node", "_nodes")
    _nodes: _core.Nodes
    _node: int
    #: That of the model which parsed it, if the model has its own.
    _converter: _core.Scheme | None

    def __new__(cls, label: str, children: Iterable[Tree | str]) -> Tree:
        """A phrase over other phrases and words."""
        parts: list[str | tuple[_core.Nodes, int]] = []
        for child in [children] if isinstance(children, str | Tree) else children:
            if not isinstance(child, str | Tree):
                raise _core.FormatError(f"a child must be a Tree or a word, not {child!r}")
            parts.append(child if isinstance(child, str) else (child._nodes, child._node))
        return _tree(_core.Nodes.build(label, parts))

    @classmethod
    def from_string(cls, text: str) -> Tree:
        """The one tree in the text, in round or square brackets."""
        return _tree(_core.Nodes.parse(checked_text(text)))

    def _at(self, node: int) -> Tree:
        tree = object.__new__(Tree)
        tree._nodes, tree._node, tree._converter = self._nodes, node, self._converter
        return tree

    def _changed(self, record: _core.Record) -> Tree:
        return _tree(record, self._converter)

    @property
    def _record(self) -> _core.Record:
        """This phrase as a sentence of its own."""
        return self._nodes.detached(self._node) if self._node else self._nodes.record

    @property
    def label(self) -> str:
        """The phrase's label, or the tag."""
        return self._nodes.label(self._node)

    @property
    def children(self) -> list[Tree | str]:
        """Phrases, and words as strings. A tag's only child is its word."""
        children = self._nodes.children(self._node)
        return [child if isinstance(child, str) else self._at(child) for child in children]

    @property
    def parent(self) -> Tree | None:
        """The phrase above this node, or `None` at the top."""
        parent = self._nodes.parent(self._node)
        return None if parent is None else self._at(parent)

    def subtrees(self) -> Iterator[Tree]:
        """This node and every phrase and tag below it, each before its children."""
        return map(self._at, self._nodes.phrases(self._node))

    @property
    def words(self) -> list[str]:
        """In the sentence's order, without traces."""
        return self._nodes.leaves(self._node, False)

    @property
    def leaves(self) -> list[str]:
        """The words and traces."""
        return self._nodes.leaves(self._node, True)

    @property
    def tags(self) -> list[str]:
        """The label above each word, or `_` where it has none to itself."""
        return self._nodes.tags(self._node)

    @property
    def span(self) -> tuple[int, int]:
        """From the first word to after the last, counting the sentence's words from 0."""
        return self._nodes.span(self._node)

    @property
    def positions(self) -> list[int]:
        """Each word's place in the sentence, from 0. A discontinuous phrase has gaps."""
        return self._nodes.positions(self._node)

    @property
    def head(self) -> str | None:
        """The head word, by Collins's rules in English. A phrase of traces has none."""
        head = self._nodes.head(self._node, self._converter)
        return head[1] if head else None

    @property
    def head_position(self) -> int | None:
        """The head word's place in the sentence, from 0."""
        head = self._nodes.head(self._node, self._converter)
        return head[0] if head else None

    @property
    def content_head(self) -> str | None:
        """The head word as UD would have it: a clause's verb, and not its *to* or *that*."""
        head = self._nodes.content_head(self._node)
        return head[1] if head else None

    @property
    def content_head_position(self) -> int | None:
        """The place of `content_head` in the sentence, from 0."""
        head = self._nodes.content_head(self._node)
        return head[0] if head else None

    @property
    def text(self) -> str:
        """The span as it stands in the source text; with no source, the words with spaces."""
        return self._nodes.record.text(*self.span) or " ".join(self.words)

    @property
    def start_char(self) -> int | None:
        """Where `text` starts in the source text, in code points."""
        characters = self._nodes.record.characters(*self.span)
        return characters[0] if characters else None

    @property
    def end_char(self) -> int | None:
        """Where `text` ends in the source text, in code points."""
        characters = self._nodes.record.characters(*self.span)
        return characters[1] if characters else None

    @property
    def confidence(self) -> float | None:
        """How sure a neural parser is of this node, from 0 to 1."""
        return self._nodes.confidence(self._node)

    @property
    def meta(self) -> Meta:
        """Where the sentence came from, and whether it failed."""
        return meta_of(self._nodes.record)

    def to_dependencies(
        self,
        scheme: StrPath | None = None,
        *,
        head_rules: StrPath | None = None,
        lossless: bool = False,
        enhanced: bool = False,
        max_words: int = _core.MAX_CONVERT_WORDS,
        accurate: bool = False,
        language: str | None = None,
        mapping: StrPath | None = None,
    ) -> dependencies.DependencyTree:
        """The arcs in `ud` (the default), `stanford`, `spacy`, `heads` or a converter file's.

        `head_rules` is `collins`, `ud` or a table's path, and implies `heads`. With `lossless`
        the result carries what is needed to get this tree back. With `accurate` the default
        parser's encoder is consulted too, at about the speed of parsing. `enhanced` adds UD's
        enhanced graph. `language` overrides what is known of the tree's. The default is `heads`
        for a tree that has neither English labels nor those of the universal projection.
        `mapping` gives UD by a treebank's rules: `ancora`, `alpino`, `tiger`, `icepahc` or a path.
        """
        conversion = Conversion(
            arcs=True,
            scheme=scheme,
            head_rules=head_rules,
            lossless=lossless,
            max_words=max_words,
            accurate=accurate,
            enhanced=enhanced,
            must_enhance=True,
            own=self._converter,
        )
        record = mapped(in_language(self._record, language), conversion, mapping)
        return dependencies._arcs(record.only(arcs=True))

    def restore(self, *, function_tags: bool = True, traces: bool = True) -> Tree:
        """The tree with Penn's function tags, and with its empty elements and their indices.

        A layer that the tree already has is kept as it is.
        """
        stage = Conversion(
            tree=True,
            discontinuous=True,
            function_tags=function_tags,
            traces=traces,
            own=self._converter,
        ).stage()
        return self._changed(apply(stage, self._record)[0])

    def find(self, pattern: str, *, head_rules: StrPath = "collins") -> list[Tree]:
        """The nodes from this one down that fit a Tregex pattern, each once, in pre-order.

        Relations reach the whole sentence. A word that fits is given as the node above it.
        """
        return [self._at(node) for node, _ in self._matches(pattern, head_rules)]

    def find_named(self, pattern: str, *, head_rules: StrPath = "collins") -> list[dict[str, Tree]]:
        """For each node that `find` gives, the nodes that the pattern names, as in `NP < DT=d`."""
        matches = self._matches(pattern, head_rules)
        return [{name: self._at(node) for name, node in named} for _, named in matches]

    def _matches(self, pattern: str, head_rules: StrPath) -> Matches:
        heads = head_rules_named(head_rules)
        return compiled_pattern(pattern).find(self._nodes.record, self._node, heads)

    def edit(
        self, pattern: str, operations: str | Iterable[str], *, head_rules: StrPath = "collins"
    ) -> Tree:
        """The tree after Tsurgeon's operations, applied for as long as the Tregex pattern matches.

        The operations are a list, or a string with one on each line. A phrase is edited as a tree
        of its own. A rule that would never stop raises `LimitError`.
        """
        rule = compiled_rule(
            pattern, *([operations] if isinstance(operations, str) else operations)
        )
        stage = rule.stage(head_rules_named(head_rules), _core.Stage.chain([]))
        record = self._record
        edited = _core.Batch(apply(stage, record))
        _core.keep_edited(edited)
        if not edited:
            raise _core.FormatError("the edit leaves nothing of this tree; narrow its pattern")
        [result] = edited.take()
        for note in result.meta()["notes"][len(record.meta()["notes"]) :]:
            warn(f"{result.place}{note}")
        return self._changed(result)

    def strip(self, *, traces: bool = True, function_tags: bool = True) -> Tree:
        """Without traces and the phrases they leave empty; without function tags and indices."""
        return self._changed(_core.Nodes(self._record).stripped(traces, function_tags))

    def lexicalize(self, head_rules: StrPath = "collins") -> Tree:
        """With each phrase's head word in its label, as in `VP[chase]`."""
        return self._changed(_core.Nodes(self._record).lexicalized(head_rules_named(head_rules)))

    def relabel(self, label: str) -> Tree:
        """The whole sentence's tree, with this node relabelled."""
        return self._changed(self._nodes.relabeled(self._node, label))

    def reattach(self, parent: Tree) -> Tree:
        """The whole sentence's tree, with this node moved under another of its phrases.

        Words keep their order, so a phrase may become discontinuous. One left empty goes.
        """
        if not isinstance(parent, Tree) or parent._nodes is not self._nodes:
            raise _core.FormatError("the new parent must be a phrase of the same tree")
        return self._changed(self._nodes.reattached(self._node, parent._node))

    def pretty(self) -> str:
        """Indented brackets."""
        return self._nodes.brackets(self._node, True)

    def __str__(self) -> str:
        return self._nodes.brackets(self._node, False)

    def _repr_svg_(self) -> str | None:
        from .pictures import for_notebook

        return for_notebook(self)

    def __repr__(self) -> str:
        return f"Tree.from_string({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree) or isinstance(other, _NoTree):
            return NotImplemented
        return self._nodes.equals(self._node, other._nodes, other._node)

    def __hash__(self) -> int:
        return self._nodes.hash(self._node)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (
            self._nodes.record,
            self._node,
            self._converter and self._converter.source,
        )


class _NoTree(Tree):
    """Keeps the place of a failed record whose words are unknown."""

    __slots__ = ("_failed",)
    _failed: _core.Record

    label = "NOPARSE"
    text = ""
    span = (0, 0)
    parent = head = head_position = start_char = end_char = confidence = None
    content_head = content_head_position = None
    children = words = leaves = tags = positions = property(lambda self: [])

    @property
    def _record(self) -> _core.Record:
        return self._failed

    @property
    def meta(self) -> Meta:
        return meta_of(self._failed)

    def subtrees(self) -> Iterator[Tree]:
        return iter(())

    def _matches(self, pattern: str, head_rules: StrPath) -> Matches:
        return []

    def pretty(self) -> str:
        return "(())"

    __str__ = __repr__ = pretty

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _NoTree)

    def __hash__(self) -> int:
        return 0

    def __getattr__(self, name: str) -> Any:
        if name in Tree.__slots__:  # Whatever needs the nodes meets the record's fault.
            self._failed.check()
        raise AttributeError(name)

    def __reduce__(self) -> tuple[Any, ...]:
        return _tree, (self._failed,)


def _unpickled(record: _core.Record, node: int, converter: tuple[str, int] | None) -> Tree:
    return _tree(record, converter_from(converter))._at(node)


def _tree(record: _core.Record, converter: _core.Scheme | None = None) -> Tree:
    """The record's tree, or the stand-in for a failed one's."""
    if record.failed:
        record = record.only(arcs=False)
        if not record.has_tree:
            missing = object.__new__(_NoTree)
            missing._failed = record
            return missing
    tree = object.__new__(Tree)
    tree._nodes, tree._node, tree._converter = _core.Nodes(record), 0, converter
    return tree


Tree.__module__ = "treebridge"
