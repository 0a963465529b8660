"""The trees that a parser is trained on, and those that it is checked on."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import click

from ... import _core
from ..._score import Figures, Rules, score_records
from ..._stages import pipeline
from ..._stages.bridge import head_rules_named
from .. import options
from ..inputs import read_all
from ..report import say

Values = dict[str, Any]
Records = list[_core.Record]


def _renames(context: click.Context, option: click.Parameter, pairs: list[str]) -> dict[str, str]:
    renames = {old: new for old, _, new in (pair.partition("=") for pair in pairs)}
    if not all(renames) or not all(renames.values()):
        raise click.BadParameter("give two labels, as in NX=NML")
    return renames


def tree_options(needs_dev: bool) -> options.Decorator:
    return options.combined(
        click.argument("trees", nargs=-1, required=True, type=click.Path(readable=False)),
        click.option(
            "--dev",
            multiple=True,
            required=needs_dev,
            metavar="FILE",
            type=click.Path(readable=False),
            help="Measure on these trees. It can be repeated.",
        ),
        click.option(
            "--rename",
            multiple=True,
            metavar="OLD=NEW",
            callback=_renames,
            help="Train on one label as another. It can be repeated.",
        ),
    )


def read_trees(paths: Sequence[str]) -> Records:
    records = read_all(paths) if paths else []
    for record in records:
        if not record.has_tree:
            raise _core.FormatError(
                f"{record.place}this is not a phrase-structure tree; give brackets, which "
                "`treebridge convert` can make from dependencies"
            )
    if paths and not records:
        raise _core.FormatError(f"{paths[0]}: there are no trees; give a treebank in brackets")
    return records


def read_arcs(path: str) -> Records:
    records = read_all([path])
    if wrong := [record for record in records if not record.has_arcs]:
        raise _core.FormatError(f"{wrong[0].place}these are not dependencies; give CoNLL-U")
    if not records:
        raise _core.FormatError(f"{path}: there are no dependencies; give a treebank in CoNLL-U")
    return records


def treebank_of(records: Records, values: Values) -> _core.Treebank:
    heads = head_rules_named(values.get("head_rules", "collins"))
    trees = list(records)
    for arcs in values.get("dependencies", ()):
        # Raw text is split as the dependencies are, so the grammar must know their words too.
        versions = _core.paired(_core.Batch(records), _core.Batch(arcs)) or ()
        given = {tuple(record.words) for record in records}
        trees += [each for each in versions if each.has_tree and tuple(each.words) not in given]
    return _core.Treebank(trees, values["rename"], heads)


def scored(dev: Records, parses: Iterable[_core.Record]) -> Figures:
    """PARSEVAL's figures, and `speed` in sentences to a second of processor time."""
    began = time.process_time()
    done = list(parses)
    seconds = max(time.process_time() - began, 1e-6)
    return score_records(dev, done, Rules(), say) | {"speed": round(len(dev) / seconds, 1)}


def parsed(model: bytes, records: Records, threads: int | None) -> Iterator[_core.Record]:
    stage = _core.Parser.of_model(model, "the new model").stage(_core.MAX_PARSE_WORDS, None)
    batches = pipeline.run(pipeline.batched(records, pipeline.PARSE_SENTENCES), [stage], threads)
    return pipeline.records_of(batches, "keep")


def measured(model: bytes, dev: Records, threads: int | None) -> Figures:
    """How well a model parses the trees' words."""
    return scored(dev, parsed(model, dev, threads))


def summary(figures: Figures) -> str:
    return "on --dev: F1 {f1:.2f}, exact match {exact:.2f}, tagging {tagging:.2f}".format(**figures)
