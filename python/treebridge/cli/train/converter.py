"""`treebridge train converter`."""

from __future__ import annotations

from pathlib import Path

import click

from ... import _core
from ..._stages.bridge import library
from ..._stages.models import with_manifest
from ..._stages.pipeline import thread_count
from ..._system.files import read_text, replacing, shown
from .. import options
from ..inputs import read_all
from ..protection import protect
from ..report import say

_TEACHES = {"both": (True, True), "arcs": (True, False), "trees": (False, True)}


def _read_lexicon(path: Path) -> list[tuple[str, str, str]]:
    text, warnings = read_text(path)
    for warning in warnings:
        say(f"warning: {warning}")
    entries = []
    for number, line in enumerate(text.split("\n"), 1):
        match [field.strip() for field in line.strip().split("\t")]:
            case [form, tag, lemma] if tag:
                entries.append((form, tag, lemma))
            case [""]:
                pass
            case fields:
                raise _core.FormatError(
                    f"{shown(path)}:{number}: this line has {len(fields)} fields; give a word, its "
                    "tag and its lemma, with a tab between them"
                )
    return entries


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
@options.language
@click.option("-o", "--output", type=options.FILE, required=True, help="The converter file.")
@options.threads
def converter(
    trees: tuple[str, ...],
    dependencies: tuple[str, ...],
    teaches: tuple[str, ...],
    name: str | None,
    lexicon: Path | None,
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
    protect([*trees, *dependencies, lexicon], output)
    treebanks = [
        (_core.Batch(read_all([one])), _core.Batch(read_all([other])), _TEACHES[kind])
        for one, other, kind in zip(trees, dependencies, teaches, strict=True)
    ]
    lemmas = _read_lexicon(lexicon) if lexicon else []
    with replacing(output) as file:
        scheme, count = name or "custom", thread_count(threads)
        model = _core.train_converter(treebanks, scheme, language, library(), lemmas, count, say)
        file.write(with_manifest(model, language=language) if language else model)
