"""Files as people save them, and runs that meet faults, interrupts and full disks."""

import gzip
import os
import signal
import subprocess
import sys
import time

import pytest

GOOD = "(S (NP (NNS Cafés)) (VP (VBP hum)))\n"
BAD = "(S (NP (NNS Frogs)) (VP (VBP croak))\n"
COMMAND = [sys.executable, "-m", "treebridge"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and limits")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("cp1252"),
        lambda text: gzip.compress(text.encode("utf-16")),
        lambda text: text.rstrip().encode(),
    ],
)
def test_a_file_is_read_as_its_clean_twin(cli, save):
    conllu = "1\tCafés\t_\t_\t_\t_\t0\troot\t_\t_\n\n" * 2
    for format, text in ("ptb", GOOD * 2), ("conllu", conllu):
        result = cli("convert", "--to", format, input=save(text))
        assert result.stdout == text
        assert ("windows-1252" in result.stderr) == (save(text) == text.encode("cp1252"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x7fELF\x00\x01\x02", "binary"),
        (b"PK\x03\x04", "zip"),
        (GOOD.encode("utf-32"), "UTF-32"),
        (gzip.compress(GOOD.encode(), mtime=0)[:20], "truncated"),
        (b"<p>Some words.</p>\n", "html, which has text and no trees"),
        (b"Just some words.\n", "treebridge parse"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused(cli, tmp_path, content, cause):
    (path := tmp_path / "input").write_bytes(content)
    message = cli("convert", path, "-o", tmp_path / "out", status=2).stderr
    assert cause in message and str(path) in message
    assert os.listdir(tmp_path) == ["input"]


def test_mixed_encodings_spoil_only_their_record(cli):
    result = cli("convert", "--to", "ptb", input=GOOD.encode() + GOOD.encode("cp1252"), status=1)
    assert result.stdout == GOOD + "(())\n"
    assert "stdin:2: this file mixes" in result.stderr


def test_an_empty_file_gives_an_empty_file(cli):
    assert cli("convert").stdout == cli("parse").stdout == ""


def test_faults_keep_their_places_and_are_kept_as_they_were(cli, tmp_path):
    (path := tmp_path / "news.mrg").write_text(GOOD + BAD + GOOD, "utf-8")
    result = cli("convert", path, "--rejects", tmp_path / "rejects", status=1)
    assert [line for line in result.stdout.splitlines() if "sent_id" in line] == [
        "# sent_id = 1",
        "# sent_id = 3",
    ]
    assert f'{path}:2: this tree lacks one ")"; skipped it and went on at line 3' in result.stderr
    assert (tmp_path / "rejects").read_text() == BAD
    assert cli("convert", path, "--to", "ptb", "--strict", status=1).stdout == GOOD
    assert f"{path}:2:" in cli("validate", path, status=1).stderr
    assert cli("validate", input=GOOD).stdout == "1 record, no faults\n"


@pytest.mark.parametrize("format", ["ptb", "conllu", "conllx", "tuples", "json"])
def test_a_sentence_with_no_parse_keeps_its_words_and_status(cli, format):
    flat = "(NOPARSE (X a) (X b))\n"
    there = cli("convert", "--to", format, input=flat, status=1).stdout
    assert cli("convert", "--to", "ptb", input=there, status=1).stdout == flat


def test_folders_and_missing_files(cli, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "a.mrg").write_text("(A a)\n")
    (tmp_path / "sub" / "b.gz").write_bytes(gzip.compress(b"(B b)\n"))
    (tmp_path / ".DS_Store").write_bytes(b"\0\0")
    result = cli("convert", tmp_path, tmp_path / "gone", "--to", "ptb", status=1)
    assert result.stdout == "(A a)\n(B b)\n"
    assert "gone: cannot read it" in result.stderr
    cli("convert", tmp_path / "gone", status=2)


def test_a_record_past_a_limit_names_the_value_the_limit_and_the_option(cli):
    long = "(S" + " (X word)" * 50 + ")\n"
    for option, value in ("--max-record-bytes", len(long)), ("--max-words", 50):
        result = cli("convert", option, 45, "--to", "tuples", input=long + GOOD, status=1)
        assert all(str(part) in result.stderr for part in (value, 45, option))
        assert "Cafés" in result.stdout


@posix
def test_a_full_disk_destroys_nothing(cli, tmp_path):
    import resource

    (output := tmp_path / "out").write_text("precious")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))  # noqa: E731
    result = cli(
        "convert", "--to", "ptb", "-o", output, input=GOOD * 5000, status=2, preexec_fn=limit
    )
    assert "cannot write" in result.stderr
    assert (os.listdir(tmp_path), output.read_text()) == (["out"], "precious")


@posix
@pytest.mark.parametrize(("sent", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129)])
def test_an_interrupt_inside_rust_stops_the_run_and_destroys_nothing(tmp_path, sent, status):
    (output := tmp_path / "out").write_text("precious")
    # This sentence would take many minutes.
    (grammar := tmp_path / "grammar").write_text("S -> S S [0.5] | 'a' [0.5]")
    arguments = [
        "parse",
        "--grammar",
        grammar,
        "--max-words",
        "9000",
        "--text",
        "a " * 4000,
        "--tokenized",
    ]
    restore = lambda: signal.signal(getattr(signal, sent), signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(
        [*COMMAND, *arguments, "-o", output], stderr=subprocess.PIPE, preexec_fn=restore
    ) as run:
        try:
            while len(os.listdir(tmp_path)) < 3 and run.poll() is None:
                time.sleep(0.02)
            time.sleep(0.3)
            run.send_signal(getattr(signal, sent))
            assert run.wait(30) == status
        finally:
            run.kill()
        assert b"Traceback" not in run.stderr.read()
    assert (sorted(os.listdir(tmp_path)), output.read_text()) == (["grammar", "out"], "precious")


def test_a_closed_pipe_ends_the_run_quietly(tmp_path):
    (path := tmp_path / "trees").write_text(GOOD * 50_000, "utf-8")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "convert", path, "--to", "ptb"], **pipes) as run:
        assert run.stdout.readline().decode() == GOOD
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)


def test_a_rerun_skips_what_is_finished_and_unchanged(cli, tmp_path):
    source, target = tmp_path / "in", tmp_path / "in" / "out"
    (source / "sub").mkdir(parents=True)
    for name in "a.mrg", "sub/b.mrg", "c.mrg":
        (source / name).write_text(GOOD + BAD * (name == "c.mrg"), "utf-8")

    def rewritten(*options):
        before = {path: path.stat().st_ino for path in target.rglob("*.conllu")}
        result = cli(
            "convert",
            source,
            "--output-dir",
            target,
            "--rejects",
            tmp_path / "bad",
            *options,
            status=1,
        )
        assert "c.mrg:2:" in result.stderr and (tmp_path / "bad").read_text() == BAD
        changed = [
            path for path in target.rglob("*.conllu") if before.get(path) != path.stat().st_ino
        ]
        return sorted(path.relative_to(target).as_posix() for path in changed)

    everything = ["a.conllu", "c.conllu", "sub/b.conllu"]
    assert rewritten() == everything
    assert rewritten("--threads", 1) == []
    (source / "a.mrg").write_text(GOOD.replace("hum", "run"), "utf-8")
    (target / "sub/b.conllu").unlink()
    assert rewritten() == ["a.conllu", "sub/b.conllu"]
    assert rewritten("--scheme", "heads") == everything


def test_outputs_never_replace_inputs_or_each_other(cli, tmp_path):
    for name in "a.ptb", "a.mrg":
        (tmp_path / name).write_text(GOOD, "utf-8")
    cli("convert", tmp_path, "--output-dir", tmp_path / "out")
    assert sorted(path.name for path in tmp_path.glob("out/*u")) == ["a.mrg.conllu", "a.ptb.conllu"]
    result = cli(
        "convert", tmp_path / "a.ptb", "--to", "pretty", "--output-dir", tmp_path, status=2
    )
    assert "this is an input" in result.stderr


@posix
def test_a_long_run_shows_progress_on_a_terminal():
    import pty
    import termios

    ours, theirs = pty.openpty()
    getattr(termios, "tcsetwinsize", lambda *_: pytest.skip("needs Python 3.11"))(theirs, (24, 80))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": theirs}
    with subprocess.Popen([*COMMAND, "convert", "--to", "ptb"], **pipes) as run:
        os.close(theirs)
        os.set_blocking(ours, False)
        shown = b""
        for _ in range(600):
            run.stdin.write(GOOD.encode() * 100)
            run.stdin.flush()
            time.sleep(0.05)
            try:
                shown += os.read(ours, 1000)
            except BlockingIOError:
                continue
            if b"B/s" in shown:
                break
    os.close(ours)
    assert b"B/s" in shown


def as_on_windows(*arguments, before="", **keywords):
    script = f"""
import errno, os, sys, click.core
from treebridge.cli import convert, main
class Windows:
    name = "nt"
    def __getattr__(self, name): return getattr(os, name)
click.core.os, sys.platform = Windows(), "win32"
{before}
main()
"""
    line = [sys.executable, "-c", script, *arguments]
    return subprocess.run(line, capture_output=True, text=True, **keywords)


def test_on_windows_only_the_names_of_inputs_are_expanded(tmp_path):
    (tmp_path / "a.mrg").write_text("(A a)\n")
    tree = "(S (X $$5) (X $PATH) (X %PATH%))"
    assert as_on_windows("convert", "--to=ptb", "--text", tree).stdout == tree + "\n"
    assert as_on_windows("convert", "--to=ptb", "*.mrg", cwd=tmp_path).stdout == "(A a)\n"


def test_on_windows_a_closed_pipe_ends_the_run_quietly():
    closed = """
class Closed:
    def write(self, _): raise OSError(errno.EINVAL, "Invalid argument")
sys.stdout = type("Out", (), dict(buffer=Closed(), fileno=lambda _: 1, flush=lambda _: None))()
"""
    result = as_on_windows("convert", "--text", "(A a)", before=closed)
    assert (result.returncode, result.stderr) == (0, "")


@posix
def test_an_iterator_that_is_carried_into_a_fork_raises():
    script = """
import os, signal, treebridge as tb
trees = tb.Parser(tb.Grammar.from_string("S -> 'a'")).parse_many(["a"] * 5000, threads=2)
next(trees)
if not os.fork():
    signal.alarm(20)
    try:
        list(trees)
    except tb.TreebridgeError as error:
        print(error, flush=True)
    raise SystemExit
print(os.wait()[1], len(list(trees)))
"""
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "forked" in said and said.endswith("0 4999\n")
