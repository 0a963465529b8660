"""What a parser needs besides its grammar, where its treebank is not an English one of Penn's kind.

It gets a segmenter, and a converter that knows the treebank's labels. Both are sections of the
parser's own file, so that `--model` is all that a user of it has to give.
"""

from __future__ import annotations

from .. import _core
from .._stages.models import library
from .._stages.pipeline import thread_count
from .config import TrainingConfig
from .treebanks import Records, Report, Treebanks, parsed


def _converter(model: bytes, data: Treebanks, config: TrainingConfig, report: Report) -> bytes:
    """Dependencies of other sentences than the trees' are paired with the new parser's trees."""
    if not data.arcs:
        return _core.train_on_trees(_core.Batch(data.all_trees))
    parallel: Records = []
    others: Records = []
    for name, arcs in data.arcs.items():
        (parallel if name in data.pairs else others).extend(arcs)
    treebanks = [(_core.Batch(data.all_trees), _core.Batch(parallel), (True, True))]
    if others:
        parses = (parse.only(arcs=False) for parse in parsed(model, others, config.threads))
        kept = [pair for pair in zip(parses, others, strict=True) if not pair[0].failed]
        one, other = (_core.Batch([pair[side] for pair in kept]) for side in (0, 1))
        treebanks.append((one, other, (True, True)))
    scheme, threads = _core.Arcs([*parallel, *others][0]).scheme, thread_count(config.threads)
    return _core.train_converter(treebanks, scheme, config.language, library(), [], threads, report)


def is_english(data: Treebanks, language: str | None) -> bool:
    if data.trees:
        return _core.language_of_treebank(_core.Batch(data.all_trees), language)[0]
    return _core.is_english(language or data.all_arcs[0].settled().meta()["language"] or "und")


def completed(model: bytes, data: Treebanks, config: TrainingConfig, report: Report) -> bytes:
    parts = [model]
    if not is_english(data, config.language):
        text = _core.Batch(data.all_arcs or data.all_trees)
        parts.append(_core.train_segmenter(text, config.enclitics))
    elif config.enclitics:
        report("warning: the enclitics have no effect, as English text has its own tokeniser")
    labels = _core.language_of_treebank(_core.Batch(data.all_trees), config.language)[1]
    if data.trees and (labels == "other" or (labels == "universal" and data.arcs)):
        parts.append(_converter(model, data, config, report))
    elif data.arcs and config.kind != "neural":
        report(
            "warning: the dependencies have no effect, as English Penn trees have their converters"
        )
    return _core.joined_models(parts) if len(parts) > 1 else model
