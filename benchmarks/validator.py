"""Runs the UD project's validator, and tells its verdict from its crash."""

from __future__ import annotations

import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

UDVALIDATE = [str(Path(sys.executable).with_name("udvalidate"))]


def invalid_sentences(
    path: Path, level: int, validator: Sequence[str] = UDVALIDATE, language: str = "en"
) -> set[str]:
    """The ids of the sentences that fail at this level."""
    flags = f"--lang={language}", f"--level={level}", "--max-err=0", "--no-warnings"
    done = subprocess.run([*validator, *flags, path], capture_output=True, encoding="utf-8")
    invalid = set(re.findall(r"^\[[^\]\n]*Sent ([^\s\]]+)\]", done.stderr, re.MULTILINE))
    verdict = "*** FAILED ***" if invalid else "*** PASSED ***"
    if verdict not in done.stderr or done.returncode != bool(invalid) or "Traceback" in done.stderr:
        raise RuntimeError(f"the UD validator gave no verdict on {path}:\n{done.stderr[-2000:]}")
    return invalid
