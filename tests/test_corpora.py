"""Checks on the corpora. Each floor is at most half a point under its figure in the docs."""

from pathlib import Path

import pytest

import grammar
import treebridge as tb
from validator import invalid_sentences

TREEBANKS = [f"{c}/{s}.ptb" for c in ("gum", "masc", "craft") for s in ("dev", "train")]
ARCS = [f"{c}/{s}.conllu" for c in ("gum", "ewt", "craft") for s in ("dev", "train")]
ARCS += [f"{c}/{s}.stanford.conllu" for c in ("gum", "masc") for s in ("dev", "train")]
#: Marks a floor that is still the aim. A case beside it holds the model to its own figure.
MISSED = pytest.mark.xfail(strict=True, reason="the model is under this floor")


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


def under(figures, floors):
    return {name: figures[name] for name, floor in floors.items() if figures[name] < floor}


def test_trees_to_ud(corpus, through, yardstick):
    gold = corpus("gum/dev.conllu")
    output = through(yardstick("bare", corpus("gum/dev.ptb")), "convert")
    figures = yardstick("arcs", gold, output)
    assert under(figures, {"las": 90.8, "upos": 99.4, "lemmas": 99}) == {}
    assert not invalid_sentences(output, 2) and len(invalid_sentences(output, 3)) <= 3


@pytest.mark.parametrize("share", [pytest.param(0.5, marks=MISSED), 0.495])
def test_the_least_sure_tenth_of_the_arcs_holds_half_of_the_errors(corpus, yardstick, share):
    gold, bare, judged = corpus("gum/dev.conllu"), yardstick("bare", corpus("gum/dev.ptb")), []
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
    assert sum(wrong[: len(wrong) // 10]) >= share * sum(wrong)


@pytest.mark.parametrize(
    ("source", "commands", "measure", "gold", "floors"),
    [
        ("craft/dev.ptb", ["convert --scheme spacy"], "arcs", "craft/dev.conllu", {"las": 98.3}),
        ("masc/dev.ptb", ["convert --scheme stanford"], "arcs", "masc/dev.stanford.conllu", {"las_no_dep": 98.1}),
        ("gum/dev.ptb", ["convert --accurate"], "arcs", "gum/dev.conllu", {"las": 92.7}),
        pytest.param("masc/dev.ptb", ["convert --to ptb --traces"], "deep", "masc/dev.ptb", {"empty": 96.2, "linked": 90.2, "function_tags": 88.3}, marks=MISSED),
        pytest.param("gum/dev.conllu", ["convert"], "flat", "gum/dev.ptb", {"f1": 90.9}, marks=MISSED),
        ("masc/dev.ptb", ["convert --to ptb --traces"], "deep", "masc/dev.ptb", {"empty": 95.6, "linked": 88.8, "function_tags": 88.3}),
        ("gum/dev.conllu", ["convert"], "flat", "gum/dev.ptb", {"f1": 90.2}),
        ("craft/dev.conllu", ["convert"], "brackets", "craft/dev.ptb", {"f1": 97.3}),
        ("masc/dev.ptb", ["convert", "convert"], "brackets", "masc/dev.ptb", {"f1": 94.5}),
        ("ewt/dev.conllu", ["convert", "convert"], "arcs", "ewt/dev.conllu", {"las": 93.2}),
        ("gum/dev.ptb", ["convert --scheme spacy", "convert --to conllu --scheme ud"], "arcs", "gum/dev.conllu", {"las": 89.9}),
        ("masc/dev.ptb", ["parse"], "brackets", "masc/dev.ptb", {"f1": 91.9}),
        ("ewt/dev.conllu", ["parse --to conllu"], "arcs", "ewt/dev.conllu", {"las": 91.8}),
        ("gum/dev.conllu", ["parse --model english-fast --to conllu"], "arcs", "gum/dev.conllu", {"las": 90.9}),
    ],
)  # fmt: skip
def test_accuracy(corpus, through, yardstick, source, commands, measure, gold, floors):
    reference = corpus(gold)
    given = yardstick("bare", corpus(source)) if source.endswith("ptb") else corpus(source)
    assert under(yardstick(measure, reference, through(given, *commands)), floors) == {}


@pytest.mark.parametrize(
    ("model", "name", "floor", "malformed"),
    [
        ("english", "gum", 91.3, 0.3),
        ("english", "mctb", 84.9, 0.3),
        ("english", "masc2", 90.2, 0.3),
        ("english-fast", "gum", 90, 0.3),
        ("english-fast", "masc2", 88.3, 0.3),
    ],
)
def test_parses_are_accurate_and_well_formed(
    corpus, through, yardstick, model, name, floor, malformed
):
    gold = corpus(f"{name}/dev.ptb")
    parses = through(yardstick("bare", gold), f"parse --model {model}")
    assert yardstick("flat", gold, parses)["f1"] >= floor
    assert float(yardstick("malformed", parses)) <= malformed


def test_the_bundled_pcfg_is_accurate_and_in_the_newer_style(corpus, through, yardstick):
    gold = corpus("gum/dev.ptb")
    parses = through(yardstick("bare", gold), "parse --model english-pcfg")
    labels = {node.label for tree in tb.read(parses) for node in tree.subtrees()}
    assert "NML" in labels and "NX" not in labels
    assert yardstick("flat", gold, parses)["f1"] >= 78.8
    assert yardstick("brackets", gold, parses)["f1"] > 78.5


@pytest.mark.parametrize("floor", [pytest.param(79.5, marks=MISSED), 79.1])
def test_the_pcfgs_trees_gain_from_a_round_trip(corpus, through, yardstick, floor):
    gold = corpus("gum/dev.ptb")
    commands = "parse --model english-pcfg", "convert", "convert"
    assert yardstick("brackets", gold, through(yardstick("bare", gold), *commands))["f1"] >= floor


@pytest.fixture(scope="module")
def benchmark_files(corpus, tmp_path_factory):
    folder, training = tmp_path_factory.mktemp("viterbi"), ("gum/train.ptb", "masc/train.ptb")
    grammar.write_benchmark(folder, map(corpus, training), corpus("gum/dev.ptb"))
    return folder / "grammar.pcfg", folder / "sentences.txt"


def test_every_log_probability_of_the_benchmark_is_exact(cli, benchmark_files):
    """The expected values are those that `benchmarks/plain_cky.cpp` prints."""
    output = cli("parse", "--tokenized", "--scores", "--grammar", *benchmark_files).stdout
    lines = (Path(__file__).parent / "data/plain-cky.tsv").read_text().splitlines()
    expected = [float(line.split()[1]) for line in lines]
    assert [float(line.split()[0]) for line in output.splitlines()] == pytest.approx(
        expected, abs=1e-5
    )


def test_a_treebank_grammar_is_read_and_written_unchanged(benchmark_files):
    grammar = tb.Grammar.load(benchmark_files[0])
    assert len(grammar.rules) == 28696 and not grammar.notes
    assert tb.Grammar.from_string(str(grammar)).rules == grammar.rules and grammar.check().mass == 1
