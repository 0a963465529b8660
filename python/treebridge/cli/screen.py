"""Pictures of records on a terminal."""

from __future__ import annotations

import os
import shutil
import sys
from dataclasses import dataclass

from .. import _core, _draw
from .._draw.figure import Figure, figure_of
from .._stages.pipeline import Step
from .._trees import _arcs, _tree
from .job import Job, Render


def figure_of_record(
    record: _core.Record, show: str | None, heads: bool, max_words: int, enhanced: bool
) -> Figure:
    tree = _tree(record) if record.failed or (record.has_tree and show != "arcs") else None
    arcs = _arcs(record) if record.has_arcs and show != "tree" else None
    return figure_of(tree, arcs, heads, max_words, enhanced)


def for_screen(figure: Figure) -> str:
    colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return _draw.render([figure], "text", shutil.get_terminal_size().columns, colour)


@dataclass(frozen=True)
class ScreenJob(Job):
    """Draws both trees of each sentence that another job parses."""

    parsing: Job
    scores: bool
    enhanced: bool

    @property
    def batch_words(self) -> int:  # type: ignore[override]
        return self.parsing.batch_words

    def steps(self, format: str) -> list[Step]:
        return self.parsing.steps(format)

    def renderer(self, format: str) -> Render:
        return lambda batch: "".join(map(self._picture, batch.take())).encode()

    def _picture(self, record: _core.Record) -> str:
        logprob = record.meta()["logprob"]
        score = f"log probability {logprob:.6f}\n" if self.scores and logprob is not None else ""
        # The parser has already limited the sentence's length.
        figure = figure_of_record(record, None, False, sys.maxsize, self.enhanced)
        return f"{score}{for_screen(figure)}\n\n"
