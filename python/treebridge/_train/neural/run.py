"""One training of a neural parser: from a pretrained encoder, or on from a model."""

from __future__ import annotations

import copy
import hashlib
import json
import random
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from ... import _core
from ..._stages import models
from ..._stages.pipeline import thread_count
from ..._system.files import StrPath, read_bytes, shown
from ..config import TrainingConfig
from ..language import is_english
from ..treebanks import Records, Report, Treebanks, read_lexicon, summary
from . import devices, export, pretrained, pruning, sampling, teachers, training
from .corpus import Corpus, Spelling
from .dropout import set_dropout
from .examples import NO_CLASSES, Classes, Example
from .morphology import morphology
from .network import Network
from .objective import Objective
from .pretrained import Vocabulary
from .sampling import Part
from .schedule import Schedule, Source
from .targets import Targets
from .teachers import Teacher
from .vocabulary import trimmed

ENGLISH_ENCODER = "sentence-transformers/all-MiniLM-L12-v2"
MULTILINGUAL_ENCODER = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
EPOCHS, LEARNING_RATE, BATCH_PIECES, RERANK = 9, 3e-4, 800, 6
#: Longer sentences are left out of training, as their spans grow with the square.
MAX_PIECES = 160
#: With so much text to learn from, a student needs little dropout.
STUDENT_DROPOUT = 0.05

#: Fine-tuning holds out this share of the sentences, and at most so many.
HELD_OUT, MOST_HELD_OUT = 0.1, 200
#: It sees about so many words, in a number of epochs that is within these bounds.
TUNING_WORDS, TUNING_EPOCHS = 100_000, (3, 20)
TUNING_RATE = 1e-4


def _fit(
    network: Network,
    vocabulary: Vocabulary,
    parts: Sequence[Part],
    taught_by: list[Teacher],
    dev: Sequence[Example],
    schedule: Schedule,
    device: torch.device,
    checkpoint: Path | None,
    report: Report,
) -> str:
    """Trains the network in place, and gives what tells this training from any other.

    The teachers are dropped from their list once they have labelled their parts.
    """
    examples = [example for part in parts for example in part.examples]
    corpus = Corpus(examples, device)
    spelling = Spelling(corpus, vocabulary)
    labellers = [(own.network.to(device), Spelling(corpus, own.vocabulary)) for own in taught_by]
    limit = min(MAX_PIECES, network.window)
    fits = spelling.lengths <= limit
    for at in range(len(labellers)):
        fits &= labellers[at][1].lengths <= labellers[at][0].window
    if left_out := int((~fits & ~corpus.is_passage).sum()):
        report(f"note: sentences left out for having over {limit} word pieces: {left_out}")
    if not (fits & ~corpus.is_passage).any():
        raise _core.FormatError("no sentence is short enough to learn from; give shorter ones")
    sources, start = [], 0
    for part in parts:
        sources.append(
            Source(start + np.flatnonzero(fits[start:][: len(part.examples)]), part.share)
        )
        start += len(part.examples)
    own = [part.examples for part in parts if not part.is_taught]
    known = schedule, network.classes, network.words.encoder.config.to_json_string(), corpus.forms
    identity = hashlib.sha256(repr((known, own, [each.identity for each in taught_by])).encode())
    identity.update(corpus.rows.tobytes() + network.arc_distance.detach().cpu().numpy().tobytes())
    report(f"training on {devices.described(device)}")
    targets = Targets.of(examples, corpus, network.classes, teachers.KEPT if taught_by else 1)
    taught = [source.numbers for source, part in zip(sources, parts, strict=True) if part.is_taught]
    if taught:
        numbers = np.concatenate(taught)
        report(f"labelling {corpus.sizes[numbers].sum():,} words")
        teachers.label(targets, labellers, corpus, numbers, 2 * schedule.batch_pieces)
    taught_by.clear()
    labellers.clear()
    network.to(device)
    training.fit(
        Objective(network, corpus, spelling, targets),
        sources,
        measuring(network, vocabulary, dev) if dev else None,
        schedule,
        training.Checkpoint(checkpoint, identity.hexdigest()),
        report,
    )
    network.cpu()
    return identity.hexdigest()


def measuring(network: Network, vocabulary: Vocabulary, examples: Sequence[Example]) -> Objective:
    corpus = Corpus(examples, network.arc_distance.device)
    targets = Targets.of(examples, corpus, network.classes, 1)
    return Objective(network, corpus, Spelling(corpus, vocabulary), targets)


def _layers(classes: Classes) -> tuple[object, ...]:
    return bool(classes.relations), *classes.of_words


def _classes(
    examples: Sequence[Example], start: Teacher | None, taught_by: Sequence[Teacher]
) -> Classes:
    own = NO_CLASSES.extended(examples)
    if not own.chains:
        raise _core.FormatError("the trees have no phrases to learn; give a treebank in brackets")
    known = [teacher.network.classes for teacher in taught_by]
    chosen = known[0] if known else own
    if start:
        chosen = start.network.classes.extended(examples)
    if any(_layers(classes) != _layers(chosen) for classes in known):
        raise _core.ModelError("the networks know different layers; train them on the same ones")
    if own.breaks and known and not any(classes.breaks for classes in known):
        raise _core.ModelError("the teachers learned no breaks; train them with `learn_breaks`")
    return replace(chosen, breaks=own.breaks)


def _pretrained(
    name: str,
    examples: Sequence[Example],
    classes: Classes,
    config: TrainingConfig,
    device: torch.device,
) -> tuple[Network, Vocabulary]:
    encoder, vocabulary = pretrained.load(name, config.layers, device)
    if not config.as_teacher:
        words = (word for example in examples for word in example.words)
        vocabulary = trimmed(encoder, vocabulary, words, config.vocabulary)
    styles = 1 + max(example.style for example in examples)
    return Network(encoder, classes, config.width, styles), vocabulary


def _set_up(config: TrainingConfig) -> torch.device:
    torch.set_num_threads(thread_count(config.threads))
    torch.manual_seed(config.seed)
    return devices.named(config.device)


def trained(
    data: Treebanks, dev: Records, config: TrainingConfig, checkpoint: Path | None, report: Report
) -> bytes:
    """A model file, or a teacher's."""
    device = _set_up(config)
    usual = ENGLISH_ENCODER if is_english(data, config.language) else MULTILINGUAL_ENCODER
    if not data.trees:
        config = replace(config, learn_breaks=config.learn_breaks is not False)
        data = Treebanks({name: sampling.projected(own) for name, own in data.arcs.items()}, {})
    start = Teacher.load(Path(config.encoder or ""), device) if config.is_continued else None
    treebanks = sampling.treebanks(data.merged, config)
    parts = sampling.parts(treebanks, sampling.raw_texts(config.raw_text), config)
    examples = [example for part in parts for example in part.examples]
    taught_by = [Teacher.load(Path(path), device) for path in config.teacher]
    classes = _classes(examples, start, taught_by)
    taught_by = [teacher.with_classes(classes) for teacher in taught_by]
    if start:
        network, vocabulary = start.network.with_classes(classes), start.vocabulary
    else:
        name = str(config.encoder or usual)
        network, vocabulary = _pretrained(name, examples, classes, config, device)
    encoder = network.words.encoder
    if config.prune and not pruning.can_prune(encoder):
        raise _core.ModelError("this encoder has no layers that `prune` knows; leave that out")
    # A treebank has too few words to move the embeddings of some and leave the rest.
    encoder.get_input_embeddings().weight.requires_grad_(bool(taught_by) and not start)
    set_dropout(
        network, STUDENT_DROPOUT if config.dropout is None and taught_by else config.dropout
    )
    epochs = config.epochs or EPOCHS
    schedule = Schedule(
        epochs,
        config.learning_rate or LEARNING_RATE,
        config.batch_pieces or BATCH_PIECES,
        config.seed,
        config.prune,
        config.pruned_epochs or max(1, epochs // 2),
        is_taught=bool(taught_by),
        is_continued=config.is_continued,
    )
    checked = sampling.examples(dev, config)
    identity = _fit(
        network, vocabulary, parts, taught_by, checked, schedule, device, checkpoint, report
    )
    if config.as_teacher:
        return Teacher(network, vocabulary, identity).to_bytes()
    listed = read_lexicon(config.lexicon) if config.lexicon else []
    known = morphology([own for treebank in treebanks for own in treebank], listed, network.classes)
    rules = data.for_rules(config.rename, config.head_rules)
    return export.model_bytes(
        export.Trained(network, vocabulary, known, config.rerank or RERANK), rules
    )


def _held_out(files: dict[str, Records], seed: int) -> Records:
    """Removes some sentences from the files, unless they are too few to spare any."""
    places = [(name, at) for name, records in files.items() for at in range(len(records))]
    chosen = random.Random(seed).sample(places, min(int(HELD_OUT * len(places)), MOST_HELD_OUT))
    return [files[name].pop(at) for name, at in sorted(chosen, reverse=True)]


def fine_tuned(
    base: StrPath,
    data: Treebanks,
    dev: Records,
    config: TrainingConfig,
    checkpoint: Path | None,
    report: Report,
) -> bytes:
    """The base's file with new weights, and with a manifest that says what they have learned."""
    device, source = _set_up(config), models.source_named(base)
    path = models.path_named(base, "parser") or base
    before, name = read_bytes(path), Path(shown(base)).name
    model = export.loaded(before, shown(base))
    files = {name: list(records) for name, records in data.merged.items()}
    dev = dev or _held_out(files, config.seed)
    parser, knows_arcs = models.loaded(source), bool(model.network.classes.relations)
    files = {
        name: sampling.with_both_layers(own, parser, path, knows_arcs)
        for name, own in files.items()
    }
    treebanks = sampling.treebanks(files, config)
    examples = [example for treebank in treebanks for example in treebank]
    if knows_arcs and not model.network.classes.upos:
        # Its converter knows the whole language's morphology, which a few sentences cannot teach.
        for example in examples:
            example.labels, example.lemmas = {"tag": example.labels["tag"]}, ()
    network = model.network.with_classes(model.network.classes.extended(examples))
    network.words.encoder.get_input_embeddings().weight.requires_grad_(False)
    teacher = Teacher(
        copy.deepcopy(network).eval(), model.vocabulary, hashlib.sha256(before).hexdigest()
    )
    set_dropout(network, config.dropout)
    words = sum(len(example.words) for example in examples)
    epochs = config.epochs or int(np.clip(TUNING_WORDS / max(1, words), *TUNING_EPOCHS))
    parts = sampling.parts(treebanks, [], config)
    parts += sampling.rehearsal(
        sampling.raw_texts(config.raw_text), parser, words, epochs, config.seed
    )
    pieces = config.batch_pieces or int(np.clip(words / 8, 64, BATCH_PIECES))
    schedule = Schedule(
        epochs,
        config.learning_rate or TUNING_RATE,
        pieces,
        config.seed,
        is_continued=True,
        is_tuning=True,
    )
    checked = sampling.examples(dev, config)
    _fit(network, model.vocabulary, parts, [teacher], checked, schedule, device, checkpoint, report)
    listed = read_lexicon(config.lexicon) if config.lexicon else []
    known = morphology(examples, listed, network.classes, model.morphology)
    tuned = export.Trained(network, model.vocabulary, known, config.rerank or model.rerank)
    trees = {name: [own for own in records if own.has_tree] for name, records in files.items()}
    rules = (
        Treebanks(trees, {}).for_rules(config.rename, config.head_rules)
        if any(trees.values())
        else None
    )
    after = export.model_bytes(tuned, rules, before)
    for when, own in {"before": before, "after": after}.items() if dev else ():
        report(f"{when}, on {len(dev):,} held-out sentences: {summary(own, dev, config.threads)}")
    names = [Path(file).name for file in (*data.trees, *data.arcs)]
    manifest = json.loads(_core.describe_model(before, name)[1])
    return models.with_manifest(
        after,
        description=f"{name}, fine-tuned on {', '.join(names)}",
        data=[*manifest["data"], *names],
        recipe=f"treebridge train parser {' '.join(names)} --base {name}",
        commit=None,
    )
