"""Each kind of trained grammar against the Stanford PCFG and the Berkeley parser, on one core.

python benchmarks/parsers.py [--corenlp CLASSPATH] [--berkeley JAR [--berkeley-grammar FILE]]

All are trained on bare gum/train and masc/train, and parse the words of gum/dev with their own
tags. Times are CPU seconds of the whole command, loading included.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import treebridge as tb
from measure import TREEBRIDGE, Cost, run, table

CORPORA = Path(__file__).resolve().parents[2] / "shared" / "corpora"
JAVA = ["java", "-XX:+UseSerialGC", "-Xmx3g"]
#: Each kind's peer, its least F1, and the least ratio of its speed to the peer's.
BARS = {
    "pcfg": ("Stanford", 78.5, 30),
    "lexicalized": ("Stanford", 80, 3),
    "latent": ("Berkeley", 83.5, 15),
}
TRAINING_BAR, MOST_FILE_MB, MOST_MEMORY_MB = 3, 10, 300


class Result(NamedTuple):
    f1: float
    speed: float
    peak_mb: float
    file_mb: float
    training: float | None


class Bench:
    def __init__(self, corpora: Path, work: Path, every: int) -> None:
        self.work, self.train, self.words = work, work / "train.ptb", work / "words.txt"
        trees = (tree for name in ("gum", "masc") for tree in tb.read(corpora / name / "train.ptb"))
        tb.write((tree.strip() for tree in trees), self.train)
        self.gold = list(tb.read(corpora / "gum" / "dev.ptb"))[::every]
        text = "".join(" ".join(tree.words) + "\n" for tree in self.gold)
        self.words.write_text(text.replace("(", "-LRB-").replace(")", "-RRB-"), encoding="utf-8")

    def result(self, parse: list[object], model: Path, training: Cost | None) -> Result:
        cost = run(parse, parses := self.work / "parses.ptb", one_core=True)
        f1, size = tb.score(self.gold, parses)["f1"], model.stat().st_size / 1e6
        return Result(f1, len(self.gold) / cost.cpu, cost.peak_mb, size, training and training.cpu)

    def ours(self, kind: str) -> Result:
        model, one = self.work / f"{kind}.model", "--threads=1"
        train = [*TREEBRIDGE, "train", "parser", self.train, "--kind", kind, "-o", model, one]
        parse = [*TREEBRIDGE, "parse", "--model", model, "--tokenized", self.words, one]
        return self.result(parse, model, run(train, one_core=True))

    def stanford(self, classes: str) -> Result:
        model = self.work / "stanford.ser.gz"
        java = [*JAVA, "-cp", classes, "edu.stanford.nlp.parser.lexparser.LexicalizedParser"]
        train = [*java, "-goodPCFG", "-train", self.train, "-saveToSerializedFile", model]
        flags = ["-sentences", "newline", "-tokenized", "-outputFormat", "oneline"]
        return self.result([*java, *flags, model, self.words], model, run(train, one_core=True))

    def berkeley(self, jar: Path, trained: Path | None) -> Result:
        model, training = trained or self.work / "berkeley.gr", None
        if not trained:
            trainer = [*JAVA, "-cp", jar, "edu.berkeley.nlp.PCFGLA.GrammarTrainer"]
            flags = ["-treebank", "SINGLEFILE", "-SMcycles", "4"]
            training = run([*trainer, "-path", self.train, *flags, "-out", model], one_core=True)
        parse = [*JAVA, "-jar", jar, "-gr", model, "-inputFile", self.words]
        return self.result(parse, model, training)


def misses(kind: str, results: dict[str, Result]) -> list[str]:
    (name, f1, speed), own = BARS[kind], results[kind]
    peer = results.get(name)
    checks = {
        f"F1 {f1}": own.f1 >= f1,
        f"a file under {MOST_FILE_MB} MB": own.file_mb < MOST_FILE_MB,
        f"memory under {MOST_MEMORY_MB} MB": own.peak_mb < MOST_MEMORY_MB,
        f"{speed} times {name}'s speed": not peer or own.speed >= speed * peer.speed,
    }
    if kind == "lexicalized" and "pcfg" in results:
        checks["an F1 above the PCFG's"] = own.f1 > results["pcfg"].f1
    if kind == "latent" and peer and peer.training and own.training:
        fast = peer.training >= TRAINING_BAR * own.training
        checks[f"training {TRAINING_BAR} times as fast as {name}'s"] = fast
    return [f"{kind} misses {what}" for what, met in checks.items() if not met]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--corpora", type=Path, default=CORPORA)
    options.add_argument("--corenlp", metavar="CLASSPATH", help="CoreNLP's classes or jar")
    options.add_argument("--berkeley", type=Path, metavar="JAR")
    options.add_argument("--berkeley-grammar", type=Path, help="use this and skip its training")
    options.add_argument("--kinds", nargs="*", choices=list(BARS), default=list(BARS))
    options.add_argument("--every", type=int, default=1, metavar="N", help="each Nth sentence")
    chosen = options.parse_args()
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(chosen.corpora, Path(work), chosen.every)
        results = {kind: bench.ours(kind) for kind in chosen.kinds}
        if chosen.corenlp:
            results["Stanford"] = bench.stanford(chosen.corenlp)
        if chosen.berkeley:
            results["Berkeley"] = bench.berkeley(chosen.berkeley, chosen.berkeley_grammar)

    def ratio(name: str) -> str:
        peer = BARS[name][0] if name in BARS else ""
        return (
            f"{results[name].speed / results[peer].speed:.1f} × {peer}" if peer in results else ""
        )

    table(
        ["parser", "F1", "sentences a second", "ratio", "training, s", "file, MB", "memory, MB"],
        [
            [name, f"{r.f1:.2f}", r.speed, ratio(name), r.training or "", r.file_mb, r.peak_mb]
            for name, r in results.items()
        ],
    )
    sys.exit(os.linesep.join(m for kind in chosen.kinds for m in misses(kind, results)) or 0)


if __name__ == "__main__":
    main()
