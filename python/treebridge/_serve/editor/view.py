"""What the page shows of one sentence."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from ... import _core
from ..._parser import Parser
from ..._trees import Tree
from .brackets import TRACE, Node, category
from .corrections import COLUMNS, constraints
from .document import Entry
from .rows import HEAD, RELATION
from .sentence import Sentence, Treebank

#: A part is marked as doubtful if the parser has another, or is less sure of it than this.
SURE = 0.7


def _sure_parts(parse: Tree) -> tuple[set[tuple[str, int, int]], list[tuple[int, str] | None]]:
    sure = (node for node in parse.subtrees() if (node.confidence or 1) >= SURE)
    arcs = parse.to_dependencies()
    columns = zip(arcs.heads, arcs.relations, arcs.confidences or [1.0] * len(arcs), strict=True)
    heads = [(head, name.partition(":")[0]) if own >= SURE else None for head, name, own in columns]
    return {(node.label, *node.span) for node in sure}, heads


def _height(node: Node) -> int:
    return 1 + max(map(_height, node.children)) if node.children and node.start < node.end else 0


def view(treebank: Treebank, entry: Entry, parser: Parser | None) -> dict[str, Any]:
    """A sentence that cannot be drawn has only its source and its faults."""
    own = {"source": entry.text, "checked": entry.checked, "pins": entry.pins}
    try:
        sentence = Sentence.of(treebank, entry)
    except (_core.TreebridgeError, RecursionError) as error:
        return own | {"faults": [f"{error}; correct it in its source"], "words": [], "phrases": []}
    pinned = {tuple(pin[:3] if pin[0] == "phrase" else pin[:2]) for pin in entry.pins}
    phrases = heads = None
    if parser and not entry.checked:
        given, settled = constraints(sentence.words, entry.pins)
        # Pins that were set without the parser may be beyond it, and then it has no say.
        with suppress(_core.TreebridgeError):
            phrases, heads = _sure_parts(parser.parse(given, **settled))
    traces = [node for node in sentence.top.nodes() if node.label == TRACE]

    def word(number: int, form: str, row: list[str]) -> dict[str, Any]:
        is_pinned, arc = (
            ("arc", number) in pinned,
            (int(row[HEAD]), row[RELATION].partition(":")[0]),
        )
        return {name: row[column] for name, column in COLUMNS.items()} | {
            "form": form,
            "head": arc[0],
            "relation": row[RELATION],
            "traces": [trace.word for trace in traces if trace.start == number - 1],
            "pinned": is_pinned,
            "doubtful": bool(heads and not is_pinned and heads[number - 1] != arc),
        }

    def phrase(node: Node) -> dict[str, Any]:
        is_pinned = ("phrase", node.start, node.end) in pinned
        is_sure = phrases is None or (category(node.label), node.start, node.end) in phrases
        place = {"label": node.label, "start": node.start, "end": node.end, "height": _height(node)}
        return place | {"pinned": is_pinned, "doubtful": not (is_pinned or is_sure)}

    both = zip(sentence.words, sentence.rows.words, strict=True)
    return own | {
        "faults": sentence.faults,
        "words": [word(number, *each) for number, each in enumerate(both, 1)],
        "phrases": list(map(phrase, sentence.top.phrases)),
    }
