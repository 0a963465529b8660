"""The accuracy of words, sentences and arcs found in running text.

python benchmarks/splitting.py
"""

from __future__ import annotations

import tempfile
from pathlib import Path

from corpus import as_transcript, corpus, running_text, scored, shared_task_scores
from measure import TREEBRIDGE, output, table


def row(name: str, work: Path) -> list[str]:
    def parsed(source: Path) -> Path:
        text, found = running_text(source).encode(), work / "found.conllu"
        found.write_bytes(output(*TREEBRIDGE, "parse", "--from=text", "--to=conllu", given=text))
        return found

    gold, spoken = corpus(f"{name}/dev.conllu"), work / "spoken.conllu"
    written = scored("tokens", gold, found := parsed(gold))
    figures = [written["word_f1"], written["sentence_f1"], shared_task_scores(gold, found)["LAS"]]
    spoken.write_text(as_transcript(gold), "utf-8")
    figures.append(scored("tokens", spoken, parsed(spoken))["sentence_f1"])
    return [f"{name}/dev", *(f"{figure:.2f}" for figure in figures)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [row(name, Path(folder)) for name in ("gum", "ewt")]
    table(["corpus", "word F1", "sentence F1", "LAS", "sentence F1 as a transcript"], rows)


if __name__ == "__main__":
    main()
