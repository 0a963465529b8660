"""`treebridge score`."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from typing import Any

import click

from .._score import MEASURES, Figures, Rules, score_records
from .._system.terminal import table
from . import options
from .inputs import each_record
from .report import Report, counted, say

_NAMES = {
    "sentences": "sentences",
    "errors": "error sentences",
    "skipped": "skipped sentences",
    "words": "words",
    "precision": "precision",
    "recall": "recall",
    "f1": "F1",
    "exact": "exact match",
    "average_crossing": "average crossing",
    "no_crossing": "no crossing",
    "two_or_less_crossing": "2 or less crossing",
    "uas": "UAS",
    "las": "LAS",
    "las_subtypes": "LAS with subtypes",
    "las_no_punct": "LAS without punctuation",
    "las_no_dep": "LAS without dep",
    "elas": "ELAS",
    "added": "F1 of added arcs",
    "las_exact": "all arcs right",
    "upos": "UPOS",
    "tagging": "tagging",
    "lemmas": "lemmas",
    "empty": "F1 of empty elements",
    "linked": "with their antecedents",
    "function_tags": "F1 of function tags",
    "malformed": "malformed trees",
    "word_f1": "word F1",
    "sentence_f1": "sentence F1",
}


def _tables(figures: Figures) -> Iterator[str]:
    columns = [figures, figures["cutoff"]] if "cutoff" in figures else [figures]
    rows = [
        [name, *(c.get(key) for c in columns)] for key, name in _NAMES.items() if key in figures
    ]
    if "cutoff" in figures:
        rows.insert(0, ["", "all", f"length <= {figures['cutoff']['length']}"])
    yield table(rows)
    keys = "gold", "test", "precision", "recall", "f1"
    for kind in ("label", "relation"):
        if labels := figures.get(f"{kind}s"):
            rows = [[label, *(row[key] for key in keys)] for label, row in labels.items()]
            yield table([[kind, *keys[:-1], "F1"], *rows])
    if found := figures.get("constructions"):
        rows = [[name, row["arcs"], row["recall"]] for name, row in found.items()]
        yield table([["construction", "arcs", "recall"], *rows])


@click.command()
@click.argument("gold", type=click.Path(readable=False))
@click.argument("test", type=click.Path(readable=False))
@click.option("--prm", type=options.FILE, help="Give evalb's figures for this parameter file.")
@click.option(
    "--max-length", type=options.POSITIVE, metavar="N", help="Score sentences up to N words."
)
@click.option(
    "--ignore-label",
    "ignore_labels",
    multiple=True,
    metavar="LABEL",
    help="Do not count phrases with this label. Repeatable.",
)
@click.option(
    "--measure",
    "measures",
    multiple=True,
    type=click.Choice(MEASURES),
    help="Add this measure. Repeatable; tokens stands alone.",
)
@options.as_json("Write one JSON object.")
@options.reading
def score(**values: Any) -> None:
    """Score trees by PARSEVAL, or dependencies by UAS and LAS.

    A sentence that is missing, unreadable or split into other words is named and counts as wrong.

    \b
    Examples:
      treebridge score gold.mrg parsed.ptb --max-length 40
      treebridge parse gold.conllu --to conllu | treebridge score gold.conllu -
    """
    if values["gold"] == values["test"] == "-":
        raise click.UsageError("only one of GOLD and TEST can be stdin")
    report, reading = Report(), options.reading_of(values)
    gold, test = (each_record([values[side]], reading, report) for side in ("gold", "test"))
    rules = Rules(*(values[name] for name in Rules._fields))
    try:
        figures = score_records(gold, test, rules, report.warn)
        for fault in figures["faults"]:
            report.fault(fault)
    finally:
        report.finish()
    if len(figures["faults"]) > 1:
        say(f"{len(figures['faults'])} sentences could not be scored as they stand")
    if figures["too_long"]:
        say(f"note: --max-length left out {counted(figures['too_long'], 'sentence')}")
    click.echo(json.dumps(figures) if values["as_json"] else "\n\n".join(_tables(figures)))
    sys.exit(1 if figures["faults"] else 0)
