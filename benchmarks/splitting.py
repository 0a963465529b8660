"""The accuracy of words and sentences found in running text, by the corpora's own scorer.

python benchmarks/splitting.py
"""

from __future__ import annotations

import json
import tempfile
from pathlib import Path

from measure import SCORER, SHARED, TREEBRIDGE, output, table


def row(corpus: str, found: Path) -> list[str]:
    gold = SHARED / "corpora" / corpus / "dev.conllu"
    text = output(*SCORER, "text", gold)
    found.write_bytes(output(*TREEBRIDGE, "parse", "--from=text", "--to=conllu", given=text))
    scores = json.loads(output(*SCORER, "tokens", gold, found))
    return [f"{corpus}/dev", f"{scores['words']:.2f}", f"{scores['sentences']:.2f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [row(corpus, Path(folder, corpus)) for corpus in ("gum", "ewt")]
    table(["corpus", "word F1", "sentence F1"], rows)


if __name__ == "__main__":
    main()
