"""`treebridge draw`."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterator
from functools import cache
from typing import Any

import click

from .. import _core, _draw
from .._draw.figure import Figure
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._stages.models import BUNDLED, DEFAULT, loaded, source_named
from . import options
from .effects import Run, refused_unless, warned_unless
from .inputs import find_inputs, names_of, read_batches, total_size
from .job import destination
from .protection import protect
from .report import Report
from .screen import figure_of_record, for_screen

_SUFFIXES = {".svg": "svg", ".html": "html", ".htm": "html", ".tex": "tex", ".txt": "text"}


def _figures(values: dict[str, Any], report: Report, batches: pipeline.Batches) -> Iterator[Figure]:
    show, limit, scheme = values["show"], values["max_words"], values["scheme"]
    source, enhanced = options.source_of(values), values["enhanced"]

    @cache
    def parser() -> _core.Stage:
        return loaded(source_named(values["model"] or DEFAULT)).stage(_core.MAX_PARSE_WORDS, None)

    @cache
    def bridge(kind: str | None, has_tree: bool) -> _core.Stage:
        # Asking for a tree that is there would make it continuous.
        tree = kind in ("tree", "both") and not has_tree
        arcs = kind in ("arcs", "both") or scheme is not None or enhanced
        conversion = Conversion(tree=tree, arcs=arcs, scheme=scheme, source=source)
        return conversion._replace(enhanced=enhanced, keep_graph=True).stage()

    for batch in batches:
        for record in batch.take():
            kind = show
            if not (record.failed or record.has_tree or record.has_arcs):
                record, kind = parser().apply(record)[0], show or "both"
            if not record.failed and (kind or scheme or enhanced):
                record = bridge(kind, record.has_tree).apply(record)[0]
            try:
                yield figure_of_record(record, show, values["heads"], limit, enhanced)
            except _core.LimitError as error:
                record = record.failing(str(error))
            report.see(_core.Batch([record]))


def _format(values: dict[str, Any] | Run) -> str | None:
    output = values["output"]
    return values["to"] or (_SUFFIXES.get(output.suffix.lower()) if output else "text")


@click.command()
@options.files
@options.text
@options.reading
@options.output
@click.option(
    "--to", type=click.Choice(_draw.FORMATS), help="[default: by the suffix of -o, or text]"
)
@click.option(
    "--show",
    type=click.Choice(["tree", "arcs", "both"]),
    help="Convert where needed.  [default: what the input has; both for text]",
)
@click.option("--heads", is_flag=True, help="Mark each phrase's head.")
@options.enhanced("Draw the enhanced graph, which is added where it is missing.")
@options.scheme
@options.from_scheme
@click.option(
    "--model",
    metavar="NAME|FILE",
    shell_complete=options.completing(BUNDLED),
    help=f"The parser for text.  [default: {DEFAULT}]",
)
@click.option(
    "--width",
    type=options.POSITIVE,
    metavar="N",
    help="Draw wider text with one word a line.  [default: the terminal's]",
)
@options.max_words(_draw.MAX_WORDS)
@warned_unless(
    "--heads",
    lambda run: run["show"] != "arcs" and (run["show"] or run.reads("tree") or run.reads("words")),
    "no phrases are drawn; use --show both",
)
@refused_unless(
    "--enhanced", lambda run: run["show"] != "tree", "no arcs are drawn; use --show both"
)
@warned_unless("--scheme", lambda run: run["show"] != "tree", "no arcs are drawn; use --show both")
@warned_unless(
    "--from-scheme",
    lambda run: run["scheme"] or run["show"] in ("tree", "both"),
    "no arcs are converted",
)
@warned_unless("--model", lambda run: run.reads("words"), "the input is parsed already")
@warned_unless("--width", lambda run: _format(run) == "text", "it is for --to text")
def draw(**values: Any) -> None:
    """Draw trees and arcs in the terminal, or as SVG, HTML or LaTeX.

    Trees and dependencies are drawn as they are. Text is parsed first.

    \b
    Examples:
      treebridge draw --text "Farmers grew rice." -o rice.svg
      treebridge draw treebank.mrg --show both --heads -o treebank.html
    """
    output, format = values["output"], _format(values)
    if format is None:
        raise click.UsageError("name a .svg, .html, .tex or .txt file, or give --to")
    inputs = find_inputs(values["files"], values["text"], expect_text=True)
    protect([*names_of(inputs), values["model"], values["scheme"], values["from_scheme"]], output)
    report = Report(total_bytes=total_size(inputs))
    reading = options.reading_of(values, expect_text=True)
    figures = _figures(values, report, read_batches(inputs, reading, report))
    on_screen = output is None and sys.stdout.isatty() and not values["width"]

    def pieces() -> Iterator[str]:
        if format != "text":
            if first := next(figures, None):
                yield from _draw.pieces(itertools.chain([first], figures), format)
            return
        for number, figure in enumerate(figures):
            text = (
                for_screen(figure) if on_screen else _draw.render([figure], "text", values["width"])
            )
            yield "\n" * (number > 0) + text + "\n"

    with destination(output) as file:
        written = sum(file.write(piece.encode()) for piece in pieces())
        report.finish()
        if not written:  # Leaving by an exception keeps the file that was there.
            if not report.status:
                raise _core.TreebridgeError("there is no sentence to draw")
            sys.exit(2)
    sys.exit(report.status)
