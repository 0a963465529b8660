"""The formats, as the core's registry lists them."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, NamedTuple

from .. import _core
from .._system.files import StrPath


class Format(NamedTuple):
    """`Format` in the core explains the fields."""

    name: str
    suffixes: list[str]
    #: `tree`, `arcs`, `both`, `words` or `text`.
    holds: str
    is_written: bool
    discontinuous: bool
    lossless: bool
    frame: tuple[str, str]


#: Every format that is read.
REGISTRY = {entry[0]: Format(*entry) for entry in _core.formats()}
_WRITTEN = [format for format in REGISTRY.values() if format.is_written]

#: The formats that are written, and the suffix that we give their files.
FORMATS = tuple(format.name for format in _WRITTEN)
SUFFIXES = {format.name: format.suffixes[0] for format in _WRITTEN}
TREE_FORMATS = tuple(name for name, format in REGISTRY.items() if format.holds == "tree")
ARC_FORMATS = tuple(name for name, format in REGISTRY.items() if format.holds == "arcs")

_BY_SUFFIX = {suffix: format.name for format in reversed(_WRITTEN) for suffix in format.suffixes}
#: Those that can hold the enhanced graph.
GRAPH_FORMATS = ("conllu", "json", "tuples")


def format_named(name: str) -> Format:
    if name not in REGISTRY:
        known = ", ".join(REGISTRY)
        raise _core.TreebridgeError(f"there is no format {name!r}; use one of {known}")
    return REGISTRY[name]


def _suffix(path: StrPath) -> str:
    return PurePath(PurePath(path).name.removesuffix(".gz")).suffix


def format_of_name(path: StrPath) -> str | None:
    """The format that is written to a file of this name."""
    return _BY_SUFFIX.get(_suffix(path))


def names_treebank(path: StrPath) -> bool:
    """Whether the suffix is one of trees or arcs. JSON and XML may hold anything."""
    known = (format for format in REGISTRY.values() if format.holds not in ("text", "both"))
    return _suffix(path) != ".xml" and any(_suffix(path) in format.suffixes for format in known)


def with_fields(row: dict[str, Any], fields: Mapping[str, str]) -> dict[str, Any]:
    """The row with its input's fields. One that is named as a column of ours is `input.NAME`."""
    return row | {f"input.{name}" if name in row else name: own for name, own in fields.items()}
