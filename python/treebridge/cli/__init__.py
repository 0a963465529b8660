"""The `treebridge` command. Each subcommand is a module, imported only when it is needed."""

from __future__ import annotations

import errno
import importlib
import os
import signal
import sys
from typing import NoReturn

import click

from .._core import VERSION, TreebridgeError
from .report import say

#: Each names a module of this package and the command in it. Beside it is the first line of its
#: help, so that listing the commands imports none.
COMMANDS = {
    "parse": "Parse text into trees or arcs.",
    "convert": "Turn trees into dependencies and back, or change format or scheme.",
    "extract": "List who did what to whom: each predicate with its arguments.",
    "search": "Find phrases by a Tregex pattern, or words by a Semgrex pattern.",
    "edit": "Change trees or arcs by Tsurgeon's or Ssurgeon's operations.",
    "mapping": "Draft or show a mapping, which turns a treebank into UD.",
    "measure": "Measure syntactic complexity: clauses, T-units, depth and more.",
    "compare": "Show where parsers disagree, and which is right.",
    "score": "Score trees by PARSEVAL, or dependencies by UAS and LAS.",
    "draw": "Draw trees and arcs in the terminal, or as SVG, PNG, PDF, HTML or LaTeX.",
    "serve": "Serve a page on which a class can type sentences and explore their trees.",
    "validate": "Check trees or dependencies, and name each fault by its line.",
    "train": "Train a parser or a converter on a treebank.",
    "models": "List the parsers and converters, each with its language, licence and data.",
    "grammar": "Check, transform and explore a CFG or PCFG.",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        from .protection import guarded

        command: click.Command = getattr(
            importlib.import_module(f".{cmd_name}", __name__), cmd_name
        )
        return guarded(command)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        from .protection import WORDS

        ctx.meta[WORDS] = list(args)
        if not ctx.resilient_parsing:
            _warn_of_repeats(self, ctx, args)
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> object:
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
            return result
        except (TreebridgeError, OSError) as error:
            if _is_closed_pipe(error):  # Whoever reads the output has seen enough.
                _leave(0)
            say(f"error: {error}")
            if isinstance(error, OSError):
                _leave(2)
            sys.exit(2)
        except KeyboardInterrupt:
            say("interrupted")
            sys.exit(130)


def _warn_of_repeats(command: click.Command, context: click.Context, arguments: list[str]) -> None:
    """Of an option that takes one value and is given several, click keeps only the last."""
    if isinstance(command, click.Group):
        if arguments and (below := command.get_command(context, arguments[0])):
            _warn_of_repeats(below, context, arguments[1:])
        return
    lenient = click.Context(command, context, resilient_parsing=True)
    given = command.make_parser(lenient).parse_args(list(arguments))[2]
    for option in dict.fromkeys(given):
        single = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
        if single and given.count(option) > 1:
            say(f"warning: {option.opts[-1]} is given more than once, and only the last counts")


def _is_closed_pipe(error: Exception) -> bool:
    # Windows reports one as an invalid argument. An error about a named file is never that.
    on_windows = sys.platform == "win32" and isinstance(error, OSError) and not error.filename
    return isinstance(error, BrokenPipeError) or (
        on_windows and getattr(error, "errno", None) == errno.EINVAL
    )


def _leave(status: int) -> NoReturn:
    """Exit without writing what is left of the output, which would only fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="treebridge")
def treebridge() -> None:
    """Parse English, and turn phrase-structure trees into dependency trees and back.

    \b
    Example:
      treebridge parse --text "Farmers grew rice. They sold it in town."

    Exit status: 0, all done; 1, some input was faulty and the rest was done; 2, nothing could
    be done.
    """


def main() -> None:
    # Leaving by an exception removes half-written files.
    for name in "SIGTERM", "SIGHUP", "SIGBREAK":
        # One that is ignored, as by `nohup`, stays so.
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(encoding="utf-8")
    # On Windows click would expand `~`, variables and wildcards in every argument, text included.
    treebridge(prog_name="treebridge", windows_expand_args=False)
