"""Sets up conversions: finds schemes and head rules by name or path."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cache, lru_cache

from . import _core
from ._files import MODELS, StrPath, read_bytes, shown

SCHEMES = ("ud", "stanford", "spacy", "heads")
HEAD_TABLES = ("collins", "ud", "stanford", "spacy")
TREE_FORMATS = ("ptb", "pretty", "discbracket")
ARC_FORMATS = ("conllu", "conllx", "tuples")
FORMATS = (*TREE_FORMATS, *ARC_FORMATS, "tagged", "json")


@cache
def library() -> _core.Library:
    return _core.Library(MODELS)


def _version(path: StrPath, what: str, names: str) -> tuple[str, int, int]:
    """What tells one content of a file from another."""
    if not os.path.exists(path):
        raise _core.ModelError(f"there is no {what} {shown(path)!r}; give {names} or a file's path")
    status = os.stat(path)
    return os.path.abspath(path), status.st_mtime_ns, status.st_size


def scheme_named(scheme: StrPath) -> _core.Scheme:
    if isinstance(scheme, str) and scheme in SCHEMES:
        return library().scheme(scheme)
    return _scheme_file(os.fspath(scheme), _version(scheme, "scheme", ", ".join(SCHEMES)))


@lru_cache(maxsize=4)
def _scheme_file(path: str, version: object) -> _core.Scheme:
    return _core.Scheme(read_bytes(path), shown(path))


_built_in_rules = cache(_core.HeadRules.named)


def head_rules_named(rules: StrPath) -> _core.HeadRules:
    built_in = _built_in_rules(rules) if isinstance(rules, str) else None
    path = os.fspath(rules)
    return built_in or _head_rules_file(path, _version(path, "head table", ", ".join(HEAD_TABLES)))


@lru_cache(maxsize=4)
def _head_rules_file(path: str, version: object) -> _core.HeadRules:
    text, _ = _core.decode(read_bytes(path), shown(path))
    return _core.HeadRules(text, shown(path))


@dataclass(frozen=True)
class Conversion:
    """What is wanted of each record. `Bridge` in the core explains the fields."""

    tree: bool = False
    arcs: bool = False
    discontinuous: bool = False
    scheme: StrPath | None = None
    source: StrPath | None = None
    head_rules: StrPath | None = None
    lossless: bool = False
    function_tags: bool = False
    max_words: int = _core.MAX_CONVERT_WORDS

    def to(self, format: str) -> Conversion:
        """This conversion, asking for the kinds of tree that the format holds."""
        if self.lossless and format not in (*TREE_FORMATS, "conllu"):
            raise _core.TreebridgeError(f"{format} cannot be lossless; use conllu or brackets")
        kinds = {
            "tree": format in (*TREE_FORMATS, "json"),
            "arcs": format in (*ARC_FORMATS, "json"),
            "discontinuous": format == "discbracket",
        }
        return Conversion(**{**vars(self), **kinds})

    def stage(self) -> _core.Stage:
        scheme = self.scheme
        if self.head_rules is not None:
            if scheme not in (None, "heads"):
                raise _core.TreebridgeError(
                    f"head rules decide only the scheme 'heads', not {shown(scheme)!r}; leave out "
                    "the scheme, or the head rules"
                )
            scheme = "heads"
        return library().bridge(
            self,
            None if scheme is None else scheme_named(scheme),
            None if self.source is None else scheme_named(self.source),
            None if self.head_rules is None else head_rules_named(self.head_rules),
        )
