"""Checks what callers pass, so that a mistake is named before it reaches the core."""

from __future__ import annotations

import os

from .. import _core


def checked_text(text: str) -> str:
    """The text, if it is text that UTF-8 can hold."""
    if not isinstance(text, str):
        raise _core.FormatError(f"expected a string, not {type(text).__name__}")
    try:
        text.isascii() or text.encode()
    except UnicodeEncodeError as error:
        raise _core.FormatError(
            f"character {error.start} is a lone surrogate; decode the text with its real encoding"
        ) from None
    return text


def checked_path(path: object) -> None:
    """The system would take a number for an open file."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise _core.TreebridgeError(f"expected a name or a path, not {type(path).__name__}")
    try:
        usable = b"\0" not in os.fsencode(path)
    except UnicodeEncodeError:
        usable = False
    if not usable:
        raise _core.TreebridgeError(f"no file can be called {path!r}")
