"""Keeps a command from writing over what it reads."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any

import click

from .._system.files import StrPath, files_in, shown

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
    """Those of the files, of the files in the folders, and of stdin for `-`."""
    files: list[StrPath | IO[Any]] = []
    for name in expanded(filter(None, names)):
        files += [sys.stdin] if name == "-" else files_in(name)
    return set(filter(None, map(identity, files)))


def protect(names: Iterable[StrPath | None], output: Path | None, flag: str = "-o") -> None:
    """Refuse an output that is one of the inputs. Names that are no file do no harm."""
    names = list(names)
    if output and identity(output) and identity(output) in identities(names):
        raise click.UsageError(f"{flag} would replace an input, {shown(output)}; name another file")
    protect_from_stdout(names)


def protect_from_stdout(names: Iterable[StrPath | None]) -> None:
    """Refuse what `>> input` asks for: the command would feed on its own output."""
    if written := identity(sys.stdout):
        for name in filter(None, names):
            if identity(sys.stdin if name == "-" else name) == written:
                raise click.UsageError(
                    f"the output is redirected to an input, {shown(name)}; redirect it to another "
                    "file"
                )
