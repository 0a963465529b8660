"""What is known about a sentence besides its tree."""

from __future__ import annotations

from dataclasses import dataclass, field

from .. import _core


@dataclass(frozen=True, kw_only=True)
class Meta:
    """Travels with a tree as `.meta`, and is no part of its equality."""

    #: The file and line that the sentence was read from.
    source: str | None = None
    line: int | None = None
    #: Its `sent_id`, or else its number in the input.
    id: str | None = None
    document: str | None = None
    #: What else its input says of it: a table's other columns, or its `# key = value` comments.
    fields: dict[str, str] = field(default_factory=dict, hash=False)
    #: A code such as `en`, or `und` for a language that is only known not to be English.
    language: str | None = None
    #: `ok`, `fallback` (a model joined fragments), `noparse` or `error`.
    status: str = "ok"
    #: Why the status is `noparse` or `error`.
    reason: str | None = None
    #: The natural logarithm of the parse's probability.
    logprob: float | None = None
    #: How many crossing arcs or discontinuous phrases were lifted to make the tree.
    lifted: int = 0
    #: What else happened on the way, such as that an edit overruled a lossless annotation.
    notes: tuple[str, ...] = ()


def meta_of(record: _core.Record) -> Meta:
    fields = record.meta()
    return Meta(**{**fields, "notes": (*fields["notes"], *record.remarks)})


Meta.__module__ = "treebridge"
