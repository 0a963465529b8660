"""The accuracy and size of the language packs.

python benchmarks/packs.py
"""

from __future__ import annotations

import re
import tempfile
from pathlib import Path

from corpus import corpus, scored, shared_task_scores
from measure import TREEBRIDGE, finish, output, table

PACKS = Path(__file__).resolve().parents[1] / "packs"
MAX_MB = 25
CORPORA = {
    "french": "sequoia/dev",
    "indonesian": "icon/dev",
    "portuguese": "bosque/dev",
    "spanish": "ancora/dev",
}


def model(pack: str) -> Path:
    return PACKS / pack / f"treebridge_{pack}" / "parser.model"


def megabytes(pack: str) -> float:
    return sum(path.stat().st_size for path in (PACKS / pack).rglob("*") if path.is_file()) / 1e6


def f1(pack: str, gold: Path, found: Path) -> float:
    found.write_bytes(output(*TREEBRIDGE, "parse", "--model", model(pack), gold))
    return float(scored("brackets", gold, found)["f1"])


def from_text(pack: str, gold: Path, between: str, found: Path) -> dict[str, float]:
    """The F1 of each of the CoNLL 2018 measures, with `between` between the sentences."""
    text = between.join(re.findall(r"^# text = (.*)", gold.read_text("utf-8"), re.MULTILINE))
    job = "parse", "--model", model(pack), "--from=text", "--to=conllu"
    found.write_bytes(output(*TREEBRIDGE, *job, given=text.encode()))
    return shared_task_scores(gold, found)


def main() -> None:
    f1s, raw = {}, {}
    with tempfile.TemporaryDirectory() as folder:
        found = Path(folder, "found")
        for pack, name in CORPORA.items():
            if pack == "spanish":
                job = "convert", corpus(f"{name}.xml.gz"), "--strip=all", "--to=ptb"
                (trees := Path(folder, "gold.ptb")).write_bytes(output(*TREEBRIDGE, *job))
                f1s[pack] = f1(pack, trees, found)
            elif pack != "portuguese":
                f1s[pack] = f1(pack, corpus(f"{name}.ptb"), found)
            if pack != "indonesian":
                apart, running = (
                    from_text(pack, corpus(f"{name}.conllu"), gap, found) for gap in ("\n\n", " ")
                )
                raw[pack] = apart | {"Sentences": running["Sentences"]}
    rows = [
        [pack, name, f"{f1s[pack]:.2f}" if pack in f1s else "", megabytes(pack)]
        for pack, name in CORPORA.items()
    ]
    table(["pack", "corpus", "F1", "MB"], rows)
    names = "Words", "UPOS", "UFeats", "Lemmas", "UAS", "LAS", "Sentences"
    header = ["from raw text", "words", "UPOS", "features", "lemmas", "UAS", "LAS", "sentences"]
    table(header, [[pack, *(f"{own[name]:.2f}" for name in names)] for pack, own in raw.items()])
    bars = {"LAS": 88.5, "UPOS": 97.2, "UFeats": 95.8, "Lemmas": 97.5}
    finish(
        {
            "French F1 85": f1s["french"] >= 85,
            "French LAS 86": raw["french"]["LAS"] >= 86,
            "Indonesian F1 86.6": f1s["indonesian"] >= 86.6,
            "Spanish F1 84": f1s["spanish"] >= 84,
            "Spanish LAS 79": raw["spanish"]["LAS"] >= 79,
            **{
                f"Portuguese {name} {bar}": raw["portuguese"][name] >= bar
                for name, bar in bars.items()
            },
            f"{MAX_MB} MB a pack": max(map(megabytes, CORPORA)) <= MAX_MB,
        }
    )


if __name__ == "__main__":
    main()
