"""The options that annotate a treebank before rules are counted."""

from __future__ import annotations

from typing import Any

import click

from .. import _core
from .._grammar.annotation import Annotation
from .._stages.bridge import HEAD_TABLES
from . import options

_ORDER = click.IntRange(0, 64)


def _horizontal(context: click.Context, parameter: click.Parameter, value: Any) -> int | None:
    return None if value == "inf" else int(_ORDER.convert(value, parameter, context))


def _marks(context: click.Context, parameter: click.Parameter, value: str) -> tuple[str, ...]:
    names = () if value in ("none", "") else tuple(name.strip() for name in value.split(","))
    for name in names:
        if name not in _core.MARKS:
            raise click.BadParameter(f"{name!r} is no mark; choose among {', '.join(_core.MARKS)}")
    return names


def annotation_options(defaults: Annotation) -> options.Decorator:
    """Their values go to `annotation_of`."""

    def option(name: str, default: object, help: str, **more: Any) -> options.Decorator:
        return click.option(name, default=default, show_default=True, help=help, **more)

    return options.combined(
        option(
            "--vertical",
            defaults.vertical,
            "A phrase records N labels: its own, its parent's and so on.",
            type=click.IntRange(1, 64),
            metavar="N",
        ),
        option(
            "--horizontal",
            "inf" if defaults.horizontal is None else str(defaults.horizontal),
            "Each child depends on the N siblings before it.",
            callback=_horizontal,
            metavar="N|inf",
        ),
        option(
            "--forward",
            defaults.forward,
            "An intermediate symbol also records the next N siblings.",
            type=_ORDER,
            metavar="N",
        ),
        option(
            "--min-count",
            defaults.min_count,
            "An intermediate symbol that is seen fewer than N times records less.",
            type=options.POSITIVE,
            metavar="N",
        ),
        option(
            "--order",
            defaults.order,
            "Generate children from the left, or from both edges towards the head.",
            type=click.Choice(["left", "head"]),
        ),
        option(
            "--marks",
            ", ".join(defaults.marks) or "none",
            f"What else symbols record: none, or any of {', '.join(_core.MARKS)}.",
            callback=_marks,
            metavar="A,B,...",
        ),
        option(
            "--head-rules",
            defaults.head_rules,
            f"The table that finds heads: {', '.join(HEAD_TABLES)}, or a file.",
            shell_complete=options.completing(HEAD_TABLES),
            metavar="NAME|FILE",
        ),
    )


def annotation_of(values: dict[str, Any]) -> Annotation:
    return Annotation(**{name: values[name] for name in Annotation._fields})
