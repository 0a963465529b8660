"""Turns treebanks into examples."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .. import _core
from .._trees import DependencyTree, Tree
from .examples import Example, Span


def _chains(tree: Tree, renames: Mapping[str, str]) -> dict[Span, str]:
    chains: dict[Span, list[str]] = {}
    for node in list(tree.subtrees())[1:]:
        if not _is_tag(node):
            label = renames.get(node.label, node.label)
            chains.setdefault(node.span, []).append(label.replace(" ", "_"))
    return {span: " ".join(labels) for span, labels in chains.items()}


def _is_tag(node: Tree) -> bool:
    children = node.children
    return len(children) == 1 and isinstance(children[0], str)


def _possible_nml(tree: Tree) -> set[Span]:
    """The runs of a noun phrase's children that end in a noun before its last child."""
    spans: set[Span] = set()
    for node in tree.subtrees():
        children = [child for child in node.children if isinstance(child, Tree)]
        for place, last in enumerate(children[:-1] if node.label in ("NP", "NX", "NML") else ()):
            if last.label.startswith("NN"):
                spans.update((first.span[0], last.span[1]) for first in children[:place])
    return spans


def examples(
    pieces: _core.Pieces,
    trees: Sequence[Tree] | None,
    arcs: Sequence[DependencyTree] | None,
    renames: Mapping[str, str],
    flat: bool = False,
) -> list[Example]:
    """`trees` are bare. If both kinds are given, they are of the same sentences.

    A treebank with `flat` noun phrases does not mark `NML`, so it teaches nothing against it.
    """
    found = []
    sentences: Sequence[Tree | DependencyTree] = trees or arcs or ()
    for number, sentence in enumerate(sentences):
        tags = [renames.get(tag, tag) for tag in sentence.tags]
        example = Example(*pieces.of(sentence.words), tags)
        if trees:
            example.chains = _chains(trees[number], renames)
            example.unmarked = _possible_nml(trees[number]) if flat else set()
        if arcs:
            example.heads, example.relations = arcs[number].heads, arcs[number].relations
        found.append(example)
    return found
