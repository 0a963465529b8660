"""Which files of a folder are read as input."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from mmap import ACCESS_READ, mmap
from pathlib import Path
from urllib.parse import unquote

from .. import _core
from .._system.files import StrPath, files_in, shown
from .formats import REGISTRY, names_treebank
from .pipeline import Reading

#: What a treebank is published with: by name without the suffix, by suffix, and by whole name.
_DOCUMENTS = "authors changelog changes citation contributing copying licence license notice readme"
_DOCUMENT_SUFFIXES = (".bib", ".log", ".md", ".pdf", ".rst")
_DOCUMENT_NAMES = ("stats.xml",)
#: How many of the skipped files a note names.
_NAMED = 5
_PART = re.compile(rb"""<subcorpus[^<>]*\sexternal\s*=\s*["'](?:file:)?([^"']+)""")


def _is_documentation(path: Path) -> bool:
    name = path.name.lower()
    return not (names_treebank(path) or path.suffix in (".json", ".jsonl")) and (
        name.partition(".")[0] in _DOCUMENTS.split()
        or name.endswith(_DOCUMENT_SUFFIXES)
        or name in _DOCUMENT_NAMES
    )


def _may_be_treebank(path: Path) -> bool:
    """Whether the file holds trees or arcs, by its name or else by its first bytes."""
    if names_treebank(path):
        return True
    try:
        with path.open("rb") as file:
            reading = Reading(expect_text=True, prefer_trees=True)
            found = _core.Reader(file.read, shown(path), reading, 0, None).format
        return REGISTRY[found].holds != "text"
    except (OSError, _core.TreebridgeError):
        return False


def included_in(paths: Sequence[Path]) -> set[Path]:
    """Those of the files that a TIGER-XML corpus among them includes, and so reads itself."""
    suffixes = REGISTRY["tigerxml"].suffixes
    corpora = [path for path in paths if path.suffix in suffixes and path.is_file()]
    parts = set()
    for path in corpora if len(corpora) > 1 else ():
        with suppress(OSError, ValueError), path.open("rb") as file:
            for name in _PART.findall(mmap(file.fileno(), 0, access=ACCESS_READ)):
                parts.add(os.path.realpath(path.parent / unquote(name)))
    found = {path for path in corpora if parts and os.path.realpath(path) in parts}
    return found if len(found) < len(corpora) else set()


def _matches(path: Path, globs: Sequence[str]) -> bool:
    """Whether a glob matches the path, a folder on it, or the end of either."""
    parts = path.parts
    stretches = {"/".join(parts[i:j]) for j in range(1, len(parts) + 1) for i in range(j)}
    plain = (glob.removeprefix("./").rstrip("/") for glob in globs)
    # `**/` also stands for no folder at all.
    spellings = {own for glob in plain for own in (glob, glob.replace("**/", ""))}
    return any(fnmatch(stretch, glob) for glob in spellings for stretch in stretches)


def inputs_in(
    folder: StrPath,
    expect_text: bool,
    note: Callable[[str], None],
    include: Sequence[str] = (),
    exclude: Sequence[str] = (),
) -> list[Path]:
    """The files below the folder, without pipes, devices and a treebank's documentation.

    Where text is expected, a README is text like any other, unless the folder has treebank files.
    One note names all that is left out unasked. What `include` matches is never documentation.
    """
    found = files_in(folder)
    every = [
        path
        for path in found
        if (not include or _matches(path.relative_to(folder), include))
        and not _matches(path.relative_to(folder), exclude)
    ]
    if found and not every:
        raise _core.TreebridgeError(
            f"{shown(folder)}: --include and --exclude leave none of this folder's files; give a "
            "pattern such as '*.txt'"
        )
    # A broken link is kept, so that it is reported.
    kept = [path for path in every if path.is_file() or not path.exists()]
    data = [] if include else [path for path in kept if not _is_documentation(path)]
    if 0 < len(data) < len(kept) and (
        not expect_text or any(map(names_treebank, data)) or _may_be_treebank(data[0])
    ):
        kept = data
    if skipped := sorted(set(every).difference(kept)):
        names = ", ".join(shown(path.relative_to(folder)) for path in skipped[:_NAMED])
        more = f" and {len(skipped) - _NAMED} more" if len(skipped) > _NAMED else ""
        note(
            f"{shown(folder)}: skipped {names}{more}, as documentation or no regular file; name a "
            "file itself to read it"
        )
    return kept
