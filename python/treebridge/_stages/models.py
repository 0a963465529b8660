"""Finds parser models by name or path, and loads each once."""

from __future__ import annotations

import os
from functools import cache, lru_cache

from .. import _core
from .._system.files import MODELS, StrPath, explained, read_bytes, require_file, shown

BUNDLED = ("english", "english-pcfg")
DEFAULT = "english"

#: A bundled model's name, or a file's bytes and path. It is what a pickled parser holds.
Source = str | tuple[bytes, str]


def source_named(model: StrPath) -> Source:
    if isinstance(model, str) and model in BUNDLED:
        return model
    require_file(model, "model", BUNDLED)
    return read_bytes(model), shown(model)


def loaded(source: Source) -> _core.Parser:
    """Cached, so that a worker which is sent the same parser with every task loads it once."""
    return _bundled(source) if isinstance(source, str) else _own(*source)


@cache
def _bundled(name: str) -> _core.Parser:
    return _core.Parser.of_model(read_bytes(MODELS / f"{name}.model"), name)


_own = lru_cache(maxsize=2)(_core.Parser.of_model)


def names_model(name: str) -> bool:
    """Whether a GRAMMAR argument is a trained model, and not grammar text."""
    if name in BUNDLED:
        return True
    if not os.path.isfile(name):  # A pipe can be read only once.
        return False
    with explained(name, "read"), open(name, "rb") as file:
        return file.read(len(_core.MODEL_MAGIC)) == _core.MODEL_MAGIC
