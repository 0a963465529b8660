"""The benchmarks are fair, and able to fail. Nothing here depends on a time."""

import importlib
import os
import sys
from pathlib import Path

import pytest

import corpus as corpora
import figures
import grammar
import measure
import threads
import treebridge as tb
from measure import Cost, Program, Timing
from validator import invalid_sentences

posix = pytest.mark.skipif(os.name != "posix", reason="processes are timed with wait4")
WORD = "# sent_id = {}\n# text = Go\n1\tGo\tgo\t{}\tVB\t_\t0\troot\t_\t_\n\n"


def python(code):
    return [sys.executable, "-S", "-c", code]


def timing(*rounds):
    return Timing(
        *([Cost(seconds, 0, 0) for seconds in side] for side in zip(*rounds, strict=True))
    )


@pytest.mark.parametrize(
    "script", sorted(p.stem for p in Path(measure.__file__).parent.glob("*.py"))
)
def test_each_script_finds_what_it_imports(script):
    assert importlib.import_module(script).__doc__


@posix
def test_programs_run_as_often_and_in_turn(tmp_path):
    log = tmp_path / "log"
    many, one = measure.inputs(["long one", "short"], tmp_path / "input")
    code = "import sys; print(open(sys.argv[3]).read(), end=''); open(sys.argv[1], 'a').write(sys.argv[2])"
    programs = {
        name: Program([*python(code), log, name], many, one, tmp_path / name) for name in "ab"
    }
    timings = measure.race(programs, 3)
    assert log.read_text() == "aabb" + "bbaa" + "aabb"
    assert [(len(each.whole), len(each.one)) for each in timings.values()] == [(3, 3)] * 2
    assert ((tmp_path / "a").read_text(), one.read_text()) == ("long one\nshort\n", "short\n")


def test_a_ratio_is_the_median_and_range_of_the_rounds():
    ours, peer = timing((2, 1), (4, 2), (5, 1)), timing((20, 15), (24, 16), (40, 28))
    assert str(ours.times_as_fast_as(peer)) == "8.00 (6.00 to 10.0)"
    assert ours.times_as_fast_as(peer, loading=False) == (4, 3, 5)
    with pytest.raises(SystemExit, match="smaller --every"):
        timing((1, 1)).seconds(loading=False)


@posix
def test_a_program_that_fails_after_some_output_is_not_timed(tmp_path):
    half_done = python("print('a tree'); raise SystemExit(1)")
    with pytest.raises(SystemExit, match="failed with status 1"):
        measure.run(half_done, tmp_path / "out")
    assert measure.run(half_done, faults=True).peak_mb > 0
    with pytest.raises(SystemExit, match="ZeroDivisionError"):
        measure.run(python("1 / 0"), faults=True)


def test_a_missed_target_is_an_exit_status(capsys):
    measure.finish({"fast": True})
    measure.finish({"fast": False}, every=2)
    assert "only on the whole input" in capsys.readouterr().err
    with pytest.raises(SystemExit) as ended:
        measure.finish({"fast": True, "small": False})
    assert (ended.value.code, capsys.readouterr().err) == (measure.MISSED, "missed: small\n")


def test_a_slow_round_on_one_thread_is_no_gain_of_two():
    assert threads.gain(one=[5.0, 3.8, 4.6], two=[2.0, 2.1, 2.0]) == 1.9


@pytest.mark.parametrize(
    ("code", "kept", "fault"),
    [
        ("print('new')", "new", None),
        (f"print('new'); raise SystemExit({measure.MISSED})", "new", "toy missed a target"),
        ("print('half'); 1 / 0", "old", "toy failed with status 1, and its page is unchanged"),
        ("pass", "old", "toy gave no figures"),
    ],
)
def test_figures_heed_exit_statuses(tmp_path, code, kept, fault):
    page = "Speed\n<!-- figures: toy -->\n{}\n<!-- end of figures -->\n"
    (path := tmp_path / "page.md").write_text(page.format("old"))
    assert figures.renew("toy", python(code), tmp_path) == fault
    assert path.read_text() == page.format(kept)


def test_figures_go_on_after_a_failure_and_then_fail(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["figures.py", "search", "threads"])
    monkeypatch.setattr(figures, "renew", lambda name, *_: f"{name} missed")
    with pytest.raises(SystemExit, match="search missed\nthreads missed"):
        figures.main()


def test_the_validator_names_the_invalid_sentences(tmp_path):
    (path := tmp_path / "a.conllu").write_bytes(WORD.format("good", "VERB").encode())
    assert invalid_sentences(path, 2) == set()
    path.write_bytes((WORD.format("good", "VERB") + WORD.format("bad", "VERBS")).encode())
    assert invalid_sentences(path, 2) == {"bad"}


@pytest.mark.parametrize(
    "code",
    [
        "1 / 0",
        "pass",
        "raise SystemExit('*** FAILED *** with 1 errors')",
        "raise SystemExit('[Line 3 Sent a]: wrong')",
        "import sys; print('*** PASSED ***', file=sys.stderr); 1 / 0",
    ],
)
def test_a_validator_that_crashes_passes_nothing(tmp_path, code):
    with pytest.raises(RuntimeError, match="no verdict"):
        invalid_sentences(tmp_path / "a.conllu", 2, python(code))


def test_a_figure_is_not_taken_from_a_file_that_lacks_sentences(tmp_path):
    (gold := tmp_path / "gold").write_text("(S (VP (VB Go)))\n(S (VP (VB Stay)))\n")
    (test := tmp_path / "test").write_text("(S (VP (VB Go)))\n")
    assert corpora.scored("flat", gold, gold)["f1"] == 100
    with pytest.raises(ValueError, match="lacks this sentence"):
        corpora.scored("flat", gold, test)


def test_the_benchmarks_grammar(tmp_path):
    tree = "( (TITLE (S (NP-SBJ (-NONE- *)) (VP (VB {}) (, ,) (RB now)))) )\n"
    (trees := tmp_path / "trees").write_text("".join(map(tree.format, ["go", "go", "sit"])))
    assert corpora.bare(trees).splitlines()[0] == "(ROOT (S (VP (VB go) (, ,) (RB now))))"
    grammar.write_benchmark(tmp_path, [trees], trees)
    assert "VP^<S> -> VB VP/<COMMA-RB>^<S> [1.0" in (tmp_path / "grammar.pcfg").read_text()
    assert "go\tVB 2\n" in (tmp_path / "bitpar.lex").read_text()
    rare = (tmp_path / "sentences.txt").read_text().splitlines()[2].split()
    parser = tb.Parser(tb.Grammar.load(tmp_path / "grammar.pcfg"))
    assert (rare[0], parser.parse(rare).meta.logprob) == ("UNK", pytest.approx(-1.098612))
