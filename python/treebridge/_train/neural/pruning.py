"""Removes the feed-forward units and attention heads that a trained encoder needs least.

Each removal is Optimal Brain Surgeon's (Hassibi and Stork 1993): what remains takes over what it
can predict of the lost part. The harm is judged by the second moments of the layer's inputs and of
the loss's gradients, so that layers can be compared.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from typing import Any

import torch
from torch import Tensor, nn

from .corpus import Numbers
from .network import Network
from .objective import Objective

#: Feed-forward units go in groups of the width at which the int8 kernels multiply.
GROUP = 32
#: The time that one of a head's dimensions takes, in feed-forward units.
HEAD_TIME = 3.5
#: Added to the diagonal, as a share of its mean, so that it can be inverted.
DAMPING = 1e-3


def _projections(attention: nn.Module) -> list[Any]:
    return [getattr(attention, name, None) for name in ("query", "key", "value")]


def _is_attention(module: nn.Module) -> bool:
    """Whether it is built like BERT's self-attention."""
    has_sizes = hasattr(module, "num_attention_heads") and hasattr(module, "attention_head_size")
    return has_sizes and all(
        isinstance(layer, nn.Linear) and layer.bias is not None for layer in _projections(module)
    )


def _doubled(values: Tensor) -> Tensor:
    """Apple's devices have no doubles."""
    return (values if values.is_cuda else values.cpu()).double()


class _Block:
    """Some layers that make units, and the one that mixes them."""

    def __init__(self, makers: list[nn.Linear], mixer: nn.Linear, attention: Any = None) -> None:
        self.makers, self.mixer, self.attention = makers, mixer, attention
        #: How many units stand or fall together, and how many are removed at a time.
        self.part: int = attention.attention_head_size if attention else 1
        self.group = self.part if attention else GROUP
        self.unit_time = HEAD_TIME if attention else 1.0
        # The last unit is always 1, and its weights are the biases.
        self.inputs = mixer.weight.new_zeros(mixer.in_features + 1, mixer.in_features + 1)
        self.gradients = mixer.weight.new_zeros(mixer.out_features, mixer.out_features)

    def watch(self, _: nn.Module, inputs: tuple[Tensor], output: Tensor) -> None:
        def note(gradient: Tensor) -> None:
            gradient = gradient.flatten(0, -2)
            real = gradient.abs().amax(-1, keepdim=True) > 0  # Padding has no gradient.
            units = real * nn.functional.pad(inputs[0].detach().flatten(0, -2), (0, 1), value=1.0)
            self.inputs.addmm_(units.T, units)
            self.gradients.addmm_(gradient.T, gradient)

        output.register_hook(note)  # type: ignore[no-untyped-call]

    def _moments(self) -> tuple[Tensor, Tensor]:
        """The damped second moments of the units, and the weights on them."""
        moments = _doubled(self.inputs)
        moments.diagonal().add_(DAMPING * moments.diagonal()[:-1].mean() + 1e-12)
        weights = torch.cat([self.mixer.weight, self.mixer.bias[:, None]], 1)
        return moments, _doubled(weights.detach())

    def ranking(self) -> list[tuple[float, int]]:
        """The units with the harm of each, in the order of their removal. A group always stays."""
        moments, weights = self._moments()
        inverse, weighted = torch.linalg.inv(moments), _doubled(self.gradients) @ weights
        parts = torch.arange(self.mixer.in_features, device=inverse.device).view(-1, self.part)
        gone = parts.new_zeros(len(parts), dtype=torch.bool)
        identity = torch.eye(self.part).to(inverse)
        # The choices stay on the device until the end, so that no step waits for it.
        chosen: list[tuple[Tensor, Tensor]] = []
        for _ in range((parts.numel() - self.group) // self.part):
            own = inverse[parts[:, :, None], parts[:, None, :]]
            own = torch.where(gone[:, None, None], identity, own)
            inverted = torch.linalg.inv(own) if self.part > 1 else own.reciprocal()
            first, second = (m[:, :-1].view(-1, *parts.shape) for m in (weights, weighted))
            products = (first[..., None] * second[..., None, :]).sum(0)
            harms = (inverted * products).sum((1, 2))
            harm, part = harms.masked_fill(gone, torch.inf).min(0, keepdim=True)
            gone.index_fill_(0, part, True)
            units = parts[part][0]
            chosen.append((harm.expand(self.part) / self.part, units))
            shares = inverted[part][0] @ inverse[units]
            for matrix in (weights, weighted, inverse):
                matrix.addmm_(matrix[:, units], shares, alpha=-1)
        columns = (torch.cat(own).tolist() for own in zip(*chosen, strict=True))
        return list(zip(*columns, strict=True))

    def remove(self, units: Iterable[int]) -> None:
        moments, weights = self._moments()
        kept = sorted(set(range(len(moments))) - set(units))
        weights = torch.linalg.solve(moments[kept][:, kept], moments[kept] @ weights.T).T.float()
        weights = weights.to(self.inputs.device)
        self.keep(kept[:-1])
        self.mixer.weight = nn.Parameter(weights[:, :-1].contiguous())
        self.mixer.bias = nn.Parameter(weights[:, -1].contiguous())

    def keep(self, units: list[int]) -> None:
        for maker in self.makers:
            maker.weight = nn.Parameter(maker.weight[units])
            maker.bias = nn.Parameter(maker.bias[units])
            maker.out_features = len(units)
        self.mixer.weight = nn.Parameter(self.mixer.weight[:, units])
        self.mixer.in_features = len(units)
        if self.attention:
            self.attention.num_attention_heads = len(units) // self.part
            self.attention.all_head_size = len(units)


def _blocks(network: nn.Module) -> list[_Block]:
    """A feed-forward block is a layer that widens the vectors, and the next, which narrows them."""
    layers = [m for m in network.modules() if isinstance(m, nn.Linear) and m.bias is not None]
    following = dict(itertools.pairwise(layers))
    blocks = [
        _Block([widen], narrow)
        for widen, narrow in following.items()
        if narrow.in_features == widen.out_features > widen.in_features == narrow.out_features
    ]
    for attention in filter(_is_attention, network.modules()):
        makers = _projections(attention)
        if makers[-1] in following:
            blocks.append(_Block(makers, following[makers[-1]], attention))
    return blocks


def can_prune(encoder: nn.Module) -> bool:
    return bool(_blocks(encoder))


def resize(network: Network, state: Mapping[str, Tensor]) -> None:
    """Give the network the sizes of a stored one, which may have been pruned."""
    names = {module: name for name, module in network.named_modules()}
    for block in _blocks(network.words.encoder):
        block.keep(list(range(state[f"{names[block.mixer]}.weight"].shape[1])))


def prune(objective: Objective, batches: Iterable[Numbers], share: float) -> None:
    """Remove about `share` of the encoder's work in place, judging by some batches."""
    network = objective.network.eval()
    blocks = _blocks(network.words.encoder)
    hooks = [block.mixer.register_forward_hook(block.watch) for block in blocks]
    for batch in batches:
        torch.autograd.backward(objective(batch), inputs=[network.words.shape.weight])
    for hook in hooks:
        hook.remove()
    network.zero_grad()
    rankings = {block: block.ranking() for block in blocks}
    counts = dict.fromkeys(blocks, 0)

    def price(block: _Block) -> float:
        group = rankings[block][counts[block] :][: block.group]
        harm = sum(harm for harm, _ in group) / (block.group * block.unit_time)
        return harm if len(group) == block.group else torch.inf

    wanted = share * sum(block.mixer.in_features * block.unit_time for block in blocks)
    while wanted > 0 and price(cheapest := min(blocks, key=price)) < torch.inf:
        counts[cheapest] += cheapest.group
        wanted -= cheapest.group * cheapest.unit_time
    for block in blocks:
        block.remove(unit for _, unit in rankings[block][: counts[block]])
