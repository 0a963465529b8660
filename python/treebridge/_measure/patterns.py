"""Files of named patterns: the one that defines Lu's counts, and a user's own."""

from __future__ import annotations

import re
from pathlib import Path

from .. import _core
from .._stages.patterns import compiled_pattern
from .._system.files import StrPath, read_text, shown

BUILT_IN = Path(__file__).with_name("lu2010.patterns")

#: A name and its pattern. Without the space, `NP=x < PP` could be a pattern that has no name.
_ENTRY = re.compile(
    r"(?P<name>&?\w[\w ./+%-]*?) *(?:\t+(?:[:=]\s)?|:|=\s|(?<= )=)\s*(?P<pattern>.*)"
)
#: The same with only a space between them, where the name is one word.
_SPACED = re.compile(r"(?P<name>&?\w[\w./+%-]*) +(?P<pattern>.*)")
#: A part's name, or what must be passed over in looking for one.
_PART = re.compile(r'/(?:\\.|[^/\\])*/|"(?:\\.|[^"\\])*"|&\w+')
#: Parts made of parts could grow without bound.
_MAX_LENGTH = 100_000


def _entries(text: str) -> list[tuple[int, str]]:
    """Each with its first line's number. A line that is indented further goes on with the last."""
    entries: list[tuple[int, str]] = []
    margin = 0
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        content, indent = line.strip().replace("\xa0", " "), len(line) - len(line.lstrip())
        if not content or content.startswith(("#", "%")):
            continue
        if entries and indent > margin:
            entries[-1] = entries[-1][0], f"{entries[-1][1]} {content}"
        else:
            entries.append((number, content))
            margin = indent
    return entries


def _named(entry: str, known: dict[str, str]) -> tuple[str, str]:
    """The name, and the pattern with its parts spelled out."""

    def spelled(found: re.Match[str]) -> str:
        if found[0].startswith("&") and found[0] not in known:
            raise _core.TreebridgeError(f"{found[0]} is not defined; define it on an earlier line")
        return known[found[0]] if found[0].startswith("&") else found[0]

    found = _ENTRY.fullmatch(entry) or _SPACED.fullmatch(entry)
    if not found or (found.re is _SPACED and found["pattern"].startswith(tuple("<>$.,?&|["))):
        raise _core.TreebridgeError('expected a name and a pattern, as in "passive = VP < VBN"')
    name, pattern = found["name"], found["pattern"]
    if name in known:
        raise _core.TreebridgeError(f"{name} is named twice; rename one, or join them with |")
    if sum(len(spelled(part)) for part in _PART.finditer(pattern)) > _MAX_LENGTH:
        raise _core.TreebridgeError(f"{name} has over {_MAX_LENGTH} characters; split it up")
    pattern = _PART.sub(spelled, pattern)
    if not name.startswith("&"):
        compiled_pattern(pattern)
    return name, pattern


def read_patterns(path: StrPath) -> tuple[dict[str, str], list[str]]:
    """Each pattern by its name, and warnings about the file's encoding."""
    text, notes = read_text(path)
    known: dict[str, str] = {}
    for number, entry in _entries(text):
        try:
            name, known[name] = _named(entry, known)
        except _core.TreebridgeError as error:
            raise _core.TreebridgeError(f"{shown(path)}:{number}: {error}") from None
    patterns = {name: pattern for name, pattern in known.items() if not name.startswith("&")}
    if not patterns:
        raise _core.TreebridgeError(
            f'{shown(path)}: there is no pattern; write lines such as "passive = VP < VBN"'
        )
    return patterns, notes
