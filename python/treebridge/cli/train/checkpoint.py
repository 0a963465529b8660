"""Where an interrupted training keeps its state."""

from __future__ import annotations

from pathlib import Path


def checkpoint_of(output: Path) -> Path | None:
    """There is none if the model goes to a pipe or device."""
    if output.absolute().parts[1:2] == ("dev",) or (output.exists() and not output.is_file()):
        return None
    return output.with_name(f"{output.name}.checkpoint")
