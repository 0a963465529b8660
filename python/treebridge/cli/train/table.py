"""`treebridge train table`."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import click

from ... import _core
from ..._grammar.annotation import BEST, Annotation
from ..._score import Figures
from ..._system import terminal
from ..._train.treebanks import Records, Treebanks, parsed, read_all, scored
from ..._trees import Tree, _tree
from .. import options
from .parser import treebank_options

_MARKOV = Annotation(vertical=2, horizontal=2)
_FORWARD = _MARKOV._replace(forward=1)
_TAG_SPLITS = ("tag-parent", "word-class")

GRAMMARS = {
    "vertical 1, horizontal unbounded": Annotation(),
    "vertical 2, horizontal 2": _MARKOV,
    "that + 1 forward": _FORWARD,
    "that + 2 forward instead": _MARKOV._replace(forward=2),
    "1 forward + unary mark on the child": _FORWARD._replace(marks=("only-child",)),
    "1 forward + unary mark on the parent": _FORWARD._replace(marks=("unary-parent",)),
    "1 forward + tag splits": _FORWARD._replace(marks=_TAG_SPLITS),
    "1 forward + mark on the child + tag splits": _FORWARD._replace(
        marks=("only-child", *_TAG_SPLITS)
    ),
    "1 forward + subjects and objects": _FORWARD._replace(marks=("role",)),
    "1 forward + head tags": _FORWARD._replace(marks=("head-tag",)),
    "the defaults of --kind pcfg": BEST,
}
_COLUMNS = {
    "precision": "precision",
    "recall": "recall",
    "f1": "F1",
    "exact": "exact",
    "speed": "sentences/s",
}


def _right_branching(records: Records, dev: Records) -> Iterator[_core.Record]:
    """Each phrase is a word and the rest, labelled as the treebank's tops most often are."""
    bare = (_tree(_core.Nodes(record).bare()) for record in records if record.words)
    tops = Counter(top.label for tree in bare for top in tree.children if isinstance(top, Tree))
    label = max(tops, key=tops.__getitem__, default="X")

    def parse(record: _core.Record) -> _core.Record:
        phrase: list[Tree] = []
        for word in reversed(record.words):
            phrase = [Tree(label, [Tree("X", [word]), *phrase])]
        return Tree("ROOT", phrase)._record if phrase else record

    return map(parse, dev)


@click.command()
@treebank_options(needs_dev=True)
@options.encoding
@options.threads
@options.as_json("Write one JSON object for each grammar.")
def table(**values: Any) -> None:
    """Train a PCFG with each classic annotation, and measure them all on --dev.

    Speed is for each second of processor time.

    \b
    Example:
      treebridge train table treebank.mrg --dev dev.mrg
    """
    from tqdm import tqdm

    data = Treebanks.read(values["files"], (), values["encoding"])
    dev = read_all(values["dev"], values["encoding"])
    if wrong := [record for record in (*data.all_arcs, *dev) if not record.has_tree]:
        raise _core.FormatError(
            f"{wrong[0].place}this is not a phrase-structure tree; give brackets"
        )
    records, treebank = data.all_trees, data.for_rules(values["rename"], "collins")
    rows: dict[str, Figures] = {
        "right-branching baseline": scored(dev, _right_branching(records, dev))
    }
    for name, annotation in tqdm(GRAMMARS.items(), unit="grammar", leave=False, disable=None):
        rows[name] = scored(
            dev, parsed(treebank.pcfg(annotation.compiled()), dev, values["threads"])
        )
    if values["as_json"]:
        for name, row in rows.items():
            click.echo(json.dumps({"grammar": name, **{key: row[key] for key in _COLUMNS}}))
        return
    body = [
        [name, *(*map(row.get, list(_COLUMNS)[:-1]), round(row["speed"]))]
        for name, row in rows.items()
    ]
    click.echo(terminal.table([["grammar", *_COLUMNS.values()], *body]))
