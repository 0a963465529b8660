"""The training loop, with checkpoints."""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import torch

from ..._system.files import replacing
from . import devices, pruning
from .corpus import batches
from .network import Network
from .objective import Objective
from .schedule import Schedule, Source

CHECKPOINT_SECONDS = 120.0
#: How many batches pruning judges by.
PRUNING_BATCHES = 80
#: The learning rate of the layers above an encoder of this width. A wider one gets less.
HEAD_RATE, HEAD_RATE_WIDTH = 2e-3, 384
#: A class that the base lacks has far to go in few steps, so it learns so many times as fast.
NEW_CLASS_PACE = 10.0
#: The result is the mean of the weights over this last share of the steps, taken so many times.
AVERAGED, SAMPLES = 0.15, 20
#: Fine-tuning stops once this share of its epochs has brought no better one, and at least two.
PATIENCE = 0.3
#: About the standard error of a score in percent, times the root of the number of words.
NOISE = 30.0


@dataclass
class Result:
    """The weights that a training will end with: a running mean, or those of its best epoch."""

    weights: dict[str, torch.Tensor] = field(default_factory=dict)
    count: int = 0
    epoch: int = 0
    score: float = -math.inf

    @torch.no_grad()
    def average(self, network: Network) -> None:
        self.count += 1
        for name, value in network.named_parameters():
            mean = self.weights.get(name, value).to(value.device)
            self.weights[name] = torch.lerp(mean, value, 1 / self.count)

    def compare(self, network: Network, epoch: int, score: float, noise: float) -> None:
        """Of epochs that are as good but for noise, the later has learned more."""
        if score >= self.score - noise:
            self.count, self.epoch, self.score = 0, epoch, max(score, self.score)
            self.average(network)


@dataclass(frozen=True)
class Checkpoint:
    path: Path | None
    #: Tells this training from one with other data or options.
    identity: str

    def save(self, state: dict[str, Any]) -> None:
        if self.path:
            with replacing(self.path) as file:
                torch.save({**state, "identity": self.identity}, file)

    def load(self) -> dict[str, Any] | None:
        try:
            state: dict[str, Any] = torch.load(self.path or "", "cpu", weights_only=True)
        except Exception:  # torch has no one class for a file that is not its own.
            return None
        return state if state.get("identity") == self.identity else None


def _resume(objective: Objective, state: dict[str, Any]) -> torch.optim.AdamW:
    network = objective.network
    if state["whole"]:
        objective.whole = copy.deepcopy(network.words).eval()
        objective.whole.load_state_dict(state["whole"])
    pruning.resize(network, state["network"])
    network.load_state_dict(state["network"])
    optimizer = _optimizer(network)
    optimizer.load_state_dict(state["optimizer"])
    return optimizer


def fit(
    objective: Objective,
    sources: Sequence[Source],
    dev: Objective | None,
    schedule: Schedule,
    checkpoint: Checkpoint,
    report: Callable[[str], None],
) -> None:
    """Train in place, going on from `checkpoint` if it exists."""
    network, steps = objective.network, schedule.steps(sources, objective.spelling.lengths)
    width = max(HEAD_RATE_WIDTH, network.words.encoder.config.hidden_size)
    rates = schedule.learning_rate, HEAD_RATE * math.sqrt(HEAD_RATE_WIDTH / width)
    if schedule.is_continued:
        rates = schedule.learning_rate, rates[1] / 2
    optimizer, done, result = _optimizer(network), 0, Result()
    last_stage = sum(step.epoch >= schedule.epochs for step in steps) or len(steps)
    averaged = len(steps) - np.linspace(0, AVERAGED * last_stage, SAMPLES).astype(int)
    if state := checkpoint.load():
        optimizer, done, result = (
            _resume(objective, state),
            state["done"],
            Result(**state["result"]),
        )
        report(f"resuming at step {done} of {len(steps)}")
    elif checkpoint.path and checkpoint.path.exists():
        report(f"note: {checkpoint.path} is damaged, or not of this training; starting afresh")
    saved = time.monotonic()
    for step, (epoch, batch, pace) in enumerate(steps[done:], done + 1):
        if epoch == schedule.epochs and steps[step - 2].epoch < epoch:
            report("pruning the encoder")
            whole = copy.deepcopy(network.words).eval() if schedule.imitates else None
            pruning.prune(objective, (s.batch for s in steps[:PRUNING_BATCHES]), schedule.prune)
            objective.whole, optimizer = whole, _optimizer(network)
        torch.manual_seed(schedule.seed * len(steps) + step)  # A resumed run draws the same.
        # Dropout would only keep it from the whole encoder's vectors.
        if network.training == bool(objective.whole) or step == done + 1:
            network.train(not objective.whole)
        for group, rate in zip(optimizer.param_groups, rates, strict=True):
            group["lr"] = rate * pace
        with devices.arithmetic(objective.corpus.device):
            loss = objective(batch)
        torch.autograd.backward(loss)
        weights = [each for group in optimizer.param_groups for each in group["params"]]
        torch.nn.utils.clip_grad_norm_(weights, 2.0)
        _update(network, optimizer)
        optimizer.zero_grad()
        last = step == len(steps) or steps[step].epoch != epoch
        scores = evaluate(dev, schedule.batch_pieces) if last and dev else {}
        if schedule.is_tuning and dev:
            if scores:
                result.compare(
                    network, epoch, sum(scores.values()), NOISE / math.sqrt(dev.corpus.sizes.sum())
                )
        elif step in averaged:
            result.average(network)
        if is_due := time.monotonic() - saved > CHECKPOINT_SECONDS:
            parts = {"network": network, "whole": objective.whole, "optimizer": optimizer}
            states = {name: part and part.state_dict() for name, part in parts.items()}
            checkpoint.save({**states, "done": step, "result": vars(result)})
            saved = time.monotonic()
        if last or is_due:
            progress = f"epoch {epoch + 1} of {steps[-1].epoch + 1}, step {step} of {len(steps)}"
            report(
                ", ".join([progress, *(f"dev {name} {own:.2f}" for name, own in scores.items())])
            )
        if (
            schedule.is_tuning
            and scores
            and epoch - result.epoch >= max(2, PATIENCE * schedule.epochs)
        ):
            report(f"stopping, as the epochs after epoch {result.epoch + 1} were worse")
            break
    network.load_state_dict(result.weights, strict=False)


@torch.no_grad()
def _update(network: Network, optimizer: torch.optim.AdamW) -> None:
    new = [(network.get_parameter(name), rows) for name, rows in network.untaught.items()]
    before = [weights[rows] for weights, rows in new]
    optimizer.step()
    for (weights, rows), old in zip(new, before, strict=True):
        weights[rows] = old.lerp(weights[rows], NEW_CLASS_PACE)


def _optimizer(network: Network) -> torch.optim.AdamW:
    pretrained = [p for p in network.words.encoder.parameters() if p.requires_grad]
    fresh = [p for name, p in network.named_parameters() if not name.startswith("words.encoder.")]
    groups = [{"params": pretrained}, {"params": fresh}]
    return torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=0.02, fused=True)


def evaluate(dev: Objective, pieces: int) -> dict[str, float]:
    """Scores of the undecoded choices: cheap, and a little below the parser's."""
    dev.network.eval()
    counts, lengths = dev.counts, dev.spelling.lengths
    counts.clear()
    fitting = np.flatnonzero(lengths <= dev.network.window)
    with torch.no_grad(), devices.arithmetic(dev.corpus.device):
        for batch in batches(fitting, lengths, pieces, np.random.default_rng(0)):
            dev(batch)
    totals = {"span F1": (counts["gold"] + counts["guessed"]) / 2, "LAS": counts["words"]}
    right = {"span F1": counts["both"], "LAS": counts["attached"]}
    return {name: 100 * right[name] / total for name, total in totals.items() if total}
