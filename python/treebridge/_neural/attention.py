"""BERT's self-attention in fewer and larger steps, for a graph that sees one sentence a call.

On so few words, starting a step costs the inference library about as much as its arithmetic.
"""

from __future__ import annotations

import copy
from typing import Any

import torch
from torch import Tensor, nn


def projections(attention: nn.Module) -> list[Any]:
    return [getattr(attention, name, None) for name in ("query", "key", "value")]


def is_usual(module: nn.Module) -> bool:
    """Whether it is built like BERT's self-attention."""
    has_sizes = hasattr(module, "num_attention_heads") and hasattr(module, "attention_head_size")
    return has_sizes and all(
        isinstance(layer, nn.Linear) and layer.bias is not None for layer in projections(module)
    )


class _JointAttention(nn.Module):
    """One product gives the queries, keys and values. There is no padding, and so no mask."""

    def __init__(self, usual: Any) -> None:
        super().__init__()
        layers = projections(usual)
        self.heads, self.width = usual.num_attention_heads, usual.attention_head_size
        self.project = nn.Linear(layers[0].in_features, 3 * self.heads * self.width)
        self.project.weight = nn.Parameter(torch.cat([layer.weight for layer in layers]))
        self.project.bias = nn.Parameter(torch.cat([layer.bias for layer in layers]))

    def forward(self, hidden_states: Tensor, *_: object, **__: object) -> tuple[Tensor, None]:
        parts = self.project(hidden_states).view(-1, 3 * self.heads, self.width)
        query, key, value = (part.transpose(0, 1) for part in parts.split(self.heads, 1))
        weights = (query @ key.transpose(1, 2) * self.width**-0.5).softmax(-1)
        return (weights @ value).transpose(0, 1).reshape(1, -1, self.heads * self.width), None


@torch.no_grad()
def streamlined(network: nn.Module, sample: tuple[Tensor, ...]) -> nn.Module:
    """A copy with joint attention, if it gives the same for `sample`; or else the original."""
    other = copy.deepcopy(network)
    for parent in list(other.modules()):
        for name, child in list(parent.named_children()):
            if is_usual(child):
                setattr(parent, name, _JointAttention(child))
    try:
        pairs = zip(other(*sample), network(*sample), strict=True)
        return other if all(torch.allclose(a, b, atol=1e-3) for a, b in pairs) else network
    except (AttributeError, RuntimeError, TypeError, ValueError):  # It is called in another way.
        return network
