"""`treebridge draw`."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from functools import cache
from typing import Any

import click

from .. import _core, _draw, _pipeline
from .._bridge import Conversion
from .._draw.figure import Figure, figure_of
from .._models import DEFAULT
from .._parser import Parser
from .._trees import _arcs, _tree
from . import options
from .inputs import find_inputs, read_batches, total_size
from .job import Render, destination, is_input
from .report import Report

_SUFFIXES = {".svg": "svg", ".html": "html", ".htm": "html", ".tex": "tex", ".txt": "text"}


def _figure(record: _core.Record, show: str | None, heads: bool, max_words: int) -> Figure:
    tree = _tree(record) if record.failed or (record.has_tree and show != "arcs") else None
    arcs = _arcs(record) if record.has_arcs and show != "tree" else None
    return figure_of(tree, arcs, heads, max_words)


def _for_screen(figure: Figure) -> str:
    colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return _draw.render([figure], "text", shutil.get_terminal_size().columns, colour)


def screen_renderer(scores: bool) -> Render:
    """Draws all that each record has. The parser has already limited its length."""

    def picture(record: _core.Record) -> str:
        logprob = record.meta()["logprob"]
        score = f"log probability {logprob:.6f}\n" if scores and logprob is not None else ""
        return f"{score}{_for_screen(_figure(record, None, False, sys.maxsize))}\n\n"

    return lambda batch: "".join(map(picture, batch.take())).encode()


def _figures(
    values: dict[str, Any], report: Report, batches: _pipeline.Batches
) -> Iterator[Figure]:
    show, limit, scheme = values["show"], values["max_words"], values["scheme"]
    source = options.source_of(values)
    parser = cache(lambda: Parser.load(values["model"] or DEFAULT))

    @cache
    def bridge(kind: str | None) -> _core.Stage:
        tree, arcs = kind in ("tree", "both"), kind in ("arcs", "both") or scheme is not None
        return Conversion(tree=tree, arcs=arcs, scheme=scheme, source=source).stage()

    for batch in batches:
        for record in batch.take():
            kind = show
            if not (record.failed or record.has_tree or record.has_arcs):
                record, kind = parser()._best.apply(record)[0], show or "both"
            if not record.failed and (kind or scheme):
                record = bridge(kind).apply(record)[0]
            try:
                yield _figure(record, show, values["heads"], limit)
            except _core.LimitError as error:
                record = record.failing(str(error))
            report.see(_core.Batch([record]))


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
@options.scheme
@options.from_scheme
@click.option("--model", metavar="NAME|FILE", help=f"The parser for text.  [default: {DEFAULT}]")
@click.option(
    "--width",
    type=options.POSITIVE,
    metavar="N",
    help="Draw wider text with one word a line.  [default: the terminal's]",
)
@options.max_words(_draw.MAX_WORDS)
def draw(**values: Any) -> None:
    """Draw trees and arcs in the terminal, or as SVG, HTML or LaTeX.

    Trees and dependencies are drawn as they are. Text is parsed first.

    \b
    Examples:
      treebridge draw --text "Farmers grew rice." -o rice.svg
      treebridge draw treebank.mrg --show both --heads -o treebank.html
    """
    output = values["output"]
    format = values["to"] or (_SUFFIXES.get(output.suffix.lower()) if output else "text")
    if format is None:
        raise click.UsageError("name a .svg, .html, .tex or .txt file, or give --to")
    inputs = find_inputs(values["files"], values["text"])
    if output and is_input(output, inputs):
        raise click.UsageError("-o would replace the input with its picture; name another file")
    report = Report(total_bytes=total_size(inputs))
    reading = options.reading_of(values, expect_text=True)
    figures = _figures(values, report, read_batches(inputs, reading, report))
    on_screen = output is None and sys.stdout.isatty() and not values["width"]

    def pieces() -> Iterator[str]:
        if format != "text":
            if every := list(figures):
                yield _draw.render(every, format)
            return
        for number, figure in enumerate(figures):
            text = (
                _for_screen(figure)
                if on_screen
                else _draw.render([figure], "text", values["width"])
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
