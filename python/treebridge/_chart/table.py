"""The textbook's triangular table: a row for each start, and a column for each last word."""

from __future__ import annotations

from collections import defaultdict

from .. import _core
from .._core import cell_width
from .._system.terminal import aligned, padded, probability, visible

Span = tuple[str, int, int]


class Table:
    def __init__(
        self,
        words: list[str],
        found: dict[Span, float],
        values: str,
        grammar: _core.Grammar,
        top: int,
    ) -> None:
        self.words, self.found, self.values, self.top = words, found, values, top
        self.weighted = grammar.probabilistic
        self.goal = (grammar.start, 0, len(words))
        self._cells: dict[tuple[int, int], list[Span]] = defaultdict(list)
        for span in sorted(found, key=lambda span: (span != self.goal, -found[span])):
            self._cells[span[1:]].append(span)

    def cell(self, start: int, end: int) -> tuple[list[Span], int]:
        """The entries to show, the highest first, and how many more there are."""
        spans = self._cells[start, end]
        return spans[: self.top], max(0, len(spans) - self.top)

    def shown_value(self, span: Span) -> str:
        """Without probabilities every tree is as good as another, so there is no best to show."""
        shown = self.weighted or self.values != "best"
        return probability(self.found[span]) if shown and span in self.found else ""

    def _lines(self, start: int, end: int) -> list[str]:
        spans, hidden = self.cell(start, end)
        entries = aligned((span[0], self.shown_value(span)) for span in spans).splitlines()
        return [f"[{start},{end}]", *entries, *[f"+{hidden} more"] * bool(hidden)]

    def text(self, width: int | None) -> str:
        blocks: list[list[_Column]] = []
        for end, word in enumerate(self.words, 1):
            column = _Column(visible(word), [self._lines(start, end) for start in range(end)])
            if not blocks or (width and sum(c.width + 3 for c in (*blocks[-1], column)) >= width):
                blocks.append([])
            blocks[-1].append(column)
        return "\n\n".join(map(_block, blocks))


class _Column:
    def __init__(self, word: str, cells: list[list[str]]) -> None:
        self.word, self.cells = word, cells
        self.width = max(cell_width(word), *(cell_width(line) for cell in cells for line in cell))


def _block(block: list[_Column]) -> str:
    lines = ["".join(f"  {padded(column.word, column.width)} " for column in block).rstrip()]
    rows = len(block[-1].cells)
    above = block
    for row in range(rows + 1):
        here = [column for column in block if row < len(column.cells)]
        left, middle, right = "┌┬┐" if row == 0 else "├┼┤" if here else "└┴┘"
        left = "└" if len(here) < len(above) else left
        rule = middle.join("─" * (column.width + 2) for column in above)
        lines.append(_indent(block, above) + left + rule + right)
        for line in range(max((len(column.cells[row]) for column in here), default=0)):
            texts = (padded("".join(c.cells[row][line : line + 1]), c.width) for c in here)
            lines.append(f"{_indent(block, here)}│ {' │ '.join(texts)} │")
        above = here
    return "\n".join(lines)


def _indent(block: list[_Column], last: list[_Column]) -> str:
    return " " * sum(column.width + 3 for column in block[: len(block) - len(last)])
