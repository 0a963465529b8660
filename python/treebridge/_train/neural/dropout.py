"""Dropout that draws one random byte for each value, which is much faster on a processor."""

from __future__ import annotations

import torch
from torch import Tensor, nn


class _Dropout(nn.Module):
    def __init__(self, share: float) -> None:
        super().__init__()
        self.dropped = round(256 * share)

    def forward(self, values: Tensor) -> Tensor:
        if not self.training or not self.dropped:
            return values
        count = values.numel()
        bits = values.new_empty(count // 8 + 1, dtype=torch.int64).random_(-(2**63), None)
        kept = bits.view(torch.uint8)[:count].view(values.shape) >= self.dropped
        return values * kept.to(values.dtype).mul_(256 / (256 - self.dropped))


def set_dropout(network: nn.Module, share: float | None) -> None:
    """Wherever the network has dropout. Without a `share`, each place keeps its own."""
    for parent in list(network.modules()):
        for name, child in list(parent.named_children()):
            if isinstance(child, nn.Dropout) and child.p:
                setattr(parent, name, _Dropout(child.p if share is None else share))
