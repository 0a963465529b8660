"""Checks on the corpora beside the checkout. The floors are just under the figures in the docs."""

import subprocess
import sys
from pathlib import Path

import pytest

import treebridge as tb

TREEBANKS = [f"{c}/{s}.ptb" for c in ("gum", "masc", "craft") for s in ("dev", "train")]
ARCS = [f"{c}/{s}.conllu" for c in ("gum", "ewt", "craft") for s in ("dev", "train")]
ARCS += [f"{c}/{s}.stanford.conllu" for c in ("gum", "masc") for s in ("dev", "train")]


@pytest.fixture
def corpus(shared):
    return lambda name: shared(f"corpora/{name}")


@pytest.fixture
def through(cli, tmp_path):
    """`through(text_or_path, *commands)` pipes through the commands, and gives the result's path."""

    def run(source, *commands):
        for command in commands:
            output = tmp_path / str(len(list(tmp_path.iterdir())))
            given = {"input": source} if isinstance(source, str) else {}
            cli(*command.split(), *([] if given else [source]), "-o", output, **given)
            source = output
        return source

    return run


@pytest.mark.parametrize("name", TREEBANKS)
def test_trees_round_trip(corpus, through, name):
    original = "".join(corpus(name).read_text("utf-8").split())
    for commands in ("convert --to pretty", "convert --to ptb"), ("convert --lossless",) * 2:
        assert "".join(through(corpus(name), *commands).read_text("utf-8").split()) == original


@pytest.mark.parametrize("name", ARCS)
def test_arcs_round_trip(corpus, through, name):
    for commands in ("convert --to conllu",), ("convert --lossless",) * 2:
        assert through(corpus(name), *commands).read_bytes() == corpus(name).read_bytes()


def invalid_sentences(path, level):
    command = [Path(sys.executable).parent / "udvalidate", "--lang", "en", "--level", str(level)]
    result = subprocess.run(
        [*command, "--max-err", "0", "--no-warnings", path], capture_output=True, text=True
    )
    assert "*** PASSED ***" in result.stderr or "*** FAILED ***" in result.stderr, result.stderr
    faults = [line for line in result.stderr.splitlines() if line.startswith("[")]
    return {line.split("]")[0].partition("Sent")[2] for line in faults}


def test_trees_to_ud(corpus, through, yardstick):
    gold = corpus("gum/dev.conllu")
    output = through(bare := yardstick("bare", corpus("gum/dev.ptb")), "convert")
    figures = yardstick("arcs", gold, output)
    assert (figures["las"] >= 90.5, figures["upos"] >= 99, figures["lemmas"] >= 98.5) == (
        True,
    ) * 3, figures
    assert not invalid_sentences(output, 2) and len(invalid_sentences(output, 3)) <= 7
    # The least sure tenth of the arcs holds at least half of the errors.
    judged = []
    for line, right in zip(bare.splitlines(), tb.read(gold), strict=True):
        arcs = tb.Tree.from_string(line).to_dependencies()
        pairs = [
            [(h, r.split(":")[0]) for h, r in zip(t.heads, t.relations, strict=True)]
            for t in (arcs, right)
        ]
        judged += [
            (sure, ours != theirs)
            for sure, ours, theirs in zip(arcs.confidences, *pairs, strict=True)
        ]
    wrong = [is_wrong for _, is_wrong in sorted(judged, key=lambda arc: arc[0])]
    assert sum(wrong[: len(wrong) // 10]) >= sum(wrong) / 2


@pytest.mark.parametrize(
    ("source", "commands", "measure", "gold", "figure", "floor"),
    [
        ("craft/dev.ptb", ["convert --scheme spacy"], "arcs", "craft/dev.conllu", "las", 95),
        ("masc/dev.ptb", ["convert --scheme stanford"], "arcs", "masc/dev.stanford.conllu", "las_no_dep", 95),
        ("gum/dev.ptb", ["convert --accurate"], "arcs", "gum/dev.conllu", "las", 92),
        ("masc/dev.ptb", ["convert --to ptb --traces"], "deep", "masc/dev.ptb", "empty", 96),
        ("masc/dev.ptb", ["convert --to ptb --traces"], "deep", "masc/dev.ptb", "linked", 89),
        ("masc/dev.ptb", ["convert --to ptb --traces"], "deep", "masc/dev.ptb", "function_tags", 88),
        ("gum/dev.conllu", ["convert"], "flat", "gum/dev.ptb", "f1", 90.5),
        ("craft/dev.conllu", ["convert"], "brackets", "craft/dev.ptb", "f1", 95),
        ("masc/dev.ptb", ["convert", "convert"], "brackets", "masc/dev.ptb", "f1", 93.5),
        ("ewt/dev.conllu", ["convert", "convert"], "arcs", "ewt/dev.conllu", "las", 92),
        ("gum/dev.ptb", ["convert --scheme spacy", "convert --to conllu --scheme ud"], "arcs", "gum/dev.conllu", "las", 88),
        ("masc/dev.ptb", ["parse"], "brackets", "masc/dev.ptb", "f1", 90.3),
        ("ewt/dev.conllu", ["parse --to conllu"], "arcs", "ewt/dev.conllu", "las", 90),
        ("gum/dev.ptb", ["parse --model english-pcfg", "convert", "convert"], "brackets", "gum/dev.ptb", "f1", 76),
    ],
)  # fmt: skip
def test_accuracy(corpus, through, yardstick, source, commands, measure, gold, figure, floor):
    given = yardstick("bare", corpus(source)) if source.endswith("ptb") else corpus(source)
    assert yardstick(measure, corpus(gold), through(given, *commands))[figure] >= floor


@pytest.mark.parametrize(("name", "floor", "malformed"), [("gum", 91.1, 0.4), ("mctb", 84.6, 0.5)])
def test_parses_are_accurate_and_well_formed(corpus, through, yardstick, name, floor, malformed):
    gold = corpus(f"{name}/dev.ptb")
    parses = through(yardstick("bare", gold), "parse")
    assert yardstick("flat", gold, parses)["f1"] >= floor
    assert float(yardstick("malformed", parses)) <= malformed


def test_every_log_probability_of_the_benchmark_is_exact(cli, shared):
    files = [
        shared(f"benchmark/{name}") for name in ("grammar.pcfg", "sentences.txt", "expected.tsv")
    ]
    output = cli("parse", "--tokenized", "--scores", "--grammar", *files[:2]).stdout
    expected = [float(line.split()[1]) for line in files[2].read_text().splitlines()]
    assert [float(line.split()[0]) for line in output.splitlines()] == pytest.approx(
        expected, abs=1e-5
    )
