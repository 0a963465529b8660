"""Notes in a finished model how it was made."""

from __future__ import annotations

import subprocess
from pathlib import Path

from treebridge._stages.models import update_manifest


def describe(model: Path, recipe: str, **fields: object) -> None:
    """Adds the fields, the recipe and this checkout's commit, if it has one, to its manifest."""
    git = ["git", "-C", str(Path(__file__).parent), "rev-parse", "HEAD"]
    commit = subprocess.run(git, capture_output=True, text=True, check=False).stdout.strip()
    update_manifest(model, **fields, recipe=recipe, commit=commit or None)
