"""Runs every benchmark, and writes its figures into the docs.

    python benchmarks/figures.py [NAME...] [--rounds N] [--every N] [peers' options]

A page takes a benchmark's output between `<!-- figures: NAME -->` and `<!-- end of figures -->`.
A benchmark that crashes leaves its page as it was. One that only misses a target has its figures
written. Either way the others still run, and this fails at the end.
"""

from __future__ import annotations

import argparse
import importlib.util
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from measure import MISSED

HERE = Path(__file__).resolve().parent
DOCS = HERE.parent / "docs"

SPEED = ["--rounds", "--every"]
BERKELEY = ["--berkeley", "--berkeley-grammar"]
#: Each benchmark's own arguments, and the options that are passed on to it.
BENCHMARKS: dict[str, tuple[list[object], list[str]]] = {
    "accuracy": ([], []),
    "splitting": ([], []),
    "steering": ([], SPEED),
    "teaching": ([], []),
    "packs": ([], []),
    "readers": ([], SPEED),
    "annotations": ([], []),
    "viterbi": (["--plot", DOCS / "images/time-by-length.svg"], [*SPEED, "--bitpar"]),
    "costly": ([], SPEED),
    "neural": ([], [*SPEED, *BERKELEY]),
    "conversion": (["--streaming"], [*SPEED, "--corenlp"]),
    "enhanced": ([], SPEED),
    "extraction": ([], [*SPEED, "--carb"]),
    "universal": ([], []),
    "mappings": ([], SPEED),
    "threads": ([], SPEED),
    "search": ([], SPEED),
    "serve": ([], []),
    "correcting": ([], ["--every"]),
    "edits": ([], [*SPEED, "--corenlp"]),
    "complexity": ([], []),
    "parsers": ([], [*SPEED, "--corenlp", *BERKELEY, "--train-every"]),
    "compare": (["--write"], []),
}
SPACY_MODELS = {"compare": "en_core_web_sm", "universal": "de_core_news_sm"}


def renew(name: str, command: Sequence[object], docs: Path) -> str | None:
    """Runs one benchmark and puts its figures on their page. Returns what went wrong."""
    done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, encoding="utf-8")
    print(figures := done.stdout, flush=True)
    if done.returncode not in (0, MISSED):
        return f"{name} failed with status {done.returncode}, and its page is unchanged"
    if not figures:
        return f"{name} gave no figures"
    place = re.compile(f"(?<=<!-- figures: {name} -->\n).*?(?=<!-- end of figures -->)", re.S)
    for page in docs.rglob("*.md"):
        if found := place.search(text := page.read_text("utf-8")):
            page.write_text(text[: found.start()] + figures + text[found.end() :], "utf-8")
    return f"{name} missed a target" if done.returncode else None


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)}")
    for flag in sorted({flag for _, flags in BENCHMARKS.values() for flag in flags}):
        options.add_argument(flag, dest=flag, metavar="VALUE")
    given = vars(options.parse_args())
    if unknown := set(given["names"]) - set(BENCHMARKS):
        options.error(f"there is no benchmark {unknown.pop()}; use {', '.join(BENCHMARKS)}")
    faults = []
    for name in given["names"] or BENCHMARKS:
        if name in SPACY_MODELS and not importlib.util.find_spec(SPACY_MODELS[name]):
            print(f"left out {name}, which needs `make peers`", file=sys.stderr)
            continue
        if name == "edits" and not given["--corenlp"]:
            print("left out edits, which needs --corenlp", file=sys.stderr)
            continue
        own, flags = BENCHMARKS[name]
        passed = (part for flag in flags if given[flag] for part in (flag, given[flag]))
        faults.append(renew(name, [sys.executable, HERE / f"{name}.py", *own, *passed], DOCS))
    sys.exit("\n".join(filter(None, faults)) or 0)


if __name__ == "__main__":
    main()
