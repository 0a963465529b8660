"""Makes sure that no option is ignored in silence.

Beside an option that only works in some runs, a command says in which:

    @refused_unless("--traces", lambda run: run.writes_trees, "it is for trees; use --to ptb")

A condition may look at the other options and at the input. One that looks at the input is judged
once there is some. `warned_unless` is for combinations that a release has accepted, which must
keep their exit status.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import click
from click.core import ParameterSource

from .._stages.formats import ARC_FORMATS, TREE_FORMATS
from .report import say

#: Names the run's `_Judge` in click's context.
_KEY = "treebridge.effects"


class _NotYetKnown(Exception):
    """A condition asks about the input, and none has been read."""


@dataclass(frozen=True)
class Run:
    """What a condition may ask. `run["scheme"]` is an option's value."""

    values: dict[str, Any]
    #: The input's format, then what its records hold, as `Batch.holds` names that.
    seen: tuple[str, ...] | None
    default_format: Callable[[Run], str | None] | None

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def _input(self) -> tuple[str, ...]:
        if self.seen is None:
            raise _NotYetKnown
        return self.seen

    @property
    def input_format(self) -> str:
        return self._input()[0]

    def reads(self, kind: str) -> bool:
        """Whether records come with a `tree`, `arcs`, only `words`, or a tree with `gaps`."""
        return kind in self._input()[1:]

    @property
    def output_format(self) -> str | None:
        return self.values.get("to") or (self.default_format and self.default_format(self))

    @property
    def writes_trees(self) -> bool:
        return self.output_format in (*TREE_FORMATS, "json")

    @property
    def writes_arcs(self) -> bool:
        return self.output_format in (*ARC_FORMATS, "json")


class Rule(NamedTuple):
    flag: str
    works: Callable[[Run], object]
    why: str
    refuses: bool


class _Judge:
    """Holds the rules of the options that were given, until each is met or broken."""

    def __init__(self, context: click.Context, function: Any) -> None:
        given = {
            flag
            for option in context.command.params
            if context.get_parameter_source(option.name or "") is ParameterSource.COMMANDLINE
            for flag in option.opts
        }
        self._run = functools.partial(Run, dict(context.params))
        self._default_format = function.default_format
        self.waiting: list[Rule] = [rule for rule in function.rules if rule.flag in given]
        self._broken: set[Rule] = set()
        self._warned: set[str] = set()

    def consider(self, seen: tuple[str, ...] | None) -> None:
        run = self._run(seen, self._default_format)
        for rule in list(self.waiting):
            try:
                works = rule.works(run)
            except _NotYetKnown:
                continue
            if works:
                self.waiting.remove(rule)
            elif rule.refuses:
                raise click.UsageError(f"{rule.flag} would have no effect: {rule.why}")
            elif seen is None:
                self.waiting.remove(rule)
                self._warn(rule)
            else:  # A later input may yet give it work.
                self._broken.add(rule)

    def finish(self) -> None:
        for rule in self.waiting:
            if rule in self._broken:
                self._warn(rule)

    def _warn(self, rule: Rule) -> None:
        if rule.flag not in self._warned:
            self._warned.add(rule.flag)
            say(f"warning: {rule.flag} has no effect: {rule.why}")


def _judged(function: Any) -> Any:
    """The command's function, run under the rules that are attached to the result."""
    if hasattr(function, "rules"):
        return function

    @functools.wraps(function)
    def command(*arguments: Any, **values: Any) -> Any:
        context = click.get_current_context()
        judge = context.meta[_KEY] = _Judge(context, judged)
        judge.consider(None)
        try:
            return function(*arguments, **values)
        finally:
            judge.finish()

    judged: Any = command
    judged.rules, judged.default_format = [], None
    return judged


def _rule(
    flags: str, works: Callable[[Run], object], why: str, *, refuses: bool
) -> Callable[[Any], Any]:
    def attach(function: Any) -> Any:
        function = _judged(function)
        function.rules[:0] = [Rule(flag, works, why, refuses) for flag in flags.split()]
        return function

    return attach


#: Each takes flags between spaces, the condition under which they work, and why else they do not.
refused_unless = functools.partial(_rule, refuses=True)
warned_unless = functools.partial(_rule, refuses=False)


def writing(default_format: Callable[[Run], str | None]) -> Callable[[Any], Any]:
    """Says what a command writes without `--to`."""

    def attach(function: Any) -> Any:
        function = _judged(function)
        function.default_format = default_format
        return function

    return attach


def _judge() -> _Judge | None:
    context = click.get_current_context(silent=True)
    return context.meta.get(_KEY) if context else None


def saw(seen: Iterable[str]) -> None:
    """Tell the rules of an input's format and of what its records hold."""
    if judge := _judge():
        judge.consider(tuple(seen))


def may_refuse() -> bool:
    """Whether the input could still get an option refused."""
    return any(rule.refuses for rule in judge.waiting) if (judge := _judge()) else False


def warn_of_repeats(command: click.Command, context: click.Context, arguments: list[str]) -> None:
    """Of an option that takes one value and is given several, click keeps only the last."""
    if isinstance(command, click.Group):
        if arguments and (below := command.get_command(context, arguments[0])):
            warn_of_repeats(below, context, arguments[1:])
        return
    lenient = click.Context(command, context, resilient_parsing=True)
    given = command.make_parser(lenient).parse_args(list(arguments))[2]
    for option in dict.fromkeys(given):
        single = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
        if single and given.count(option) > 1:
            say(f"warning: {option.opts[-1]} is given more than once, and only the last counts")
