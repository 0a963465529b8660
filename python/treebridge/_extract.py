"""Who did what to whom, as the rows of a table."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from . import _core
from ._stages import pipeline
from ._stages.bridge import Conversion
from ._trees import DependencyTree, Tree, record_of

#: What a record needs before its predicates are read.
GRAPH = Conversion(arcs=True, scheme="ud", enhanced=True, keep_graph=True)
_ROLES = "subject", "object", "oblique", "complement"
_SEPARATOR = " | "
COLUMNS = (
    *("document", "id", "predicate", "lemma", "particle", "negated", "passive"),
    *(f"{role}s" for role in _ROLES),
    *("start_char", "end_char"),
    *(f"{role}_{part}" for role in _ROLES for part in ("heads", "offsets")),
)


def flat(predicate: dict[str, Any]) -> dict[str, Any]:
    """One of `_core.predicates` with a plain value for each of `COLUMNS`."""
    row = {**predicate, **predicate["predicate"], "predicate": predicate["predicate"]["text"]}
    for role in _ROLES:
        phrases = predicate[f"{role}s"]
        placed = (p for p in phrases if p["start_char"] is not None)
        row[f"{role}s"] = _SEPARATOR.join(p["text"] for p in phrases)
        row[f"{role}_heads"] = _SEPARATOR.join(p["head"] for p in phrases)
        row[f"{role}_offsets"] = _SEPARATOR.join(
            "{start_char}-{end_char}".format(**p) for p in placed
        )
    return {name: row[name] for name in COLUMNS}


def extract(
    trees: Iterable[Tree | DependencyTree] | Tree | DependencyTree, *, threads: int | None = None
) -> list[dict[str, Any]]:
    """A flat dict for each predicate, with its subjects, objects, obliques, negation and voice.

    Several phrases in one role are joined by ` | `. A sentence that has no parse gives no row.
    """
    records = map(record_of, [trees] if isinstance(trees, Tree | DependencyTree) else trees)
    graphs = pipeline.with_warnings(
        pipeline.run(pipeline.numbered(records), [GRAPH.stage()], threads)
    )
    return [flat(predicate) for record in graphs for predicate in _core.predicates(record)]
