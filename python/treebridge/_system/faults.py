"""A fault as a value, which each interface words for its own users.

The core and the library write a fault as `place: cause; cure`, with a user's text in quotation
marks and a setting between backticks, as `max_words` or `kind="pcfg"`. That is also the library's
wording. The command line names a flag for each setting, and the web page, whose user can set
nothing, leaves out the cures that need one.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

_PLACE = re.compile(r'(?:[^"\n]*?:|line )\d+: ')
_PART = re.compile(
    r"""(?P<quotation>(?<!\S)(?:".+?"|'.+?')(?!\w))"""
    r"""|(?P<setting>`(?P<name>[a-z_]+)(?:="?(?P<value>[\w-]+)"?)?`)"""
    r"|(?P<variable> \(TREEBRIDGE_\w+\))|(?P<number>(?<![\w-])\d+)|(?P<cure>; |, or )"
    r"|(?P<words>\w+|.)",
    re.DOTALL,
)


class Part(NamedTuple):
    #: `words`, `number`, `quotation`, `setting`, an environment's `variable`, or a `cure`'s start.
    kind: str
    text: str
    #: A setting's name, and the value that it should have.
    name: str | None
    value: str | None


class Fault(NamedTuple):
    #: Such as `news.mrg:212: `, or nothing.
    place: str
    cause: tuple[Part, ...]
    cures: tuple[tuple[Part, ...], ...]

    @classmethod
    def of(cls, message: str) -> Fault:
        place = found[0] if (found := _PLACE.match(message)) else ""
        clauses: list[list[Part]] = [[]]
        for part in _PART.finditer(message, len(place)):
            if part["cure"]:
                clauses.append([])
            clauses[-1].append(Part(part.lastgroup or "", part[0], part["name"], part["value"]))
        cause, *cures = map(tuple, clauses)
        return cls(place, cause, tuple(cures))

    def worded(self, word: Callable[[Part], str]) -> str:
        return self.place + "".join(word(p) for parts in (self.cause, *self.cures) for p in parts)

    @property
    def kind(self) -> str:
        """What faults of one kind share: no place, numbers or quotations of whole words."""

        def general(part: Part) -> str:
            if part.kind == "quotation" and len(part.text) > 3:
                return '"..."'
            return "N" if part.kind == "number" else part.text

        return self._replace(place="").worded(general)

    def without_settings(self) -> str:
        cures = tuple(cure for cure in self.cures if not any(part.name for part in cure))
        return self._replace(cures=cures).worded(lambda p: "" if p.kind == "variable" else p.text)
