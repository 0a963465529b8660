"""Checks what callers pass, so that a mistake is named before it reaches the core."""

from __future__ import annotations

import functools
import os
import sys
import types
import typing
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar, cast

from .. import _core

Public = TypeVar("Public", bound=Callable[..., Any])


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


def checking(public: Public) -> Public:
    """Makes a function, or a class's public methods, raise our error for a wrong argument.

    Arguments are held against their annotations only once a call has failed, so a right call costs
    next to nothing. An error that no argument explains is left as it is.
    """
    if isinstance(public, type):
        for name, member in list(vars(public).items()):
            if name.startswith("_") and name not in ("__new__", "__init__"):
                continue
            if isinstance(member, staticmethod | classmethod):
                setattr(public, name, type(member)(checking(member.__func__)))
            elif isinstance(member, types.FunctionType) and _takes_arguments(member):
                setattr(public, name, checking(member))
        return cast("Public", public)

    @functools.wraps(public)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return public(*arguments, **keywords)
        except (TypeError, ValueError, AttributeError, OverflowError):
            _blame(public, arguments, keywords)
            raise

    return cast("Public", call)


def _takes_arguments(method: types.FunctionType) -> bool:
    return method.__code__.co_argcount + method.__code__.co_kwonlyargcount > 1


def _blame(function: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
    import inspect

    signature = inspect.signature(function)
    try:
        given = signature.bind(*arguments, **keywords).arguments
    except TypeError:  # Python's own message names a missing or unknown argument.
        return
    for name, value in given.items():
        parameter = signature.parameters[name]
        if parameter.annotation is parameter.empty or parameter.kind is parameter.VAR_POSITIONAL:
            continue
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(item, str):
                checked_text(item)
        if not _fits(value, eval(parameter.annotation, function.__globals__)):
            wanted = parameter.annotation.replace("StrPath", "str | Path")
            raise _core.TreebridgeError(f"{name} cannot be {value!r:.60}; give {wanted}") from None


def _fits(value: object, wanted: Any) -> bool:
    origin, parts = typing.get_origin(wanted) or wanted, typing.get_args(wanted)
    if origin in (typing.Union, types.UnionType):
        return any(_fits(value, part) for part in parts)
    if origin is typing.Literal:
        return value in parts
    if origin is typing.IO:
        return hasattr(value, "read") or hasattr(value, "write")
    if origin is int:
        return isinstance(value, int) and 0 <= value <= sys.maxsize
    if origin in (Iterable, Sequence) and isinstance(value, list | tuple | bytes):
        return all(_fits(item, parts[0]) for item in value)
    return origin is Any or isinstance(value, origin)
