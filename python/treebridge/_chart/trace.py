"""A backtracking search, step by step."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .._system.terminal import aligned

Strategy = Literal["top-down", "bottom-up"]
STRATEGIES: tuple[Strategy, ...] = ("top-down", "bottom-up")
MAX_STEPS = 10_000
#: How many symbols or words a line shows of a long stack or input.
_SHOWN = 10


class Step(NamedTuple):
    #: `expand`, `match`, `shift`, `reduce`, or `backtrack`, which is not counted as a step.
    action: str
    #: The rule, the word, or the reason to go back.
    detail: str
    #: Afterwards: top-down, what is still to be found; bottom-up, the stack.
    symbols: str
    #: How many words have been read.
    position: int
    #: How many steps lead from the start to here.
    depth: int


@dataclass(frozen=True)
class Trace:
    strategy: str
    words: list[str]
    lines: list[Step] = field(repr=False)
    steps: int
    #: Whether the search found a parse; `None` if it reached its limit first.
    parsed: bool | None

    def __str__(self) -> str:
        top_down = self.strategy == "top-down"
        rows = [("step", "action", "", "to find" if top_down else "stack", "input")]
        numbers = itertools.count(1)
        for action, detail, symbols, position, _ in self.lines:
            if action == "backtrack":
                rows.append(("", action, detail, "", ""))
                continue
            names = symbols.split(" ")
            stack = _start(names) if top_down else _start(names[::-1])[::-1]
            rest = _start(self.words[position:])
            rows.append((str(next(numbers)), action, detail, " ".join(stack), " ".join(rest)))
        return aligned(rows)


def _start(items: list[str]) -> list[str]:
    return items if len(items) <= _SHOWN else [*items[: _SHOWN - 1], "..."]
