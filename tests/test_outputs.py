"""What a command does when its output's name and its work do not fit."""

import codecs
import itertools
import os
import shlex
import subprocess
import sys

import click
import pytest

import treebridge as tb
from test_promises import commands
from treebridge.cli.protection import OUTPUTS

TREE = "(ROOT (S (NP (NNS Dogs)) (VP (VBP bark))))\n"


def command(*arguments, stdout=subprocess.PIPE, **keywords):
    line = [sys.executable, "-m", "treebridge", *arguments]
    return subprocess.run(
        line, stdout=stdout, stderr=subprocess.PIPE, text=True, timeout=60, **keywords
    )


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.ptb").write_text(TREE)
    (tmp_path / "a.cfg").write_text("S -> 'go'\n")
    tb.write([tb.Tree.from_string(TREE)], tmp_path / "a.conllu")
    return tmp_path


def names_file(parameter):
    said = f"{parameter.metavar} {getattr(parameter, 'help', '')}"
    is_text = parameter.type is click.STRING and (
        "FILE" in said or "a file" in said or "r file" in said
    )
    is_argument = isinstance(parameter, click.Argument) and parameter.name != "pattern"
    return isinstance(parameter.type, click.Path) or is_text or is_argument


def spelled(parameter, value):
    return [value] if isinstance(parameter, click.Argument) else [parameter.opts[0], value]


LEAVES = {name: each for name, each in commands() if not isinstance(each, click.Group)}


@pytest.mark.parametrize("name", LEAVES)
@pytest.mark.parametrize("alias", ["gold.ptb", "link", "hard", "in/../gold.ptb"])
def test_no_command_writes_over_its_input(run, tmp_path, monkeypatch, name, alias):
    """Each option that writes is tried against each that reads."""
    monkeypatch.chdir(tmp_path)
    for file in "gold.ptb", "other.ptb":
        (tmp_path / file).write_text(TREE)
    (tmp_path / "in").mkdir()
    (tmp_path / "link").symlink_to("gold.ptb")
    (tmp_path / "hard").hardlink_to("gold.ptb")
    parameters = LEAVES[name].params
    outputs = [each for each in parameters if each.name in OUTPUTS]
    inputs = [p for p in parameters if names_file(p) and p.name not in (*OUTPUTS, "output_dir")]
    writers = [p for p in inputs if "-o" in p.opts or (getattr(p, "help", "") or "")[:5] == "Write"]
    assert not writers, "list the option in OUTPUTS"
    assert inputs or not outputs
    for output, source in itertools.product(outputs, inputs):
        if (name, source.name, output.name) == ("treebridge edit", "files", "output"):
            continue
        words = name.split()[1:]
        for each in parameters:
            if each in (output, source):
                words += spelled(each, alias if each is output else "gold.ptb")
            elif each.required:
                words += spelled(each, "new" if each in outputs else "other.ptb")
        assert "would replace an input" in run(*words, status=2).stderr, words
        assert (tmp_path / "gold.ptb").read_text() == TREE


@pytest.mark.parametrize("output", ["-o a.ptb", "--output=a.ptb", "-oa.ptb"])
def test_the_refusal_shows_a_safe_command(cli, folder, output):
    said = cli("convert", "a.ptb", *output.split(), "--to", "ptb", cwd=folder, status=2).stderr
    safe = said.splitlines()[-1].strip()
    assert safe == "treebridge convert a.ptb -o a-new.ptb --to ptb"
    cli(*shlex.split(safe)[1:], cwd=folder)


def test_edit_alone_writes_one_file_back(cli, folder):
    rule = "edit", "--match", "NNS=n", "--do", "relabel n NN"
    for more in ["a.ptb", "--to=conllu"], ["a.ptb", "a.conllu"], ["."]:
        assert "would replace" in cli(*rule, *more, "-o", "a.ptb", cwd=folder, status=2).stderr
    (folder / "b.ptb").write_text(faulty := TREE + TREE[:-2])
    cli(*rule, "b.ptb", "-o", "b.ptb", cwd=folder, status=1)
    assert (folder / "b.ptb").read_text() == faulty
    cli(*rule, "a.ptb", "-o", "a.ptb", cwd=folder)
    assert (folder / "a.ptb").read_text() == TREE.replace("NNS", "NN")


def test_an_output_is_never_read_back(cli, tmp_path):
    (folder := tmp_path / "in").mkdir()
    (folder / "a.mrg").write_text(TREE)
    words = "convert", "in", "--to=ptb", "-o", "in/all.ptb"
    cli(*words, cwd=tmp_path)
    assert "-o all-new.ptb" in cli(*words, cwd=tmp_path, status=2).stderr
    cli(*words, "--include=*.mrg", cwd=tmp_path)
    assert (folder / "all.ptb").read_text() == TREE
    (folder / "all.ptb").unlink()
    for _ in range(2):
        cli("convert", "in", "--output-dir", "in", cwd=tmp_path)
    assert sorted(path.name for path in folder.glob("a*")) == ["a.conllu", "a.mrg"]


def test_an_output_folder_keeps_what_is_not_ours(cli, tmp_path):
    for name in "in", "out":
        (tmp_path / name).mkdir()
    for name in "abc":
        (tmp_path / "in" / f"{name}.ptb").write_text(TREE)
    corrected, foreign, ours = (tmp_path / "out" / f"{name}.conllu" for name in "abc")
    foreign.write_text("mine")
    words = "convert", "in", "--output-dir", "out"
    assert "b.conllu: kept as it is, since no earlier" in cli(*words, cwd=tmp_path, status=1).stderr
    corrected.write_text(text := corrected.read_text().replace("nsubj", "obj"))
    for more in [], ["--scheme=spacy"]:
        said = cli(*words, *more, cwd=tmp_path, status=1).stderr
        assert "a.conllu: kept as it is, since it was changed" in said
        assert (corrected.read_text(), foreign.read_text()) == (text, "mine")
    assert "ROOT" in ours.read_text()


@pytest.mark.parametrize("words", ["extract", "measure", "search NP --csv"])
def test_a_csv_file_opens_rightly_in_a_spreadsheet(cli, folder, words):
    words = [*words.split(), "a.ptb"]
    piped = cli(*words, cwd=folder).stdout.encode()
    cli(*words, "-o", "a.csv", cwd=folder)
    with (folder / "b.csv").open("wb") as stdout:
        command(*words, cwd=folder, stdout=stdout)
    assert piped.isascii()
    assert {(folder / f"{name}.csv").read_bytes() for name in "ab"} == {codecs.BOM_UTF8 + piped}


def test_a_match_is_no_formula(cli):
    line = cli("search", "NP", input="(S (NP (NN =1+A1)) (VP (VBZ fails)))").stdout
    assert line.count("\t'=1+A1") == 2 and "\t=" not in line


def test_a_message_names_flags_and_leaves_the_users_words_alone(cli, folder):
    assert "--max-words" in cli("parse", "--text=a b", "--max-words=1", status=1).stderr
    said = cli("parse", "--grammar=a.cfg", "--tokenized", input="`k`", cwd=folder, status=1).stderr
    assert '"`k`"' in said


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_cannot_take_the_parents_trees(tmp_path):
    (tmp_path / "a.ptb").write_text(TREE * 9000)
    script = """
import os, treebridge as tb
trees = tb.read("a.ptb")
next(trees)
if not os.fork():
    try:
        list(trees)
    except tb.TreebridgeError as error:
        print("forked" in str(error), flush=True)
    os._exit(0)
os.wait()
print(len(list(trees)))
"""
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert said == "True\n8999\n"


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("convert a.conllu -o b.conllu", "add --to conllu"),
        ("convert a.ptb -o b.json", "add --to json"),
        ("convert a.conllu --scheme stanford", "add --to conllu"),
        ("parse --grammar a.cfg --text go -o b.conllu", "add --to conllu"),
        ("convert a.conllu -o b.mrg", None),
        ("convert a.conllu --to ptb -o b.conllu", None),
    ],
)
def test_a_default_format_that_looks_unmeant_gets_a_note(cli, folder, command, advice):
    said = cli(*command.split(), cwd=folder).stderr
    assert advice in said if advice else not said


def test_explanations_are_not_named_as_conllu(cli, folder):
    cli("convert", "a.ptb", "--explain", "--output-dir", "out", cwd=folder)
    assert [path.name for path in (folder / "out").glob("a.*")] == ["a.txt"]


def test_a_sentence_or_grammar_in_the_wrong_place_names_the_flag(cli, folder):
    assert "--text" in cli("parse", "Dogs bark.", cwd=folder, status=2).stderr
    assert "--grammar" in cli("parse", "--model=a.cfg", "--text=go", cwd=folder, status=2).stderr


def test_a_converter_refuses_the_direction_that_it_was_not_taught(cli, folder):
    files = "--trees", "a.ptb", "--dependencies", "a.conllu"
    said = cli("train", "converter", *files, "--teaches=arcs", "-o", "m", cwd=folder).stderr
    assert "trees to dependencies" in said and "dependencies to trees" not in said
    assert "nsubj" in cli("convert", "a.ptb", "--scheme=m", cwd=folder).stdout
    refused = cli("convert", "a.conllu", "--from-scheme=m", cwd=folder, status=1)
    assert "--teaches both" in refused.stderr


@pytest.mark.parametrize("named", [["a.ptb"], ["."], []], ids=["file", "folder", "stdin"])
def test_an_input_is_known_however_it_arrives(folder, named):
    with (folder / "a.ptb").open("rb") as stdin:
        result = command("convert", *named, "-o", "a.ptb", cwd=folder, stdin=stdin)
    assert result.returncode == 2 and "would replace an input" in result.stderr
    assert (folder / "a.ptb").read_text() == TREE


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ("convert a.ptb --to ptb", "a.ptb"),
        ("convert . --to ptb", "a.ptb"),
        ("convert --to ptb", "a.ptb"),
        ("search NP a.ptb --to ptb", "a.ptb"),
        ("draw a.ptb", "a.ptb"),
        ("validate a.ptb", "a.ptb"),
        ("score a.ptb a.ptb", "a.ptb"),
        ("parse --grammar a.cfg --text go", "a.cfg"),
        ("grammar cnf a.cfg", "a.cfg"),
        ("grammar count a.cfg --text go", "a.cfg"),
    ],
)
def test_output_is_not_appended_to_an_input(folder, arguments, name):
    before = (folder / name).read_bytes()
    with (folder / name).open("ab") as stdout, (folder / "a.ptb").open("rb") as stdin:
        result = command(*arguments.split(), cwd=folder, stdout=stdout, stdin=stdin)
    assert result.returncode == 2 and "redirected to an input" in result.stderr
    assert (folder / name).read_bytes() == before


def test_output_redirected_into_the_input_folder_is_not_read(tmp_path):
    (tmp_path / "a.ptb").write_text(TREE)
    with (tmp_path / "z.ptb").open("wb") as stdout:
        assert command("convert", ".", "--to", "ptb", cwd=tmp_path, stdout=stdout).returncode == 0
    assert (tmp_path / "z.ptb").read_text() == TREE


def test_an_output_folders_file_never_replaces_another_input(cli, tmp_path):
    (tmp_path / "in" / "out").mkdir(parents=True)
    (tmp_path / "in" / "a.ptb").write_text(TREE)
    (gold := tmp_path / "in" / "out" / "a.conllu").write_text("precious")
    for _ in range(2):
        said = cli("convert", "in", "--output-dir", "in/out", cwd=tmp_path, status=2).stderr
        assert "this is an input" in said and "skipped 1 file" in said
    (tmp_path / "b.conllu").symlink_to(gold)
    cli("convert", "in/a.ptb", "b.conllu", "--output-dir", "in/out", cwd=tmp_path, status=2)
    assert gold.read_text() == "precious"


def test_a_damaged_output_is_written_again(cli, folder):
    cli("convert", "a.ptb", "--output-dir", "out", cwd=folder)
    whole = (output := folder / "out" / "a.conllu").read_bytes()
    output.write_bytes(bytes(len(whole)))
    (left := folder / "out" / ".a.conllu.0123abcd.partial").touch()
    cli("convert", "a.ptb", "--output-dir", "out", cwd=folder)
    assert output.read_bytes() == whole and not left.exists()


@pytest.mark.skipif(os.name != "posix", reason="needs a FIFO")
def test_a_folders_documentation_and_pipes_are_skipped_with_one_note(cli, tmp_path, caplog):
    (folder := tmp_path / "bank").mkdir()
    (folder / "notice.mrg").write_text(TREE)
    (folder / "README.md").write_text("[A link](there)\n(A remark\n" * 9)
    (folder / "LICENSE.txt").write_text("Do as you like.\n")
    os.mkfifo(folder / "pipe")
    result = cli("convert", folder, "--to", "ptb")
    assert result.stdout == TREE
    assert result.stderr.count("\n") == 1 and "LICENSE.txt, README.md, pipe" in result.stderr
    assert cli("convert", folder, "--output-dir", tmp_path / "out").stderr == result.stderr
    assert cli("parse", folder, "--model", "english-pcfg").stdout.count("\n") == 1
    assert len(list(tb.read(folder))) == 1 and "README.md" in caplog.text
    assert "regular" in cli("convert", folder / "pipe", "--output-dir", tmp_path, status=2).stderr
    (folder / "notice.mrg").rename(folder / "story.txt")
    (folder / "story.txt").write_text("Dogs bark.")
    (folder / "README.md").unlink()
    assert cli("parse", folder, "--model", "english-pcfg").stdout.count("\n") == 2


@pytest.mark.parametrize("output", [[], ["--output-dir", "out"]])
def test_repeats_of_a_message_are_counted(cli, tmp_path, output):
    for name in "a.ptb", "b.ptb":
        (tmp_path / name).write_text((TREE + TREE[:-2] + "\n") * 50 + TREE)
    said = cli("convert", "a.ptb", "b.ptb", *output, cwd=tmp_path, status=1).stderr.splitlines()
    assert len(said) == 22 and said[-1] == "100 of 202 records failed"
    assert said[-2].startswith('note: 80 more like this: this tree lacks one ")"')
    assert cli("validate", "a.ptb", cwd=tmp_path, status=1).stderr.count("lacks") == 50


def test_the_count_of_records_is_that_of_the_input(cli):
    trees = TREE * 4 + TREE[:-2] + "\n" + TREE
    assert "1 of 6 records" in cli("convert", "--least-sure", 1, input=trees, status=1).stderr
