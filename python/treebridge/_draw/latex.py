"""LaTeX: forest for trees, and tikz-dependency for arcs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .figure import Figure, Node, Row
from .layout import lay_out
from .scene import METRICS

_PREAMBLE = r"""\documentclass[border=6pt,multi=picturepage]{standalone}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\else\usepackage{fontspec}\fi
\usepackage{tikz-dependency}
\usepackage[linguistics]{forest}
\newenvironment{picturepage}{}{}
\begin{document}
"""
_ESCAPES = str.maketrans(
    {
        **{character: "\\" + character for character in "#$%&_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "|": r"\textbar{}",
        # These would join their neighbours in ligatures.
        **{character: character + "{}" for character in "-<>,!?"},
    }
)
#: Points for a pixel of the SVG layout, whose text is larger.
_SCALE = 0.6


def _escaped(text: str) -> str:
    last = text[-1:] if text[-1:] in "-<>,!?" else text[-1:].translate(_ESCAPES)
    return "{" + text[:-1].translate(_ESCAPES) + last + "}"


def _cell(text: str) -> str:
    """tikz-dependency takes an escaped ampersand for the end of a word."""
    return _escaped(text).replace(r"\&", r"\symbol{38}")


def _leaf(figure: Figure, start: int, end: int) -> str:
    """The words of a leaf or a triangle, with their glosses below them."""
    words = _escaped(" ".join(figure.words[start:end]))
    gloss = " ".join(filter(None, figure.glosses[start:end]))
    return rf"{{{words}\\\textit{_escaped(gloss)}}}" if gloss else words


def _aliases(named: set[int], node: Node) -> str:
    """The names by which arrows find a leaf or a triangle."""
    return "".join(f", alias=leaf{at}" for at in range(node.start, node.end) if at in named)


def _forest(figure: Figure) -> Iterator[str]:
    # forest cannot cross branches, so a discontinuous tree's words carry their places.
    numbered = any(node.has_gap for node in figure.nodes)
    arrows = [arc for arc in figure.arcs if arc.antecedent]
    named = {end for arc in arrows for end in arc.ends}
    lines: list[str] = []
    pending: list[tuple[Node, int] | None] = [(figure.nodes[0], 1)]
    inline = False
    while pending:
        step = pending.pop()
        if step is None:
            lines[-1] += "]"
            continue
        node, depth = step
        text = _escaped(node.label) if node.children else _leaf(figure, node.start, node.end)
        if not node.children:
            text += rf"\textsubscript{{{node.start + 1}}}" * numbered + ", tier=word"
            text += _aliases(named, node)
        text = (
            "[" + text + ", edge=very thick" * node.is_head + ", text=red" * (node in figure.marked)
        )
        if node.is_triangle:
            words = _leaf(figure, node.start, node.end)
            text += f" [{words}, roof, tier=word{_aliases(named, node)}]"
        if inline:
            lines[-1] += " " + text
        else:
            lines.append("  " * min(depth, 30) + text)
        inline = node.is_tag
        children = [] if node.is_triangle else node.children
        pending += [None, *((child, depth + 1) for child in reversed(children))]
    lines += (
        rf"  \draw[->, dashed] (leaf{arc.head}) to[out=south, in=south] (leaf{arc.dependent});"
        for arc in arrows
    )
    yield from (r"\begin{forest}", *lines, r"\end{forest}")


def _dependency(figure: Figure) -> Iterator[str]:
    figure = figure._replace(nodes=[], arcs=[arc for arc in figure.arcs if not arc.antecedent])
    layout = lay_out(figure, METRICS)
    row = _cell(figure.words[0])
    for at, word in enumerate(figure.words[1:], 1):
        room = layout.centres[at] - layout.centres[at - 1]
        gap = room - (layout.widths[at] + layout.widths[at - 1]) / 2
        row += rf" \&[{gap * _SCALE:.0f}pt] {_cell(word)}"
    yield from (r"\begin{dependency}", r"  \begin{deptext}", rf"    {row} \\")
    if figure.glosses:
        yield "    " + r" \& ".join(rf"\textit{_cell(each)}" for each in figure.glosses) + r" \\"
    if figure.tags:
        yield "    " + r" \& ".join(map(_cell, figure.tags)) + r" \\"
    yield r"  \end{deptext}"
    for arc in figure.arcs:
        style = ", edge style=red, label style={text=red}" * (arc in figure.marked)
        height, label = f"[edge height={3 * layout.arcs[arc]}ex{style}]", _cell(arc.label)
        if arc.head is None:
            unit = f"[edge unit distance={(3 * layout.arcs[arc] + 2) / 4:g}ex{style}]"
            yield rf"  \deproot{unit}{{{arc.dependent + 1}}}{label}"
        else:
            yield rf"  \depedge{height}{{{arc.head + 1}}}{{{arc.dependent + 1}}}{label}"
    yield r"\end{dependency}"


def _table(figure: Figure) -> Iterator[str]:
    yield r"\begin{tabular}{c}"
    if figure.nodes:
        yield from (*_forest(figure), r"\\")
    if figure.has_dependencies or not figure.nodes:
        yield from _dependency(figure)
        yield from [r"\\"] * bool(figure.caption)
    if figure.caption:
        yield _escaped(figure.caption)
    yield r"\end{tabular}"


def document(rows: Iterable[Row]) -> Iterator[str]:
    """A whole document, with a page for each row."""
    yield _PREAMBLE
    for row in rows:
        tables = r"\qquad".join("\n".join(_table(figure)) for figure in row)
        yield rf"\begin{{picturepage}}{tables}\end{{picturepage}}" + "\n"
    yield "\\end{document}\n"
