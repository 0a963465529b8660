"""Memory stays flat, or is refused by name. Sizes are small, and so are the limits."""

import os
import signal
import subprocess
import sys
import time

import pytest

import treebridge as tb

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's accounts")
TREE = "(ROOT (S (NP (DT The) (NNS owls)) (VP (VBP hunt) (NP (JJ small) (NNS mice))) (. .)))\n"
CATALAN = "S -> S S [0.5] | 'a' [0.5]"
CYCLIC = "S -> S [0.5] | S S [0.2] | 'a' [0.3]"


def peak(*arguments, cwd):
    """The command's peak memory in MB. A new process's own count starts at its parent's."""
    script = """
import atexit, re, sys
atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1], file=sys.stderr))
from treebridge.cli import main
main()
"""
    line = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(
        line, cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True
    )
    return int(done.stderr.split()[-1]) / 1024


def within(megabytes):
    return {**os.environ, "TREEBRIDGE_MAX_MEMORY_MB": str(megabytes)}


def cycle(size):
    return "".join(f"A{at} -> A{(at + 1) % size} [0.5] | 'a' [0.5]\n" for at in range(size))


def nullable(size):
    return f"S -> {' '.join(f'A{at}' for at in range(size))}\n" + "".join(
        f"A{at} -> 'a' |\n" for at in range(size)
    )


@pytest.mark.parametrize(
    ("command", "count"),
    [
        ("draw a.ptb -o a.html", 2500),
        ("draw a.ptb -o a.svg", 2500),
        ("score a.ptb a.ptb", 30_000),
    ],
)
def test_memory_does_not_grow_with_the_input(tmp_path, command, count):
    sizes = []
    for trees in 300, count:
        (tmp_path / "a.ptb").write_text(TREE * trees)
        sizes.append(peak(*command.split(), cwd=tmp_path))
    assert sizes[1] - sizes[0] < 15


@pytest.mark.parametrize(("grammar", "words", "k"), [(CATALAN, 30, 30_000), (CYCLIC, 1, 3000)])
def test_the_k_best_stream(tmp_path, grammar, words, k):
    (tmp_path / "g").write_text(grammar)
    line = "parse", "--grammar", "g", "--threads", 1, "--text", "a " * words, "-k"
    assert peak(*line, k, cwd=tmp_path) - peak(*line, 1, cwd=tmp_path) < 40


WIDER_BEAM = pytest.mark.xfail(
    strict=True, reason="a larger k finds trees that a smaller one misses"
)


@pytest.mark.parametrize(
    "parser",
    ["--grammar=g", "--model=english-pcfg", pytest.param("--model=english", marks=WIDER_BEAM)],
)
def test_streamed_trees_are_those_of_the_list(cli, tmp_path, parser):
    (tmp_path / "g").write_text(CATALAN)
    text = "a a a\n\n" + "a " * 20
    line = "parse", parser, "--tokenized", "--scores", "--text", text.replace("\n\n", "\n"), "-k"
    held, streamed = (cli(*line, k, cwd=tmp_path).stdout.split("\n\n") for k in (500, 700))
    assert [part.split("\n")[:500] for part in streamed] == [part.split("\n") for part in held]
    assert len(streamed) == 3 and streamed[1].count("\n") == 699


def test_threads_share_one_limit_for_their_charts(cli, tmp_path, monkeypatch):
    words = "the old dog saw a man with two cats and ran to town , and".split() * 10
    (tmp_path / "long").write_text(f"{' '.join(words)}\n" * 8)
    line = "parse", "long", "--model=english-pcfg", "--tokenized", "--threads"
    one, three = (peak(*line, threads, cwd=tmp_path) for threads in (1, 3))
    chart = (three - one) / 2
    monkeypatch.setenv("TREEBRIDGE_MAX_MEMORY_MB", str(round(1.8 * chart)))
    assert chart > 20 and peak(*line, 3, cwd=tmp_path) < one + chart


def test_too_many_trees_are_refused_unless_the_sentence_has_few(cli, tmp_path):
    (tmp_path / "g").write_text(CATALAN)
    text = "a " * 30 + "\na a a"
    line = "parse", "--grammar=g", "--tokenized", "--text", text, "-k", 10**9
    result = cli(*line, cwd=tmp_path, status=1)
    assert "lower -k to 1000000" in result.stderr
    assert [part.count("\n") for part in result.stdout.split("\n\n")] == [0, 1, 0]
    with pytest.raises(tb.LimitError, match="lower `k` to 250000"):
        tb.Parser.load().kbest("Owls hunt mice.", 10**9)


def test_a_long_unary_cycle_takes_little(cli, tmp_path):
    (tmp_path / "g").write_text(cycle(6000))
    for k in 1, 2:
        line = "parse", "--grammar=g", "--text=a", "-k", k
        assert cli(*line, cwd=tmp_path, env=within(20)).stdout.startswith("(A0 a)\n")
    (tmp_path / "g").write_text(cycle(1000))
    assert cli("grammar", "cnf", "g", cwd=tmp_path, env=within(20)).stdout == "A0 -> 'a' [1.0]\n"


@pytest.mark.parametrize(
    ("grammar", "command", "status", "what"),
    [
        (
            cycle(500) + "".join(f"B -> A{at} A{at} [0.002]\n" for at in range(500)),
            "parse --grammar g --text a",
            1,
            "cycles",
        ),
        (nullable(300), "grammar cnf g", 2, "normal form"),
        (CATALAN, "parse --grammar g --max-words 2000 --text " + "a," * 2000, 1, "chart"),
        (CATALAN, "grammar count g --text " + "a," * 450, 2, "chart"),
        (CATALAN, "parse --grammar g --all --text " + "a," * 14, 2, "more trees"),
        (CYCLIC, "grammar trace g --max-steps 100000000 --text " + "a," * 30 + "b", 2, "trace"),
    ],
    ids=range(6),
)
def test_what_would_pass_the_limit_is_refused_by_name(
    cli, tmp_path, grammar, command, status, what
):
    (tmp_path / "g").write_text(grammar)
    words = [word.replace(",", " ") for word in command.split()]
    said = cli(*words, cwd=tmp_path, env=within(2), status=status).stderr
    assert what in said and "the limit is 2 MB (TREEBRIDGE_MAX_MEMORY_MB)" in said


def test_what_the_system_would_not_grant_is_refused(cli, tmp_path):
    import resource

    (tmp_path / "g").write_text(nullable(3000))
    cap = lambda: resource.setrlimit(resource.RLIMIT_AS, (600 << 20,) * 2)  # noqa: E731
    assert (
        "system grants" in cli("grammar", "cnf", "g", cwd=tmp_path, status=2, preexec_fn=cap).stderr
    )


def test_an_interrupt_stops_a_large_normal_form(tmp_path):
    (tmp_path / "g").write_text(nullable(3000))
    line = [sys.executable, "-m", "treebridge", "grammar", "cnf", "g", "-o", "out"]
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(line, cwd=tmp_path, preexec_fn=restore) as run:
        # A second thread means that the conversion has begun.
        while len(os.listdir(f"/proc/{run.pid}/task")) < 2 and run.poll() is None:
            time.sleep(0.01)
        run.send_signal(signal.SIGINT)
        assert run.wait(60) == 130
    assert os.listdir(tmp_path) == ["g"]


def test_a_limit_that_is_no_number_is_refused(cli, tmp_path):
    (tmp_path / "g").write_text(cycle(2))
    job = "parse", "--grammar", "g", "--text", "a"
    assert "is no whole number" in cli(*job, cwd=tmp_path, env=within("2GB"), status=1).stderr
