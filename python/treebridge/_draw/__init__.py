"""Pictures of trees."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from .. import _core
from .._system.arguments import checking
from .._trees import DependencyTree, Tree
from .figure import Figure, figure_of

FORMATS = ("text", "svg", "html", "tex")
#: A picture grows with the square of a deep sentence's length.
MAX_WORDS = 1000


@checking
def draw(
    *trees: Tree | DependencyTree,
    format: str = "text",
    heads: bool = False,
    enhanced: bool = False,
    width: int | None = None,
    max_words: int = MAX_WORDS,
) -> str:
    """A picture of a tree, of arcs, or of one of each over the same words.

    `format` is `text`, `svg`, `html` or `tex`. With `heads`, each phrase's head is marked. Text
    that would be wider than `width` is drawn with one word a line. With `enhanced`, the arcs are
    those of the enhanced graph.
    """
    tree = next((tree for tree in trees if isinstance(tree, Tree)), None)
    arcs = next((tree for tree in trees if isinstance(tree, DependencyTree)), None)
    if not trees or len(trees) != (tree is not None) + (arcs is not None):
        raise _core.TreebridgeError("draw takes a Tree, a DependencyTree, or one of each")
    if enhanced and arcs is None:
        raise _core.TreebridgeError("enhanced is for arcs; also give tree.to_dependencies()")
    if enhanced and arcs is not None and not arcs.enhanced:
        arcs = arcs.enhance()
    return render([figure_of(tree, arcs, heads, max_words, enhanced)], format, width)


def render(
    figures: Sequence[Figure], format: str, width: int | None = None, colour: bool = False
) -> str:
    from . import terminal

    if format == "text":
        return "\n\n".join(terminal.render(figure, width, colour) for figure in figures)
    return "".join(pieces(figures, format))


def pieces(figures: Iterable[Figure], format: str) -> Iterator[str]:
    """A file of `svg`, `html` or `tex`, bit by bit, with one figure in memory at a time."""
    from . import latex, svg

    if format not in FORMATS:
        raise _core.TreebridgeError(f"there is no format {format!r}; use {', '.join(FORMATS)}")
    return {"svg": svg.picture, "html": svg.page, "tex": latex.document}[format](figures)


def for_notebook(tree: Tree | DependencyTree) -> str | None:
    """Given nothing, a notebook shows the tree's text."""
    try:
        return draw(tree, format="svg")
    except _core.LimitError:
        return None
