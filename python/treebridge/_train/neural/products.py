"""The encoder's matrix products in 8-bit integers, for training on a processor without bfloat16.

These products are two thirds of a training's time, and the parser's own AVX2 kernel makes them
more than twice as fast as float32 does. The weights and their updates stay in float32.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor
from torch.overrides import TorchFunctionMode

from ... import _core


def _product(left: Tensor, right: Tensor, bias: Tensor | None = None) -> Tensor:
    out = left.new_empty(len(left), right.shape[1])
    bias = left.new_zeros(right.shape[1]) if bias is None else bias
    _core.product(*(each.detach().numpy() for each in (left, right, bias, out)))
    return out


class _Linear(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, rows: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
        context.save_for_backward(rows, weight)
        return _product(rows, weight.T, bias)

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        (rows, weight), gradient = context.saved_tensors, gradients[0].contiguous()
        return _product(gradient, weight), _product(gradient.T, rows), gradient.sum(0)


class IntegerProducts(TorchFunctionMode):
    """Within this context, a linear layer over a batch of sequences is computed in integers.

    The scorers above the encoder see plain rows, and so stay exact.
    """

    def __torch_function__(
        self, func: Callable[..., Any], types: Any, args: Any = (), kwargs: Any = None
    ) -> Any:
        is_linear = func is torch.nn.functional.linear and len(args) == 3 and args[2] is not None
        if not is_linear or args[0].dim() != 3:
            return func(*args, **kwargs or {})
        inputs, weight, bias = args
        rows = _Linear.apply(inputs.flatten(0, 1).contiguous(), weight, bias)
        return rows.view(*inputs.shape[:2], len(weight))
