"""`treebridge train parser`."""

from __future__ import annotations

from typing import Any

import click
from click.core import ParameterSource

from ..._grammar.annotation import BEST
from ..._stages.models import BUNDLED
from ..._train import train
from ..._train.config import KINDS
from .. import options
from ..annotation import annotation_options
from ..report import say
from . import neural


def _renames(context: click.Context, option: click.Parameter, pairs: list[str]) -> dict[str, str]:
    renames = {old: new for old, _, new in (pair.partition("=") for pair in pairs)}
    if not all(renames) or not all(renames.values()):
        raise click.BadParameter("give two labels, as in NX=NML")
    return renames


def treebank_options(needs_dev: bool) -> options.Decorator:
    return options.combined(
        click.argument("files", nargs=-1, required=True, type=click.Path(readable=False)),
        click.option(
            "--dev",
            multiple=True,
            required=needs_dev,
            metavar="FILE",
            type=click.Path(readable=False),
            help="Measure on these sentences. It can be repeated.",
        ),
        click.option(
            "--rename",
            multiple=True,
            metavar="OLD=NEW",
            callback=_renames,
            help="Train on one label as another. It can be repeated.",
        ),
    )


@click.command()
@click.option("-o", "--output", type=options.FILE, required=True, help="Write the model here.")
@click.option(
    "--kind",
    type=click.Choice(KINDS),
    help="An annotated PCFG, Collins's model, a grammar with learned states, or span scores. By "
    "default pcfg, and neural for CoNLL-U alone or with --base.",
)
@click.option(
    "--base",
    metavar="NAME|FILE",
    shell_complete=options.completing(BUNDLED[:2]),
    help="Go on from this neural model, which needs no other option.",
)
@treebank_options(needs_dev=False)
@click.option(
    "--seed",
    type=click.IntRange(0, 2**63 - 1),
    default=1,
    metavar="N",
    show_default=True,
    help="The same trees, options and seed give the same model.",
)
@options.encoding
@options.threads
@options.language
@click.option(
    "--dependencies",
    multiple=True,
    metavar="FILE",
    help="Arcs to learn too, of the trees' sentences or of others. It can be repeated.",
)
@click.option(
    "--enclitics",
    default="",
    metavar="WORD,...",
    callback=lambda _context, _option, words: [word for word in words.split(",") if word],
    help="Words that are written joined to the one before, if the treebank does not show it.",
)
@annotation_options(BEST)
@click.option(
    "--cycles",
    type=click.IntRange(1, 8),
    default=4,
    metavar="N",
    show_default=True,
    help="For --kind latent: how often states are split and merged.",
)
@click.option(
    "--grammars",
    type=click.IntRange(1, 64),
    default=3,
    metavar="N",
    show_default=True,
    help="For --kind latent: how many grammars are trained, to parse together.",
)
@neural.neural_options
@click.pass_context
def parser(context: click.Context, /, **values: Any) -> None:
    """Train a parser on trees, on CoNLL-U or on both, in any language.

    In another language than English, the model also learns to split text into sentences and words,
    the treebank's function tags, and with --dependencies a converter.

    An interrupted run of --kind latent or neural goes on where it stopped when it is run again.

    \b
    Examples:
      treebridge train parser treebank.mrg -o my.model
      treebridge train parser corrected.conllu --base english -o my.model
      treebridge train parser pt.conllu --language pt -o my.model
      treebridge train parser treebank/ --kind latent --dev dev.mrg -o my.model
      treebridge train parser fr.mrg --dependencies fr.conllu --language fr -o my.model
    """
    is_default = ParameterSource.DEFAULT
    given = {
        key: own for key, own in values.items() if context.get_parameter_source(key) != is_default
    }
    train(**given, report=say)
