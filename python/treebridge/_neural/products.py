"""Linear layers by NumPy's matrix products, for training in float32 on a processor.

These products are two thirds of a training's time. torch makes them with Intel's MKL, which on
AMD's processors reaches about 70% of the speed of NumPy's OpenBLAS.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor
from torch.overrides import TorchFunctionMode


def _product(left: Tensor, right: Tensor) -> Tensor:
    return torch.from_numpy(left.detach().numpy() @ right.detach().numpy())


class _Linear(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, rows: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
        context.save_for_backward(rows, weight)
        return _product(rows, weight.T).add_(bias)

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        (rows, weight), (gradient,) = context.saved_tensors, gradients
        return _product(gradient, weight), _product(gradient.T, rows), gradient.sum(0)


class NumpyProducts(TorchFunctionMode):
    """Within this context, every linear layer with a bias is computed by NumPy."""

    def __torch_function__(
        self, func: Callable[..., Any], types: Any, args: Any = (), kwargs: Any = None
    ) -> Any:
        if func is not torch.nn.functional.linear or len(args) != 3 or args[2] is None:
            return func(*args, **kwargs or {})
        inputs, weight, bias = args
        rows = _Linear.apply(inputs.flatten(0, -2), weight, bias)
        return rows.view(*inputs.shape[:-1], len(weight))
