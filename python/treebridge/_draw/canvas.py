"""A grid of terminal cells in which lines join up."""

from __future__ import annotations

from collections import defaultdict

from .._core import cell_width

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_JOINTS = " │││─╯╮┤─╰╭├─┴┬┼"
_COLOURS = {
    "phrase": "1;34",
    "tag": "36",
    "word": "1",
    "gloss": "32",
    "arc": "33",
    "line": "2",
    "marked": "1;35",
}


class Canvas:
    def __init__(self) -> None:
        self._lines: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self._texts: defaultdict[int, dict[int, tuple[str, str]]] = defaultdict(dict)

    def _join(self, x: int, y: int, side: int) -> None:
        self._lines[y][x] = self._lines[y].get(x, 0) | side

    def across(self, y: int, a: int, b: int) -> None:
        for x in range(min(a, b), max(a, b)):
            self._join(x, y, _RIGHT)
            self._join(x + 1, y, _LEFT)

    def down(self, x: int, a: int, b: int) -> None:
        for y in range(min(a, b), max(a, b)):
            self._join(x, y, _DOWN)
            self._join(x, y + 1, _UP)

    def write(self, x: int, y: int, text: str, role: str) -> None:
        """Text hides the lines under it."""
        if text:
            self._texts[y][x] = text, role

    def centre(self, x: int, y: int, text: str, role: str) -> None:
        self.write(x - cell_width(text) // 2, y, text, role)

    def render(self, colour: bool) -> str:
        def paint(text: str, role: str) -> str:
            return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if colour and text.strip() else text

        rows = []
        for y in sorted({*self._lines, *self._texts}):
            lines, row, x = self._lines[y], "", 0
            for start, (text, role) in sorted(self._texts[y].items()):
                row += paint("".join(_JOINTS[lines.get(at, 0)] for at in range(x, start)), "line")
                row += paint(text, role)
                x = start + cell_width(text)
            rest = range(x, max(lines, default=-1) + 1)
            rows.append(row + paint("".join(_JOINTS[lines.get(at, 0)] for at in rest), "line"))
        return "\n".join(rows)
