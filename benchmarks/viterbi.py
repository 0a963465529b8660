"""Exact Viterbi parsing beside a plain CKY, NLTK and BitPar.

    python benchmarks/viterbi.py [--every N] [--parts PART...] [--bitpar PROGRAM] [--plot FILE.svg]

The baseline, `plain_cky.cpp`, is compiled with CXX or `c++`. Every score is checked against it.
"""

from __future__ import annotations

import argparse
import math
import os
import sys
import tempfile
import time
import timeit
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import nltk

import grammar as benchmark
import treebridge as tb
from corpus import corpus
from measure import (
    TREEBRIDGE,
    Program,
    Timing,
    finish,
    inputs,
    interleaved,
    output,
    race,
    ratio,
    run,
    say_method,
    speed_options,
    spread,
    table,
)
from treebridge._core import instruction_sets

BASELINE = "`plain_cky.cpp`"
#: How many times as fast as the baseline the best instruction set should be, with loading.
TARGET = 42
RATIOS = "times the baseline, with loading", "loading aside"


def ours(grammar: Path) -> list[object]:
    return [*TREEBRIDGE, "parse", "--tokenized", "--scores", "--threads=1", "--grammar", grammar]


def check(parses: Path, baseline: Path) -> None:
    got = [float(line.split("\t")[0]) for line in parses.read_text("utf-8").splitlines()]
    wanted = [
        float(line.split()[1].replace("none", "-inf")) for line in baseline.read_text().splitlines()
    ]
    if not all(a == b or abs(a - b) < 1e-3 for a, b in zip(got, wanted, strict=True)):
        sys.exit("a log probability differs from the baseline's")


def against_baseline(
    grammar: Path,
    sentences: list[str],
    sets: dict[str, str],
    peers: dict[str, Program],
    rounds: int,
) -> dict[str, Timing]:
    """Times ours with each instruction set, and checks its scores."""
    work = grammar.parent
    if not (plain := work / "plain-cky").exists():
        source = Path(__file__).with_name("plain_cky.cpp")
        output(os.environ.get("CXX", "c++"), "-O3", "-march=native", source, "-o", plain)
    files = inputs(sentences, work / "sample")
    programs = {
        name: Program(ours(grammar), *files, work / f"ours-{simd}", {"TREEBRIDGE_SIMD": simd}, True)
        for name, simd in sets.items()
    }
    baseline = Program([plain, grammar], *files, work / "plain")
    timings = race({**programs, BASELINE: baseline, **peers}, rounds)
    for simd in sets.values():
        check(work / f"ours-{simd}", work / "plain")
    return timings


def ratios(timings: dict[str, Timing], name: str) -> list[object]:
    return [timings[name].times_as_fast_as(timings[BASELINE], each) for each in (True, False)]


def beside_peers(given: argparse.Namespace, work: Path) -> dict[str, bool]:
    lines = (work / "sentences.txt").read_text("utf-8").splitlines()[:: given.every]
    sets, peers = {f"treebridge, {simd}": simd for simd in instruction_sets()}, {}
    if given.bitpar:
        tokens = inputs([line.replace(" ", "\n") + "\n" for line in lines], work / "tokens")
        command = [given.bitpar, "-v", "-s", "ROOT", work / "bitpar.gram", work / "bitpar.lex"]
        peers["BitPar"] = Program(command, *tokens)
    timings = against_baseline(work / "grammar.pcfg", lines, sets, peers, given.rounds)
    table(
        ["parser", "sentences a second, with loading", *RATIOS, "peak MB"],
        (
            [name, t.rate(len(lines)), *ratios(timings, name), t.peak_mb]
            for name, t in timings.items()
        ),
    )
    by_default = timings[next(iter(sets))].times_as_fast_as(timings[BASELINE]).median
    return {f"{TARGET} times the baseline's speed": by_default >= TARGET}


def milliseconds(call: Callable[[], object], times: int = 1) -> float:
    return timeit.timeit(call, number=times, timer=time.process_time) / times * 1e3


def from_python(given: argparse.Namespace, work: Path) -> None:
    grammar, size = work / "grammar.pcfg", 10 if given.every == 1 else 5
    sentences = map(str.split, (work / "sentences.txt").read_text("utf-8").splitlines())
    words = next(each for each in sentences if len(each) == size)
    theirs = nltk.ViterbiParser(nltk.PCFG.fromstring(grammar.read_text("utf-8")), max_time=None)
    parser = tb.Parser(tb.Grammar.load(grammar))
    toy = tb.Parser(
        tb.Grammar.from_string("S -> N V N [0.5] | S 'and' N [0.5]\nN -> 'a' [1]\nV -> 'b' [1]")
    )
    # A short call is repeated within a round, so that the clock can see it.
    calls = {
        f"NLTK, {size} words": partial(milliseconds, lambda: list(theirs.parse(words))),
        "treebridge, the same": partial(milliseconds, lambda: parser.parse(words), 100),
        "treebridge, five words and a toy grammar": partial(
            milliseconds, lambda: toy.parse(["a", "b", "a", "and", "a"]), 1000
        ),
    }
    slow, fast, small = interleaved(calls, given.rounds).values()
    cells = map(spread, (slow, fast, small)), ("", ratio(slow, fast), "")
    table(
        ["from Python, loading aside", "milliseconds", "times NLTK"],
        zip(calls, *cells, strict=True),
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
        trees = [tree for each in corpora for tree in tb.read(corpus(f"{each}/train.ptb"))]
        known = induce(trees, annotated, work / "other.pcfg")
        dev = sorted((tree.words for tree in tb.read(corpus(f"{corpora[0]}/dev.ptb"))), key=len)
        sample = [words for words in dev if len(words) <= longest][:: -step * given.every]
        lines = [" ".join(w if w in known else "UNK" for w in words) for words in sample]
        timings = against_baseline(work / "other.pcfg", lines, {"ours": ""}, {}, given.rounds)
        rows.append([name, len(sample), len(sample[0]), *ratios(timings, "ours")])
    table(["grammar", "sentences", "longest", *RATIOS], rows)


def by_length(given: argparse.Namespace, work: Path) -> None:
    grammar = work / "grammar.pcfg"
    parser = tb.Parser(tb.Grammar.load(grammar))
    words = (work / "sentences.txt").read_text("utf-8").replace(" .\n", " ,\n").split()

    def peak_mb(sentences: list[list[str]]) -> float:
        many, _ = inputs([" ".join(each) for each in sentences], work / "long")
        return run([*ours(grammar), many], faults=True).peak_mb

    def each_of(sample: list[list[str]]) -> float:
        parses = partial(parser.parse_many, sample, threads=1, on_error="keep")
        return milliseconds(lambda: list(parses())) / len(sample)

    samples = {
        str(n): [words[start : start + n] for start in range(0, 2000, 2 * n)][: 20 : given.every]
        for n in (20, 50, 100, 200)
    }
    times = interleaved({n: partial(each_of, each) for n, each in samples.items()}, given.rounds)
    idle, rows, points = peak_mb([words[:1]]), [], []
    for name, sample in samples.items():
        n, taken, extra = int(name), spread(times[name]), max(peak_mb(sample[:2]) - idle, 0.0)
        rows.append([n, taken, taken.median * 1e6 / n**3, extra, extra * 1024 / n**2])
        points.append((n, taken.median))
    table(
        ["words", "milliseconds, loading aside", "ns / words³", "MB for the chart", "KB / words²"],
        rows,
    )
    if given.plot:
        given.plot.write_text(plot(points))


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


PARTS = {
    "peers": beside_peers,
    "python": from_python,
    "grammars": other_grammars,
    "lengths": by_length,
}


def main() -> None:
    options = speed_options(__doc__)
    options.add_argument("--parts", nargs="+", choices=list(PARTS), default=list(PARTS))
    options.add_argument("--bitpar", type=Path, metavar="PROGRAM")
    options.add_argument("--plot", type=Path)
    given, targets = options.parse_args(), {}
    with tempfile.TemporaryDirectory() as folder:
        work = benchmark.make(Path(folder))
        say_method(given)
        for part in given.parts:
            targets |= PARTS[part](given, work) or {}
    finish(targets, given.every)


if __name__ == "__main__":
    main()
