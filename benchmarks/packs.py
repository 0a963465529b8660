"""The accuracy and size of the language packs.

python benchmarks/packs.py
"""

from __future__ import annotations

import re
import sys
import tempfile
from pathlib import Path

from corpus import corpus, scored, tokenized
from measure import TREEBRIDGE, finish, output, table

PACKS = Path(__file__).resolve().parents[1] / "packs"
UDEVAL = Path(sys.executable).with_name("udeval")
MAX_MB = 25


def model(pack: str) -> Path:
    return PACKS / pack / f"treebridge_{pack}" / "parser.model"


def megabytes(pack: str) -> float:
    return sum(path.stat().st_size for path in (PACKS / pack).rglob("*") if path.is_file()) / 1e6


def f1(pack: str, gold: Path, found: Path) -> float:
    job = "parse", "--model", model(pack), "--from=tokenized"
    found.write_bytes(output(*TREEBRIDGE, *job, given=tokenized(gold).encode()))
    return float(scored("brackets", gold, found)["f1"])


def from_text(gold: Path, between: str, found: Path) -> dict[str, float]:
    """The F1 of each of the CoNLL 2018 measures, with `between` between the sentences."""
    text = between.join(re.findall(r"^# text = (.*)", gold.read_text("utf-8"), re.MULTILINE))
    job = "parse", "--model", model("french"), "--from=text", "--to=conllu"
    found.write_bytes(output(*TREEBRIDGE, *job, given=text.encode()))
    rows = [row.split("|") for row in output(UDEVAL, "-v", gold, found).decode().splitlines()[2:]]
    return {row[0].strip(): float(row[3]) for row in rows}


def main() -> None:
    arcs = corpus("sequoia/dev.conllu")
    with tempfile.TemporaryDirectory() as folder:
        found = Path(folder, "found")
        french = f1("french", corpus("sequoia/dev.ptb"), found)
        indonesian = f1("indonesian", corpus("icon/dev.ptb"), found)
        apart, running = from_text(arcs, "\n\n", found), from_text(arcs, " ", found)
    sizes = {pack: megabytes(pack) for pack in ("french", "indonesian")}
    rows = [
        ["french", "sequoia/dev", f"{french:.2f}", sizes["french"]],
        ["indonesian", "icon/dev", f"{indonesian:.2f}", sizes["indonesian"]],
    ]
    table(["pack", "corpus", "F1", "MB"], rows)
    names = "Words", "UPOS", "Lemmas", "UAS", "LAS"
    figures = [*(apart[name] for name in names), running["Sentences"]]
    header = ["from raw text", "words", "UPOS", "lemmas", "UAS", "LAS", "sentences"]
    table(header, [["french", *(f"{figure:.2f}" for figure in figures)]])
    finish(
        {
            "French F1 85": french >= 85,
            "French LAS 86": apart["LAS"] >= 86,
            "Indonesian F1 86.6": indonesian >= 86.6,
            f"{MAX_MB} MB a pack": max(sizes.values()) <= MAX_MB,
        }
    )


if __name__ == "__main__":
    main()
