"""`train parser --kind neural`: its options, and the path from treebanks to a model file."""

from __future__ import annotations

import itertools
import tempfile
from pathlib import Path

import click

from ... import _core
from ..._stages.bridge import Conversion
from ..._stages.pipeline import Reading, thread_count
from ..._system.files import shown
from ..._trees import DependencyTree, Tree, _arcs, _tree
from .. import options
from ..inputs import read_records
from ..report import Report, say
from .checkpoint import checkpoint_of
from .trees import Records, Values, treebank_of

ENCODER = "sentence-transformers/all-MiniLM-L12-v2"

OPTIONS = (
    "encoder",
    "layers",
    "prune",
    "epochs",
    "learning_rate",
    "dropout",
    "words_per_file",
    "vocabulary",
    "flat_noun_phrases",
    "device",
    "batch_pieces",
    "width",
    "pruned_epochs",
    "learn_breaks",
    "as_teacher",
    "teacher",
    "raw_text",
)

neural_options = options.combined(
    click.option(
        "--encoder",
        default=ENCODER,
        metavar="NAME|FOLDER",
        show_default=True,
        help="For --kind neural: a BERT-style encoder on Hugging Face or on disk.",
    ),
    click.option(
        "--layers", type=options.POSITIVE, metavar="N", help="Keep only its lowest layers."
    ),
    click.option(
        "--prune",
        type=click.FloatRange(0, 0.9),
        default=0.0,
        metavar="SHARE",
        help="Then remove this share of its units and heads, for a faster parser.",
    ),
    click.option(
        "--epochs",
        type=options.POSITIVE,
        default=9,
        metavar="N",
        show_default=True,
        help="For --kind neural.",
    ),
    click.option(
        "--learning-rate",
        type=click.FloatRange(0, 1, min_open=True),
        default=3e-4,
        metavar="X",
        show_default=True,
        help="The encoder's. One as wide as BERT-base wants about 5e-05.",
    ),
    click.option(
        "--dropout",
        type=click.FloatRange(0, 0.9),
        metavar="SHARE",
        help="By default the encoder's own, or 0.05 with a teacher. Much data needs little.",
    ),
    click.option(
        "--words-per-file",
        type=options.POSITIVE,
        metavar="N",
        help="The most that one file gives to an epoch.",
    ),
    click.option(
        "--vocabulary",
        type=options.POSITIVE,
        metavar="N",
        help="Keep so many word pieces. By default a multilingual encoder keeps 20,000.",
    ),
    click.option(
        "--flat-noun-phrases",
        multiple=True,
        metavar="FILE",
        help="One of TREES that does not mark NML. It can be repeated.",
    ),
    click.option(
        "--device",
        type=click.Choice(["auto", "cpu", "cuda", "mps"]),
        default="auto",
        show_default=True,
        help="Where to train. auto is cuda if there is such a device, and else cpu.",
    ),
    click.option(
        "--batch-pieces",
        type=options.POSITIVE,
        default=800,
        metavar="N",
        show_default=True,
        help="The word pieces in one step. A GPU wants some thousands.",
    ),
    click.option(
        "--width",
        type=click.IntRange(8, 2048),
        default=256,
        metavar="N",
        show_default=True,
        help="Of the vector that a span is scored from.",
    ),
    click.option(
        "--pruned-epochs",
        type=options.POSITIVE,
        metavar="N",
        help="The epochs that follow --prune. By default, half of --epochs.",
    ),
    click.option(
        "--learn-breaks",
        is_flag=True,
        help="Learn where sentences start too, from files that keep their text's order.",
    ),
    click.option("--as-teacher", is_flag=True, help="Write a file for --teacher, not a parser."),
    click.option(
        "--teacher",
        multiple=True,
        type=options.FILE,
        help="Learn what this teacher says of each sentence. Several are averaged.",
    ),
    click.option(
        "--raw-text",
        multiple=True,
        metavar="FILE",
        help="More for the teachers to label: a tokenised sentence a line. It can be repeated.",
    ),
)

Layers = tuple[Tree | None, DependencyTree | None]


def _layers(records: Records) -> list[Layers]:
    """Training needs continuous trees with words, and without traces and function tags."""
    stage = Conversion(tree=True).stage()

    def bare(record: _core.Record) -> Tree:
        return _tree(_core.Nodes(stage.apply(record)[0]).bare())

    return [
        (bare(record) if record.has_tree else None, _arcs(record) if record.has_arcs else None)
        for record in records
        if record.words
    ]


def _sources(records: Records, values: Values) -> list[tuple[Records, bool]]:
    """Each treebank's sentences, and whether its noun phrases are flat."""
    by_file = itertools.groupby(records, lambda record: record.meta()["source"])
    files = {name: list(group) for name, group in by_file}
    flat = {shown(Path(name)) for name in values["flat_noun_phrases"]}
    if unknown := flat - set(files):
        raise click.UsageError(
            f"--flat-noun-phrases names {unknown.pop()}, which is not one of TREES"
        )
    paired: dict[str, Records] = {}
    alone = []
    for arcs in values["dependencies"]:
        if wrong := [r for r in arcs if _core.Arcs(r).scheme != "ud"]:
            raise _core.FormatError(f"{wrong[0].place}this is not UD; convert it with --scheme ud")
        for name in (name for name in files if name not in paired):
            if versions := _core.paired(_core.Batch(files[name]), _core.Batch(arcs)):
                paired[name] = versions
                break
        else:
            alone.append((arcs, False))
    return [(paired.get(name, trees), name in flat) for name, trees in files.items()] + alone


def _raw_sentences(path: str) -> list[list[str]]:
    report = Report()
    records = read_records([path], Reading(format="tokenized"), report)
    report.finish()
    for record in records:
        record.check()
    return [words for record in records if (words := record.words)]


def train_neural(records: Records, values: Values) -> bytes:
    if values["raw_text"] and not values["teacher"]:
        raise click.UsageError("--raw-text needs a --teacher to label it")
    if values["vocabulary"] and values["as_teacher"]:
        raise click.UsageError("a teacher keeps its whole vocabulary; leave out --vocabulary")
    if values["pruned_epochs"] and not values["prune"]:
        raise click.UsageError("--pruned-epochs needs --prune")
    try:
        import onnxruntime  # noqa: F401
        import torch
        import transformers  # noqa: F401
    except ImportError as error:
        raise _core.TreebridgeError(
            f"--kind neural needs {error.name}: pip install 'treebridge[train]'"
        ) from None
    from ..._neural import course, devices, export, vocabulary
    from ..._neural.examples import Example, annotated
    from ..._neural.schedule import Schedule

    device = devices.named(values["device"])
    torch.set_num_threads(thread_count(values["threads"]))
    renames = values["rename"]
    material = course.Material(
        [
            [annotated(*each, renames, flat) for each in _layers(own)]
            for own, flat in _sources(records, values)
        ],
        [list(map(Example, _raw_sentences(path))) for path in values["raw_text"]],
        [annotated(*each, renames) for each in _layers(values["dev"])],
    )
    schedule = Schedule(
        **{name: values[name] for name in ("epochs", "learning_rate", "batch_pieces", "seed")},
        prune=values["prune"],
        pruned_epochs=values["pruned_epochs"] or max(1, values["epochs"] // 2),
        is_taught=bool(values["teacher"]),
    )
    names = "encoder", "layers", "width", "dropout", "words_per_file", "learn_breaks"
    plan = course.Course(**{name: values[name] for name in names}, schedule=schedule)
    with tempfile.TemporaryDirectory() as folder:
        checkpoint = checkpoint_of(values["output"]) or Path(folder, "checkpoint")
        trained = course.train(plan, material, values["teacher"], device, checkpoint, say)
    if values["as_teacher"]:
        return trained.to_bytes()
    examples = itertools.chain(*material.treebanks, *material.texts)
    words = (word for example in examples for word in example.words)
    kept = vocabulary.trimmed(trained.network, trained.vocabulary, words, values["vocabulary"])
    return export.model_bytes(trained.network, kept, treebank_of(records, values))
