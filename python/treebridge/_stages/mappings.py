"""Finds mappings by name or path, and sets up the stage that turns a treebank into UD by one."""

from __future__ import annotations

import os
from functools import lru_cache

from .. import _core
from .._system.files import StrPath, read_text, require_file, shown
from .bridge import Conversion
from .pipeline import apply, warn

BUNDLED = tuple(_core.BUNDLED_MAPPINGS)
#: A report lists this many configurations.
_LISTED = 25


def _chain(mapping: StrPath) -> dict[str, str]:
    """The path and text of the mapping's file, and of each file that it extends in turn."""
    require_file(mapping, "mapping", BUNDLED[1:])
    path, texts = os.path.normpath(mapping), {}
    while True:
        texts[path] = read_text(path)[0]
        line, name = _core.Mapping.extended(texts[path]) or (0, BUNDLED[0])
        other = os.path.normpath(os.path.join(os.path.dirname(path), name))
        if name in BUNDLED or not os.path.isfile(other):
            return texts
        if any(os.path.samefile(other, known) for known in texts):
            raise _core.TreebridgeError(
                f"{shown(path)}:{line}: this mapping extends itself; extend another, or none"
            )
        path = other


def mapping_files(mapping: StrPath | None) -> list[StrPath]:
    return [] if mapping is None or mapping in BUNDLED else list(_chain(mapping))


_compiled = lru_cache(maxsize=8)(_core.Mapping)


def mapping_named(mapping: StrPath) -> _core.Mapping:
    if isinstance(mapping, str) and mapping in BUNDLED:
        return _compiled(((f"{mapping}.mapping", _core.BUNDLED_MAPPINGS[mapping]),))
    return _compiled(tuple((shown(path), text) for path, text in _chain(mapping).items()))


def mapper_for(
    conversion: Conversion, mapping: StrPath | None, explain: bool = False
) -> _core.Mapper | None:
    """What runs before the conversion. With only the scheme `ud`, it takes the trees it knows."""
    excluded = {
        "a scheme other than ud": conversion.scheme not in (None, "ud"),
        "head rules": conversion.head_rules is not None,
        "`lossless`": conversion.lossless,
        "`accurate`": conversion.accurate,
    }
    clash = next((name for name, is_given in excluded.items() if is_given), None)
    if mapping is not None and clash:
        raise _core.TreebridgeError(f"a mapping gives UD by its own rules; leave out {clash}")
    if mapping is None and (clash or conversion.scheme != "ud" or not conversion.arcs):
        return None
    rules = None if mapping is None else mapping_named(mapping)
    graph = conversion.enhanced and rules is not None
    return _core.Mapper(rules, conversion.tree, graph, explain, conversion.max_words)


def uncovered(mapper: _core.Mapper) -> str | None:
    """The configurations that no rule covered so far, commonest first."""
    words, found = mapper.take_uncovered()
    if not found:
        return None
    cases = sum(count for count, _, _ in found)
    lines = [
        f"no rule covers {cases} of {words} words, so they have the relation dep or the tag X:"
    ]
    lines += [f"{count:7}  {what}  ({example})" for count, what, example in found[:_LISTED]]
    if len(found) > _LISTED:
        lines.append(f"         and {len(found) - _LISTED} rarer configurations")
    return "\n".join(lines)


def mapped(record: _core.Record, conversion: Conversion, mapping: StrPath | None) -> _core.Record:
    """One record after its mapping, if it has one, and the conversion."""
    if mapper := mapper_for(conversion, mapping):
        [record] = apply(mapper.stage(), record)
        if report := uncovered(mapper):
            warn(report)
    return apply(conversion._replace(keep_graph=mapping is not None).stage(), record)[0]
