"""Which files of a folder are read as input."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fnmatch import fnmatch
from pathlib import Path

from .. import _core
from .._system.files import StrPath, files_in, shown
from .formats import names_treebank

#: What a treebank is published with: by name without the suffix, by suffix, and by whole name.
_DOCUMENTS = "authors changelog changes citation contributing copying licence license notice readme"
_DOCUMENT_SUFFIXES = (".bib", ".log", ".md", ".pdf", ".rst")
_DOCUMENT_NAMES = ("stats.xml",)
#: How many of the skipped files a note names.
_NAMED = 5


def _is_documentation(path: Path) -> bool:
    name = path.name.lower()
    return not (names_treebank(path) or path.suffix in (".json", ".jsonl")) and (
        name.partition(".")[0] in _DOCUMENTS.split()
        or name.endswith(_DOCUMENT_SUFFIXES)
        or name in _DOCUMENT_NAMES
    )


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
    if not include and (not expect_text or any(map(names_treebank, kept))):
        kept = [path for path in kept if not _is_documentation(path)] or kept
    if skipped := sorted(set(every).difference(kept)):
        names = ", ".join(shown(path.relative_to(folder)) for path in skipped[:_NAMED])
        more = f" and {len(skipped) - _NAMED} more" if len(skipped) > _NAMED else ""
        note(
            f"{shown(folder)}: skipped {names}{more}, as documentation or no regular file; name a "
            "file itself to read it"
        )
    return kept
