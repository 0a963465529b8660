"""All that a grammar says of one sentence."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from .. import _core
from .._trees import Tree, _tree
from .table import Table
from .trace import MAX_STEPS, STRATEGIES, Step, Strategy, Trace

Values = Literal["best", "inside", "outside", "posterior"]
#: How many entries of a cell are shown.
TOP = 12


class Entry(NamedTuple):
    """A symbol over the words from `start` to before `end`, and the logarithm of its value."""

    start: int
    end: int
    symbol: str
    logprob: float


class Chart:
    """A sentence's chart, from `Parser.chart`. Each part is worked out when it is first used."""

    def __init__(self, chart: _core.Chart, grammar: _core.Grammar) -> None:
        self._chart, self._grammar = chart, grammar
        self._values: dict[str, dict[tuple[str, int, int], float]] = {}

    @property
    def words(self) -> list[str]:
        """The sentence's words."""
        return self._chart.words

    @cached_property
    def recognized(self) -> bool:
        """Whether the grammar derives the sentence."""
        return self._chart.recognize()

    @cached_property
    def reason(self) -> str | None:
        """Why there is no parse, if there is none."""
        return None if self.recognized else self._chart.why_no_parse()

    @cached_property
    def count(self) -> int | float:
        """The number of parses: an exact integer, or `math.inf`."""
        count = self._chart.count()
        return math.inf if count is None else int.from_bytes(count, "little")

    @cached_property
    def logprob(self) -> float:
        """The logarithm of the sentence's probability, which is the sum over its parses."""
        return self._chart.logprob()

    def parses(self) -> Iterator[Tree]:
        """Every parse, lazily, the best first. If `count` is infinite there is no last one."""
        parses, size = self._chart.parses(), 1
        while batch := parses.read(size):
            yield from map(_tree, batch.take())
            size = min(2 * size, 256)

    def entries(self, values: Values = "best") -> list[Entry]:
        """The entries whose value is not 0, the narrowest first."""
        found = self._found(values).items()
        return [Entry(start, end, symbol, logprob) for (symbol, start, end), logprob in found]

    def value(self, symbol: str, start: int, end: int, values: Values = "best") -> float:
        """The logarithm of one entry's value. It is `-inf` if the chart lacks the entry."""
        if not 0 <= start < end <= len(self.words):
            raise _core.TreebridgeError(
                f"({start}, {end}) is not a span of words; positions lie between words, "
                f"from 0 to {len(self.words)}"
            )
        return self._found(values).get((symbol, start, end), -math.inf)

    def _found(self, values: Values) -> dict[tuple[str, int, int], float]:
        if values not in self._values:
            self._values[values] = dict(self._chart.entries(values))
        return self._values[values]

    def trace(self, strategy: Strategy = "top-down", *, max_steps: int = MAX_STEPS) -> Trace:
        """A backtracking search, step by step, as far as its first parse."""
        if strategy not in STRATEGIES or max_steps < 1:
            raise _core.TreebridgeError("give 'top-down' or 'bottom-up', and 1 step or more")
        lines, steps, parsed = self._chart.trace(strategy == "top-down", min(max_steps, 2**32))
        return Trace(strategy, self.words, [Step(*line) for line in lines], steps, parsed)

    @cached_property
    def steps(self) -> int:
        """How often CKY applies a rule to fill the whole table."""
        return self._chart.cky_steps()

    def _table(self, values: Values, top: int) -> Table:
        if top < 1:
            raise _core.TreebridgeError(f"top is {top}; show 1 entry or more")
        return Table(self.words, self._found(values), values, self._grammar, top)

    def pretty(self, values: Values = "best", *, top: int = TOP, width: int | None = None) -> str:
        """The triangular table, with each cell's `top` entries, cut into blocks of this width."""
        return self._table(values, top).text(width)

    def to_html(self, values: Values = "best", *, top: int = TOP) -> str:
        """A page on which choosing an entry shows its back-pointers and its tree."""
        from .page import page

        return page(self._table(values, top), self._chart, self._found("best"), self.reason)

    def __str__(self) -> str:
        return self.pretty()

    def __repr__(self) -> str:
        return f"<Chart of {' '.join(self.words)!r}>"

    def _repr_html_(self) -> str:
        import html

        source = html.escape(self.to_html())
        style = "width: 100%; height: 36em; border: 0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{source}"></iframe>'


Chart.__module__ = "treebridge"
