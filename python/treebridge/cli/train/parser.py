"""`treebridge train parser`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click
from click.core import ParameterSource

from ..._grammar.annotation import BEST, Annotation
from ..._stages.bridge import head_rules_named
from ..._stages.models import with_manifest
from ..._system.files import replacing
from .. import options
from ..annotation import annotation_of, annotation_options
from ..protection import protect
from ..report import counted, say
from . import neural
from .checkpoint import checkpoint_of
from .language import equipped
from .latent import train_latent
from .trees import (
    Records,
    Values,
    measured,
    read_arcs,
    read_trees,
    summary,
    tree_options,
    treebank_of,
)


@dataclass(frozen=True)
class Kind:
    #: Makes a model file's bytes. Among the options' values, `dev` holds the records.
    train: Callable[[Records, Values], bytes]
    #: The options that it takes and some other kind does not.
    options: tuple[str, ...]


def _pcfg(records: Records, values: Values) -> bytes:
    return treebank_of(records, values).pcfg(annotation_of(values).compiled())


def _lexicalized(records: Records, values: Values) -> bytes:
    return treebank_of(records, values).lexicalized(head_rules_named(values["head_rules"]))


KINDS = {
    "pcfg": Kind(_pcfg, Annotation._fields),
    "lexicalized": Kind(_lexicalized, ("head_rules",)),
    "latent": Kind(train_latent, ("head_rules", "cycles", "grammars")),
    "neural": Kind(neural.train_neural, neural.OPTIONS),
}


def _check_options(context: click.Context, kind: str) -> None:
    for option in context.command.params:
        takers = [name for name, other in KINDS.items() if option.name in other.options]
        given = context.get_parameter_source(option.name or "") is not ParameterSource.DEFAULT
        if given and takers and kind not in takers:
            raise click.UsageError(f"{option.opts[0]} needs --kind {' or '.join(takers)}")


@click.command()
@click.option("-o", "--output", type=options.FILE, required=True, help="Write the model here.")
@click.option(
    "--kind",
    type=click.Choice(list(KINDS)),
    default="pcfg",
    show_default=True,
    help="An annotated PCFG, Collins's model, a grammar with learned states, or span scores.",
)
@tree_options(needs_dev=False)
@click.option(
    "--seed",
    type=click.IntRange(0, 2**63 - 1),
    default=1,
    metavar="N",
    show_default=True,
    help="The same trees, options and seed give the same model.",
)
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
    """Train a parser on phrase-structure trees in any language.

    In another language than English, the model also learns to split text into sentences and words,
    the treebank's function tags, and with --dependencies a converter.

    An interrupted run of --kind latent or neural goes on where it stopped when it is run again.

    \b
    Examples:
      treebridge train parser treebank.mrg -o my.model
      treebridge train parser treebank/ --kind latent --dev dev.mrg -o my.model
      treebridge train parser fr.mrg --dependencies fr.conllu --language fr -o my.model
    """
    _check_options(context, values["kind"])
    treebanks = [*values["trees"], *values["dev"], *values["dependencies"]]
    treebanks += [*values["raw_text"], *values["teacher"]]
    protect([*treebanks, values["head_rules"]], values["output"])
    records, values["dev"] = read_trees(values["trees"]), read_trees(values["dev"])
    values["dependencies"] = list(map(read_arcs, values["dependencies"]))
    # The file is opened first, so that a wrong path does not waste the training.
    with replacing(values["output"]) as file:
        model = KINDS[values["kind"]].train(records, values)
        if not values["as_teacher"]:
            model = equipped(model, records, values)
        language = None if values["as_teacher"] else values["language"]
        file.write(with_manifest(model, language=language) if language else model)
    if checkpoint := checkpoint_of(values["output"]):
        checkpoint.unlink(missing_ok=True)
    say(f"trained on {counted(len(records), 'tree')}")
    if values["dev"] and not values["as_teacher"]:
        say(summary(measured(model, values["dev"], values["threads"])))
