"""Trains a latent model step by step, with progress, checks and checkpoints."""

from __future__ import annotations

import time
from pathlib import Path

from ... import _core
from ..._stages.bridge import head_rules_named
from ..._stages.pipeline import thread_count
from ..._system.files import read_bytes, replacing, shown
from ..report import say
from .checkpoint import checkpoint_of
from .trees import Records, Values, measured, summary, treebank_of

#: How much work a crash can lose. An interrupt loses none.
_SECONDS_BETWEEN_CHECKPOINTS = 30


def _save(trainer: _core.Trainer, checkpoint: Path | None) -> None:
    if checkpoint:
        with replacing(checkpoint) as file:
            file.write(trainer.checkpoint())


def train_latent(records: Records, values: Values) -> bytes:
    from tqdm import tqdm

    cycles, threads = values["cycles"], thread_count(values["threads"])
    heads = head_rules_named(values["head_rules"])
    trainer = treebank_of(records, values).latent(heads, cycles, values["grammars"], values["seed"])
    total, checkpoint = cycles * trainer.steps_in_cycle, checkpoint_of(values["output"])
    if checkpoint and checkpoint.is_file():
        if trainer.resume(read_bytes(checkpoint)):
            say(f"resuming from {shown(checkpoint)} after step {trainer.steps_done} of {total}")
        else:
            say(f"note: {shown(checkpoint)} is damaged, or not of this training; starting afresh")
    saved = time.monotonic()
    bar = tqdm(total=total, initial=trainer.steps_done, unit="step", leave=False, disable=None)
    try:
        while trainer.steps_done < total:
            trainer.step(threads)
            bar.update()
            cycle, step = divmod(trainer.steps_done, trainer.steps_in_cycle)
            if step == 0:
                news = f"cycle {cycle} of {cycles}: {trainer.states} states"
                if values["dev"] and cycle < cycles:
                    news += "; " + summary(measured(trainer.model(threads), values["dev"], threads))
                bar.clear()
                say(news)
            if time.monotonic() > saved + _SECONDS_BETWEEN_CHECKPOINTS:
                _save(trainer, checkpoint)
                saved = time.monotonic()
        return trainer.model(threads)
    except (KeyboardInterrupt, SystemExit, _core.LimitError):
        bar.clear()
        _save(trainer, checkpoint)
        if checkpoint:
            say(f"saved {shown(checkpoint)}; the next run goes on from there")
        raise
    finally:
        bar.close()
