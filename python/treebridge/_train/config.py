"""What a training is told besides its files. Each field is an option of `train parser`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from .. import _core
from .._grammar.annotation import BEST, Annotation
from .._system.files import StrPath

Kind = Literal["pcfg", "lexicalized", "latent", "neural"]
KINDS: tuple[Kind, ...] = ("pcfg", "lexicalized", "latent", "neural")

#: The usual size of a span's vector.
WIDTH = 256


def _for(
    kinds: str, default: Any = None, least: float | None = None, with_base: bool = True
) -> Any:
    """A field that only these kinds take."""
    return field(
        default=default, metadata={"kinds": kinds.split(), "least": least, "base": with_base}
    )


@dataclass(frozen=True, kw_only=True)
class TrainingConfig:
    """The settings of `train`. The manual's guide to training explains them.

    A setting that is `None` is chosen from the data.
    """

    #: By default `neural` for CoNLL-U alone or with a base, and else `pcfg`.
    kind: Kind | None = None
    language: str | None = None
    seed: int = 1
    threads: int | None = None
    #: Labels that are learned as others.
    rename: Mapping[str, str] = field(default_factory=dict)
    #: Words that are written joined to the one before, if the treebank does not show it.
    enclitics: Sequence[str] = ()

    vertical: int = _for("pcfg", BEST.vertical, 1)
    horizontal: int | None = _for("pcfg", BEST.horizontal, 0)
    forward: int = _for("pcfg", BEST.forward, 0)
    min_count: int = _for("pcfg", BEST.min_count, 1)
    order: str = _for("pcfg", BEST.order)
    marks: tuple[str, ...] = _for("pcfg", BEST.marks)
    head_rules: StrPath = _for("pcfg lexicalized latent", BEST.head_rules)
    cycles: int = _for("latent", 4, 1)
    grammars: int = _for("latent", 3, 1)

    #: A BERT-style encoder on Hugging Face or on disk, and how many of its lowest layers are kept.
    #: It may also be the file of a neural parser, whose whole network is then the start.
    encoder: StrPath | None = _for("neural", with_base=False)
    layers: int | None = _for("neural", least=1, with_base=False)
    #: The size of a span's vector, and how many word pieces are kept.
    width: int = _for("neural", WIDTH, 8, with_base=False)
    vocabulary: int | None = _for("neural", least=1, with_base=False)
    epochs: int | None = _for("neural", least=1)
    learning_rate: float | None = _for("neural", least=0)
    dropout: float | None = _for("neural", least=0)
    batch_pieces: int | None = _for("neural", least=1)
    device: str = _for("neural", "auto")
    #: The share of the encoder that is removed after `epochs`, and the epochs that follow.
    prune: float = _for("neural", 0.0, 0, with_base=False)
    pruned_epochs: int | None = _for("neural", least=1, with_base=False)
    #: The most words that one file gives to an epoch, so that a large one drowns no other.
    words_per_file: int | None = _for("neural", least=1)
    #: The files that do not mark `NML`, and those whose conventions the model is not to follow.
    flat_noun_phrases: Sequence[StrPath] = _for("neural", ())
    own_style: Sequence[StrPath] = _for("neural", (), with_base=False)
    #: Whether it learns where sentences start. By default it does from CoNLL-U alone.
    learn_breaks: bool | None = _for("neural", with_base=False)
    #: A file of further lemmas.
    lexicon: StrPath | None = _for("neural")
    #: How many of the best trees the arcs choose among.
    rerank: int | None = _for("neural", least=1)
    as_teacher: bool = _for("neural", False, with_base=False)
    teacher: Sequence[StrPath] = _for("neural", (), with_base=False)
    raw_text: Sequence[StrPath] = _for("neural", ())

    @property
    def annotation(self) -> Annotation:
        return Annotation(**{name: getattr(self, name) for name in Annotation._fields})

    @property
    def is_continued(self) -> bool:
        return self.encoder is not None and os.path.isfile(self.encoder)

    def check(self, kind: str, has_base: bool) -> None:
        """Fails if a setting is out of range, or cannot work in this training."""
        if kind not in KINDS:
            raise _core.TreebridgeError(f"there is no `kind` {kind!r}; use {', '.join(KINDS)}")
        for own in fields(self):
            value, about = getattr(self, own.name), own.metadata
            if not about or value == own.default or value == []:
                continue
            if kind not in about["kinds"]:
                kinds = " or ".join(f'`kind="{name}"`' for name in about["kinds"])
                raise _core.TreebridgeError(f"`{own.name}` needs {kinds}")
            if has_base and not about["base"]:
                raise _core.TreebridgeError(f"`base` settles `{own.name}`; leave that out")
            if about["least"] is not None and value is not None and value < about["least"]:
                raise _core.TreebridgeError(
                    f"`{own.name}` is {value}; give {about['least']} or more"
                )
        refusals = {
            '`base` needs `kind="neural"`': has_base and kind != "neural",
            "`raw_text` needs a `teacher` to label it": self.raw_text
            and not (self.teacher or has_base),
            "a teacher keeps its whole vocabulary; leave out `vocabulary`": self.vocabulary
            and self.as_teacher,
            "a parser's file settles `layers`, `width`, `vocabulary` and `own_style`; leave them "
            "out": self.is_continued
            and (self.layers or self.width != WIDTH or self.vocabulary or self.own_style),
            "`pruned_epochs` needs `prune`": self.pruned_epochs and not self.prune,
        }
        for message, applies in refusals.items():
            if applies:
                raise _core.TreebridgeError(message)
