"""The core takes minutes to compile, so the extension and the Rust tests must share it."""

import shutil
import subprocess
from pathlib import Path


def features(*selection):
    """Each library that the selection compiles, with its features."""
    listing = "--locked", "--prefix=none", "--no-dedupe", "--format={p}|{f}"
    done = subprocess.run(
        ["cargo", "tree", *selection, *listing],
        cwd=Path(__file__).parent,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return {tuple(line.split("|")) for line in done.stdout.splitlines() if "|" in line}


def test_the_rust_tests_turn_on_no_feature_that_the_extension_lacks(need):
    need(shutil.which("cargo"), "cargo")
    extension = features("-p", "treebridge-bindings", "--features=same-as-tests", "--edges=normal")
    tests = features("--workspace", "--edges=normal,dev")
    differing = [row for row in extension - tests if not row[0].startswith("treebridge-bindings")]
    assert len(extension) > 50 and differing == [], "add theirs to `same-as-tests` in the bindings"
