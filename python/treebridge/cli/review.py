"""What `convert` shows a person who checks its work: `--explain` and `--least-sure`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache

from .. import _core
from .._stages.bridge import Conversion, head_rules_named, scheme_named
from .._stages.pipeline import Batches
from .job import Render


def explainer(conversion: Conversion, to_arcs: bool) -> Render:
    """Writes why each record, which has both trees, has them."""

    @cache
    def rules_for(labels: str | None) -> _core.HeadRules | None:
        if not to_arcs:
            return None
        if conversion.head_rules:
            return head_rules_named(conversion.head_rules)
        scheme = conversion.scheme or ("heads" if labels == "other" else "ud")
        if labels == "universal" and scheme == "ud":
            return None
        table = "general" if labels in ("universal", "other") else "collins"
        return scheme_named(scheme).head_rules() or head_rules_named(table)

    def render(batch: _core.Batch) -> bytes:
        def text(record: _core.Record) -> str:
            explanation = _core.explain(record, rules_for(record.labels))
            return explanation or f"# status = {record.meta()['status']}\n\n"

        return "".join(map(text, batch.take())).encode()

    return render


def least_sure(count: int, batches: Batches) -> Batches:
    """The `count` sentences with the most expected wrong arcs, the worst first."""
    import heapq

    failed: list[_core.Record] = []

    def sound() -> Iterator[_core.Record]:
        for batch in batches:
            for record in batch.take():
                if record.failed:
                    failed.append(record)
                else:
                    yield record

    def doubt(record: _core.Record) -> float:
        confidences = _core.Arcs(record).confidences if record.has_arcs else None
        if confidences is None:
            raise _core.TreebridgeError(
                "--least-sure needs learned arcs; convert trees, with --to conllu and a scheme "
                "other than heads"
            )
        return math.fsum(1 - confidence for confidence in confidences)

    worst = heapq.nlargest(count, sound(), key=doubt)
    yield _core.Batch([record.with_confidences_shown() for record in worst] + failed)
