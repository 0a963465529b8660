"""NLTK's trees and dependency graphs."""

from __future__ import annotations

from typing import Any

from .. import _core
from .._system.extras import library
from .._trees import DependencyTree, Tree
from .foreign import one_root, tree_of


class _Bracketed(str):
    """A word with a round bracket. NLTK prints it escaped, and so can read its own tree back."""

    def __str__(self) -> str:
        return self.replace("(", "-LRB-").replace(")", "-RRB-")

    def __reduce__(self) -> tuple[Any, ...]:
        return str, ("".join(self),)


def to_nltk(tree: Tree | DependencyTree) -> Any:
    """An `nltk.Tree` of a tree, or an `nltk.DependencyGraph` of arcs."""
    nltk = library("nltk")
    if isinstance(tree, DependencyTree):
        columns = tree.words, tree.lemmas, tree.upos, tree.tags, tree.features
        rows = enumerate(zip(*columns, tree.heads, tree.relations, strict=True), 1)
        return nltk.DependencyGraph(
            ["\t".join(map(str, (number, *row, "_", "_"))) for number, row in rows],
            cell_separator="\t",
            top_relation_label=tree.relations[tree.heads.index(0)],
        )
    if not isinstance(tree, Tree):
        raise _core.FormatError(f"expected a Tree or DependencyTree, not {type(tree).__name__}")
    outline = _core.outline(tree._record)
    places = [place for _, _, place, _ in outline if place is not None]
    if not places:
        tree._record.check()
    if places != sorted(places):
        raise _core.FormatError(
            "an NLTK tree cannot hold a discontinuous phrase; convert it with --to ptb first"
        )
    nodes: list[Any] = []
    for text, parent, place, _ in outline:
        if "(" in text or ")" in text:
            text = _Bracketed(text)
        nodes.append(nltk.Tree(str(text), []) if place is None else text)
        if parent is not None:
            nodes[parent].append(nodes[-1])
    return nodes[0]


def from_nltk(tree: Any) -> Any:
    """A `Tree` of an `nltk.Tree`, or a `DependencyTree` of an `nltk.DependencyGraph`.

    A leaf may be a (word, tag) pair, as in a chunker's trees.
    """
    nltk = library("nltk")
    if isinstance(tree, nltk.DependencyGraph):
        return _arcs_of(tree)
    if not isinstance(tree, nltk.Tree):
        raise _core.FormatError(
            f"expected an nltk.Tree or nltk.DependencyGraph, not {type(tree).__name__}"
        )

    def parts(node: Any) -> str | tuple[str, list[Any]]:
        if isinstance(node, nltk.Tree):
            return str(node.label()), node
        if isinstance(node, tuple) and len(node) == 2:
            return str(node[1]), [node[0]]
        # NLTK reads a treebank's escapes as they stand.
        return str(node).replace("-LRB-", "(").replace("-RRB-", ")")

    return tree_of(tree, parts)


def _arcs_of(graph: Any) -> DependencyTree:
    nodes = [node for at, node in sorted(graph.nodes.items()) if at and node["word"] is not None]
    words, relations, tags, upos, lemmas, features = (
        [node[key] or "_" for node in nodes]
        for key in ("word", "rel", "tag", "ctag", "lemma", "feats")
    )
    heads = [node["head"] for node in nodes]
    one_root(heads, relations)
    # In the short formats NLTK repeats the tag as the coarse tag.
    return DependencyTree(
        words,
        heads,
        relations,
        tags,
        upos=None if upos == tags else upos,
        lemmas=lemmas,
        features=features,
    )
