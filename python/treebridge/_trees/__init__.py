"""The two tree types. Each can become the other, so their modules import each other."""

from __future__ import annotations

from .. import _core
from .dependencies import DependencyTree, _arcs
from .phrases import Tree, _tree

__all__ = ["DependencyTree", "Tree", "_arcs", "_tree", "record_of", "record_of_tree"]


def record_of(tree: object) -> _core.Record:
    if not isinstance(tree, Tree | DependencyTree):
        raise _core.TreebridgeError(f"expected a Tree or DependencyTree, not {type(tree).__name__}")
    return tree._record


def record_of_tree(tree: object) -> _core.Record:
    if not isinstance(tree, Tree):
        raise _core.TreebridgeError(
            f"expected a Tree, not {type(tree).__name__}; Tree.from_string reads brackets"
        )
    return tree._record
