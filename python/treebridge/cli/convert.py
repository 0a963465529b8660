"""`treebridge convert`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import click

from .. import _core
from .._stages.bridge import Conversion
from .._stages.formats import TREE_FORMATS
from .._stages.mappings import BUNDLED, mapper_for, mapping_files, uncovered
from .._stages.pipeline import Batches, Step
from .._system.files import StrPath
from . import options, review, streaming
from .job import Job, Render, format_advice
from .report import say


@dataclass(frozen=True)
class ConvertJob(Job):
    conversion: Conversion
    strip: str | None
    explain: bool
    least_sure: int | None
    mapping: str | None

    def format(self, kind: str | None) -> str:
        return self.to or ("conllu" if kind == "tree" else "ptb")

    def format_after(self, first: _core.Batch, read_as: str | None) -> str:
        format = self.format(first.kind)
        if first.kind and not self.explain:
            options.check_layers(self.conversion, format)
            idle = self.conversion.accurate and (first.kind != "tree" or format in TREE_FORMATS)
            options.refuse_if(idle, "--accurate", "it is for turning trees into arcs")
        return format

    def suffix(self, format: str) -> str:
        return ".txt" if self.explain else super().suffix(format)

    def advice(self, format: str, output: Path | None) -> str | None:
        if self.explain:
            return None
        return format_advice(format, output) or options.scheme_advice(self.conversion, format)

    def steps(self, format: str) -> list[Step]:
        conversion = self.conversion.to(format)
        if self.explain:
            conversion = conversion._replace(tree=True, arcs=True)
        elif format == "conllu" and not self.least_sure:
            conversion = conversion._replace(confidences=False)
        mapper = mapper_for(conversion, self.mapping, self.explain)
        steps: list[Step] = [conversion._replace(keep_graph=bool(self.mapping)).stage()]
        if mapper:
            steps = [mapper.stage(), *steps, partial(_reporting, mapper)]
        if self.strip:
            traces, function_tags = self.strip != "function-tags", self.strip != "traces"
            steps.insert(0, _core.Stage.strip(traces, function_tags))
        if self.least_sure:
            steps.append(partial(review.least_sure, self.least_sure))
        return steps

    def renderer(self, format: str) -> Render:
        if self.explain:
            return review.explainer(self.conversion, to_arcs=format not in TREE_FORMATS)
        return super().renderer(format)

    def frame(self, format: str) -> tuple[str, str]:
        return ("", "") if self.explain else super().frame(format)

    def files(self) -> list[StrPath]:
        return [*self.conversion.files, *mapping_files(self.mapping)]


def _reporting(mapper: _core.Mapper, batches: Batches) -> Batches:
    yield from batches
    if report := uncovered(mapper):
        say(f"warning: {report}")


@click.command()
@options.files
@options.text
@options.reading
@options.input_language
@options.to
@options.scheme
@click.option(
    "--mapping",
    metavar="NAME|FILE",
    help=f"Give UD by a treebank's mapping: {', '.join(BUNDLED[1:])} or a file.",
)
@options.from_scheme
@options.head_rules("--scheme heads")
@options.arc_layers
@click.option("--unescape", is_flag=True, help="Undo Penn's escapes in the arcs' words and text.")
@click.option("--lossless", is_flag=True, help="Carry what the output cannot say, or restore it.")
@click.option("--explain", is_flag=True, help="Show why each head was chosen, not the result.")
@click.option(
    "--least-sure",
    type=options.POSITIVE,
    metavar="N",
    help="Write only the N sentences whose arcs are least sure, the worst first.",
)
@options.layers
@click.option("--accurate", is_flag=True, help="Consult the parser too, at about its speed.")
@click.option(
    "--strip",
    type=click.Choice(["traces", "function-tags", "all"]),
    help="Remove these from the trees that are read.",
)
@options.max_words(_core.MAX_CONVERT_WORDS)
@streaming.options
def convert(**values: Any) -> None:
    """Turn trees into dependencies and back, or change format or scheme.

    Without --to, brackets become conllu and dependencies become ptb.

    \b
    Examples:
      treebridge convert treebank.mrg -o treebank.conllu
      treebridge convert spacy.conllu --to conllu --scheme ud
      treebridge convert --text "(S (NP (NNS Dogs)) (VP (VBP bark)))" --to tuples
    """
    options.check_enhanced(values)
    options.refuse_if(
        values["unescape"] and values["lossless"], "--unescape", "--lossless keeps every word"
    )
    conversion = Conversion(
        scheme=values["scheme"],
        source=options.source_of(values),
        head_rules=values["head_rules"],
        lossless=values["lossless"],
        max_words=values["max_words"],
        accurate=values["accurate"],
        **options.layers_of(values),
        enhanced=values["enhanced"],
        multiword_tokens=values["multiword_tokens"],
        unescape=values["unescape"],
    )
    reviewing = values["strip"], values["explain"], values["least_sure"], values["mapping"]
    reading = options.reading_of(values, names_documents=values["to"] in (None, "conllu"))
    job = ConvertJob(reading, values["to"], conversion, *reviewing)
    streaming.run(job, values)
