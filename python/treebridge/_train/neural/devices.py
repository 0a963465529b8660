"""Where training runs, and in what precision."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext

import torch

from ... import _core
from .products import IntegerProducts


def named(name: str) -> torch.device:
    """`auto` is CUDA where there is such a device, and else the processor."""
    present = {"cuda": torch.cuda.is_available(), "mps": torch.backends.mps.is_available()}
    if name == "auto":
        name = "cuda" if present["cuda"] else "cpu"
    if not present.get(name, name == "cpu"):
        raise _core.TreebridgeError(
            f"torch {torch.__version__} finds no such device as {name}; install a torch "
            'that is built for it, or give `device="cpu"`'
        )
    # cuDNN's attention compiles a plan for each new shape, and nearly every batch has one.
    torch.backends.cuda.enable_cudnn_sdp(False)
    return torch.device(name)


def described(device: torch.device) -> str:
    return torch.cuda.get_device_name(device) if device.type == "cuda" else device.type


def arithmetic(device: torch.device) -> AbstractContextManager[object]:
    """bfloat16 where the device has it; elsewhere it is emulated, and slower than float32."""
    if device.type == "cuda":
        native = torch.cuda.is_bf16_supported(including_emulation=False)
        return torch.autocast("cuda", torch.bfloat16, enabled=native)
    if device.type != "cpu":
        return nullcontext()
    if getattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)():
        return torch.autocast("cpu", torch.bfloat16)
    # The kernel has one thread, and wider instructions or Apple's make float32 as fast.
    is_faster = torch.get_num_threads() == 1 and torch.backends.cpu.get_cpu_capability() == "AVX2"
    return IntegerProducts() if is_faster else nullcontext()
