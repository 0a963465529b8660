"""`treebridge models`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import click

from .._stages.models import described, installed, names, require
from .._system.files import shown
from . import options


def _lines(model: dict[str, Any]) -> Iterator[str]:
    kind = (
        model["kind"]
        if model["kind"] in ("converter", "restorer", "enhancer")
        else f"{model['kind']} parser"
    )
    yield f"{model['name']}: {kind}, {model['bytes'] / 1e6:.1f} MB"
    for field, value in model.items():
        if value and field not in ("name", "kind", "bytes"):
            text = "; ".join(value) if isinstance(value, list) else value
            shown_text = "".join(c if c.isprintable() else " " for c in text)
            yield f"  {field.replace('_', ' '):<12} {shown_text}"


@click.command()
@click.argument("wanted", nargs=-1, metavar="[NAME|FILE]...")
@options.as_json("Write one JSON object for each model.")
def models(wanted: tuple[str, ...], as_json: bool) -> None:
    """List the parsers and converters, each with its language, licence and data.

    Without arguments it lists the bundled models and those of installed packs.

    \b
    Example:
      treebridge models english my.model
    """
    known = list(installed())
    chosen: list[tuple[str, Any]] = [] if wanted else list(known)
    for given in wanted:
        named = [model for model in known if model[0] == given]
        if not named:
            require(
                given,
                "parser",
                "model",
                [name for name in dict(known) if name not in names("parser")],
            )
        chosen += named or [(shown(given), given)]
    for name, path in chosen:
        model = described(name, path)
        click.echo(json.dumps(model, ensure_ascii=False) if as_json else "\n".join(_lines(model)))
