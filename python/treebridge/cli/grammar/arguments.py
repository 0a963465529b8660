"""The GRAMMAR argument, and where a grammar command's result goes."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

import click

from ..._files import replacing, shown
from ..._grammar import Grammar
from ..._parser import Parser
from .. import options
from ..parse import names_model
from ..report import say

grammar_argument = click.argument(
    "name", metavar="GRAMMAR", shell_complete=options.completing(["english-pcfg"])
)
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON.")


def load_grammar(name: str) -> Grammar:
    if names_model(name):
        return Parser.load(name).grammar
    grammar = Grammar.load(name)
    for note in grammar.notes:
        say(f"note: {shown(name)}: {note}")
    return grammar


def write(pieces: str | Iterable[bytes], output: Path | None = None) -> None:
    """Text gets a line break at its end."""
    if isinstance(pieces, str):
        pieces = [pieces.removesuffix("\n").encode() + b"\n"]
    to_stdout = output is None or str(output) == "-"
    with nullcontext(sys.stdout.buffer) if to_stdout else replacing(output or "") as file:
        for piece in pieces:
            file.write(piece)
        file.flush()


def write_json(value: object, output: Path | None = None) -> None:
    write(json.dumps(value, ensure_ascii=False, allow_nan=False), output)


def finite(number: float | None) -> float | None:
    """JSON has no infinities, so they are null."""
    return None if number in (float("inf"), float("-inf")) else number
