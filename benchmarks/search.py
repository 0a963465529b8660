"""Tree search against NLTK's tgrep, on one thread, in CPU seconds. The counts must agree.

python benchmarks/search.py [TREES]

TREES has one tree a line. Our time is that of the whole command. NLTK's is that of reading the
trees and searching them, without starting Python or importing NLTK.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path

from nltk import tgrep
from nltk.tree import ParentedTree

TREES = Path(__file__).resolve().parents[2] / "shared/corpora/craft/train.ptb"
PATTERNS = [
    "NP < PP",
    "NP !<< NP",
    "VP < (/^VB/ < was|were $. (VP < VBN))",
    "/^NP/ . /^VB/",
    "SBAR >> SBAR .. PP",
]
BAR = 30


def ours(pattern: str, path: Path) -> tuple[int, float]:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    command = [
        sys.executable,
        "-m",
        "treebridge",
        "search",
        pattern,
        path,
        "--count",
        "--threads=1",
    ]
    before = spent()
    count = int(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return count, spent() - before


def theirs(pattern: str, path: Path) -> tuple[int, float]:
    before = time.process_time()
    with path.open(encoding="utf-8") as lines:
        trees = map(ParentedTree.fromstring, lines)
        count = sum(map(len, tgrep.tgrep_positions(pattern, trees)))
    return count, time.process_time() - before


def main() -> None:
    path = Path(sys.argv[1]) if sys.argv[1:] else TREES
    totals = [0.0, 0.0]
    print("| pattern | matches | tgrep | treebridge | ratio |\n|---|---|---|---|---|")
    for pattern in PATTERNS:
        expected, slow = theirs(pattern, path)
        count, fast = min(ours(pattern, path) for _ in range(3))
        if count != expected:
            sys.exit(f"{pattern}: {count} matches, but tgrep finds {expected}")
        totals = [totals[0] + slow, totals[1] + fast]
        shown = pattern.replace("|", "\\|")
        print(f"| `{shown}` | {count} | {slow:.2f} | {fast:.2f} | {slow / fast:.0f} |", flush=True)
    ratio = totals[0] / totals[1]
    print(f"| all | | {totals[0]:.2f} | {totals[1]:.2f} | {ratio:.0f} |")
    if ratio < BAR:
        sys.exit(f"search should be {BAR} times as fast as tgrep")


if __name__ == "__main__":
    main()
