"""`treebridge draw`."""

from __future__ import annotations

import itertools
import re
import sys
from collections.abc import Iterator
from functools import cache
from typing import Any

import click

from .. import _core, _draw
from .._draw.figure import Extras, Figure, Row, figure_of_record
from .._draw.readings import scores_of
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._stages.models import BUNDLED, DEFAULT
from .._stages.patterns import compiled_pattern
from .._system.arguments import checked_text
from . import options
from .inputs import find_inputs, read_batches, total_size
from .job import destination
from .parsers import ParserChoice
from .report import Report, say
from .screen import for_screen

_SUFFIXES = {".htm": "html", ".txt": "text"} | {f".{name}": name for name in _draw.FORMATS[1:]}
#: How many readings of a sentence can be drawn.
_MAX_READINGS = 100
_IDLE = {
    "--scores": "these trees come from no parser",
    "--gloss": "no word has Gloss= in its MISC column",
    "--arrows": "no trace has an antecedent; --traces adds traces",
    "--triangles": "no phrase that is drawn fits the pattern",
}


class _Drawing:
    """Turns the input's records into figures, as the options say."""

    def __init__(self, values: dict[str, Any], report: Report) -> None:
        self._values, self._report = values, report
        self._choice = ParserChoice.of(
            {**values, "ignore_case": False, "max_words": _core.MAX_PARSE_WORDS}
        )
        self._bridge = cache(self._new_bridge)
        self._count = 0
        #: The options that are yet to show in some figure, with the reason why they might not.
        self.idle = {flag: why for flag, why in _IDLE.items() if values[flag[2:]]}

    def _new_bridge(self, kind: str | None, has_tree: bool) -> _core.Stage:
        scheme, enhanced, traces = (self._values[name] for name in ("scheme", "enhanced", "traces"))
        return Conversion(
            # Asking for a tree that is there would make it continuous.
            tree=(kind in ("tree", "both") and not has_tree) or traces,
            discontinuous=has_tree and traces,
            arcs=kind in ("arcs", "both") or scheme is not None or enhanced,
            scheme=scheme,
            source=options.source_of(self._values),
            function_tags=traces,
            traces=traces,
            enhanced=enhanced,
            keep_graph=True,
        ).stage()

    def _readings(self, record: _core.Record) -> list[tuple[_core.Record, Figure]]:
        values, kind, records, weighing = self._values, self._values["show"], [record], None
        if not (record.failed or record.has_tree or record.has_arcs):
            parser = self._choice.load()
            records = parser.stage(self._choice.max_words, values["k"]).apply(record)
            # A grammar's own symbols have arcs only if the user asks for them.
            kind = kind or ("tree" if parser.is_grammar else "both")
            if parser.is_grammar and values["scores"] and _core.grammar_of(parser).probabilistic:
                weighing = parser
        elif not record.failed:
            for flag in "-k", "--grammar":
                options.refuse_if(values[flag.strip("-")], flag, "the input is parsed already")
        arrows = values["arrows"] or values["traces"]
        extras = Extras(values["triangles"], arrows, values["gloss"], weighing)
        look = values["show"], values["heads"], values["max_words"], values["enhanced"]
        readings = []
        for record in records:
            converts = kind or values["scheme"] or values["enhanced"] or values["traces"]
            if converts and not record.failed:
                record = self._bridge(kind, record.has_tree).apply(record)[0]
            try:
                own = extras._replace(weighing=None) if record.failed else extras
                readings.append((record, figure_of_record(record, *look, own)))
            except _core.LimitError as error:
                self._report.see(_core.Batch([record.failing(str(error))]))
                return []
        self._report.see(_core.Batch([record]))
        return readings

    def _captioned(self, readings: list[tuple[_core.Record, Figure]]) -> Iterator[Figure]:
        records = [record for record, _ in readings]
        scores = scores_of(records) if self._values["scores"] else [""] * len(records)
        for (record, figure), score in zip(readings, scores, strict=True):
            self._count += 1
            fields = {"number": self._count, "id": record.meta()["id"] or "", "text": figure.text}
            shown = {
                "--scores": score,
                "--gloss": figure.glosses,
                "--arrows": any(arc.antecedent for arc in figure.arcs),
                "--triangles": any(node.is_triangle for node in figure.nodes),
            }
            self.idle = {flag: why for flag, why in self.idle.items() if not shown[flag]}
            yield figure.captioned(_filled(self._values["caption"] or "", fields), score)

    def rows(self, batches: pipeline.Batches) -> Iterator[Row]:
        sentences = (self._readings(record) for batch in batches for record in batch.take())
        if self._values["side_by_side"]:
            sentences = (readings for readings in [[*itertools.chain.from_iterable(sentences)]])
        for readings in sentences:
            yield from _draw.side_by_side(list(self._captioned(readings)))


def _filled(caption: str, fields: dict[str, object]) -> str:
    """Any other braces stay as they are."""
    return re.sub(r"\{(\w+)\}", lambda field: str(fields.get(field[1], field[0])), caption)


def _format(values: dict[str, Any]) -> str | None:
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
@click.option("--traces", is_flag=True, help="Add function tags and traces, and draw their arrows.")
@click.option("--arrows", is_flag=True, help="Draw an arrow from each trace to its antecedent.")
@click.option("--triangles", metavar="PATTERN", help="Draw the phrases that fit as triangles.")
@click.option("--gloss", is_flag=True, help="Add a row from Gloss= in CoNLL-U's MISC column.")
@click.option(
    "--caption",
    metavar="TEXT",
    help="Put this below each picture: {number}, {id}, {text} are filled in.",
)
@click.option("--scores", is_flag=True, help="Show each parse's probability.")
@click.option(
    "-k",
    type=click.IntRange(1, _MAX_READINGS),
    metavar="N",
    help="The N best readings of each sentence, side by side.",
)
@click.option("--side-by-side", is_flag=True, help="Put all the sentences side by side.")
@options.scheme
@options.from_scheme
@click.option(
    "--model",
    metavar="NAME|FILE",
    shell_complete=options.completing(BUNDLED),
    help=f"The parser for text.  [default: {DEFAULT}]",
)
@click.option(
    "--grammar",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Parse text with this CFG or PCFG.",
)
@click.option(
    "--width",
    type=options.POSITIVE,
    metavar="N",
    help="Draw wider text with one word a line.  [default: the terminal's]",
)
@options.max_words(_draw.MAX_WORDS)
def draw(**values: Any) -> None:
    """Draw trees and arcs in the terminal, or as SVG, PNG, PDF, HTML or LaTeX.

    Trees and dependencies are drawn as they are. Text is parsed first.

    \b
    Examples:
      treebridge draw --text "Farmers grew rice." -o rice.svg
      treebridge draw treebank.mrg --show both --heads -o treebank.html
      treebridge draw --text "She saw a man with a telescope." -k 2 --scores -o two.png
    """
    output, format = values["output"], _format(values)
    if format is None:
        raise click.UsageError("name a .svg, .png, .pdf, .html, .tex or .txt file, or give --to")
    if format in ("png", "pdf") and output is None and sys.stdout.isatty():
        raise click.UsageError(f"a terminal cannot show {format}; name a file with -o")
    options.check_enhanced(values)
    checked_text(values["caption"] or "")
    if values["triangles"] is not None:
        compiled_pattern(checked_text(values["triangles"]))
    inputs = find_inputs(values["files"], values["text"], expect_text=True)
    report = Report(total_bytes=total_size(inputs))
    reading = options.reading_of(values, expect_text=True)
    drawing = _Drawing(values, report)
    rows = drawing.rows(read_batches(inputs, reading, report))
    on_screen = output is None and sys.stdout.isatty() and not values["width"]

    def pieces() -> Iterator[bytes]:
        if format != "text":
            if first := next(rows, None):
                yield from _draw.pieces(itertools.chain([first], rows), format, report.warn)
            return
        for number, row in enumerate(rows):
            text = for_screen(row) if on_screen else _draw.render([row], values["width"])
            yield ("\n" * (number > 0) + text + "\n").encode()

    with destination(output) as file:
        written = sum(map(file.write, pieces()))
        for flag, why in drawing.idle.items() if written else ():
            say(f"warning: {flag} has no effect: {why}")
        report.finish()
        if not written:  # Leaving by an exception keeps the file that was there.
            if not report.status:
                raise _core.TreebridgeError("there is no sentence to draw")
            sys.exit(2)
    sys.exit(report.status)
