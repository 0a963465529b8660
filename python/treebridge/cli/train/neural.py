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
from ..inputs import read_all, read_records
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
    "words_per_file",
    "dependencies",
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
        "--words-per-file",
        type=options.POSITIVE,
        metavar="N",
        help="The most that one file gives to an epoch.",
    ),
    click.option(
        "--dependencies",
        multiple=True,
        metavar="FILE",
        help="UD arcs to learn too, of one file's trees or of other sentences. It can be repeated.",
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

Source = tuple[list[Tree] | None, list[DependencyTree] | None, bool]


def _bare(records: Records) -> list[Tree]:
    """Training needs continuous trees with words."""
    stage = Conversion(tree=True).stage()
    return [_tree(_core.Nodes(stage.apply(r)[0]).bare()) for r in records if r.words]


def _sources(records: Records, values: Values) -> list[Source]:
    """Each file's trees, its arcs, and whether its noun phrases are flat."""
    by_file = itertools.groupby(records, lambda record: record.meta()["source"])
    files = {name: _bare(list(group)) for name, group in by_file}
    flat = {shown(Path(name)) for name in values["flat_noun_phrases"]}
    if unknown := flat - set(files):
        raise click.UsageError(
            f"--flat-noun-phrases names {unknown.pop()}, which is not one of TREES"
        )
    arcs_of: dict[str, list[DependencyTree]] = {}
    alone: list[Source] = []
    for path in values["dependencies"]:
        given = read_all([path])
        if wrong := [r for r in given if not r.has_arcs or _core.Arcs(r).scheme != "ud"]:
            raise _core.FormatError(f"{wrong[0].place}this is not UD; convert it with --scheme ud")
        arcs = list(map(_arcs, given))
        sizes = list(map(len, arcs))
        twins = [name for name, trees in files.items() if [len(t.words) for t in trees] == sizes]
        if twins:
            arcs_of[twins[0]] = arcs
        else:
            alone.append((None, arcs, False))
    return [(trees, arcs_of.get(name), name in flat) for name, trees in files.items()] + alone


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
    if values["pruned_epochs"] and not values["prune"]:
        raise click.UsageError("--pruned-epochs needs --prune")
    try:
        import onnxruntime  # noqa: F401
        import threadpoolctl  # noqa: F401
        import torch  # noqa: F401
        import transformers  # noqa: F401
    except ImportError as error:
        raise _core.TreebridgeError(
            f"--kind neural needs {error.name}: pip install 'treebridge[train]'"
        ) from None
    from ..._neural import course, devices, export
    from ..._neural.examples import Example, annotated
    from ..._neural.schedule import Schedule

    device = devices.named(values["device"])
    devices.use_threads(thread_count(values["threads"]))
    renames = values["rename"]
    material = course.Material(
        [annotated(trees, arcs, renames, flat) for trees, arcs, flat in _sources(records, values)],
        [list(map(Example, _raw_sentences(path))) for path in values["raw_text"]],
        annotated(_bare(values["dev"]), None, renames),
    )
    schedule = Schedule(
        **{name: values[name] for name in ("epochs", "learning_rate", "batch_pieces", "seed")},
        prune=values["prune"],
        pruned_epochs=values["pruned_epochs"] or max(1, values["epochs"] // 2),
        is_taught=bool(values["teacher"]),
    )
    names = "encoder", "layers", "width", "words_per_file", "learn_breaks"
    plan = course.Course(**{name: values[name] for name in names}, schedule=schedule)
    with tempfile.TemporaryDirectory() as folder:
        checkpoint = checkpoint_of(values["output"]) or Path(folder, "checkpoint")
        trained = course.train(plan, material, values["teacher"], device, checkpoint, say)
    if values["as_teacher"]:
        return trained.to_bytes()
    return export.model_bytes(trained.network, trained.vocabulary, treebank_of(records, values))
