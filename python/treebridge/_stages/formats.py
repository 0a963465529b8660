"""The formats that we write, and their files' suffixes."""

from __future__ import annotations

from pathlib import PurePath

from .._system.files import StrPath

#: The suffix that we give each format's files.
SUFFIXES = {
    "ptb": ".ptb",
    "pretty": ".ptb",
    "discbracket": ".discbracket",
    "conllu": ".conllu",
    "conllx": ".conllx",
    "tuples": ".tuples",
    "tagged": ".tagged",
    "json": ".jsonl",
}
FORMATS = tuple(SUFFIXES)
TREE_FORMATS = ("ptb", "pretty", "discbracket")
ARC_FORMATS = ("conllu", "conllx", "tuples")

_BY_SUFFIX = {suffix: name for name, suffix in reversed(SUFFIXES.items())}
_BY_SUFFIX |= {".mrg": "ptb", ".conll": "conllx", ".json": "json"}


def format_of_name(path: StrPath) -> str | None:
    return _BY_SUFFIX.get(PurePath(PurePath(path).name.removesuffix(".gz")).suffix)
