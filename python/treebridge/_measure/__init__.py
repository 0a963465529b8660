"""Measures of syntactic complexity, as the rows of a table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from .. import _core
from .._stages import pipeline
from .._stages.bridge import Conversion
from .._system.files import StrPath
from .._trees import DependencyTree, Tree, record_of
from .patterns import read_patterns
from .table import Table


def measure(
    trees: Iterable[Tree | DependencyTree] | Tree | DependencyTree,
    *,
    by: Literal["document", "sentence"] = "document",
    patterns: Mapping[str, str] | StrPath | None = None,
    threads: int | None = None,
) -> list[dict[str, Any]]:
    """A flat dict for each document or sentence, with the counts and ratios of Lu (2010).

    It also has the mean dependency distance, Yngve depth and height, and a count for each of the
    `patterns`, which are Tregex or Semgrex by name, or a file of those. A ratio over 0 is None.
    """
    if by not in ("document", "sentence"):
        raise _core.TreebridgeError(f"by is {by!r}; use 'document' or 'sentence'")
    if patterns is not None and not isinstance(patterns, Mapping):
        patterns, notes = read_patterns(patterns)
        for note in notes:
            pipeline.warn(note)
    table = Table(by, patterns or {})
    records = map(record_of, [trees] if isinstance(trees, Tree | DependencyTree) else trees)
    measured = pipeline.run(pipeline.numbered(records), table.stages(Conversion()), threads)
    return [*table.add(pipeline.with_warnings(measured)), *table.end()]
