"""What sentences say, as the rows of a table: their predicates, their clauses or their triples."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from . import _core
from ._stages import models, pipeline
from ._stages.bridge import Conversion
from ._stages.formats import with_fields
from ._trees import DependencyTree, Tree, record_of

View = Literal["predicates", "triples", "clauses"]
Row = dict[str, Any]

UD = Conversion(arcs=True, scheme="ud")
_ROLES = "subject", "object", "oblique", "complement"
_FURTHER_ROLES = "indirect_objects", "times", "places", "manners"
_SEPARATOR = " | "
COLUMNS: dict[View, tuple[str, ...]] = {
    "predicates": (
        *("document", "id", "predicate", "lemma", "particle", "negated", "passive"),
        *(f"{role}s" for role in _ROLES),
        *("start_char", "end_char"),
        *(f"{role}_{part}" for role in _ROLES for part in ("heads", "offsets")),
        *("asserted", "modal", "parent", "source", "confidence", *_FURTHER_ROLES),
    ),
    "triples": ("document", "id", "subject", "relation", "arguments", "asserted", "confidence"),
    "clauses": ("document", "id", "text", "spans", "asserted", "source"),
}


def stages(conversion: Conversion) -> list[_core.Stage]:
    """What a record needs before it is read: UD, and in English its enhanced graph."""
    return [conversion.stage(), models.enhancer().stage(keep=True, strict=False, quiet=True)]


def _offsets(spans: Iterable[Iterable[int]]) -> str:
    return _SEPARATOR.join("{}-{}".format(*span) for span in spans)


def _flat_predicate(row: Row) -> Row:
    cells = {**row["predicate"], "predicate": row["predicate"]["text"]}
    for role in _FURTHER_ROLES:
        cells[role] = _SEPARATOR.join(p["text"] for p in row[role])
    for role in _ROLES:
        phrases = row[f"{role}s"]
        placed = (p for p in phrases if p["start_char"] is not None)
        cells[f"{role}s"] = _SEPARATOR.join(p["text"] for p in phrases)
        cells[f"{role}_heads"] = _SEPARATOR.join(p["head"] for p in phrases)
        cells[f"{role}_offsets"] = _offsets((p["start_char"], p["end_char"]) for p in placed)
    return cells


def flat(row: Row, view: View) -> Row:
    """A row of `_core.extracted` with a plain value for each of its view's `COLUMNS`."""
    cells = {**row, "source": row.get("source") and row["source"]["text"]}
    if view == "predicates":
        cells |= _flat_predicate(row)
    elif view == "triples":
        cells["arguments"] = _SEPARATOR.join(row["arguments"])
    else:
        cells["spans"] = _offsets(row["spans"])
    return {name: cells[name] for name in COLUMNS[view]}


def _rows(record: _core.Record, view: View, nested: bool) -> list[Row]:
    found = _core.extracted(record, view)
    lists = "arguments", "spans"
    rows = [
        flat(row, view) | {name: row[name] for name in lists if name in row} for row, _ in found
    ]
    fields = record.meta()["fields"]
    rows = [with_fields(row, fields) for row in rows]
    if not nested:
        return rows
    for row in rows:
        row["dependents"] = []
    top: list[Row] = []
    for row, (_, above) in zip(rows, found, strict=True):
        (top if above is None else rows[above]["dependents"]).append(row)
    return top


def extract(
    trees: Iterable[Tree | DependencyTree] | Tree | DependencyTree,
    *,
    view: View = "predicates",
    nested: bool = False,
    threads: int | None = None,
) -> list[dict[str, Any]]:
    """A dict for each predicate with its arguments, or for each of the `view`'s triples or clauses.

    `asserted` says whether the writer vouches for a row. Several phrases in one of a predicate's
    roles are joined by ` | `. With `nested`, an embedded row is in the list `dependents` of the row
    above it. A sentence that has no parse gives no row.
    """
    if view not in COLUMNS:
        raise _core.TreebridgeError(f"view is {view!r}; use 'predicates', 'triples' or 'clauses'")
    records = map(record_of, [trees] if isinstance(trees, Tree | DependencyTree) else trees)
    graphs = pipeline.with_warnings(pipeline.run(pipeline.numbered(records), stages(UD), threads))
    return [row for record in graphs for row in _rows(record, view, nested)]
