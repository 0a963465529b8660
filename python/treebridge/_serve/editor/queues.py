"""The orders in which a file's sentences can be gone through.

Ranking a large file takes long, so each call does a little of the work, and the page asks again.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial

from ... import _core
from ..._parser import Parser
from ..._stages.patterns import compiled_pattern
from ..._stages.pipeline import doubt
from ..._trees import _arcs, _tree
from ..requests import Refusal
from .document import Entry
from .sentence import Treebank

#: How long one call works, and how many places it gives at most.
SECONDS, LONGEST = 0.1, 1000

#: Gives a sentence's urgency, or 0 if it does not belong in the queue.
Judge = Callable[[_core.Record, list[str]], float]


class Queues:
    def __init__(self, treebank: Treebank, parser: Parser | None) -> None:
        self._treebank, self._parser = treebank, parser
        self._known: dict[tuple[str, str], dict[str, float]] = {}

    def _matches(self, pattern: str, record: _core.Record, faults: list[str]) -> float:
        wants_arcs = compiled_pattern(pattern).is_for_dependencies
        record = record if wants_arcs == record.has_arcs else self._treebank.converted(record)
        return len((_arcs(record) if wants_arcs else _tree(record)).find(pattern)) > 0

    def _judge(self, order: str, pattern: str) -> Judge:
        if order == "pattern":
            compiled_pattern(pattern)
            return partial(self._matches, pattern)
        if order == "faults":
            return lambda record, faults: bool(faults)
        if order == "doubt" and (parser := self._parser):
            return lambda record, faults: (
                doubt(parser.parse(record.words).to_dependencies().confidences or [0.0]) + 1
            )
        raise Refusal(400, "there is no such order for this file; choose another")

    def places(self, entries: Sequence[Entry], order: str, pattern: str) -> tuple[list[int], int]:
        """The most urgent unchecked sentences so far, and how many are yet to be judged."""
        judge, known = self._judge(order, pattern), self._known.setdefault((order, pattern), {})
        waiting = [entry.text for entry in entries if entry.text not in known]
        deadline = time.monotonic() + SECONDS
        for text in waiting:
            try:
                known[text] = judge(*self._treebank.read(text, self._treebank.holds_arcs))
            except _core.TreebridgeError:
                known[text] = order == "faults"
            if time.monotonic() > deadline:
                break
        urgent = [at for at, own in enumerate(entries) if known.get(own.text) and not own.checked]
        urgent.sort(key=lambda at: -known[entries[at].text])
        return urgent[:LONGEST], sum(text not in known for text in waiting)
