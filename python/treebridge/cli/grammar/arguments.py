"""The GRAMMAR argument, and where a grammar command's result goes."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path

import click

from ..._grammar import Grammar
from ..._parser import Parser
from ..._stages.models import names_model
from .. import options
from ..job import destination
from ..parsers import read_grammar

grammar_argument = options.combined(
    click.argument("name", metavar="GRAMMAR", shell_complete=options.completing(["english-pcfg"])),
    options.encoding,
)
json_option = options.as_json("Write JSON.")


def load_grammar(name: str, encoding: str | None) -> Grammar:
    return Parser.load(name).grammar if names_model(name) else read_grammar(name, encoding)


def write(pieces: str | Iterable[bytes], output: Path | None = None) -> None:
    """Text gets a line break at its end."""
    if isinstance(pieces, str):
        pieces = [pieces.removesuffix("\n").encode() + b"\n"]
    with destination(output) as file:
        for piece in pieces:
            file.write(piece)
        file.flush()


def write_json(value: object, output: Path | None = None) -> None:
    write(json.dumps(value, ensure_ascii=False, allow_nan=False), output)


def finite(number: float | None) -> float | None:
    """JSON has no infinities, so they are null."""
    return None if number in (float("inf"), float("-inf")) else number
