"""Libraries that only some users have."""

from __future__ import annotations

import importlib
from typing import Any

from .. import _core


def library(name: str, extra: str | None = None) -> Any:
    """A module that one of our extras installs. Most extras bear their module's name."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        cause = "is not installed" if error.name == name else f"cannot be imported ({error})"
        raise _core.TreebridgeError(
            f"{name} {cause}; run: pip install 'treebridge[{extra or name}]'"
        ) from error
