"""Pictures of trees.

`figure` says what a picture shows, and `layout` where. `terminal` and `latex` write that as text.
`scene` turns it into lines and labels, which `svg` writes, and `printing` as PNG or PDF.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, overload

from .. import _core
from .._stages.pipeline import warn
from .._system.arguments import checked_text
from .._trees import DependencyTree, Tree
from .figure import Extras, Figure, Row, figure_of

FORMATS = ("text", "svg", "html", "tex", "png", "pdf")
#: A picture grows with the square of a deep sentence's length.
MAX_WORDS = 1000
#: More figures than this go on in another row.
_ACROSS = 3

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
    from .readings import scores_of

    listed = trees[0] if len(trees) == 1 and isinstance(trees[0], list) and trees[0] else [trees]
    pairs = [_pair(item if isinstance(item, tuple) else (item,), enhanced) for item in listed]
    if caption is None or isinstance(caption, str):
        caption = [caption or ""] * len(pairs)
    if len(caption) != len(pairs):
        raise _core.TreebridgeError(
            f"there are {len(caption)} captions for {len(pairs)} pictures; give one each"
        )
    records = [next(each for each in pair if each is not None)._record for pair in pairs]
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


def _pair(trees: tuple[object, ...], enhanced: bool) -> tuple[Tree | None, DependencyTree | None]:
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
    return tree, arcs


def side_by_side(figures: Sequence[Figure]) -> list[Row]:
    """The figures in rows, with the differences marked between those of one sentence."""
    if len(figures) > 1:
        from .readings import differences_marked

        figures = differences_marked(figures)
    across = 2 if len(figures) == _ACROSS + 1 else _ACROSS  # None is left alone.
    return [figures[at : at + across] for at in range(0, len(figures), across)]


def render(rows: Iterable[Row], width: int | None = None, colour: bool = False) -> str:
    from . import terminal

    return "\n\n".join(terminal.render(row, width, colour) for row in rows)


def pieces(rows: Iterable[Row], format: str, warn: Callable[[str], None]) -> Iterator[bytes]:
    """A file in any format but `text`. Except in `png` and `pdf`, one row is held at a time."""
    from . import latex, printing, svg

    if format not in FORMATS:
        raise _core.TreebridgeError(f"there is no format {format!r}; use {', '.join(FORMATS)}")
    if format in ("png", "pdf"):
        return iter([printing.printed(rows, format, warn)])
    if format == "svg":
        return map(str.encode, svg.picture(rows))
    return map(str.encode, svg.page(rows) if format == "html" else latex.document(rows))


def for_notebook(tree: Tree | DependencyTree) -> str | None:
    """Given nothing, a notebook shows the tree's text."""
    try:
        return draw(tree, format="svg")
    except _core.LimitError:
        return None
