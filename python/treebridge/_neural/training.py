"""The training loop, with checkpoints."""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch

from .._files import replacing
from .examples import Example, batches, epoch_sample
from .objective import Objective

CHECKPOINT_SECONDS = 120


@dataclass(frozen=True)
class Schedule:
    epochs: int = 10
    #: The most words that one file gives to an epoch, so that a large corpus drowns no other.
    words_per_file: int | None = None
    learning_rate: float = 3e-4
    head_learning_rate: float = 2e-3
    batch_pieces: int = 800
    seed: int = 0


@dataclass(frozen=True)
class Checkpoint:
    path: Path
    #: Tells this training from one with other data or options.
    identity: str

    def save(self, state: dict[str, Any]) -> None:
        with replacing(self.path) as file:
            torch.save({**state, "identity": self.identity}, file)

    def load(self) -> dict[str, Any] | None:
        try:
            state: dict[str, Any] = torch.load(self.path, weights_only=True)
        except Exception:  # torch has no one class for a file that is not its own.
            return None
        return state if state.get("identity") == self.identity else None


def fit(
    objective: Objective,
    sources: Sequence[Sequence[Example]],
    dev: Sequence[Example],
    schedule: Schedule,
    checkpoint: Checkpoint,
    report: Callable[[str], None],
) -> None:
    """Train in place, going on from `checkpoint` if it exists."""
    network = objective.network
    rng = random.Random(schedule.seed)
    steps = []
    for epoch in range(schedule.epochs):
        sample = [e for s in sources for e in epoch_sample(s, schedule.words_per_file, epoch)]
        steps += [(epoch, batch) for batch in batches(sample, schedule.batch_pieces, rng)]
    pretrained = [p for p in network.words.encoder.parameters() if p.requires_grad]
    fresh = [p for name, p in network.named_parameters() if not name.startswith("words.encoder.")]
    rates = schedule.learning_rate, schedule.head_learning_rate
    optimizer = torch.optim.AdamW(
        [{"params": pretrained}, {"params": fresh}],
        betas=(0.9, 0.98),
        weight_decay=0.02,
        fused=True,
    )
    done = 0
    if state := checkpoint.load():
        network.load_state_dict(state["network"])
        optimizer.load_state_dict(state["optimizer"])
        done = state["done"]
        report(f"resuming at step {done} of {len(steps)}")
    elif checkpoint.path.exists():
        report(f"note: {checkpoint.path} is damaged, or not of this training; starting afresh")
    saved, warmup = time.monotonic(), max(1, min(200, len(steps) // 10))
    for step, (epoch, batch) in enumerate(steps[done:], done + 1):
        torch.manual_seed(schedule.seed * len(steps) + step)  # A resumed run draws the same.
        network.train()
        for group, rate in zip(optimizer.param_groups, rates, strict=True):
            group["lr"] = rate * min(step / warmup, (len(steps) - step + 1) / len(steps))
        with _precision():
            loss = objective(batch)
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(pretrained + fresh, 2.0, foreach=True)
        optimizer.step()
        optimizer.zero_grad()
        last = step == len(steps) or steps[step][0] != epoch
        if last or time.monotonic() - saved > CHECKPOINT_SECONDS:
            weights = {"network": network.state_dict(), "optimizer": optimizer.state_dict()}
            checkpoint.save({**weights, "done": step})
            saved = time.monotonic()
            progress = f"epoch {epoch + 1} of {schedule.epochs}, step {step} of {len(steps)}"
            report(progress + (_evaluate(objective, dev) if last and dev else ""))


def _precision() -> torch.autocast:
    """bfloat16 where the processor has it; elsewhere it is emulated, and slower than float32."""
    native = getattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)()
    return torch.autocast("cpu", torch.bfloat16, enabled=native)


def _evaluate(objective: Objective, dev: Sequence[Example]) -> str:
    """Scores of the undecoded choices: cheap, and a little below the parser's."""
    objective.network.eval()
    counts = objective.counts
    counts.clear()
    with torch.no_grad(), _precision():
        for batch in batches(dev, 2000, random.Random(0)):
            objective(batch)
    scores = (
        f": dev span F1 {200 * counts['both'] / max(1, counts['gold'] + counts['guessed']):.2f}"
    )
    if counts["words"]:
        scores += f", LAS {100 * counts['attached'] / counts['words']:.2f}"
    return scores
