"""`treebridge convert`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import click

from .. import _core
from .._stages.bridge import SCHEMES, Conversion, scheme_named
from .._stages.formats import ARC_FORMATS, TREE_FORMATS
from .._stages.pipeline import Step
from .._system.files import StrPath
from . import options, review, streaming
from .effects import Run, refused_unless, warned_unless, writing
from .job import Job, Render, format_advice


@dataclass(frozen=True)
class ConvertJob(Job):
    conversion: Conversion
    strip: str | None
    explain: bool
    least_sure: int | None

    def format(self, kind: str | None) -> str:
        return self.to or ("conllu" if kind == "tree" else "ptb")

    def suffix(self, format: str) -> str:
        return ".txt" if self.explain else super().suffix(format)

    def advice(self, format: str, output: Path | None) -> str | None:
        return None if self.explain else format_advice(format, output)

    def steps(self, format: str) -> list[Step]:
        conversion = self.conversion.to(format)
        if self.explain:
            conversion = conversion._replace(tree=True, arcs=True)
        elif format == "conllu" and not self.least_sure:
            conversion = conversion._replace(confidences=False)
        steps: list[Step] = [conversion.stage()]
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
        return self.conversion.files


#: The options that add a layer, each in a way that depends on the language.
_BY_LANGUAGE = "function_tags", "traces", "enhanced", "multiword_tokens"


def _makes_trees(run: Run) -> bool:
    return (run.writes_trees or run["explain"]) and run.reads("arcs") and not run.reads("tree")


def _shows_trees(run: Run) -> bool:
    return bool(run.writes_trees or run["explain"])


def _makes_arcs(run: Run) -> bool:
    return (run.writes_arcs or run["explain"]) and run.reads("tree") and not run.reads("arcs")


def _converts(run: Run) -> bool:
    changes_scheme = run.writes_arcs and (run["scheme"] or run["head_rules"])
    return bool(changes_scheme or _makes_trees(run) or _makes_arcs(run))


def _names_direction(run: Run) -> bool:
    """Whether `--to` is the plain name of a direction, or turns the default one round."""
    return run["to"] in ("ptb", "conllu") or (run["to"] in TREE_FORMATS) == run.reads("tree")


def _uses_own_labels(run: Run) -> bool:
    """A user's converter or a pack's also gives its treebank's trees and function tags."""
    if run["scheme"] in SCHEMES:
        return False
    return run["function_tags"] or (_makes_trees(run) and scheme_named(run["scheme"]).name == "ud")


def _uses_scheme(run: Run) -> bool:
    """A converter file may also be that of the arcs that are read, or restored from."""
    own = run["head_rules"] or run["scheme"] not in SCHEMES
    return run.writes_arcs or run["explain"] or bool(own and run["lossless"] and _makes_trees(run))


@click.command()
@options.files
@options.text
@options.reading
@options.input_language
@options.to
@options.scheme
@options.from_scheme
@options.head_rules("--scheme heads")
@options.arc_layers
@click.option("--unescape", is_flag=True, help="Undo Penn's escapes in the arcs' words and text.")
@click.option("--lossless", is_flag=True, help="Carry what the output cannot say, or restore it.")
@click.option("--explain", is_flag=True, help="Show each phrase's head and why, not the result.")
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
@writing(lambda run: "conllu" if run.reads("tree") else "ptb")
@refused_unless("--unescape", lambda run: run.output_format in ARC_FORMATS, "add --to conllu")
@refused_unless("--unescape", lambda run: not run["lossless"], "--lossless keeps every word")
@refused_unless(
    "--enhanced --multiword-tokens --unescape",
    lambda run: not run["explain"],
    "--explain shows only the tree's heads",
)
@warned_unless("--head-rules", _uses_scheme, "no arcs are written; add --to conllu")
@warned_unless(
    "--scheme",
    lambda run: _uses_scheme(run) or _uses_own_labels(run),
    "no arcs are written; add --to conllu",
)
@warned_unless("--function-tags", _shows_trees, "no trees are written; add --to ptb")
@refused_unless("--traces", _shows_trees, "no trees are written; add --to ptb")
@refused_unless("--accurate", _makes_arcs, "it is for turning trees into arcs")
@warned_unless(
    "--from-scheme", lambda run: _converts(run) or run["to"] == "json", "no arcs are converted"
)
@warned_unless(
    "--language",
    lambda run: _converts(run) or any(run[name] for name in _BY_LANGUAGE) or run.reads("gaps"),
    "only the format changes, in any language",
)
@warned_unless("--strip", lambda run: run.reads("tree"), "the input has no trees")
@warned_unless("--max-words", _converts, "only the format changes, at any length")
@warned_unless(
    "--lossless",
    lambda run: _makes_trees(run) or _makes_arcs(run) or run.reads("gaps"),
    "it is for turning trees into arcs and back",
)
@warned_unless(
    "--lossless",
    lambda run: not (run["explain"] and run.reads("tree")),
    "--explain shows only the tree's heads",
)
@warned_unless(
    "--to",
    lambda run: not run["explain"] or _names_direction(run),
    "--explain writes no format, and takes only the direction from it",
)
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
    reviewing = values["strip"], values["explain"], values["least_sure"]
    reading = options.reading_of(values, names_documents=values["to"] in (None, "conllu"))
    job = ConvertJob(reading, values["to"], conversion, *reviewing)
    streaming.run(job, values, in_place=not (job.explain or job.least_sure))
