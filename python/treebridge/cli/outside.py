"""`parse --parser`: spaCy or Stanza in place of our parser."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import click

from .._adapters.outside import BATCH_WORDS, Outside
from .._stages.bridge import Conversion
from .._stages.formats import ARC_FORMATS, TREE_FORMATS
from .._stages.pipeline import Step
from .._system.files import StrPath
from .job import Job


@dataclass(frozen=True)
class OutsideJob(Job):
    outside: Outside
    via: str | None
    conversion: Conversion

    batch_words = BATCH_WORDS

    def steps(self, format: str) -> list[Step]:
        # Few languages have a model of phrases, and each has labels of its own.
        by_arcs = format in ARC_FORMATS or not self.outside.is_english
        wanted = self.via or ("arcs" if by_arcs else None)
        wanted = wanted or ("tree" if format in (*TREE_FORMATS, "tagged") else None)
        kinds = (wanted,) if wanted and wanted in self.outside.kinds else self.outside.kinds
        return [self.outside.load(kinds), self.conversion.to(format).stage()]

    def files(self) -> list[StrPath]:
        return [*self.outside.files, *self.conversion.files]


def outside_of(values: dict[str, Any]) -> Outside:
    outside = Outside.named(
        values["parser"], values["own_tokens"], values["max_words"], values["language"]
    )
    if outside is None:
        raise click.UsageError("--parser takes spacy[:MODEL] or stanza[:MODEL]")
    for name in ("model", "grammar", "k", "all", "scores"):
        if values.get(name):
            flag = "-k" if name == "k" else f"--{name}"
            raise click.UsageError(f"{flag} is for our own parser; leave it out, or --parser")
    if values.get("via") not in (None, *outside.kinds):
        raise click.UsageError("spaCy gives no tree of its own; use --via arcs, or leave it out")
    return outside
