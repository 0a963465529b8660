"""How a treebank is annotated before its rules are counted."""

from __future__ import annotations

from typing import NamedTuple

from .. import _core
from .._stages.bridge import head_rules_named
from .._system.files import StrPath


class Annotation(NamedTuple):
    """The defaults change nothing."""

    vertical: int = 1
    horizontal: int | None = None
    forward: int = 0
    min_count: int = 1
    order: str = "left"
    marks: tuple[str, ...] = ()
    head_rules: StrPath = "collins"

    def compiled(self) -> _core.Annotation:
        return _core.Annotation(self, head_rules_named(self.head_rules))


#: The most accurate that we found for English.
BEST = Annotation(
    vertical=2,
    horizontal=2,
    min_count=100,
    order="head",
    marks=(
        "only-child",
        "tag-parent",
        "word-class",
        "verb-form",
        "base",
        "possessive",
        "verbal",
        "gap",
    ),
)
