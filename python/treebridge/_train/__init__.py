"""Training a parser: from files and a configuration to one model file."""

from __future__ import annotations

import dataclasses
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .. import _core
from .._stages.bridge import head_rules_named
from .._stages.models import with_manifest
from .._system.files import StrPath, replacing
from .config import TrainingConfig
from .language import completed
from .latent import train_latent
from .treebanks import Records, Report, Treebanks, read_all, summary

__all__ = ["TrainingConfig", "train"]

Paths = StrPath | Iterable[StrPath]


def _listed(paths: Paths) -> list[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def _to_stderr(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _checkpoint_of(output: Path) -> Path | None:
    """There is none if the model goes to a pipe or device."""
    if output.absolute().parts[1:2] == ("dev",) or (output.exists() and not output.is_file()):
        return None
    return output.with_name(f"{output.name}.checkpoint")


def _trained(
    data: Treebanks,
    dev: Records,
    base: StrPath | None,
    config: TrainingConfig,
    checkpoint: Path | None,
    report: Report,
) -> bytes:
    if config.kind == "neural":
        try:
            from .neural import run
        except ImportError as error:
            raise _core.TreebridgeError(
                f"training a neural parser needs {error.name}: pip install 'treebridge[train]'"
            ) from None
        if base is not None:
            return run.fine_tuned(base, data, dev, config, checkpoint, report)
        return run.trained(data, dev, config, checkpoint, report)
    if not data.trees:
        raise _core.FormatError(
            f"{data.all_arcs[0].place}this is not a phrase-structure tree; give brackets, or "
            "leave out `kind` to train a neural parser on arcs"
        )
    treebank = data.for_rules(config.rename, config.head_rules)
    if config.kind == "latent":
        return train_latent(treebank, dev, config, checkpoint, report)
    if config.kind == "lexicalized":
        return treebank.lexicalized(head_rules_named(config.head_rules))
    return treebank.pcfg(config.annotation.compiled())


def train(
    files: Paths,
    config: TrainingConfig | None = None,
    *,
    output: StrPath,
    base: StrPath | None = None,
    dependencies: Paths = (),
    dev: Paths = (),
    encoding: str | None = None,
    report: Report = _to_stderr,
    **settings: Any,
) -> Path:
    """Train a parser on files of trees, of CoNLL-U or of both, and write it to `output`.

    With `base`, a model's name or file, training goes on from that model. `settings` replace those
    fields of `config`. Progress and the accuracy on `dev` go to `report`. An interrupted training
    of a latent or neural model resumes when it is run again.
    """
    if unknown := settings.keys() - {own.name for own in dataclasses.fields(TrainingConfig)}:
        raise _core.TreebridgeError(f"there is no setting {unknown.pop()!r}; see TrainingConfig")
    config = dataclasses.replace(config or TrainingConfig(), **settings)
    files, dependencies, dev, path = (
        _listed(files),
        _listed(dependencies),
        _listed(dev),
        Path(output),
    )
    if not files:
        raise _core.TreebridgeError("there is nothing to train on; give a treebank's files")
    read = [*files, *dependencies, *dev, *([base] if base else [])]
    if path.is_file() and any(os.path.exists(own) and path.samefile(own) for own in read):
        raise _core.TreebridgeError(f"`output` would replace an input, {path}; name another file")
    data, held_out = Treebanks.read(files, dependencies, encoding), read_all(dev, encoding)
    kind = config.kind or ("pcfg" if data.trees and base is None else "neural")
    config.check(kind, base is not None)
    config, checkpoint = dataclasses.replace(config, kind=kind), _checkpoint_of(path)
    # The file is opened first, so that a wrong path does not waste the training.
    with replacing(path) as file:
        model = _trained(data, held_out, base, config, checkpoint, report)
        is_new_parser = base is None and not config.as_teacher
        if is_new_parser:
            model = completed(model, data, config, report)
        if is_new_parser and config.language:
            model = with_manifest(model, language=config.language)
        file.write(model)
    if checkpoint:
        checkpoint.unlink(missing_ok=True)
    count = len(data.all_trees or data.all_arcs)
    report(f"trained on {count:,} {'tree' if data.trees else 'sentence'}{'s' * (count != 1)}")
    if held_out and is_new_parser:
        report(f"on the dev sentences: {summary(model, held_out, config.threads)}")
    return path
