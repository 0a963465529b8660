"""Runs every benchmark, and writes its figures into the docs.

    python benchmarks/figures.py [NAME...] [peers' options]

A page takes a benchmark's output between `<!-- figures: NAME -->` and `<!-- end of figures -->`.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
DOCS = HERE.parent / "docs"

#: Each benchmark's own arguments, and the peers' options that it takes.
BENCHMARKS: dict[str, tuple[list[object], list[str]]] = {
    "accuracy": ([], []),
    "splitting": ([], []),
    "readers": ([], []),
    "annotations": ([], []),
    "viterbi": (["--plot", DOCS / "time-by-length.svg"], ["--plain-cky", "--bitpar"]),
    "neural": ([], ["--berkeley", "--berkeley-grammar"]),
    "conversion": (["--streaming"], ["--corenlp"]),
    "enhanced": ([], []),
    "threads": ([], []),
    "search": ([], []),
    "parsers": ([], ["--corenlp", "--berkeley", "--berkeley-grammar"]),
    "compare": (["--write"], []),
}


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)}")
    for peer in sorted({peer for _, peers in BENCHMARKS.values() for peer in peers}):
        options.add_argument(peer, dest=peer, metavar="PATH")
    given = vars(options.parse_args())
    for name in given["names"] or BENCHMARKS:
        own, peers = BENCHMARKS[name]
        if name == "viterbi" and not given["--plain-cky"]:
            print("left out viterbi, which needs --plain-cky", file=sys.stderr)
            continue
        arguments = [*own, *(part for peer in peers if given[peer] for part in (peer, given[peer]))]
        command = [sys.executable, HERE / f"{name}.py", *map(str, arguments)]
        # A benchmark that misses its target fails, and its figures still count.
        figures = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8").stdout
        if not figures:
            sys.exit(f"{name} gave no figures")
        print(figures, flush=True)
        place = re.compile(f"(?<=<!-- figures: {name} -->\n).*?(?=<!-- end of figures -->)", re.S)
        for page in DOCS.glob("*.md"):
            if found := place.search(text := page.read_text("utf-8")):
                page.write_text(text[: found.start()] + figures + text[found.end() :], "utf-8")


if __name__ == "__main__":
    main()
