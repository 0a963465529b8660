"""Finds the corpora, takes from a gold file what a model may be given, and scores the result.

The benchmarks and the tests share this. `make corpora` writes the folder `corpora` in the checkout,
and the environment variable TREEBRIDGE_CORPORA names another.
"""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from typing import Any

import treebridge as tb
from measure import output

CORPORA = Path(
    os.environ.get("TREEBRIDGE_CORPORA") or Path(__file__).resolve().parents[1] / "corpora"
).resolve()
#: The corpora's styles differ on these, so F1 on GUM and MCTB leaves them out, for every parser.
STYLE_LABELS = "NML", "NX"
#: The arguments of `treebridge.score` behind each figure in the docs.
MEASURES: dict[str, dict[str, Any]] = {
    "brackets": {},
    "flat": {"ignore_labels": STYLE_LABELS},
    "malformed": {"measures": ["malformed"]},
    "deep": {"measures": ["traces"]},
    "arcs": {"measures": ["no-dep"]},
    "constructions": {"measures": ["constructions"]},
    "enhanced": {"measures": ["added-arcs"]},
    "tokens": {"measures": ["tokens"]},
}
_STILL_SCORED = "scored flat", "scored by position"
_TEXT = re.compile(r"^# (newdoc id|text) = (.*)", re.MULTILINE)
_WRAPPERS = {"", "ROOT", "TOP", "S1", "TITLE", "HEADING", "CAPTION"}


def how_to_get(name: str) -> str:
    return "make corpora" + " CORENLP=CLASSPATH" * (".stanford." in name)


def corpus(name: str) -> Path:
    """The path of a file such as `gum/dev.ptb`. The program ends if it is missing."""
    if not (path := CORPORA / name).exists():
        sys.exit(f"there is no {path}; run `{how_to_get(name)}`, or set TREEBRIDGE_CORPORA")
    return path


def bare(path: Path) -> str:
    """A tree a line under `ROOT`, without function tags, traces or a corpus's own wrappers."""

    def unwrapped(node: tb.Tree | str) -> str:
        if isinstance(node, str) or not any(each.label in _WRAPPERS for each in node.subtrees()):
            return str(node)
        inside = " ".join(map(unwrapped, node.children))
        return inside if node.label in _WRAPPERS else f"({node.label} {inside})"

    return "".join(f"(ROOT {unwrapped(tree.strip())})\n" for tree in tb.read(path))


def tokenized(path: Path) -> str:
    """A sentence a line, with round brackets spelt as every parser takes them."""
    text = "".join(" ".join(tree.words) + "\n" for tree in tb.read(path))
    return text.replace("(", "-LRB-").replace(")", "-RRB-")


def running_text(path: Path) -> str:
    """The text of a CoNLL-U file, with a paragraph for each document."""
    found = _TEXT.findall(path.read_text("utf-8"))
    return "".join(f"{value} " if key == "text" else "\n\n" for key, value in found).strip() + "\n"


def as_transcript(path: Path) -> str:
    """CoNLL-U of the words alone, as a speech recogniser writes them: no capitals, no marks."""
    lines = []
    for key, value in _TEXT.findall(path.read_text("utf-8")):
        if key != "text":
            lines.append(f"# {key} = {value}")
        elif words := re.findall(r"\w+(?:['\u2019]\w+)*", value.lower()):
            rows = (f"{number}\t{word}" + "\t_" * 8 for number, word in enumerate(words, 1))
            lines += [f"# text = {' '.join(words)}", *rows, ""]
    return "\n".join(lines) + "\n"


def shared_task_scores(gold: Path, test: Path) -> dict[str, float]:
    """The F1 of each measure of the CoNLL 2018 shared task, by UD's own scorer."""
    report = output(Path(sys.executable).with_name("udeval"), "-v", gold, test).decode()
    rows = [row.split("|") for row in report.splitlines()[2:]]
    return {row[0].strip(): float(row[3]) for row in rows}


def scored(measure: str, gold: Path, test: Path) -> dict[str, Any]:
    """The figures of one of `MEASURES`. A sentence that is missing or out of step is an error."""
    figures = tb.score(gold, test, **MEASURES[measure])
    if misfits := [fault for fault in figures["faults"] if not fault.endswith(_STILL_SCORED)]:
        raise ValueError(f"{len(misfits)} sentences do not fit {gold}. The first: {misfits[0]}")
    return figures
