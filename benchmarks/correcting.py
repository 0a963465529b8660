"""How many corrections the editor saves an annotator, and how soon it answers.

python benchmarks/correcting.py
"""

from __future__ import annotations

import statistics
import tempfile
import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any

import treebridge as tb
from corpus import bare, corpus
from measure import finish, speed_options, table
from steering import NO_PHRASES, Phrase, phrases
from treebridge._serve.editor.document import Document
from treebridge._serve.editor.editor import Editor
from treebridge._serve.requests import Refusal

#: The annotator gives a sentence up after so many corrections, which still count.
PATIENCE = 60
LARGE = 50_000


def next_correction(
    gold: Counter[Phrase], shown: list[Phrase]
) -> tuple[str, dict[str, Any]] | None:
    """That of the highest wrong phrase. A right phrase takes the place of those that cross it."""
    missing, extra = gold - Counter(shown), Counter(shown) - gold
    if not (wrong := [*missing, *(own for own in extra if own[2] not in NO_PHRASES)]):
        return None
    start, end, label = highest = max(wrong, key=lambda own: (own[1] - own[0], own in missing))
    if highest not in missing:
        crossing = [
            own for own in missing if own[0] < start < own[1] < end or start < own[0] < end < own[1]
        ]
        if not crossing:
            return "remove", {"phrase": len(shown) - 1 - shown[::-1].index(highest)}
        start, end, label = max(crossing, key=lambda own: own[1] - own[0])
    if same := [own for own in extra if own[:2] == (start, end)]:
        return "relabel", {"phrase": shown.index(same[0]), "label": label}
    return "phrase", {"start": start, "end": end, "label": label}


def annotate(editor: Editor, at: int, gold: tb.Tree, reparse: bool) -> tuple[list[float], bool]:
    """How long each correction took, and whether the gold tree was reached."""
    view, wanted, times = editor.show(at), phrases(gold), list[float]()
    while len(times) < PATIENCE:
        shown = [(own["start"], own["end"], own["label"]) for own in view["phrases"]]
        if not (correction := next_correction(wanted, shown)):
            return times, True
        began, before = time.perf_counter(), view
        try:
            view = editor.correct(at, view["version"], *correction, reparse)
        except (Refusal, tb.TreebridgeError):
            view = before
        times.append(time.perf_counter() - began)
        # Where parsing anew gets no further, the annotator turns it off.
        if view["phrases"] == before["phrases"]:
            if not reparse:
                break
            reparse = False
    return times, False


def main() -> None:
    options = speed_options(__doc__).parse_args()
    lines = bare(corpus("masc2/dev.ptb")).splitlines()[:: options.every]
    trees = map(tb.Tree.from_string, lines)
    # The page never makes the same phrase twice, one above the other.
    gold = [tree for tree in trees if max(phrases(tree).values(), default=0) == 1]
    parser = tb.Parser.load("english")
    parses = [f"{parser.parse(tree.words)}\n" for tree in gold]
    rows, counts, waits = [], [], list[float]()
    with tempfile.TemporaryDirectory() as folder:
        for reparse in False, True:
            (path := Path(folder, f"{reparse}.mrg")).write_text("".join(parses), "utf-8")
            with closing(Document(path, Path(folder))) as document:
                editor = Editor(document, "english")
                runs = [annotate(editor, at, tree, reparse) for at, tree in enumerate(gold)]
            counts.append(sum(len(times) for times, _ in runs))
            both = zip(gold, runs, strict=True)
            waits = [
                own for tree, (times, _) in both if 35 <= len(tree.words) <= 45 for own in times
            ]
            way = "parsing anew" if reparse else "only the corrected part"
            reached = sum(is_gold for _, is_gold in runs)
            rows.append(
                [way, len(gold), reached, counts[-1], round(1000 * statistics.median(waits))]
            )
        large = "".join(parses[at % len(parses)] for at in range(LARGE))
        (path := Path(folder, "large.mrg")).write_text(large, "utf-8")
        began = time.perf_counter()
        with closing(Document(path, Path(folder))) as document:
            editor = Editor(document, None)
            editor.start()
            editor.show(0)
        opening = time.perf_counter() - began
    table(["way", "sentences", "made gold", "corrections", "median ms, 35 to 45 words"], rows)
    print(f"\nA file of {LARGE:,} trees opened in {opening:.1f} s.")
    finish(
        {
            "parsing anew saves a third of the corrections": 3 * counts[1] <= 2 * counts[0],
            "a correction of 40 words takes 200 ms at most": statistics.median(waits) <= 0.2,
            "a large file opens in 3 s": opening <= 3,
        }
    )


if __name__ == "__main__":
    main()
