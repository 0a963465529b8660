"""Which files of a folder are read as input."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from .._system.files import StrPath, files_in, shown
from .formats import format_of_name

#: What a treebank is published with: by name without the suffix, by suffix, and by whole name.
_DOCUMENTS = "authors changelog changes citation contributing copying licence license notice readme"
_DOCUMENT_SUFFIXES = (".bib", ".log", ".md", ".pdf", ".rst")
_DOCUMENT_NAMES = ("stats.xml",)
#: How many of the skipped files a note names.
_NAMED = 5


def _is_documentation(path: Path) -> bool:
    name = path.name.lower()
    return not format_of_name(path) and (
        name.partition(".")[0] in _DOCUMENTS.split()
        or name.endswith(_DOCUMENT_SUFFIXES)
        or name in _DOCUMENT_NAMES
    )


def inputs_in(folder: StrPath, expect_text: bool, note: Callable[[str], None]) -> list[Path]:
    """The files below the folder, without pipes, devices and a treebank's documentation.

    Where text is expected, a README is text like any other, unless the folder has treebank files.
    One note names all that is left out.
    """
    every = files_in(folder)
    # A broken link is kept, so that it is reported.
    kept = [path for path in every if path.is_file() or not path.exists()]
    if not expect_text or any(format_of_name(path) not in (None, "json") for path in kept):
        kept = [path for path in kept if not _is_documentation(path)] or kept
    if skipped := sorted(set(every).difference(kept)):
        names = ", ".join(shown(path.relative_to(folder)) for path in skipped[:_NAMED])
        more = f" and {len(skipped) - _NAMED} more" if len(skipped) > _NAMED else ""
        note(
            f"{shown(folder)}: skipped {names}{more}, as documentation or no regular file; name a "
            "file itself to read it"
        )
    return kept
