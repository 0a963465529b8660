"""`train parser --kind neural`: its options, and the path from treebanks to a model file."""

from __future__ import annotations

import hashlib
import itertools
import tempfile
from pathlib import Path

import click

from ... import _core
from ..._stages.bridge import Conversion
from ..._stages.pipeline import thread_count
from ..._system.files import shown
from ..._trees import DependencyTree, Tree, _arcs, _tree
from .. import options
from ..inputs import read_all
from ..report import counted, say
from .checkpoint import checkpoint_of
from .trees import Records, Values

ENCODER = "sentence-transformers/all-MiniLM-L12-v2"
#: Longer sentences are left out of training, as their spans grow with the square.
_MAX_PIECES = 160

OPTIONS = (
    "encoder",
    "layers",
    "prune",
    "epochs",
    "learning_rate",
    "words_per_file",
    "dependencies",
    "flat_noun_phrases",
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


def train_neural(records: Records, values: Values) -> bytes:
    try:
        import onnxruntime  # noqa: F401
        import torch
        import transformers  # noqa: F401
    except ImportError as error:
        raise _core.TreebridgeError(
            f"--kind neural needs {error.name}: pip install 'treebridge[train]'"
        ) from None
    from ..._neural import corpus, export, pretrained, pruning, training
    from ..._neural.examples import Classes
    from ..._neural.network import Network
    from ..._neural.objective import Objective

    given = _sources(records, values)
    torch.set_num_threads(thread_count(values["threads"]))
    torch.manual_seed(values["seed"])
    base = pretrained.load(values["encoder"], values["layers"])
    if values["prune"] and not pruning.can_prune(base.encoder):
        raise click.UsageError("this encoder has no layers that --prune knows; leave that out")
    pieces = _core.Pieces(base.tokenizer, base.markers[2])
    limit = min(_MAX_PIECES, export.window(base.encoder))
    every = [
        corpus.examples(pieces, trees, arcs, values["rename"], flat) for trees, arcs, flat in given
    ]
    sources = [[example for example in source if example.size <= limit] for source in every]
    if left_out := sum(map(len, every)) - sum(map(len, sources)):
        say(f"note: left out {counted(left_out, 'sentence')} of over {limit} word pieces")
    dev = [
        e
        for e in corpus.examples(pieces, _bare(values["dev"]), None, values["rename"])
        if e.size <= limit
    ]
    classes = Classes.of([example for source in sources for example in source])
    if not classes.chains:
        raise _core.FormatError("the trees have no phrases to learn; give a treebank in brackets")
    network = Network(base.encoder, len(classes.tags), len(classes.chains), len(classes.relations))
    schedule = training.Schedule(
        values["epochs"],
        values["words_per_file"],
        values["learning_rate"],
        seed=values["seed"],
        prune=values["prune"],
    )
    identity = hashlib.sha256(
        repr((values["encoder"], values["layers"], schedule, sources)).encode()
    )
    with tempfile.TemporaryDirectory() as folder:
        checkpoint = training.Checkpoint(
            checkpoint_of(values["output"]) or Path(folder, "checkpoint"), identity.hexdigest()
        )
        training.fit(
            Objective(network, classes, *base.markers[:2]), sources, dev, schedule, checkpoint, say
        )
    return export.model_bytes(network, classes, base.tokenizer, base.markers)
