"""The training loop, with checkpoints."""

from __future__ import annotations

import copy
import random
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import torch

from .._system.files import replacing
from . import pruning
from .examples import Example, batches, epoch_sample
from .network import Network
from .objective import Objective

CHECKPOINT_SECONDS = 120
#: How many batches pruning judges by.
PRUNING_BATCHES = 80


@dataclass(frozen=True)
class Schedule:
    epochs: int = 10
    #: The most words that one file gives to an epoch, so that a large corpus drowns no other.
    words_per_file: int | None = None
    learning_rate: float = 3e-4
    head_learning_rate: float = 2e-3
    batch_pieces: int = 800
    seed: int = 0
    #: The share of the encoder that is then removed. Half as many epochs again follow.
    prune: float = 0.0


class Step(NamedTuple):
    epoch: int
    batch: list[Example]
    #: The share of the full learning rate.
    pace: float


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


def _steps(sources: Sequence[Sequence[Example]], schedule: Schedule) -> list[Step]:
    rng, steps = random.Random(schedule.seed), []
    stages = [(range(schedule.epochs), 1.0)]
    if schedule.prune:
        stages.append((range(schedule.epochs, schedule.epochs + max(1, schedule.epochs // 2)), 0.5))
    for epochs, peak in stages:
        own = []
        for epoch in epochs:
            sample = [e for s in sources for e in epoch_sample(s, schedule.words_per_file, epoch)]
            own += [(epoch, batch) for batch in batches(sample, schedule.batch_pieces, rng)]
        warmup = max(1, min(200, len(own) // 10))
        for done, (epoch, batch) in enumerate(own):
            steps.append(Step(epoch, batch, peak * min((done + 1) / warmup, 1 - done / len(own))))
    return steps


def _resume(objective: Objective, state: dict[str, Any]) -> torch.optim.AdamW:
    network = objective.network
    if state["teacher"]:
        objective.teacher = copy.deepcopy(network.words).eval()
        objective.teacher.load_state_dict(state["teacher"])
        pruning.resize(objective, state["network"])
    network.load_state_dict(state["network"])
    optimizer = _optimizer(network)
    optimizer.load_state_dict(state["optimizer"])
    return optimizer


def fit(
    objective: Objective,
    sources: Sequence[Sequence[Example]],
    dev: Sequence[Example],
    schedule: Schedule,
    checkpoint: Checkpoint,
    report: Callable[[str], None],
) -> None:
    """Train in place, going on from `checkpoint` if it exists."""
    network, steps = objective.network, _steps(sources, schedule)
    rates = schedule.learning_rate, schedule.head_learning_rate
    optimizer, done = _optimizer(network), 0
    if state := checkpoint.load():
        optimizer, done = _resume(objective, state), state["done"]
        report(f"resuming at step {done} of {len(steps)}")
    elif checkpoint.path.exists():
        report(f"note: {checkpoint.path} is damaged, or not of this training; starting afresh")
    saved = time.monotonic()
    for step, (epoch, batch, pace) in enumerate(steps[done:], done + 1):
        if epoch == schedule.epochs and not objective.teacher:
            report("pruning the encoder")
            whole = copy.deepcopy(network.words).eval()
            pruning.prune(objective, (s.batch for s in steps[:PRUNING_BATCHES]), schedule.prune)
            objective.teacher, optimizer = whole, _optimizer(network)
        torch.manual_seed(schedule.seed * len(steps) + step)  # A resumed run draws the same.
        network.train(not objective.teacher)  # Dropout would only keep it from its teacher.
        for group, rate in zip(optimizer.param_groups, rates, strict=True):
            group["lr"] = rate * pace
        with _precision():
            loss = objective(batch)
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2.0, foreach=True)
        optimizer.step()
        optimizer.zero_grad()
        last = step == len(steps) or steps[step].epoch != epoch
        if last or time.monotonic() - saved > CHECKPOINT_SECONDS:
            parts = {"network": network, "teacher": objective.teacher, "optimizer": optimizer}
            weights = {name: part and part.state_dict() for name, part in parts.items()}
            checkpoint.save({**weights, "done": step})
            saved = time.monotonic()
            progress = f"epoch {epoch + 1} of {steps[-1].epoch + 1}, step {step} of {len(steps)}"
            report(progress + (_evaluate(objective, dev) if last and dev else ""))


def _optimizer(network: Network) -> torch.optim.AdamW:
    pretrained = [p for p in network.words.encoder.parameters() if p.requires_grad]
    fresh = [p for name, p in network.named_parameters() if not name.startswith("words.encoder.")]
    groups = [{"params": pretrained}, {"params": fresh}]
    return torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=0.02, fused=True)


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
