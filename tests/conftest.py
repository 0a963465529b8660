import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def need():
    """`need(found, what)` skips the test if something is missing; in CI it fails it."""

    def check(found, what):
        if not found:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is missing")
        return found

    return check


@pytest.fixture(scope="session")
def shared(need):
    """`shared("corpora/gum/dev.ptb")` is the path of a file beside the checkout."""

    def find(name):
        need((SHARED / name).exists(), f"../shared/{name}")
        return SHARED / name

    return find


@pytest.fixture(scope="session")
def cli():
    """`cli("convert", path, input=..., status=0)` runs the command and checks its exit status."""

    def run(*arguments, input="", status=0, **keywords):
        result = subprocess.run(
            [sys.executable, "-m", "treebridge", *map(str, arguments)],
            input=input if isinstance(input, bytes) else input.encode(),
            capture_output=True,
            timeout=600,
            **keywords,
        )
        result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
        assert "Traceback" not in result.stderr and "panicked" not in result.stderr, result.stderr
        assert result.returncode == status, result.stderr
        return result

    return run
