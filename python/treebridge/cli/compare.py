"""`treebridge compare`."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .. import _core
from .._adapters import LIBRARIES
from .._adapters.outside import Outside
from .._stages import pipeline
from .._stages.bridge import SCHEMES, scheme_named
from .._system.files import replacing, shown
from . import options
from .inputs import find_inputs, read_batches, read_records
from .parsers import ParserChoice, own_tokens, parser_options, text_reading
from .report import Report, say

if TYPE_CHECKING:
    from .._compare.comparison import Comparison

#: How many of a side's faults go to stderr. The JSON and the page have them all.
_FAULTS = 10


def _progress(total: int, name: str, batches: pipeline.Batches) -> pipeline.Batches:
    from tqdm import tqdm

    with tqdm(total=total, desc=name, unit=" sentences", leave=False, delay=1, disable=None) as bar:
        for batch in batches:
            bar.update(len(batch))
            yield batch


def _names(against: Sequence[str]) -> list[str]:
    """The shortest names that tell the sides apart."""
    short = [
        library if (library := name.partition(":")[0]) in LIBRARIES else Path(name).name or name
        for name in against
    ]
    names = ["treebridge", "gold"]
    for name, given in zip(short, against, strict=True):
        name = shown(name if short.count(name) == 1 else given)
        while name in names:
            name += "'"
        names.append(name)
    return names[2:]


def _sentences(
    values: dict[str, Any], gold: list[_core.Record] | None, report: Report
) -> list[_core.Record]:
    """Only words reach a parser: a treebank's tags would give ours an edge."""
    if gold is not None and not values["files"] and values["text"] is None:
        records = gold
    else:
        inputs = find_inputs(values["files"], values["text"], expect_text=True)
        batches = read_batches(inputs, text_reading(values), report)
        records = [record for batch in batches for record in batch.take()]
    if not any(record.words for record in records):
        for record in records:
            record.check()
        raise _core.TreebridgeError("there is no sentence to compare")
    return [_core.adopted(record, []) if record.words else record for record in records]


def _comparison(values: dict[str, Any], report: Report) -> Comparison:
    from .._compare.comparison import Comparison
    from .._compare.sides import Bench

    choice = ParserChoice.of(values)
    reading = pipeline.Reading(max_record_bytes=values["max_record_bytes"])
    gold = read_records([values["gold"]], reading, report) if values["gold"] else None
    rivals: list[Outside | list[_core.Record]] = []
    for given in values["against"]:
        outside = Outside.named(given, values["own_tokens"], values["max_words"])
        if outside is None and given != "-" and not os.path.exists(given):
            raise click.UsageError(f"--against takes spacy, stanza or a file; {given!r} is none")
        rivals.append(outside or read_records([given], reading, report))
    sentences = _sentences(values, gold, report)
    # Gold is never converted unless the user asks for that.
    own = next((_core.Arcs(record).scheme for record in gold or [] if record.has_arcs), "ud")
    scheme = values["scheme"] or (own if own in SCHEMES and not values["enhanced"] else "ud")
    scheme_name = scheme_named(scheme).name
    progress = partial(_progress, len(sentences))
    bench = Bench(sentences, scheme, values["threads"], progress, values["enhanced"])
    parser = choice.load().stage(choice.max_words, None)
    gold_side = None if gold is None else bench.file("gold", shown(values["gold"]), gold)
    # Ours is last, so that a missing model or a wrong file is known before the long wait.
    sides = [
        bench.outside(name, rival)
        if isinstance(rival, Outside)
        else bench.file(name, shown(given), rival)
        for name, given, rival in zip(
            _names(values["against"]), values["against"], rivals, strict=True
        )
    ]
    ours = bench.ours(parser, shown(choice.name))
    return Comparison(sentences, [ours, *sides], gold_side, scheme_name)


@click.command()
@options.files
@click.option(
    "--against",
    multiple=True,
    metavar="spacy|stanza[:MODEL]|FILE",
    shell_complete=options.completing(LIBRARIES),
    help="A parser, or a file of its output. Repeatable.",
)
@click.option(
    "--gold",
    type=click.Path(readable=False),
    metavar="FILE",
    help="The right trees or arcs. With no other input, its words are parsed.",
)
@click.option("--html", type=options.FILE, help="Also write a page with plots and trees.")
@options.as_json("Write one JSON object, and no tables.")
@click.option(
    "--scheme",
    metavar="SCHEME",
    shell_complete=options.completing(SCHEMES),
    help="Bring all sides to this scheme.  [default: gold's, or ud]",
)
@options.enhanced("Also compare enhanced graphs, which are added where they are missing.")
@own_tokens
@click.option(
    "--top",
    type=click.IntRange(min=0),
    metavar="N",
    default=5,
    help="List the N sentences that differ most.  [default: 5]",
)
@parser_options
@options.threads
def compare(**values: Any) -> None:
    """Show where parsers disagree, and which is right.

    \b
    Examples:
      treebridge compare --text "I saw the man with the telescope." --against spacy
      treebridge compare --gold dev.conllu --against spacy --against stanza --html report.html
    """
    if not values["against"] and not values["gold"]:
        raise click.UsageError("give --against spacy, --against stanza, --against FILE or --gold")
    report = Report()
    comparison = _comparison(values, report)
    report.finish()
    figures = comparison.figures()
    for side in figures["sides"]:
        for fault in side["faults"][:_FAULTS]:
            say(fault)
        if (more := len(side["faults"]) - _FAULTS) > 0:
            say(f"{side['name']}: {more} more faults; --json and --html list them all")
    if values["html"]:
        from .._compare.page import page

        with replacing(values["html"]) as file:
            file.write(page(comparison, figures).encode())
    if values["as_json"]:
        click.echo(json.dumps(figures, ensure_ascii=False))
    else:
        from .compare_tables import tables

        click.echo("\n\n".join(tables(figures, values["top"])))
    sys.exit(1 if report.status or any(side["faults"] for side in figures["sides"]) else 0)
