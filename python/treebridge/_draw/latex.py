"""LaTeX: forest for trees, and tikz-dependency for arcs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .figure import Figure, Node
from .layout import lay_out
from .svg import METRICS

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


def _forest(figure: Figure) -> Iterator[str]:
    # forest cannot cross branches, so a discontinuous tree's words carry their places.
    numbered = any(node.has_gap for node in figure.nodes)
    lines: list[str] = []
    pending: list[tuple[Node, int] | None] = [(figure.nodes[0], 1)]
    inline = False
    while pending:
        step = pending.pop()
        if step is None:
            lines[-1] += "]"
            continue
        node, depth = step
        text = _escaped(node.label)
        if not node.children:
            text += rf"\textsubscript{{{node.start + 1}}}" * numbered + ", tier=word"
        text = "[" + text + ", edge=very thick" * node.is_head
        if inline:
            lines[-1] += " " + text
        else:
            lines.append("  " * min(depth, 30) + text)
        inline = node.is_tag
        pending += [None, *((child, depth + 1) for child in reversed(node.children))]
    yield from (r"\begin{forest}", *lines, r"\end{forest}")


def _dependency(figure: Figure) -> Iterator[str]:
    layout = lay_out(figure._replace(nodes=[]), METRICS)
    row = _cell(figure.words[0])
    for at, word in enumerate(figure.words[1:], 1):
        room = layout.centres[at] - layout.centres[at - 1]
        gap = room - (layout.widths[at] + layout.widths[at - 1]) / 2
        row += rf" \&[{gap * _SCALE:.0f}pt] {_cell(word)}"
    yield from (r"\begin{dependency}", r"  \begin{deptext}", rf"    {row} \\")
    if figure.tags:
        yield "    " + r" \& ".join(map(_cell, figure.tags)) + r" \\"
    yield r"  \end{deptext}"
    for arc in figure.arcs:
        height, label = f"[edge height={3 * layout.arcs[arc]}ex]", _cell(arc.label)
        if arc.head is None:
            unit = f"[edge unit distance={(3 * layout.arcs[arc] + 2) / 4:g}ex]"
            yield rf"  \deproot{unit}{{{arc.dependent + 1}}}{label}"
        else:
            yield rf"  \depedge{height}{{{arc.head + 1}}}{{{arc.dependent + 1}}}{label}"
    yield r"\end{dependency}"


def document(figures: Iterable[Figure]) -> Iterator[str]:
    """A whole document, with a page for each sentence."""
    yield _PREAMBLE
    for figure in figures:
        lines = [r"\begin{picturepage}\begin{tabular}{c}"]
        if figure.nodes:
            lines += [*_forest(figure), r"\\"]
        if figure.arcs or not figure.nodes:
            lines += _dependency(figure)
        lines += [r"\end{tabular}\end{picturepage}"]
        yield "\n".join([*lines, ""])
    yield "\\end{document}\n"
