"""`treebridge serve`."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from .._serve.requests import Limits
from .._stages.pipeline import thread_count
from .._system.extras import library
from . import options
from .report import say

_LIMITS = Limits()
#: More workers than this are not started unasked, since each holds its own models.
_MOST_WORKERS = 4


def _limit(flag: str, default: float, type: Any, help: str) -> options.Decorator:
    return click.option(
        flag, type=type, metavar="N", default=default, help=f"{help}  [default: {default}]"
    )


def _announce(url: str, is_public: bool) -> None:
    print(url, flush=True)
    reach = "Anyone who can reach this machine" if is_public else "Only this machine"
    say(f"{reach} can open that page. Ctrl-C stops the server.")


@click.command()
@click.option("--edit", type=options.FILE, help="Correct this file of trees or CoNLL-U instead.")
@click.option(
    "--model",
    metavar="NAME|FILE",
    help="With --edit, the parser.  [default: the file's language's]",
)
@click.option(
    "--host",
    metavar="HOST",
    default="127.0.0.1",
    help="The address to listen on; 0.0.0.0 lets other machines in.  [default: 127.0.0.1]",
)
@_limit("--port", 8000, click.IntRange(0, 65535), "0 takes a free port.")
@click.option(
    "--allow-host", metavar="NAME", multiple=True, help="Another name that the server goes by."
)
@click.option(
    "--workers",
    type=click.IntRange(1, 256),
    metavar="N",
    help=f"Requests to work on at once.  [default: one a core, from 2 to {_MOST_WORKERS}]",
)
@_limit("--max-bytes", _LIMITS.bytes, options.POSITIVE, "Refuse larger requests.")
@options.max_words(_LIMITS.words)
@_limit(
    "--max-seconds",
    _LIMITS.seconds,
    click.FloatRange(0, min_open=True),
    "Stop a request that works longer.",
)
@_limit(
    "--max-memory", _LIMITS.megabytes, click.IntRange(50, 2**30), "Stop one that takes more MB."
)
def serve(**values: Any) -> None:
    """Serve a page on which a class can type sentences and explore their trees, or an editor.

    It prints the page's URL once it answers, and needs nothing from a network.

    \b
    Examples:
      treebridge serve
      treebridge serve --edit parsed.conllu
      treebridge serve --host 0.0.0.0 --port 8080
    """
    for name in "starlette", "uvicorn", "psutil":
        library(name, extra="serve")
    from .._serve import server
    from .._serve.editor.document import Document

    if values["edit"]:
        is_shared = values["host"] not in ("127.0.0.1", "localhost") or values["allow_host"]
        options.refuse_if(is_shared, "--host", "only this machine may edit; use an SSH tunnel")
        journals = Path(click.get_app_dir("treebridge"), "unsaved")
        with closing(Document(values["edit"], journals)) as document:
            return server.edit(document, values["model"], values["port"], _announce)
    options.refuse_if(values["model"], "--model", "it is for --edit; a class chooses on the page")
    limits = Limits(*(values[f"max_{name}"] for name in ("bytes", "words", "seconds", "memory")))
    workers = values["workers"] or min(max(thread_count(None), 2), _MOST_WORKERS)
    server.serve(values["host"], values["port"], values["allow_host"], limits, workers, _announce)
