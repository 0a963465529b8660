"""Pictures of records on a terminal."""

from __future__ import annotations

import os
import shutil
import sys
from dataclasses import dataclass

from .. import _core, _draw
from .._draw.figure import Row, figure_of_record
from .._stages.pipeline import Step
from .job import Job, Render


def for_screen(row: Row) -> str:
    colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return _draw.render([row], shutil.get_terminal_size().columns, colour)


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
        return f"{score}{for_screen([figure])}\n\n"
