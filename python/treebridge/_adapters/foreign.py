"""What every other library's trees need before they can be ours."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .. import _core
from .._trees import Tree, _tree


def one_root(heads: list[int], relations: list[str]) -> None:
    """Hang every root but the first from the first, as `dep`."""
    for at in [at for at, head in enumerate(heads) if head == 0][1:]:
        heads[at], relations[at] = heads.index(0) + 1, "dep"


def tree_of(top: Any, parts: Callable[[Any], str | tuple[str, Sequence[Any]]]) -> Tree:
    """A copy of another library's tree. `parts` gives a node's word, or its label and children."""
    outline: list[tuple[str, int | None, bool]] = []
    pending: list[tuple[Any, int | None]] = [(top, None)]
    while pending:
        node, parent = pending.pop()
        found = parts(node)
        text, children = (found, ()) if isinstance(found, str) else found
        pending += ((child, len(outline)) for child in reversed(children))
        outline.append((text, parent, isinstance(found, str)))
    return _tree(_core.from_outline(outline))


def text_of(sentence: _core.Record) -> str:
    """The sentence on one line, for a parser that finds its own tokens."""
    spaced = zip(sentence.words, _core.spaces_after(sentence), strict=True)
    return "".join(word + " " * space for word, space in spaced).strip()
