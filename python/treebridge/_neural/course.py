"""One training, from examples and options to a trained network."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from .. import _core
from . import devices, pretrained, pruning, teachers, training
from .corpus import Corpus, Spelling
from .dropout import set_dropout
from .examples import Classes, Example, passages
from .network import Network
from .objective import Objective
from .pretrained import Vocabulary
from .schedule import Schedule, Source
from .targets import Targets
from .teachers import Teacher

#: Longer sentences are left out of training, as their spans grow with the square.
MAX_PIECES = 160
#: A treebank's passages hold this many times its words, cut in different ways.
TREEBANK_PASSAGES = 1.0
#: An epoch sees this many words of passages for each word of the treebank's sentences.
PASSAGE_SHARE = 0.14
#: The same for raw text, whose sentences a program split and which so has few hard breaks.
TEXT_PASSAGES = 0.04
#: How many times an epoch sees a treebank's sentences, when teachers label raw text too.
TREEBANK_SHARE = 1.5
#: With so much text to learn from, a student needs little dropout.
STUDENT_DROPOUT = 0.05


@dataclass(frozen=True)
class Course:
    encoder: str
    layers: int | None
    #: Of a span's vector.
    width: int
    dropout: float | None
    #: The most words that one treebank gives to an epoch, so that a large one drowns no other.
    words_per_file: int | None
    learn_breaks: bool
    schedule: Schedule


class Material(NamedTuple):
    """The examples of each file."""

    treebanks: list[list[Example]]
    texts: list[list[Example]]
    dev: list[Example]


def _parts(course: Course, material: Material) -> list[tuple[list[Example], float]]:
    """Lists of examples, with how many times an epoch sees each."""
    parts = []
    for seed, treebank in enumerate(material.treebanks):
        words = sum(len(example.words) for example in treebank)
        share = min(1.0, (course.words_per_file or words) / max(1, words))
        parts.append((treebank, share * (TREEBANK_SHARE if material.texts else 1.0)))
        if course.learn_breaks:
            own = passages(treebank, TREEBANK_PASSAGES, seed)
            parts.append((own, share * PASSAGE_SHARE / TREEBANK_PASSAGES))
    for seed, text in enumerate(material.texts):
        parts.append((text, 1.0))
        if course.learn_breaks:
            parts.append((passages(text, TEXT_PASSAGES, seed), 1.0))
    return parts


def _classes(examples: Sequence[Example], taught_by: Sequence[Teacher]) -> Classes:
    own = Classes.of(examples)
    if not own.chains:
        raise _core.FormatError("the trees have no phrases to learn; give a treebank in brackets")
    if not taught_by:
        return own
    first, *others = (teacher.network.classes for teacher in taught_by)
    if any(other != first for other in others):
        raise _core.ModelError("the teachers know different labels; train them on the same files")
    if own.breaks and not first.breaks:
        raise _core.ModelError("the teachers learned no breaks; train them with --learn-breaks")
    return Classes(first.tags, first.chains, first.relations, own.breaks)


def _network(course: Course, classes: Classes) -> tuple[Network, Vocabulary]:
    encoder, vocabulary = pretrained.load(course.encoder, course.layers)
    if course.schedule.prune and not pruning.can_prune(encoder):
        raise _core.ModelError("this encoder has no layers that --prune knows; leave that out")
    network = Network(encoder, classes, course.width)
    # A treebank has too few words to move the embeddings of some and leave the rest.
    encoder.get_input_embeddings().weight.requires_grad_(course.schedule.is_taught)
    usual = STUDENT_DROPOUT if course.schedule.is_taught else None
    set_dropout(network, usual if course.dropout is None else course.dropout)
    return network, vocabulary


def measuring(network: Network, vocabulary: Vocabulary, examples: Sequence[Example]) -> Objective:
    corpus = Corpus(examples, network.arc_distance.device)
    targets = Targets.of(examples, corpus, network.classes)
    return Objective(network, corpus, Spelling(corpus, vocabulary), targets)


def train(
    course: Course,
    material: Material,
    teacher_files: Sequence[Path],
    device: torch.device,
    checkpoint: Path,
    report: Callable[[str], None],
) -> Teacher:
    """The result can be stored as a teacher, or exported as a parser."""
    taught_by = [Teacher.load(path, device) for path in teacher_files]
    parts = _parts(course, material)
    examples = [example for part, _ in parts for example in part]
    torch.manual_seed(course.schedule.seed)
    network, vocabulary = _network(course, _classes(examples, taught_by))
    corpus = Corpus(examples, device)
    spelling = Spelling(corpus, vocabulary)
    staff = [(teacher.network, Spelling(corpus, teacher.vocabulary)) for teacher in taught_by]
    limit = min(MAX_PIECES, network.window)
    fits = spelling.lengths <= limit
    for teacher, spelt in staff:
        fits &= spelt.lengths <= teacher.window
    if left_out := int((~fits & ~corpus.is_passage).sum()):
        report(f"note: sentences left out for having over {limit} word pieces: {left_out}")
    if not (fits & ~corpus.is_passage).any():
        raise _core.FormatError("no sentence is short enough to learn from; give shorter ones")
    sources, start = [], 0
    for part, share in parts:
        sources.append(Source(start + np.flatnonzero(fits[start : start + len(part)]), share))
        start += len(part)

    identity = hashlib.sha256(repr((course, corpus.forms)).encode() + corpus.rows.tobytes())
    identity.update(repr([teacher.identity for teacher in taught_by] or examples).encode())
    report(f"training on {devices.described(device)}")
    if staff:
        report(f"labelling {corpus.sizes[fits].sum():,} words")
        pieces = 2 * course.schedule.batch_pieces
        targets = teachers.labelled(staff, corpus, np.flatnonzero(fits), pieces)
        del staff, taught_by, teacher, spelt
    else:
        targets = Targets.of(examples, corpus, network.classes)
    network.to(device)
    training.fit(
        Objective(network, corpus, spelling, targets),
        sources,
        measuring(network, vocabulary, material.dev) if material.dev else None,
        course.schedule,
        training.Checkpoint(checkpoint, identity.hexdigest()),
        report,
    )
    return Teacher(network.cpu(), vocabulary, identity.hexdigest())
