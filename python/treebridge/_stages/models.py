"""The one resolver of models: it finds parsers and converters by name or path, and loads them.

A name is that of a bundled model or of an installed pack. A pack is a package that declares an
entry point in the group `treebridge.packs`, and holds `parser.model`, `converter.model` or both.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal

from .. import _core
from .._system.arguments import checked_path
from .._system.files import MODELS, StrPath, explained, read_bytes, replacing, require_file, shown

Role = Literal["parser", "converter", "restorer"]

_BUNDLED: dict[Role, tuple[str, ...]] = {
    "parser": ("english", "english-fast", "english-pcfg"),
    "converter": ("ud", "stanford", "spacy"),
    "restorer": ("penn-deep",),
}
BUNDLED, CONVERTERS = _BUNDLED["parser"], _BUNDLED["converter"]
DEFAULT = "english"
#: The packs that this project makes, each with the roles of its models.
_OUR_PACKS: dict[str, tuple[Role, ...]] = {
    "french": ("parser", "converter"),
    "indonesian": ("parser",),
    "portuguese": ("parser",),
    "spanish": ("parser",),
}
#: Restores function tags and traces to Penn trees.
RESTORER = MODELS / f"{_BUNDLED['restorer'][0]}.model"
_ENHANCER = MODELS / "enhancer.model"

#: A model's name, or a file's bytes and path. It is what a pickled parser holds.
Source = str | tuple[bytes, str]


@cache
def _packs() -> dict[str, Path]:
    """Each installed pack's folder. No pack is imported."""
    from importlib.metadata import entry_points
    from importlib.util import find_spec

    specs = {
        entry.name: find_spec(entry.module) for entry in entry_points(group="treebridge.packs")
    }
    return {name: Path(spec.origin).parent for name, spec in specs.items() if spec and spec.origin}


def path_named(name: StrPath, role: Role) -> Path | None:
    """The file of the model with this name, if it is a name. A file of that name hides a pack."""
    if not isinstance(name, str):
        return None
    if name in _BUNDLED[role]:
        return MODELS / f"{name}.model"
    if os.path.exists(name) or name not in _packs():
        return None
    path = _packs()[name] / f"{role}.model"
    return path if path.is_file() else None


def names(role: Role) -> list[str]:
    packs = [name for name, folder in _packs().items() if (folder / f"{role}.model").is_file()]
    return [*_BUNDLED[role], *sorted(set(packs) - set(_BUNDLED[role]))]


def require(name: StrPath, role: Role, what: str, others: Sequence[str] = ()) -> None:
    """Fails unless a name that is no model's is a file's. `others` are further names to offer."""
    checked_path(name)
    if os.path.exists(name):
        return
    if isinstance(name, str) and role in _OUR_PACKS.get(name, ()):
        raise _core.ModelError(
            f"the {what} {name!r} is in a language pack that is not installed; run `pip install "
            f"./packs/{name}` in a clone of treebridge's repository"
        )
    require_file(name, what, [*names(role), *others])


def source_named(model: StrPath) -> Source:
    if isinstance(model, str) and path_named(model, "parser"):
        return model
    require(model, "parser", "model")
    return read_bytes(model), shown(model)


def loaded(source: Source) -> _core.Parser:
    """Cached, so that a worker which is sent the same parser with every task loads it once."""
    return _bundled(source) if isinstance(source, str) else _own(*source)


@cache
def library() -> _core.Library:
    return _core.Library([(name, MODELS / f"{name}.model") for name in CONVERTERS], RESTORER)


@cache
def _bundled(name: str) -> _core.Parser:
    return _core.Parser.of_model(read_bytes(path_named(name, "parser") or name), name, library())


@lru_cache(maxsize=2)
def _own(model: bytes, name: str) -> _core.Parser:
    return _core.Parser.of_model(model, name, library())


@cache
def enhancer() -> _core.Enhancer:
    return _core.Enhancer(read_bytes(_ENHANCER), shown(_ENHANCER))


def names_model(name: str) -> bool:
    """Whether a GRAMMAR argument is a trained model, and not grammar text."""
    if path_named(name, "parser"):
        return True
    if not os.path.isfile(name):  # A pipe can be read only once.
        return False
    with explained(name, "read"), open(name, "rb") as file:
        return file.read(len(_core.MODEL_MAGIC)) == _core.MODEL_MAGIC


def described(name: str, path: StrPath) -> dict[str, Any]:
    """The model's name, kind, manifest, path and size."""
    data = read_bytes(path)
    kind, manifest = _core.describe_model(data, shown(path))
    place = {"path": shown(path), "bytes": len(data)}
    return {"name": name, "kind": kind, **json.loads(manifest), **place}


def installed() -> Iterator[tuple[str, Path]]:
    """The name and file of every model, the parsers first."""
    for role in _BUNDLED:
        yield from ((name, path) for name in names(role) if (path := path_named(name, role)))
    yield "enhancer", _ENHANCER


def with_manifest(model: bytes, **fields: object) -> bytes:
    """The model with these fields of its manifest set. `Manifest` in the core explains them."""
    manifest = json.loads(_core.describe_model(model, "the model")[1])
    return _core.with_manifest(model, json.dumps({**manifest, **fields}))


def update_manifest(path: StrPath, **fields: object) -> None:
    model = with_manifest(read_bytes(path), **fields)
    with replacing(path) as file:
        file.write(model)
