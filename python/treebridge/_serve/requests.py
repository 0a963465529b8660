"""What a request may ask for, and the limits that it is held to."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import NamedTuple

from .. import _core
from .._stages import models
from .._system.arguments import checked_text


class Limits(NamedTuple):
    """Each holds for one request."""

    bytes: int = 100_000
    words: int = 100
    seconds: float = 10
    megabytes: int = 500


class Refusal(Exception):
    """An HTTP status, and what to tell the user."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(status, message)
        self.status, self.message = status, message


@dataclass(frozen=True)
class AnalysisRequest:
    """A request's fields, which the manual explains."""

    text: str = ""
    grammar: str = ""
    model: str = models.DEFAULT
    scheme: str = "ud"
    show: str = "both"
    traces: bool = False
    enhanced: bool = False
    heads: bool = False
    triangles: str = ""
    sentence: int = 1
    reading: int = 1
    beside: bool = False
    compare: bool = False
    format: str = "svg"


MEDIA_TYPES = {
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
    "tex": "application/x-tex",
}
_KINDS: dict[type, str] = {str: "a string", bool: "true or false", int: "a whole number from 1"}


def choices() -> dict[str, list[str]]:
    """Elsewhere a model or a scheme may be a file's path. Here it must be one of these names."""
    return {
        "model": models.names("parser"),
        "scheme": [*models.names("converter"), "heads"],
        "show": ["both", "tree", "arcs"],
        "format": list(MEDIA_TYPES),
    }


def checked_request(given: object, allowed: dict[str, list[str]]) -> AnalysisRequest:
    if not isinstance(given, dict):
        raise Refusal(400, 'send a JSON object, such as {"text": "Dogs bark."}')
    kinds: dict[str, type] = {field.name: type(field.default) for field in fields(AnalysisRequest)}
    for name, value in given.items():
        if name not in kinds:
            raise Refusal(400, f"there is no field {name!r:.40}; use {', '.join(kinds)}")
        if type(value) is not kinds[name] or (type(value) is int and value < 1):
            raise Refusal(400, f"{name} must be {_KINDS[kinds[name]]}")
        if name in allowed and value not in allowed[name]:
            known = ", ".join(allowed[name])
            raise Refusal(400, f"there is no {name} {value!r:.40}; use one of {known}")
        try:
            if isinstance(value, str):
                checked_text(value)
        except _core.FormatError as error:
            raise Refusal(400, f"{name}: {error}") from None
    request = AnalysisRequest(**given)
    if request.enhanced and request.scheme != "ud":
        raise Refusal(400, "only the scheme ud has an enhanced graph")
    if request.compare and (request.grammar or request.beside):
        raise Refusal(400, "compare goes with neither grammar nor beside")
    return request
