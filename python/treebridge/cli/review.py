"""What `convert` and `parse` show a person who checks its work: `--explain` and `--least-sure`."""

from __future__ import annotations

from functools import cache

from .. import _core
from .._stages.bridge import Conversion, head_rules_named, scheme_named
from .._stages.pipeline import Batches, doubt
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
            explanation = _core.mapping_table(record) or _core.explain(
                record, rules_for(record.labels)
            )
            return explanation or f"# status = {record.meta()['status']}\n\n"

        return "".join(map(text, batch.take())).encode()

    return render


def _doubt(record: _core.Record) -> float:
    confidences = _core.Arcs(record).confidences if record.has_arcs else None
    if confidences is None:
        raise _core.TreebridgeError(
            "--least-sure needs learned arcs; convert trees, with --to conllu and a scheme "
            "other than heads"
        )
    return doubt(confidences)


def least_sure(count: int, batches: Batches) -> Batches:
    """The `count` sentences that are most worth correcting, the worst first. Only those are held,
    so a failed record is passed on at once."""
    import heapq

    worst: list[tuple[float, int, _core.Record]] = []
    for number, record in enumerate(record for batch in batches for record in batch.take()):
        if record.failed:
            yield _core.Batch([record])
        else:
            push = heapq.heappush if len(worst) < count else heapq.heappushpop
            push(worst, (_doubt(record), -number, record))
    yield _core.Batch([own.with_confidences_shown() for *_, own in sorted(worst, reverse=True)])
