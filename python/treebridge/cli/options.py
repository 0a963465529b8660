"""Options that several commands share."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from .. import _core
from .._stages.bridge import HEAD_TABLES, SCHEMES, Conversion, scheme_named
from .._stages.formats import FORMATS, GRAPH_FORMATS, REGISTRY
from .._stages.languages import main_part
from .._stages.pipeline import MAX_THREADS, Reading

Command = TypeVar("Command", bound=Callable[..., Any])
Decorator = Callable[[Any], Any]

POSITIVE = click.IntRange(min=1, max=sys.maxsize // 8)
FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


def combined(*decorators: Decorator) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def completing(names: Sequence[str]) -> Callable[[Any, Any, str], list[Any]]:
    """Shell completion for an option that takes one of the names or a file."""

    def complete(context: Any, parameter: Any, start: str) -> list[Any]:
        from click.shell_completion import CompletionItem

        found = [CompletionItem(name) for name in names if name.startswith(start)]
        return found or [CompletionItem(start, type="file")]

    return complete


def max_words(default: int) -> Decorator:
    # Click's own way to show a default would add the type's range, which is no help.
    text = f"Refuse longer sentences.  [default: {default}]"
    return click.option("--max-words", type=POSITIVE, metavar="N", default=default, help=text)


def as_json(help: str) -> Decorator:
    return click.option("--json", "as_json", is_flag=True, help=help)


def head_rules(purpose: str) -> Decorator:
    return click.option(
        "--head-rules",
        metavar="NAME|FILE",
        shell_complete=completing(HEAD_TABLES),
        help=f"The table for {purpose}: {', '.join(HEAD_TABLES)}, or a file.",
    )


files = click.argument("files", nargs=-1, metavar="[FILE]...", type=click.Path(readable=False))
text = click.option("--text", metavar="TEXT", help="Take the input from here.")
output = click.option(
    "-o",
    "--output",
    type=FILE,
    callback=lambda context, option, path: None if str(path) == "-" else path,
    help="Write here, replacing it only when done.",
)
strict = click.option("--strict", is_flag=True, help="Stop at the first faulty record.")
threads = click.option(
    "--threads", type=click.IntRange(1, MAX_THREADS), metavar="N", help="[default: all cores]"
)
to = click.option("--to", type=click.Choice(FORMATS), help="The output's format.")
scheme = click.option(
    "--scheme",
    metavar="SCHEME",
    shell_complete=completing(SCHEMES),
    help="The arcs to write: ud (the default), stanford, spacy, heads, or a converter file.",
)
#: Their values go to `layers_of`.
layers = combined(
    click.option(
        "--function-tags", is_flag=True, help="Add -SBJ, -TMP and the like to trees that lack them."
    ),
    click.option(
        "--traces", is_flag=True, help="Add function tags, empty elements and their indices."
    ),
)
language = click.option(
    "--language", metavar="CODE", help="The treebank's language, for the manifest."
)


def _checked_language(context: Any, option: Any, code: str | None) -> str | None:
    try:
        return code if code is None or main_part(code) else None
    except _core.TreebridgeError as error:
        raise click.BadParameter(str(error)) from None


input_language = click.option(
    "--language",
    metavar="CODE",
    callback=_checked_language,
    help="The input's language, such as en or fr.  [default: the model's, or detected]",
)
from_scheme = click.option(
    "--from-scheme",
    metavar="SCHEME",
    shell_complete=completing(SCHEMES),
    help="The input's scheme.  [default: detected]",
)


def enhanced(help: str) -> Decorator:
    return click.option("--enhanced", is_flag=True, help=help)


#: What a command that writes arcs can add to them.
arc_layers = combined(
    enhanced("Add UD's enhanced graph."),
    click.option(
        "--multiword-tokens", is_flag=True, help="Write a range line for tokens such as don't."
    ),
)


def refuse_if(useless: object, flag: str, why: str) -> None:
    if useless:
        raise _core.TreebridgeError(f"{flag} would have no effect: {why}")


def check_enhanced(values: dict[str, Any]) -> None:
    is_ud = not values.get("head_rules") and values["scheme"] not in set(SCHEMES) - {"ud"}
    why = "only UD has an enhanced graph; leave out --scheme and --head-rules"
    refuse_if(values["enhanced"] and not is_ud, "--enhanced", why)


def check_layers(conversion: Conversion, format: str) -> None:
    """Refuse to make a layer that the output's format cannot hold."""
    holds, for_arcs = REGISTRY[format].holds, "add --to conllu"
    refuse_if(conversion.traces and holds not in ("tree", "both"), "--traces", "add --to ptb")
    refuse_if(conversion.enhanced and format not in GRAPH_FORMATS, "--enhanced", for_arcs)
    refuse_if(conversion.multiword_tokens and format != "conllu", "--multiword-tokens", for_arcs)
    refuse_if(conversion.unescape and holds != "arcs", "--unescape", for_arcs)


def scheme_advice(conversion: Conversion, format: str) -> str | None:
    if conversion.scheme in SCHEMES and REGISTRY[format].holds == "tree":
        return "this writes trees, and --scheme is for arcs; for those add --to conllu"
    return None


#: It holds for all of a command's inputs.
encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="The input's encoding, such as gb18030.  [default: as declared, or guessed]",
)
#: Their values go to `reading_of`, and the globs to `find_inputs`.
reading = combined(
    click.option(
        "--from",
        "from_",
        type=click.Choice(list(REGISTRY)),
        help="The input's format.  [default: detected]",
    ),
    encoding,
    click.option(
        "--columns",
        metavar="NAME,...",
        help="The columns of a table of words, such as ID,FORM,XPOS,_,HEAD,DEPREL.",
    ),
    click.option(
        "--include", metavar="GLOB", multiple=True, help="In a folder, read only such files."
    ),
    click.option("--exclude", metavar="GLOB", multiple=True, help="In a folder, skip such files."),
    click.option(
        "--max-record-bytes",
        type=POSITIVE,
        metavar="N",
        default=_core.MAX_RECORD_BYTES,
        help=f"Refuse larger records.  [default: {_core.MAX_RECORD_BYTES}]",
    ),
)


def reading_of(values: dict[str, Any], **fields: Any) -> Reading:
    """The command's options for reading, from the values of all its options."""
    source, columns = values.get("from_scheme"), values.get("columns")
    has_own = values["from_"] not in (None, "columns", "conllup") or values.get("tokenized")
    refuse_if(columns and has_own, "--columns", "the format that is named has its own")
    named = [*values.get("files", ()), *filter(None, map(values.get, ("gold", "test")))]
    for globs in "include", "exclude":
        idle = values.get(globs) and not any(map(os.path.isdir, named))
        refuse_if(idle, f"--{globs}", "it chooses among the files of a folder")
    given = {
        "format": values["from_"],
        "encoding": values["encoding"],
        "columns": None if columns is None else tuple(columns.replace(",", " ").split()),
        "language": values.get("language"),
        "max_record_bytes": values["max_record_bytes"],
        "keep_raw": values.get("rejects") is not None,
        "scheme": source if source is None or source in SCHEMES else scheme_named(source).name,
    }
    return Reading(**{**given, **fields})


def layers_of(values: dict[str, Any]) -> dict[str, Any]:
    """The fields of a `Conversion` that say which layers are restored."""
    return {
        "function_tags": values["function_tags"] or values["traces"],
        "traces": values["traces"],
    }


def source_of(values: dict[str, Any]) -> str | None:
    """The converter file that `--from-scheme` names. A built-in scheme travels with the records."""
    source: str | None = values["from_scheme"]
    return None if source in SCHEMES else source
