"""Teachers: larger networks that label text for a small one to learn from (Hinton et al. 2015).

A neural parser can teach. A network that only teaches is stored with its weights unquantised, in
torch's format, and cannot parse.
"""

from __future__ import annotations

import hashlib
import io
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ... import _core
from ..._system.files import read_bytes, shown
from . import devices, export, pretrained
from .corpus import Batch, Corpus, Numbers, Spelling, batches, starts_of
from .examples import Classes
from .network import SHAPES, Network
from .pretrained import Vocabulary
from .scores import Scores
from .targets import SILENT, Choices, Targets

#: Version 1 had no morphology and no styles, and reads as a teacher that lacks them.
VERSION = 2
#: A network that has learned a treebank by heart is too sure; its scores are divided by this.
TEMPERATURE = 1.3
#: How many classes of each choice are kept.
KEPT = 4
#: A span's labels are taught if it is a phrase with this probability.
LIKELY = 0.02


@dataclass(frozen=True)
class Teacher:
    network: Network
    vocabulary: Vocabulary
    #: Tells its training from any other.
    identity: str

    def with_classes(self, classes: Classes) -> Teacher:
        """It speaks in a student's classes, but of breaks only if it has learned them."""
        own = replace(classes, breaks=classes.breaks and self.network.classes.breaks)
        return replace(self, network=self.network.with_classes(own).eval())

    def to_bytes(self) -> bytes:
        network, file = self.network, io.BytesIO()
        state = {
            "teacher": VERSION,
            "identity": self.identity,
            "encoder": network.words.encoder.config.to_json_string(),
            "vocabulary": vars(self.vocabulary),
            "classes": vars(network.classes),
            "width": network.width,
            "weights": {name: value.half().cpu() for name, value in network.state_dict().items()},
        }
        torch.save(state, file)
        return file.getvalue()

    @classmethod
    def load(cls, path: Path, device: torch.device) -> Teacher:
        content = read_bytes(path)
        with suppress(_core.ModelError):
            parser = export.loaded(content, shown(path))
            return cls(parser.network, parser.vocabulary, hashlib.sha256(content).hexdigest())
        try:
            state = torch.load(io.BytesIO(content), weights_only=True)
            if (version := state["teacher"]) <= VERSION:
                with device:
                    encoder = pretrained.untrained(state["encoder"], device)
                    styles = len(state["weights"]["words.shape.weight"]) // SHAPES
                    network = Network(encoder, Classes(**state["classes"]), state["width"], styles)
                network.load_state_dict(state["weights"])
                return cls(network.eval(), Vocabulary(**state["vocabulary"]), state["identity"])
            cause = f"this teacher has format version {version}; upgrade treebridge"
        except Exception:  # torch has no one class for a file that is not its own.
            cause = (
                "this is no teacher and no neural parser, or it is damaged; give a file that "
                "`train parser` wrote for the kind neural"
            )
        raise _core.ModelError(f"{shown(path)}: {cause}")


def _mean(scores: Iterable[Tensor]) -> Tensor:
    """The teachers' mean probabilities. A single score for each item is its log odds."""
    cooled = torch.stack(list(scores)) / TEMPERATURE
    return (cooled.sigmoid() if cooled.dim() == 2 else cooled.softmax(-1)).mean(0)


def _likeliest(probabilities: Tensor, weights: Tensor) -> Choices:
    best, classes = probabilities.topk(min(KEPT, probabilities.shape[1]))
    padding = (0, KEPT - best.shape[1])
    best = best * (weights / best.sum(-1))[:, None]
    return Choices(functional.pad(classes, padding).int(), functional.pad(best, padding).half())


@torch.no_grad()
def label(
    targets: Targets,
    teachers: Sequence[tuple[Network, Spelling]],
    corpus: Corpus,
    numbers: Numbers,
    pieces: int,
) -> None:
    """Puts what the teachers, together, say of these examples in place of their targets."""
    device, heads, relations = corpus.device, targets.heads, targets.relations
    breaks, spans = targets.breaks, targets.spans
    phrase_starts, phrase_counts = targets.phrase_starts, targets.phrase_counts
    phrases, chains, total = [targets.phrases], [targets.chains], len(targets.phrases)
    for own in batches(numbers, teachers[0][1].lengths, pieces, np.random.default_rng(0)):
        batch = Batch(corpus, own)
        places, at = batch.rows.places, batch.row_indices
        is_word = (places > 0) & (places <= batch.rows.each(batch.sizes))
        in_passage = batch.rows.each(corpus.is_passage[own].astype(np.int64)) > 0
        weights = (is_word & ~in_passage).float()
        with devices.arithmetic(device):
            every = [Scores(network, batch, spelt.inputs(batch)) for network, spelt in teachers]
            for name, choices in targets.words.items():
                mean = _mean(s.words[name] for s in every)
                choices.classes[at], choices.weights[at] = _likeliest(mean, weights)
            attached = _likeliest(_mean(s.heads() for s in every), weights)
            named = _mean(s.relations(attached.classes[:, 0].long()) for s in every)
            # A sentence too short to fill the list gets the root in place of a word beyond it.
            heads.classes[at] = attached.classes * (attached.weights > 0)
            heads.weights[at] = attached.weights
            relations.classes[at], relations.weights[at] = _likeliest(named, weights)
            if odds := [s.breaks for s in every if s.breaks is not None]:
                judged = is_word & in_passage & (places > 1)
                breaks[at] = torch.where(judged, _mean(odds), SILENT).half()
            shares = _mean(s.spans() for s in every)
            spans[batch.span_indices] = shares.half()
            likely = (shares > LIKELY).nonzero().squeeze(-1)
            chains.append(_likeliest(_mean(s.chains(likely) for s in every), shares[likely]))
        phrases.append(batch.spans.places[likely].int())
        counts = np.bincount(batch.spans.owners[likely].cpu().numpy(), minlength=len(own))
        phrase_starts[own], phrase_counts[own] = total + starts_of(counts), counts
        total += len(likely)
    targets.phrases = torch.cat(phrases)
    targets.chains = Choices(*map(torch.cat, zip(*chains, strict=True)))
