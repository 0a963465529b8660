"""`treebridge convert`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

import click

from .. import _core
from .._bridge import SCHEMES, Conversion
from .._pipeline import Step
from . import options
from .job import Job


@dataclass(frozen=True)
class ConvertJob(Job):
    conversion: Conversion
    strip: str | None

    def format(self, kind: str | None) -> str:
        return self.to or ("conllu" if kind == "tree" else "ptb")

    def steps(self, format: str) -> list[Step]:
        steps: list[Step] = [self.conversion.to(format).stage()]
        if self.strip:
            steps.insert(
                0, _core.Stage.strip(self.strip != "function-tags", self.strip != "traces")
            )
        return steps

    def files(self) -> list[str | os.PathLike[str]]:
        named = self.conversion.scheme, self.conversion.source, self.conversion.head_rules
        return [name for name in named if name and name not in SCHEMES]


@click.command()
@options.files
@options.text
@options.reading
@options.to
@options.scheme
@options.from_scheme
@options.head_rules
@click.option("--lossless", is_flag=True, help="Carry what the output cannot say, or restore it.")
@click.option("--function-tags", is_flag=True, help="Add -SBJ, -TMP and the like to new trees.")
@click.option(
    "--strip",
    type=click.Choice(["traces", "function-tags", "all"]),
    help="Remove these from the trees that are read.",
)
@click.option(
    "--max-words",
    type=options.POSITIVE,
    metavar="N",
    default=_core.MAX_CONVERT_WORDS,
    help=f"Refuse to convert longer sentences.  [default: {_core.MAX_CONVERT_WORDS}]",
)
@options.running
def convert(**values: Any) -> None:
    """Turn trees into dependencies and back, or change format or scheme.

    Without --to, brackets become conllu and dependencies become ptb.

    \b
    Examples:
      treebridge convert treebank.mrg -o treebank.conllu
      treebridge convert spacy.conllu --to conllu --scheme ud
      treebridge convert --text "(S (NP (NNS Dogs)) (VP (VBP bark)))" --to tuples
    """
    conversion = Conversion(
        scheme=values["scheme"],
        source=None if values["from_scheme"] in SCHEMES else values["from_scheme"],
        head_rules=values["head_rules"],
        lossless=values["lossless"],
        function_tags=values["function_tags"],
        max_words=values["max_words"],
    )
    job = ConvertJob(options.reading_of(values), values["to"], conversion, values["strip"])
    options.run(job, values)
