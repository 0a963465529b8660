"""The accuracy of words and sentences found in running text.

python benchmarks/splitting.py
"""

from __future__ import annotations

import tempfile
from pathlib import Path

from corpus import corpus, running_text, scored
from measure import TREEBRIDGE, output, table


def row(name: str, found: Path) -> list[str]:
    text = running_text(gold := corpus(f"{name}/dev.conllu")).encode()
    found.write_bytes(output(*TREEBRIDGE, "parse", "--from=text", "--to=conllu", given=text))
    scores = scored("tokens", gold, found)
    return [f"{name}/dev", f"{scores['word_f1']:.2f}", f"{scores['sentence_f1']:.2f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [row(name, Path(folder, name)) for name in ("gum", "ewt")]
    table(["corpus", "word F1", "sentence F1"], rows)


if __name__ == "__main__":
    main()
