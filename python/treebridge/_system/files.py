"""Finding, reading and safely replacing files."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, cast

from .. import _core
from .arguments import checked_path

StrPath = str | os.PathLike[str]

#: The bundled models.
MODELS = Path(__file__).parents[1] / "models"


def shown(path: StrPath) -> str:
    """The path as text that can be encoded, whatever bytes its name has."""
    return os.fsencode(path).decode(errors="replace")


@contextmanager
def explained(path: StrPath, action: str) -> Iterator[None]:
    """Turn the system's error about a file into ours."""
    checked_path(path)
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        cure = "; check the path" if isinstance(error, FileNotFoundError) else ""
        cause = f"{shown(path)}: cannot {action} it: {error.strerror or error}{cure}"
        raise _core.TreebridgeError(cause) from error


def read_bytes(path: StrPath) -> bytes:
    with explained(path, "read"):
        return Path(path).read_bytes()


def read_text(path: StrPath, encoding: str | None = None) -> tuple[str, list[str]]:
    """A small file's text, in any encoding that we read, and warnings about that."""
    return _core.decode(read_bytes(path), shown(path), encoding)


def version_of(path: StrPath) -> tuple[str, int, int] | None:
    """What tells one content of a file from another, to key a cache. None if there is no file."""
    if not os.path.exists(path):
        return None
    status = os.stat(path)
    return os.path.abspath(path), status.st_mtime_ns, status.st_size


def require_file(path: StrPath, what: str, names: Sequence[str]) -> None:
    """For an argument that may be a file's path, and is none of the built-in `names`."""
    checked_path(path)
    if not os.path.exists(path):
        raise _core.ModelError(
            f"there is no {what} {shown(path)!r}; give {', '.join(names)} or a file's path"
        )


def files_in(path: StrPath) -> list[Path]:
    """The file, or all files below the folder in order of name. Hidden ones are left out."""
    if not os.path.isdir(path):
        return [Path(path)]

    def fail(error: OSError) -> None:
        with explained(error.filename, "list"):
            raise error

    found, pending = [], [os.fspath(path)]
    seen: set[str] = set()
    # Linked folders come last, so that a folder with two names is read once, under its own.
    while pending:
        for folder, folders, names in os.walk(pending.pop(0), onerror=fail):
            own = os.path.realpath(folder)
            is_above = Path(os.path.realpath(path)).is_relative_to(own) and bool(seen)
            if own in seen or is_above:
                folders.clear()
                continue
            seen.add(own)
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            pending += filter(os.path.islink, (os.path.join(folder, name) for name in folders))
            found += [Path(folder, name) for name in names if not name.startswith(".")]
    return sorted(found)


@contextmanager
def replacing(path: StrPath, *, checked: bool = False) -> Iterator[IO[bytes]]:
    """Write a file whole or not at all, packed if its name ends in `.gz`.

    It is written beside its place and renamed, so an interrupt or a full disk leaves what was
    there before. A new file that will be `checked` before it is trusted need not reach the disk
    first, which is most of a small file's cost.
    """
    with explained(path, "write"), _replacing(os.fspath(path), checked) as file:
        if os.fspath(path).endswith(".gz"):
            import gzip

            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                yield cast("IO[bytes]", packed)
        else:
            yield file


#: How much of a file's name its partial file repeats, so that the whole is not too long.
_NAME_KEPT = 200


def remove_partials(folder: Path, stems: Iterable[str]) -> None:
    """Remove what killed runs left of their attempts to write these files, with any suffix."""
    ours = {stem[:_NAME_KEPT] for stem in stems}
    for partial in folder.glob(".*.????????.partial"):
        name = partial.name[1:].rsplit(".", 2)[0]
        if name in ours or name.rpartition(".")[0] in ours:
            partial.unlink(missing_ok=True)


@contextmanager
def _replacing(path: str, checked: bool) -> Iterator[IO[bytes]]:
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    is_stream = os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/"))
    if is_stream or (mode is not None and not stat.S_ISREG(mode)):
        with open(path, "ab") as file:
            yield file
        return
    path = os.path.realpath(path) if os.path.islink(path) else path
    folder, name = os.path.split(path)
    temporary = os.path.join(folder, f".{name[:_NAME_KEPT]}.{os.urandom(4).hex()}.partial")
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            yield file
            file.flush()
            if mode is not None or not checked:
                os.fsync(file.fileno())
        os.replace(temporary, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
