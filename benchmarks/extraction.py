"""What each view of `extract` adds to the time of parsing, and the F1 of its triples on CaRB.

python benchmarks/extraction.py [--carb CHECKOUT] [--rounds N] [--every N]

CHECKOUT is github.com/dair-iitd/CaRB, of which only the development split is read. The score
follows Bhardwaj, Aggarwal and Mausam (2019), at the confidence threshold that gives the best F1.
"""

from __future__ import annotations

import json
import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from corpus import corpus, tokenized
from measure import (
    TREEBRIDGE,
    Program,
    finish,
    inputs,
    output,
    race,
    ratio,
    say_method,
    speed_options,
    table,
)

VIEWS = "predicates", "triples", "clauses"
#: Either order of the arguments counts for a relation with one of these.
SAYING = "said", "told", "added", "adds", "says"

#: The words of a relation, of its subject, and of all its other arguments.
Parts = list[Counter[str]]


def parts(relation: str, *arguments: str) -> Parts:
    texts = relation, *arguments[:1], *([" ".join(arguments[1:])] if arguments[1:] else [])
    return [Counter(text.split()) for text in texts]


def overlap(gold: Parts, found: Parts) -> tuple[float, float]:
    """The precision and recall of one triple's words."""
    if len(found) < len(gold) or not gold[0] & found[0]:
        return 0, 0
    shared = sum((a & b).total() for a, b in zip(gold, found, strict=False))
    return shared / sum(p.total() for p in found[: len(gold)]), shared / sum(
        p.total() for p in gold
    )


def match(gold: Parts, found: Parts) -> tuple[float, float]:
    reverses = any(verb in word for verb in SAYING for word in gold[0])
    return max(
        overlap(gold, found), overlap(gold, [found[0], *found[:0:-1]]) if reverses else (0, 0)
    )


def sums(gold: Sequence[Parts], found: Sequence[Parts]) -> tuple[float, float]:
    """Precision pairs the triples one to one. For recall, each gold one takes its best."""
    scores = [[match(one, other) for other in found] for one in gold]
    cells = [(-own[0], g, f) for g, row in enumerate(scores) for f, own in enumerate(row)]
    paired: dict[int, int] = {}
    for _, g, f in sorted(cells):
        if g not in paired and f not in paired.values():
            paired[g] = f
    recall = sum(max((own[1] for own in row), default=0) for row in scores)
    return sum(scores[g][f][0] for g, f in paired.items()), recall


def carb(checkout: Path) -> tuple[float, float, float]:
    """F1, precision and recall."""
    lines = defaultdict(list)
    for line in (checkout / "data/gold/dev.tsv").read_text("utf-8").splitlines():
        sentence, relation, *arguments = line.strip().split("\t")
        lines[sentence.strip()].append(parts(relation, *(a for a in arguments if "C: " not in a)))
    gold = {re.sub(r"\W", "", sentence): triples for sentence, triples in lines.items()}
    source = checkout / "data/dev.txt"
    sentences, found = source.read_text("utf-8").splitlines(), defaultdict(list)
    rows = output(*TREEBRIDGE, "extract", "--tokenized", "--as=triples", "--json", source)
    for row in map(json.loads, rows.splitlines()):
        triple = parts(row["relation"], row["subject"], *row["arguments"])
        found[int(row["id"])].append((row["confidence"], triple))
    numbers = {re.sub(r"\W", "", sentence): at for at, sentence in enumerate(sentences, 1)}

    def above(threshold: float) -> tuple[float, float, float]:
        kept = {
            key: [p for sure, p in found[numbers.get(key, 0)] if sure >= threshold] for key in gold
        }
        right, recalled = map(sum, zip(*(sums(gold[key], kept[key]) for key in gold), strict=True))
        precision = right / sum(map(len, kept.values()))
        recall = recalled / sum(map(len, gold.values()))
        return 200 * precision * recall / (precision + recall), 100 * precision, 100 * recall

    return max(above(step / 50) for step in range(35))


def main() -> None:
    options = speed_options(__doc__)
    options.add_argument("--carb", type=Path, metavar="CHECKOUT")
    given = options.parse_args()
    say_method(given)
    with tempfile.TemporaryDirectory() as folder:
        sentences = tokenized(corpus("gum/dev.ptb")).splitlines()[:: given.every]
        files = inputs(sentences, Path(folder, "gum"))
        commands = {
            "parse": ["parse", "--to=conllu"],
            **{v: ["extract", f"--as={v}"] for v in VIEWS},
        }
        programs = {
            n: Program([*TREEBRIDGE, *c, "--tokenized"], *files) for n, c in commands.items()
        }
        times = {name: t.seconds(loading=False) for name, t in race(programs, given.rounds).items()}
    ratios = {view: ratio(times[view], times["parse"]) for view in VIEWS}
    table(["view", "time on gum/dev, as a multiple of `parse --to conllu`"], ratios.items())
    targets = {f"{view} adds a tenth at most": ratios[view].median <= 1.1 for view in VIEWS}
    if given.carb:
        scores = carb(given.carb)
        table(
            ["triples", "F1", "precision", "recall"], [["CaRB dev", *(f"{s:.1f}" for s in scores)]]
        )
        targets["F1 53 on CaRB"] = scores[0] >= 53
    finish(targets)


if __name__ == "__main__":
    main()
