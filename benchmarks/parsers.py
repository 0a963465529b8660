"""Each kind of trained grammar against the Stanford PCFG and the Berkeley parser.

    python benchmarks/parsers.py [--corenlp CLASSPATH] [--berkeley JAR [--berkeley-grammar FILE]]

All are trained on bare gum/train and masc/train, parse the words of gum/dev with their own tags,
and are scored alike. --every and --train-every take samples,
on which only memory and size are judged.
"""

from __future__ import annotations

import argparse
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

import treebridge as tb
from corpus import STYLE_LABELS, corpus, tokenized
from measure import (
    TREEBRIDGE,
    Program,
    Timing,
    finish,
    inputs,
    interleaved,
    positive,
    race,
    ratio,
    run,
    say_method,
    speed_options,
    spread,
    table,
)

JAVA = ["java", "-XX:+UseSerialGC", "-Xmx3g"]
#: Each kind's peer, its least F1, and the least ratio of its speed to the peer's, with loading.
BARS = {
    "pcfg": ("Stanford", 78.5, 30),
    "lexicalized": ("Stanford", 80, 3),
    "latent": ("Berkeley", 83.5, 30),
}
TRAINING_BAR, MOST_FILE_MB, MOST_MEMORY_MB = 3, 10, 300


class Entrant(NamedTuple):
    model: Path
    #: The command that writes the model, unless it was given.
    train: list[object] | None
    parse: list[object]


class Result(NamedTuple):
    f1: float
    timing: Timing
    file_mb: float
    #: The seconds of each round.
    training: list[float]


def entrants(given: argparse.Namespace, trees: Path, folder: Path) -> dict[str, Entrant]:
    found = {}
    for kind in given.kinds:
        model, one = folder / f"{kind}.model", "--threads=1"
        train = [*TREEBRIDGE, "train", "parser", trees, "--kind", kind, "-o", model, one]
        parse = [*TREEBRIDGE, "parse", "--model", model, "--tokenized", one]
        found[kind] = Entrant(model, train, parse)
    if given.corenlp:
        model = folder / "stanford.ser.gz"
        java = [*JAVA, "-cp", given.corenlp, "edu.stanford.nlp.parser.lexparser.LexicalizedParser"]
        train = [*java, "-goodPCFG", "-train", trees, "-saveToSerializedFile", model]
        flags = ["-sentences", "newline", "-tokenized", "-outputFormat", "oneline"]
        found["Stanford"] = Entrant(model, train, [*java, *flags, model])
    if given.berkeley:
        model = given.berkeley_grammar or folder / "berkeley.gr"
        trainer = [*JAVA, "-cp", given.berkeley, "edu.berkeley.nlp.PCFGLA.GrammarTrainer"]
        train = [*trainer, "-path", trees, "-treebank", "SINGLEFILE", "-SMcycles", 4, "-out", model]
        parse = [*JAVA, "-jar", given.berkeley, "-gr", model, "-inputFile"]
        found["Berkeley"] = Entrant(model, None if given.berkeley_grammar else train, parse)
    return found


def measured(given: argparse.Namespace, gold: list[tb.Tree], work: Path) -> dict[str, Result]:
    trees = [tree for name in ("gum", "masc") for tree in tb.read(corpus(f"{name}/train.ptb"))]
    tb.write((tree.strip() for tree in trees[:: given.train_every]), work / "train.ptb")
    field = entrants(given, work / "train.ptb", given.keep or work)
    trainers = {
        name: partial(run, each.train, one_core=True) for name, each in field.items() if each.train
    }
    training = interleaved(trainers, given.rounds)
    words = inputs(tokenized(corpus("gum/dev.ptb")).splitlines()[:: given.every], work / "words")
    programs = {
        name: Program(each.parse, *words, work / f"{name}.ptb", faults=name in BARS)
        for name, each in field.items()
    }
    return {
        name: Result(
            tb.score(gold, work / f"{name}.ptb", ignore_labels=STYLE_LABELS)["f1"],
            timing,
            field[name].model.stat().st_size / 1e6,
            [cost.cpu for cost in training.get(name, ())],
        )
        for name, timing in race(programs, given.rounds).items()
    }


def targets(kind: str, results: dict[str, Result], whole: bool) -> dict[str, bool]:
    (name, f1, speed), own = BARS[kind], results[kind]
    checks = {
        f"a file under {MOST_FILE_MB} MB": own.file_mb < MOST_FILE_MB,
        f"memory under {MOST_MEMORY_MB} MB": own.timing.peak_mb < MOST_MEMORY_MB,
    }
    if whole:
        checks[f"F1 {f1}"] = own.f1 >= f1
        if kind == "lexicalized" and "pcfg" in results:
            checks["an F1 above the PCFG's"] = own.f1 > results["pcfg"].f1
    if whole and (peer := results.get(name)):
        fast = own.timing.times_as_fast_as(peer.timing).median >= speed
        checks[f"{speed} times {name}'s speed"] = fast
        if kind == "latent" and peer.training:
            fast = ratio(peer.training, own.training).median >= TRAINING_BAR
            checks[f"training {TRAINING_BAR} times as fast as {name}'s"] = fast
    return {f"{what} for {kind}": met for what, met in checks.items()}


def row(name: str, results: dict[str, Result], count: int) -> list[object]:
    own, peer = results[name], BARS[name][0] if name in BARS else ""
    ratios = (
        f"{own.timing.times_as_fast_as(results[peer].timing, loading)} × {peer}"
        if peer in results
        else ""
        for loading in (True, False)
    )
    training = spread(own.training) if own.training else ""
    costs = training, own.file_mb, own.timing.peak_mb
    return [name, f"{own.f1:.2f}", own.timing.rate(count), *ratios, *costs]


def main() -> None:
    options = speed_options(__doc__)
    options.add_argument("--corenlp", metavar="CLASSPATH", help="CoreNLP's classes or jar")
    options.add_argument("--berkeley", type=Path, metavar="JAR")
    options.add_argument("--berkeley-grammar", type=Path, help="use this and skip its training")
    options.add_argument("--kinds", nargs="*", choices=list(BARS), default=list(BARS))
    options.add_argument("--train-every", type=positive, default=1, metavar="N")
    options.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the models there")
    given = options.parse_args()
    if given.keep:
        given.keep.mkdir(parents=True, exist_ok=True)
    gold = list(tb.read(corpus("gum/dev.ptb")))[:: given.every]
    say_method(given)
    if given.train_every > 1:
        print(f"The models learned from 1/{given.train_every} of the trees.\n")
    with tempfile.TemporaryDirectory() as work:
        results = measured(given, gold, Path(work))
    table(
        [
            *("parser", "F1", "sentences a second, with loading", "ratio, with loading"),
            *("loading aside", "training, s", "file, MB", "memory, MB"),
        ],
        [row(name, results, len(gold)) for name in results],
    )
    whole = given.every == given.train_every == 1
    finish({k: v for kind in given.kinds for k, v in targets(kind, results, whole).items()})


if __name__ == "__main__":
    main()
