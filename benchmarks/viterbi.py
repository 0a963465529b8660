"""Exact Viterbi parsing beside a plain CKY, NLTK and BitPar.

    python benchmarks/viterbi.py --plain-cky PROGRAM [--bitpar PROGRAM] [--plot FILE.svg]

PROGRAM is the compiled `plain_cky.cpp` of the benchmark folder. Every score is checked against it.
"""

from __future__ import annotations

import argparse
import math
import os
import tempfile
import time
import timeit
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import treebridge as tb
from measure import SHARED, TREEBRIDGE, Cost, run, table
from treebridge._core import instruction_sets


def ours(grammar: Path, sentences: Path, output: Path, simd: str = "") -> Cost:
    command = [
        *TREEBRIDGE,
        "parse",
        "--tokenized",
        "--scores",
        "--threads",
        1,
        "--grammar",
        grammar,
    ]
    return run(
        [*command, sentences], output, env={"TREEBRIDGE_SIMD": simd}, one_core=True, repeats=3
    )


def check(output: Path, baseline: Path) -> None:
    got = [float(line.split("\t")[0]) for line in output.read_text().splitlines()]
    wanted = [
        float(line.split()[1].replace("none", "-inf")) for line in baseline.read_text().splitlines()
    ]
    if not all(a == b or abs(a - b) < 1e-3 for a, b in zip(got, wanted, strict=True)):
        raise SystemExit("a log probability differs from the baseline's")


def beside_peers(given: argparse.Namespace, work: Path) -> None:
    grammar, sentences = given.benchmark / "grammar.pcfg", given.benchmark / "sentences.txt"
    lines = sentences.read_text("utf-8").splitlines()
    plain = run([given.plain_cky, grammar, sentences], work / "plain", one_core=True)
    rows: list[list[object]] = []

    def add(name: str, cost: Cost) -> None:
        rows.append([name, len(lines) / cost.cpu, plain.cpu / cost.cpu, cost.peak_mb])

    for simd in instruction_sets():
        add(f"treebridge, {simd}", ours(grammar, sentences, work / "ours", simd))
        check(work / "ours", work / "plain")
    add("`plain_cky.cpp`", plain)
    if given.bitpar:
        (work / "tokens").write_text(
            "".join(line.replace(" ", "\n") + "\n\n" for line in lines[::10])
        )
        files = given.benchmark / "bitpar.gram", given.benchmark / "bitpar.lex", work / "tokens"
        cost = run([given.bitpar, "-v", "-s", "ROOT", *files], one_core=True)
        add(
            "BitPar, every tenth sentence",
            cost._replace(cpu=cost.cpu * len(lines) / len(lines[::10])),
        )
    table(["parser", "sentences a second", "times the baseline", "peak MB"], rows)

    import nltk

    words = next(line.split() for line in lines if len(line.split()) == 10)
    theirs = nltk.ViterbiParser(nltk.PCFG.fromstring(grammar.read_text("utf-8")), max_time=None)
    parser = tb.Parser(tb.Grammar.load(grammar))
    slow = timeit.timeit(lambda: list(theirs.parse(words)), number=1, timer=time.process_time)
    fast = timeit.timeit(lambda: parser.parse(words), number=100, timer=time.process_time) / 100
    toy = tb.Parser(
        tb.Grammar.from_string("S -> N V N [0.5] | S 'and' N [0.5]\nN -> 'a' [1]\nV -> 'b' [1]")
    )
    call = min(timeit.repeat(lambda: toy.parse(["a", "b", "a", "and", "a"]), number=1000)) / 1000
    table(
        ["from Python", "milliseconds"],
        [
            ["NLTK, ten words", slow * 1e3],
            ["treebridge, the same", fast * 1e3],
            ["treebridge, five words and a toy grammar", call * 1e3],
        ],
    )


def induce(trees: Iterable[tb.Tree], annotated: bool, path: Path) -> set[str]:
    """Write a treebank's grammar in the form that the baseline reads, and give its words.

    It is binarised to the right: exactly, or if `annotated` with parents and two siblings. Words
    seen once are `UNK`.
    """
    every = [tree.strip() for tree in trees]
    seen = Counter(word for tree in every for word in tree.words)
    known = {word for word, count in seen.items() if count > 1 and word.isalnum()} | {",", "."}
    rules: Counter[tuple[str, ...]] = Counter()
    names: dict[str, str] = {"ROOT": "ROOT"}

    def name(text: str) -> str:
        return names.setdefault(text, f"N{len(names)}")

    def symbol(node: tb.Tree) -> str:
        if node.parent is None:
            return "ROOT"
        is_tag = isinstance(node.children[0], str)
        return node.label + (f"^{node.parent.label}" if annotated and not is_tag else "")

    for node in (node for tree in every for node in tree.subtrees()):
        left, children = symbol(node), [c for c in node.children if isinstance(c, tb.Tree)]
        if not children:
            rules[name(left), repr(node.words[0] if node.words[0] in known else "UNK")] += 1
            continue
        while len(children) > 2:
            first = children.pop(0)
            rest = f"{symbol(node)}|{[c.label for c in children[: 2 if annotated else None]]}"
            rules[name(left), name(symbol(first)), name(rest)] += 1
            left = rest
        rules[(name(left), *(name(symbol(child)) for child in children))] += 1
    totals: Counter[str] = Counter()
    for rule, count in rules.items():
        totals[rule[0]] += count
    lines = (f"{r[0]} -> {' '.join(r[1:])} [{n / totals[r[0]]:.15f}]\n" for r, n in rules.items())
    path.write_text("".join(lines), "utf-8")
    return known


def other_grammars(given: argparse.Namespace, work: Path) -> None:
    rows = []
    for name, corpora, annotated, longest, step in [
        ("GUM and MASC, unannotated", ["gum", "masc"], False, 40, 6),
        ("CRAFT, orders 2 and 2", ["craft"], True, 100, 30),
    ]:
        trees = [tree for c in corpora for tree in tb.read(given.corpora / c / "train.ptb")]
        known = induce(trees, annotated, work / "grammar")
        dev = sorted((t.words for t in tb.read(given.corpora / corpora[0] / "dev.ptb")), key=len)
        sample = [words for words in dev if len(words) <= longest][::-step]
        text = "".join(
            " ".join(w if w in known else "UNK" for w in words) + "\n" for words in sample
        )
        (work / "sentences").write_text(text, "utf-8")
        plain = run(
            [given.plain_cky, work / "grammar", work / "sentences"], work / "plain", one_core=True
        )
        cost = ours(work / "grammar", work / "sentences", work / "ours")
        check(work / "ours", work / "plain")
        rows.append([name, len(sample), len(sample[0]), plain.cpu / cost.cpu])
    table(["grammar", "sentences", "longest", "times the baseline"], rows)


def by_length(given: argparse.Namespace, work: Path) -> None:
    grammar = given.benchmark / "grammar.pcfg"
    parser = tb.Parser(tb.Grammar.load(grammar))
    words = (given.benchmark / "sentences.txt").read_text("utf-8").replace(" .\n", " ,\n").split()
    (work / "sentences").write_text(words[0])
    idle = ours(grammar, work / "sentences", Path(os.devnull)).peak_mb
    rows: list[list[float]] = []
    for length in 20, 50, 100, 200:
        sample = [words[start : start + length] for start in range(0, 2000, 10 * length // 5)][:20]
        began = time.process_time()
        list(parser.parse_many(sample, threads=1, on_error="keep"))
        taken = (time.process_time() - began) / len(sample) * 1e3
        (work / "sentences").write_text(
            "".join(" ".join(each) + "\n" for each in sample[:2]), "utf-8"
        )
        extra = max(ours(grammar, work / "sentences", work / "ours").peak_mb - idle, 0.0)
        rows.append([length, taken, taken * 1e6 / length**3, extra, extra * 1024 / length**2])
    table(["words", "milliseconds", "ns / words³", "MB for the chart", "KB / words²"], rows)
    if given.plot:
        given.plot.write_text(plot([(row[0], row[1]) for row in rows]))


def plot(points: list[tuple[float, float]]) -> str:
    """Time against length on logarithmic axes, with the cube through the first point."""

    def at(length: float, time: float) -> tuple[int, int]:
        return round(70 + 380 * math.log10(length / 20)), round(290 - 65 * math.log10(time * 10))

    def line(through: Iterable[tuple[float, float]], style: str) -> str:
        corners = " ".join("{},{}".format(*at(*point)) for point in through)
        return f'<polyline fill="none" {style} points="{corners}"/>'

    def text(x: int, y: int, anchor: str, content: object) -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{content}</text>'

    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for tick in 0.1, 1, 10, 100, 1000:
        parts += [
            line([(20, tick), (200, tick)], 'stroke="#ddd"'),
            text(60, at(20, tick)[1] + 4, "end", f"{tick:g} ms"),
        ]
    parts += [text(at(length, 1)[0], 310, "middle", f"{length:g} words") for length, _ in points]
    cube = [(length, points[0][1] * (length / points[0][0]) ** 3) for length, _ in points]
    parts += [
        line(cube, 'stroke="#888" stroke-dasharray="4 4"'),
        line(points, 'stroke="#1f5fbf" stroke-width="2"'),
    ]
    parts += [
        '<circle r="4" fill="#1f5fbf" cx="{}" cy="{}"/>'.format(*at(*point)) for point in points
    ]
    parts.append(text(70, 18, "start", "Time for one sentence; dashed, the cube of the length"))
    head = '<svg xmlns="http://www.w3.org/2000/svg" width="500" height="325" '
    head += 'font-family="sans-serif" font-size="12">'
    return "\n".join([head, *parts, "</svg>\n"])


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--plain-cky", type=Path, required=True)
    options.add_argument("--bitpar", type=Path)
    options.add_argument("--plot", type=Path)
    options.add_argument("--benchmark", type=Path, default=SHARED / "benchmark")
    options.add_argument("--corpora", type=Path, default=SHARED / "corpora")
    given = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for part in beside_peers, other_grammars, by_length:
            part(given, Path(folder))


if __name__ == "__main__":
    main()
