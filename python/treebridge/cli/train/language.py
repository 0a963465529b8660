"""What a parser needs besides its grammar, where its treebank is not an English one of Penn's kind.

It gets a segmenter, and a converter that knows the treebank's labels. Both are sections of the
parser's own file, so that `--model` is all that a user of it has to give.
"""

from __future__ import annotations

import itertools

from ... import _core
from ..._stages.bridge import library
from ..._stages.pipeline import thread_count
from ..report import say
from .trees import Records, Values, parsed


def _converter(model: bytes, trees: Records, values: Values) -> bytes:
    """Dependencies of other sentences than the trees' are paired with the new parser's trees."""
    if not values["dependencies"]:
        return _core.train_on_trees(_core.Batch(trees))
    parallel: Records = []
    others: Records = []
    for arcs in values["dependencies"]:
        (parallel if _core.paired(_core.Batch(trees), _core.Batch(arcs)) else others).extend(arcs)
    treebanks = [(_core.Batch(trees), _core.Batch(parallel), (True, True))]
    if others:
        parses = parsed(model, others, values["threads"])
        kept = [(parse, arcs) for parse, arcs in zip(parses, others, strict=True) if parse.has_tree]
        one, other = (_core.Batch([pair[side] for pair in kept]) for side in (0, 1))
        treebanks.append((one, other, (True, True)))
    scheme = _core.Arcs([*parallel, *others][0]).scheme
    threads = thread_count(values["threads"])
    return _core.train_converter(treebanks, scheme, values["language"], library(), [], threads, say)


def equipped(model: bytes, trees: Records, values: Values) -> bytes:
    is_english, labels = _core.language_of_treebank(_core.Batch(trees), values["language"])
    parts = [model]
    if not is_english:
        text = list(itertools.chain(*values["dependencies"])) or trees
        parts.append(_core.train_segmenter(_core.Batch(text), values["enclitics"]))
    elif values["enclitics"]:
        say("warning: --enclitics has no effect, as English text has its own tokeniser")
    if labels == "other" or (labels == "universal" and values["dependencies"]):
        parts.append(_converter(model, trees, values))
    elif values["dependencies"] and values["kind"] != "neural":
        say("warning: --dependencies has no effect, as English Penn trees have their converters")
    return _core.joined_models(parts) if len(parts) > 1 else model
