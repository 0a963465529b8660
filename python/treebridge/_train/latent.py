"""Trains a latent model step by step, with progress, checks and checkpoints."""

from __future__ import annotations

import time
from pathlib import Path

from .. import _core
from .._stages.bridge import head_rules_named
from .._stages.pipeline import thread_count
from .._system.files import read_bytes, replacing, shown
from .config import TrainingConfig
from .treebanks import Records, Report, summary

#: How much work a crash can lose. An interrupt loses none.
_SECONDS_BETWEEN_CHECKPOINTS = 30


def _save(trainer: _core.Trainer, checkpoint: Path | None) -> None:
    if checkpoint:
        with replacing(checkpoint) as file:
            file.write(trainer.checkpoint())


def train_latent(
    treebank: _core.Treebank,
    dev: Records,
    config: TrainingConfig,
    checkpoint: Path | None,
    report: Report,
) -> bytes:
    from tqdm import tqdm

    cycles, threads = config.cycles, thread_count(config.threads)
    trainer = treebank.latent(
        head_rules_named(config.head_rules), cycles, config.grammars, config.seed
    )
    total = cycles * trainer.steps_in_cycle
    if checkpoint and checkpoint.is_file():
        if trainer.resume(read_bytes(checkpoint)):
            report(f"resuming from {shown(checkpoint)} after step {trainer.steps_done} of {total}")
        else:
            report(
                f"note: {shown(checkpoint)} is damaged, or not of this training; starting afresh"
            )
    saved = time.monotonic()
    bar = tqdm(total=total, initial=trainer.steps_done, unit="step", leave=False, disable=None)
    try:
        while trainer.steps_done < total:
            trainer.step(threads)
            bar.update()
            cycle, step = divmod(trainer.steps_done, trainer.steps_in_cycle)
            if step == 0:
                news = f"cycle {cycle} of {cycles}: {trainer.states} states"
                if dev and cycle < cycles:
                    news += (
                        f"; on the dev sentences: {summary(trainer.model(threads), dev, threads)}"
                    )
                bar.clear()
                report(news)
            if time.monotonic() > saved + _SECONDS_BETWEEN_CHECKPOINTS:
                _save(trainer, checkpoint)
                saved = time.monotonic()
        return trainer.model(threads)
    except (KeyboardInterrupt, SystemExit, _core.LimitError):
        bar.clear()
        _save(trainer, checkpoint)
        if checkpoint:
            report(f"saved {shown(checkpoint)}; the next run goes on from there")
        raise
    finally:
        bar.close()
