"""No option is ignored in silence: each changes the result, draws a warning, or is refused.

Every option of every command is tried in each of that command's `RUNS`. A new option needs nothing
here, unless it takes a value that `VALUES` must name.
"""

import itertools
import shlex
import shutil
import time

import click
import pytest
from click.testing import CliRunner

from test_promises import commands
from treebridge.cli import effects, treebridge

TREE = "(ROOT (S (NP-SBJ (NNS Owls)) (VP (VBP hunt) (NP-TMP (NP (DT the) (NNS mice)) (PP (IN in) (NP (NNS barns)))) (NP (-NONE- *))) (. .)))\n"
OTHER = "(ROOT (S (NP (NNS Owls)) (VP (VBP hunt) (NP (DT the) (NNS mice)) (PP (IN in) (NP (NNS barns)))) (. .)))\n"
WRONG = "(ROOT (S (NP (PRP She)) (VP (VBD read) (NP (NP (DT a) (NN list)) (PP (IN after) (NP (NN lunch))))) (. .)))\n"
FILES = {
    "a.ptb": TREE + OTHER + WRONG,
    "b.ptb": OTHER + TREE + WRONG,
    "a.pcfg": "S -> S S [0.3] | A [0.2] | 'a' [0.2] | A A A [0.1] | \"a's\" [0.2]\nA -> 'a' [1.0]\n",
    "a.txt": "Owls hunt the mice in barns.\n",
    "s.ptb": "(S (`` ``) (NP (PRP I)) (VP (VBP do) (RB n't)))\n",
    "s.txt": "I don't.\n",
    "a.lexicon": "geese\tNNS\tgoose\n",
    "a.tsurgeon": "PP=p <# IN\n\ndelete p\n",
    "a.patterns": "phrases = NP\n",
    "a.prm": "LABELED 0\n",
    "a.rules": "S left\nVP right\nNP left\nPP right\n",
}
SENTENCE = "a.pcfg --text 'a a a'"
RUNS = {
    "parse": [f"a.txt --model english-pcfg {to}" for to in ("", "--to conllu", "--to tuples")],
    "convert": [
        f"{source} {to}" for source in ("a.ptb", "a.conllu") for to in ("--to ptb", "--to conllu")
    ]
    + ["a.ptb --explain", "a.conllu --explain"],
    "extract": ["a.txt --model english-pcfg", "a.ptb", "a.conllu"],
    "search": [
        "NP a.ptb",
        "NP a.ptb --count",
        "'VP < __=x' a.txt --model english-pcfg",
        "NP a.conllu --to ptb",
        "'{} >/obl|nmod/ {}' a.ptb",
        "'{} >/obl|nmod/ {}' a.conllu",
    ],
    "edit": ["a.ptb --match PP=p --do 'delete p'", "a.ptb --script a.tsurgeon"],
    "measure": ["s.txt --model english-pcfg", "a.ptb", "a.conllu"],
    "compare": [
        "--gold a.ptb --model english-pcfg",
        "a.txt --against b.ptb --model english-pcfg --json",
    ],
    "score": ["a.ptb b.ptb", "a.conllu a.conllu"],
    "draw": ["a.ptb", "a.conllu", "a.ptb --to svg --show tree"],
    "validate": ["a.ptb", "a.conllu"],
    "train parser": ["a.ptb b.ptb -o m"],
    "train table": ["a.ptb --dev b.ptb"],
    "train converter": ["--trees a.ptb --dependencies a.conllu -o m"],
    "grammar check": ["a.pcfg"],
    "grammar cnf": ["a.pcfg"],
    "grammar sample": ["a.pcfg", "a.pcfg --json"],
    "grammar induce": ["a.ptb", "a.ptb --vertical 2"],
    "grammar count": [SENTENCE],
    "grammar probability": [SENTENCE, "a.pcfg --tree '(S A)'"],
    "grammar chart": [SENTENCE, f"{SENTENCE} --json"],
    "grammar trace": [SENTENCE, f"{SENTENCE} --summary"],
    "grammar ambiguity": [SENTENCE],
}
#: Values that would make a difference. For any other number, 1 and 3 are tried.
VALUES = {
    "--against": ["a.ptb"],
    "--from-scheme": ["stanford", "heads"],
    "--dependencies": ["a.conllu"],
    "--enclitics": ["mice"],
    "--gold": ["a.ptb"],
    "--head-rules": ["ud", "a.rules"],
    "--horizontal": ["0"],
    "--ignore-label": ["NP"],
    "--language": ["de"],
    "--lexicon": ["a.lexicon"],
    "--parses": ["1 3"],
    "--patterns": ["a.patterns"],
    "--prm": ["a.prm"],
    "--rename": ["NP=VP"],
    "--scheme": ["stanford"],
    "--top": ["0", "1"],
    "--triangles": ["NP"],
}
#: These leave the results of a sound input alone, by design.
NEUTRAL = {"--threads", "--strict"}
#: These say in their own words why the result is the same.
WARNINGS = {"--language": "the model is for English, and the text is in"}
#: These only show on certain words, so they are tried on those.
#: These need a contraction and Penn's quotation marks in the input.
SPELLED = {"--multiword-tokens", "--unescape"}
TEXTS = {"--tokenized": "a's a's a's", "--ignore-case": "A A A"}


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    """`outcome(words)` is the run's status, stdout and files, and then its stderr."""
    start, folder = tmp_path_factory.mktemp("start"), tmp_path_factory.mktemp("runs") / "run"
    for name, text in FILES.items():
        (start / name).write_text(text)
    for stem in "as":
        arcs = CliRunner().invoke(treebridge, ["convert", str(start / f"{stem}.ptb")]).stdout
        (start / f"{stem}.conllu").write_text(arcs)

    def run(words):
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(start, folder)
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(folder)
            for clock in "perf_counter", "process_time":  # Some results include a speed.
                patch.setattr(time, clock, itertools.count(1.0).__next__)
            result = CliRunner().invoke(treebridge, words, catch_exceptions=False)
        files = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        return (result.exit_code, result.stdout, files), result.stderr

    return run


def tries(option):
    flag = max(option.opts, key=len)
    if option.is_flag:
        return [[flag], *([other] for other in option.secondary_opts)]
    values = VALUES.get(flag) or getattr(option.type, "choices", None) or ["1", "3"]
    return [[flag, *value.split()] for value in values]


LEAVES = {
    name.removeprefix("treebridge "): command
    for name, command in commands()
    # `serve` never ends, so `test_serve.py` tries its options.
    if not isinstance(command, click.Group) and name != "treebridge serve"
}


@pytest.mark.parametrize(
    ("name", "run"), [(name, run) for name in LEAVES for run in RUNS.get(name, [""])]
)
def test_no_option_is_ignored_in_silence(outcome, name, run):
    base = [*name.split(), *shlex.split(run)]
    plain, said = outcome(base)
    assert plain[0] in (0, 1) and "no effect" not in said, f"give {name} a sound run in RUNS"
    ignored = []
    for option in LEAVES[name].params:
        flag = max(option.opts, key=len)
        if not isinstance(option, click.Option) or flag in NEUTRAL or set(option.opts) & set(base):
            continue
        words, before = base, plain
        if flag in TEXTS and "a a a" in base:
            words = [TEXTS[flag] if word == "a a a" else word for word in base]
            before = outcome(words)[0]
        elif flag in SPELLED:
            words = [word.replace("a.", "s.") for word in base]
            before = outcome(words)[0]
        for extra in tries(option):
            after, said = outcome(words + extra)
            if f"warning: {flag} has no effect" in said:
                assert after == before and said.count("no effect") == 1, (extra, said)
                break
            if after != before or (flag in WARNINGS and WARNINGS[flag] in said):
                break
        else:
            ignored.append(flag)
    assert ignored == []


@pytest.fixture
def toy():
    """A command with a new option, which is useless on arcs and without --to."""
    from treebridge.cli import job, options, streaming

    @click.command()
    @options.files
    @options.reading
    @options.to
    @click.option("--new", is_flag=True)
    @effects.refused_unless("--new", lambda run: run.writes_trees, "use --to ptb")
    @effects.refused_unless("--new", lambda run: run.reads("tree"), "give trees")
    @streaming.options
    def command(**values):
        streaming.run(job.Job(options.reading_of(values), values["to"]), values)

    return lambda *words: CliRunner().invoke(command, list(map(str, words)))


@pytest.mark.parametrize("output", ["-o", "--output-dir"])
def test_a_new_option_is_refused_before_anything_is_written(toy, tmp_path, output):
    (trees := tmp_path / "a.ptb").write_text(TREE)
    (arcs := tmp_path / "b.conllu").write_text("1\ta\t_\t_\t_\t_\t0\troot\t_\t_\n\n")
    for words, cure in ([trees], "use --to ptb"), ([arcs, "--to=ptb"], "give trees"):
        result = toy(*words, "--new", output, tmp_path / "out")
        assert result.exit_code == 2 and f"--new would have no effect: {cure}" in result.stderr
        assert not (tmp_path / "out").exists()
    assert toy(trees, "--to=ptb", "--new", output, tmp_path / "out").exit_code == 0


@pytest.mark.parametrize("output", ["", "--output-dir out"])
def test_an_option_that_any_input_needs_draws_no_warning(outcome, output):
    words = f"convert --strip all --to ptb {output} a.conllu".split()
    assert outcome(words)[1].count("--strip has no effect") == 1
    assert outcome([*words, "b.ptb"])[1] == ""


def test_an_option_that_is_overruled_draws_a_warning(outcome):
    (status, *_), said = outcome("convert a.ptb --to conllu --to=ptb".split())
    assert (
        status == 0 and said == "warning: --to is given more than once, and only the last counts\n"
    )
