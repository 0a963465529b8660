"""`treebridge train converter`."""

from __future__ import annotations

from pathlib import Path

import click

from ... import _core
from ..._stages.models import library, with_manifest
from ..._stages.pipeline import thread_count
from ..._system.files import replacing
from ..._train.treebanks import read_lexicon
from .. import options
from ..inputs import read_all
from ..report import say

_TEACHES = {"both": (True, True), "arcs": (True, False), "trees": (False, True)}


@click.command()
@click.option("--trees", multiple=True, required=True, metavar="FILE", help="Bracketed trees.")
@click.option(
    "--dependencies",
    multiple=True,
    required=True,
    metavar="FILE",
    help="The same sentences as dependencies. They are paired by id or text.",
)
@click.option(
    "--teaches",
    multiple=True,
    type=click.Choice(list(_TEACHES)),
    help="For each pair of files: making arcs, making trees, or both.  [default: both]",
)
@click.option("--name", help="The scheme's name. With ud, English trees follow UD's guidelines.")
@click.option(
    "--lexicon",
    type=options.FILE,
    help="Further lemmas to learn: a word, its tag and its lemma on each line, with tabs between.",
)
@options.encoding
@options.language
@click.option("-o", "--output", type=options.FILE, required=True, help="The converter file.")
@options.threads
def converter(
    trees: tuple[str, ...],
    dependencies: tuple[str, ...],
    teaches: tuple[str, ...],
    name: str | None,
    lexicon: Path | None,
    encoding: str | None,
    language: str | None,
    output: Path,
    threads: int | None,
) -> None:
    """Learn a scheme, in both directions, from sentences that have both trees.

    Repeat --trees and --dependencies for more treebanks. Where their styles differ, the first
    one's wins.

    \b
    Example:
      treebridge train converter --trees my.mrg --dependencies my.conllu -o my.scheme
      treebridge convert new.mrg --scheme my.scheme
    """
    teaches = teaches or ("both",) * len(trees)
    if not len(trees) == len(dependencies) == len(teaches):
        raise click.UsageError("give --dependencies, and any --teaches, once for each --trees")
    treebanks = [
        (
            _core.Batch(read_all([one], encoding)),
            _core.Batch(read_all([other], encoding)),
            _TEACHES[kind],
        )
        for one, other, kind in zip(trees, dependencies, teaches, strict=True)
    ]
    lemmas = read_lexicon(lexicon) if lexicon else []
    with replacing(output) as file:
        scheme, count = name or "custom", thread_count(threads)
        model = _core.train_converter(treebanks, scheme, language, library(), lemmas, count, say)
        file.write(with_manifest(model, language=language) if language else model)
