"""What `parse` does beyond our parser and a file format: outside parsers, and pictures."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass
from typing import Any

import click

from .._adapters.outside import BATCH_WORDS, LIBRARIES, Outside
from .._bridge import ARC_FORMATS, TREE_FORMATS, Conversion
from .._files import files_in
from .._pipeline import Step
from . import options
from .job import Job, Render

own_tokens = click.option(
    "--own-tokens", is_flag=True, help="Let spaCy or Stanza split each sentence into words."
)
outside_options = options.combined(
    click.option(
        "--parser",
        metavar="spacy|stanza[:MODEL]",
        shell_complete=options.completing(LIBRARIES),
        help="Parse with spaCy or Stanza. MODEL is a name or a folder.",
    ),
    click.option(
        "--via",
        type=click.Choice(["tree", "arcs"]),
        help="Take only this from --parser, and convert it.",
    ),
    own_tokens,
)


@dataclass(frozen=True)
class OutsideJob(Job):
    outside: Outside
    via: str | None
    conversion: Conversion

    batch_words = BATCH_WORDS

    def steps(self, format: str) -> list[Step]:
        wanted = self.via or ("arcs" if format in ARC_FORMATS else None)
        wanted = wanted or ("tree" if format in (*TREE_FORMATS, "tagged") else None)
        kinds = (wanted,) if wanted and wanted in self.outside.kinds else self.outside.kinds
        return [self.outside.load(kinds), self.conversion.to(format).stage()]

    def files(self) -> list[str | os.PathLike[str]]:
        named = self.outside.model, self.conversion.scheme, self.conversion.head_rules
        return [file for name in named if name and os.path.exists(name) for file in files_in(name)]


@dataclass(frozen=True)
class ScreenJob(Job):
    """Draws both trees of each sentence that another job parses."""

    parsing: Job
    scores: bool

    @property
    def batch_words(self) -> int:  # type: ignore[override]
        return self.parsing.batch_words

    def steps(self, format: str) -> list[Step]:
        return self.parsing.steps(format)

    def renderer(self, format: str) -> Render:
        from .draw import screen_renderer

        return screen_renderer(self.scores)


def adapted(job: Job, conversion: Conversion, values: dict[str, Any]) -> Job:
    """The job as the values of `outside_options` and the kind of stdout change it."""
    if values["parser"]:
        job = OutsideJob(job.reading, job.to, _outside(values), values["via"], conversion)
    elif values["via"] or values["own_tokens"]:
        raise click.UsageError("--via and --own-tokens need --parser spacy or --parser stanza")
    if job.to or values["output"] or values["output_dir"] or not sys.stdout.isatty():
        return job
    # A grammar's own symbols have arcs only by the rules that the user names.
    only_tree = values["grammar"] and not (values["scheme"] or values["head_rules"])
    return ScreenJob(job.reading, "ptb" if only_tree else "json", job, values["scores"])


def _outside(values: dict[str, Any]) -> Outside:
    outside = Outside.named(values["parser"], values["own_tokens"], values["max_words"])
    if outside is None:
        raise click.UsageError("--parser takes spacy[:MODEL] or stanza[:MODEL]")
    for name in ("model", "grammar", "k", "all", "all_", "scores"):
        if values.get(name):
            flag = "-k" if name == "k" else f"--{name.rstrip('_')}"
            raise click.UsageError(f"{flag} is for our own parser; leave it out, or --parser")
    if values["via"] not in (None, *outside.kinds):
        raise click.UsageError("spaCy gives no tree of its own; use --via arcs, or leave it out")
    return outside
