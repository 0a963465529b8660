"""Sets up conversions: finds schemes and head rules by name or path."""

from __future__ import annotations

import os
from functools import cache, lru_cache
from typing import NamedTuple

from .. import _core
from .._system.files import StrPath, read_bytes, read_text, require_file, shown, version_of
from . import models
from .formats import format_named
from .models import library

SCHEMES = (*models.CONVERTERS, "heads")
HEAD_TABLES = ("collins", "ud", "stanford", "spacy", "general")


def scheme_named(scheme: StrPath) -> _core.Scheme:
    if isinstance(scheme, str) and scheme in SCHEMES:
        return library().scheme(scheme)
    scheme = models.path_named(scheme, "converter") or scheme
    models.require(scheme, "converter", "scheme", ["heads"])
    return _scheme_file(os.fspath(scheme), version_of(scheme))


@lru_cache(maxsize=4)
def _scheme_file(path: str, version: object) -> _core.Scheme:
    return _core.Scheme(read_bytes(path), shown(path))


def converter_from(source: tuple[str, int] | None) -> _core.Scheme | None:
    """The converter that an unpickled tree's parser had, if that model is here and is unchanged."""
    try:
        scheme = source and scheme_named(source[0])
    except _core.TreebridgeError:
        return None
    return scheme if scheme and scheme.source == source else None


_built_in_rules = cache(_core.HeadRules.named)


def head_rules_named(rules: StrPath) -> _core.HeadRules:
    if isinstance(rules, str) and (built_in := _built_in_rules(rules)):
        return built_in
    require_file(rules, "head table", HEAD_TABLES)
    return _head_rules_file(os.fspath(rules), version_of(rules))


@lru_cache(maxsize=4)
def _head_rules_file(path: str, version: object) -> _core.HeadRules:
    return _core.HeadRules(read_text(path)[0], shown(path))


class Conversion(NamedTuple):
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
    traces: bool = False
    #: The converter of the model that parsed the trees.
    own: _core.Scheme | None = None
    #: Whether the default parser's encoder is consulted.
    accurate: bool = False
    confidences: bool = True
    #: These are for the stages that follow: `Enhancing` and `Tokens` in the core.
    enhanced: bool = False
    keep_graph: bool = False
    must_enhance: bool = False
    multiword_tokens: bool = False
    unescape: bool = False

    def to(self, format: str) -> Conversion:
        """This conversion, asking for the kinds of tree that the format holds."""
        entry = format_named(format)
        if self.lossless and not entry.lossless:
            raise _core.TreebridgeError(f"{format} cannot be lossless; use conllu or brackets")
        return self._replace(
            tree=entry.holds in ("tree", "both"),
            arcs=entry.holds in ("arcs", "both"),
            discontinuous=entry.discontinuous,
        )

    @property
    def files(self) -> list[StrPath]:
        """The files that it reads."""
        schemes = [name for name in (self.scheme, self.source) if name and name not in SCHEMES]
        rules = self.head_rules
        return [*schemes, rules] if rules and rules not in HEAD_TABLES else schemes

    def stage(self) -> _core.Stage:
        stages = [self._bridge()]
        if self.arcs and self.accurate:
            stages.insert(0, models.loaded(models.DEFAULT).consulting())
        if self.arcs and (self.multiword_tokens or self.unescape):
            stages.append(_core.Stage.tokens(self.multiword_tokens, self.unescape))
        if self.arcs and self.enhanced:
            stages.append(models.enhancer().stage(self.keep_graph, self.must_enhance))
        return _core.Stage.chain(stages) if len(stages) > 1 else stages[0]

    def _bridge(self) -> _core.Stage:
        scheme = self.scheme
        if self.head_rules is not None:
            if scheme not in (None, "heads"):
                raise _core.TreebridgeError(
                    f"head rules decide only the scheme 'heads', not {shown(scheme)!r}; leave out "
                    "the scheme, or the head rules"
                )
            scheme = "heads"
        if self.accurate and scheme not in (None, "ud"):
            raise _core.TreebridgeError(
                "the parser's encoder knows only the scheme 'ud'; leave out `accurate`"
            )
        if self.traces and self.lossless:
            raise _core.TreebridgeError(
                "a lossless tree is kept as it was; leave out `traces` or `lossless`"
            )
        return library().bridge(
            self,
            None if scheme is None else scheme_named(scheme),
            None if self.source is None else scheme_named(self.source),
            None if self.head_rules is None else head_rules_named(self.head_rules),
            self.own,
        )
