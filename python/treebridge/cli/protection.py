"""The one place that decides whether a command may write to a path.

`guarded` puts the check before every command. An output is an option with one of the names in
`OUTPUTS`. Whatever else the command line names is taken for an input, so a new option is safe.
"""

from __future__ import annotations

import functools
import os
import shlex
import stat
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any

import click

from .._core import TreebridgeError
from .._stages.folders import inputs_in
from .._system.files import StrPath, files_in, shown

#: The options that name a file to write. `shards.py` answers for the files of `--output-dir`.
OUTPUTS = "output", "rejects", "html"
#: These hold the user's own text, and never a file's name.
_TEXTS = "text", "pattern", "match", "caption"
#: Names the command line's words in click's context.
WORDS = "treebridge.words"

#: A file's device and inode, which are the same under each of its names.
Identity = tuple[int, int]


def expanded(names: Iterable[StrPath]) -> list[StrPath]:
    """The files that a name such as `*.mrg` stands for on Windows, where no shell expands it."""

    def matches(name: StrPath) -> Sequence[StrPath]:
        import glob

        return sorted(glob.glob(os.path.expanduser(name), recursive=True)) or [name]

    expands = sys.platform == "win32"
    found = (matches(name) if expands and not os.path.exists(name) else [name] for name in names)
    return [name for some in found for name in some]


def identity(file: StrPath | IO[Any] | None) -> Identity | None:
    """That of a regular file, by its path or open. Writing to anything else destroys nothing."""
    if file is None:
        return None
    try:
        status = os.stat(file if isinstance(file, str | os.PathLike) else file.fileno())
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def identities(names: Iterable[StrPath | None]) -> set[Identity]:
    """Those of the files, and of stdin for `-`."""
    files = (sys.stdin if name == "-" else name for name in names)
    return set(filter(None, map(identity, files)))


def _named_inputs(context: click.Context) -> list[StrPath]:
    """The files and folders that the command may read, and `-` for stdin."""
    values, names = context.params, []
    for parameter in context.command.params:
        given = values.get(parameter.name or "")
        is_path = isinstance(parameter.type, click.Path)
        if parameter.name in (*OUTPUTS, "output_dir", *_TEXTS) or hasattr(
            parameter.type, "choices"
        ):
            continue
        for name in given if isinstance(given, tuple) else [given]:
            if isinstance(name, str | Path) and (is_path or name == "-" or os.path.isfile(name)):
                names.append(name)
    reads_stdin = values.get("files") == () and values.get("text") is None
    return expanded(names + ["-"] * reads_stdin)


def _files_of(name: StrPath, values: dict[str, Any]) -> Sequence[StrPath]:
    if name == "-" or not os.path.isdir(name):
        return [name]
    globs = values.get("include", ()), values.get("exclude", ())
    return inputs_in(name, True, lambda note: None, *globs) if any(globs) else files_in(name)


def _edits_in_place(context: click.Context, output: Path) -> bool:
    """`edit` copies what no rule touches, so it may write one file back in its own format."""
    files = context.params.get("files") or ["-"]
    is_own = len(files) == 1 and identity(output) in identities(files)
    return context.command.name == "edit" and is_own and not context.params["to"]


def _safe_command(context: click.Context, flags: Sequence[str], path: Path, read: StrPath) -> str:
    """The user's command, with an output that is new and lies outside the input."""
    folder = Path(os.path.relpath(Path(read, ".."))) if os.path.isdir(read) else path.parent
    stem, dot, suffix = path.name.partition(".")
    names = (folder / f"{stem}-new{number or ''}{dot}{suffix}" for number in range(sys.maxsize))
    new = next(name for name in names if not os.path.lexists(name))
    words, given = ["treebridge"], iter(context.meta.get(WORDS, ()))
    for word in given:
        if word in flags:
            next(given, None)
        is_flag = word.partition("=")[0] in flags or word[:2] in flags
        words += [flags[0], shown(new)] if is_flag else [shown(word)]
    return shlex.join(words)


def _check(context: click.Context) -> None:
    values, inputs = context.params, _named_inputs(context)
    protect_from_stdout(inputs)
    written: dict[str, str] = {}
    for option in context.command.params:
        if option.name not in OUTPUTS or not (path := values[option.name]):
            continue
        flag, own = option.opts[0], identity(path)
        if own or not os.path.exists(path):
            other = written.setdefault(os.path.realpath(path), flag)
            if other != flag:
                raise click.UsageError(f"{flag} would replace the file of {other}; name another")
        read = [name for name in inputs if own and own in identities(_files_of(name, values))]
        if read and not (flag == "-o" and len(read) == 1 and _edits_in_place(context, path)):
            within = f", in the folder {shown(read[0])}" if os.path.isdir(read[0]) else ""
            raise TreebridgeError(
                f"{flag} would replace an input, {shown(path)}{within}; write to another file:\n  "
                + _safe_command(context, option.opts, Path(path), read[0])
            )


@functools.cache
def guarded(command: click.Command) -> click.Command:
    """The command, or each command of a group, refusing to write over what it reads."""
    if isinstance(command, click.Group):
        for each in command.commands.values():
            guarded(each)
    elif run := command.callback:

        def checked(**values: Any) -> Any:
            _check(click.get_current_context())
            return run(**values)

        command.callback = checked
    return command


def protect_from_stdout(names: Iterable[StrPath | None]) -> None:
    """Refuse what `>> input` asks for: the command would feed on its own output."""
    if written := identity(sys.stdout):
        for name in filter(None, names):
            if identity(sys.stdin if name == "-" else name) == written:
                raise click.UsageError(
                    f"the output is redirected to an input, {shown(name)}; redirect it to another "
                    "file"
                )
