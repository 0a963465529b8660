"""Tregex and Semgrex patterns and the rules of edits, each compiled once."""

from __future__ import annotations

from functools import lru_cache

from .. import _core
from .._system.arguments import checked_text

#: Each matching node, with the names and nodes that the pattern gives.
Matches = list[tuple[int, list[tuple[str, int]]]]

_cached_pattern = lru_cache(maxsize=128)(_core.Pattern)


def compiled_pattern(pattern: str, enhanced: bool = False) -> _core.Pattern:
    return _cached_pattern(checked_text(pattern), enhanced)


@lru_cache(maxsize=128)
def compiled_rule(pattern: str, *operations: str) -> _core.Script:
    return _core.Script.of_rule(checked_text(pattern), list(map(checked_text, operations)))
