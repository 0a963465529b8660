"""Pictures of the two tree types. `_draw` makes them, and knows only records."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, overload

from .. import _core
from .._draw import MAX_WORDS, pieces, render, side_by_side
from .._draw.figure import Extras, figure_of
from .._draw.readings import scores_of
from .._stages.pipeline import warn
from .._system.arguments import checked_text
from . import DependencyTree, Tree

Sentence = Tree | DependencyTree | tuple[Tree, DependencyTree]
Drawn = Tree | DependencyTree | list[Tree] | list[DependencyTree] | list[Sentence]


@overload
def draw(  # type: ignore[overload-overlap]
    *trees: Drawn,
    format: Literal["png", "pdf"],
    heads: bool = ...,
    enhanced: bool = ...,
    max_words: int = ...,
    caption: str | Sequence[str] | None = ...,
    scores: bool = ...,
    triangles: str | None = ...,
    arrows: bool = ...,
    gloss: bool = ...,
) -> bytes: ...


@overload
def draw(
    *trees: Drawn,
    format: str = ...,
    heads: bool = ...,
    enhanced: bool = ...,
    width: int | None = ...,
    max_words: int = ...,
    caption: str | Sequence[str] | None = ...,
    scores: bool = ...,
    triangles: str | None = ...,
    arrows: bool = ...,
    gloss: bool = ...,
) -> str: ...


def draw(
    *trees: Drawn,
    format: str = "text",
    heads: bool = False,
    enhanced: bool = False,
    width: int | None = None,
    max_words: int = MAX_WORDS,
    caption: str | Sequence[str] | None = None,
    scores: bool = False,
    triangles: str | None = None,
    arrows: bool = False,
    gloss: bool = False,
) -> str | bytes:
    """A picture of a tree, of arcs, or of one of each over the same words.

    Given a list of trees, of arcs or of (tree, arcs) pairs, it draws them side by side, and marks
    where those of one sentence differ. `caption` is then one for each.

    `format` is `text`, `svg`, `html` or `tex`, or `png` or `pdf`, which give bytes. Text that would
    be wider than `width` is drawn with one word a line. With `heads`, each phrase's head is marked.
    With `enhanced`, the arcs are those of the enhanced graph. `scores` adds each parse's
    probability to its caption. Phrases that fit the Tregex pattern `triangles` are drawn as such.
    `arrows` lead from traces to their antecedents, and `gloss` adds a row from `Gloss=` in MISC.
    """
    listed = trees[0] if len(trees) == 1 and isinstance(trees[0], list) and trees[0] else [trees]
    pairs = [_pair(item if isinstance(item, tuple) else (item,), enhanced) for item in listed]
    if caption is None or isinstance(caption, str):
        caption = [caption or ""] * len(pairs)
    if len(caption) != len(pairs):
        raise _core.TreebridgeError(
            f"there are {len(caption)} captions for {len(pairs)} pictures; give one each"
        )
    records = [next(each for each in pair if each is not None) for pair in pairs]
    numbers = scores_of(records) if scores else [""] * len(pairs)
    extras = Extras(triangles, arrows, gloss)
    figures = [
        figure_of(*pair, heads, max_words, enhanced, extras).captioned(checked_text(text), number)
        for pair, text, number in zip(pairs, caption, numbers, strict=True)
    ]
    if gloss and not any(figure.glosses for figure in figures):
        warn("gloss has no effect: no word has Gloss= in its MISC column")
    if scores and not any(numbers):
        warn("scores has no effect: these trees come from no parser")
    rows = side_by_side(figures)
    if format == "text":
        return render(rows, width)
    data = b"".join(pieces(rows, format, warn))
    return data if format in ("png", "pdf") else data.decode()


def _pair(
    trees: tuple[object, ...], enhanced: bool
) -> tuple[_core.Record | None, _core.Record | None]:
    tree = next((tree for tree in trees if isinstance(tree, Tree)), None)
    arcs = next((tree for tree in trees if isinstance(tree, DependencyTree)), None)
    if not trees or len(trees) != (tree is not None) + (arcs is not None):
        raise _core.TreebridgeError(
            "draw takes a Tree, a DependencyTree, or one of each; put several in a list"
        )
    if enhanced and arcs is None:
        raise _core.TreebridgeError("enhanced is for arcs; also give tree.to_dependencies()")
    if enhanced and arcs is not None and not arcs.enhanced:
        arcs = arcs.enhance()
    return None if tree is None else tree._record, None if arcs is None else arcs._record


def for_notebook(tree: Tree | DependencyTree) -> str | None:
    """Given nothing, a notebook shows the tree's text."""
    try:
        return draw(tree, format="svg")
    except _core.LimitError:
        return None
