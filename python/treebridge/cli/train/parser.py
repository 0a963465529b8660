"""`treebridge train parser`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import click

from ... import _core
from ..._bridge import head_rules_named
from ..._files import replacing
from .. import options
from ..annotation import BEST, Annotation, annotation_options
from ..inputs import read_all
from ..report import counted, say

Values = dict[str, Any]


def read_trees(paths: Sequence[str]) -> list[_core.Record]:
    records = read_all(paths)
    for record in records:
        if not record.has_tree:
            raise _core.FormatError(
                f"{record.place}this is not a phrase-structure tree; give brackets, which "
                "`treebridge convert` can make from dependencies"
            )
    return records


def _treebank(records: list[_core.Record], values: Values) -> _core.Treebank:
    return _core.Treebank(records, values["rename"], head_rules_named(values["head_rules"]))


def _pcfg(records: list[_core.Record], values: Values) -> bytes:
    return _treebank(records, values).pcfg(Annotation.of(values).compiled())


#: For each kind, what makes a model file's bytes from the trees and the options' values.
KINDS: dict[str, Callable[[list[_core.Record], Values], bytes]] = {"pcfg": _pcfg}


def _renames(context: click.Context, option: click.Parameter, pairs: list[str]) -> dict[str, str]:
    renames = {old: new for old, _, new in (pair.partition("=") for pair in pairs)}
    if not all(renames) or not all(renames.values()):
        raise click.BadParameter("give two labels, as in NX=NML")
    return renames


@click.command()
@click.argument("trees", nargs=-1, required=True, type=click.Path(readable=False))
@click.option("-o", "--output", type=options.FILE, required=True, help="Write the model here.")
@click.option("--kind", type=click.Choice(list(KINDS)), default="pcfg", show_default=True)
@click.option(
    "--rename",
    multiple=True,
    metavar="OLD=NEW",
    callback=_renames,
    help="Read one label as another. It can be repeated.",
)
@annotation_options(BEST)
def parser(**values: Any) -> None:
    """Train a parser on phrase-structure trees in any language.

    \b
    Example:
      treebridge train parser treebank.mrg -o my.model
    """
    with replacing(values["output"]) as file:
        records = read_trees(values["trees"])
        file.write(KINDS[values["kind"]](records, values))
    say(f"trained on {counted(len(records), 'tree')}")
