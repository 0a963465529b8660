"""Chooses a parser by its language. The core's `lang` module says how a language is known."""

from __future__ import annotations

from .. import _core
from . import models


def main_part(code: str) -> str:
    """`fr` for `fr-CA`. A string that is no language code is an error."""
    return "en" if _core.is_english(code) else code.replace("_", "-").partition("-")[0].lower()


def default_model(language: str | None) -> str:
    """The installed parser for the language, or else the English one, which will warn."""
    if language is None or (wanted := main_part(language)) == "en":
        return models.DEFAULT
    for name in models.names("parser"):
        if name not in models.BUNDLED and (path := models.path_named(name, "parser")):
            stated = models.described(name, path).get("language") or ""
            if stated.replace("_", "-").partition("-")[0].lower() == wanted:
                return name
    return models.DEFAULT


def for_language(parser: _core.Parser, language: str | None) -> _core.Parser:
    return parser if language is None else parser.for_language(language)


def in_language(record: _core.Record, language: str | None) -> _core.Record:
    return record if language is None else record.in_language(language)
