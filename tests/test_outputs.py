"""What a command does when its output's name and its work do not fit."""

import os
import subprocess
import sys

import pytest

import treebridge as tb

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


@pytest.mark.parametrize(
    "command",
    [
        "train converter --trees a.ptb --dependencies a.conllu -o a.ptb",
        "train converter --trees a.ptb --dependencies a.conllu -o a.conllu",
        "train parser a.ptb -o a.ptb",
        "search NP a.ptb --count -o a.ptb",
        "convert a.ptb --least-sure 1 -o a.ptb",
        "convert . --explain -o a.ptb",
        "convert a.ptb --rejects a.ptb",
        "parse --grammar a.cfg --text go -o a.cfg",
        "draw a.ptb --to svg -o a.ptb",
        "grammar check a.cfg -o a.cfg",
        "grammar cnf a.cfg -o a.cfg",
        "grammar sample a.cfg -o a.cfg",
        "grammar chart a.cfg --text go --html a.cfg",
        "grammar induce a.ptb -o a.ptb",
    ],
)
def test_an_input_is_not_replaced_by_something_else(cli, folder, command):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert "would replace an input" in cli(*command.split(), cwd=folder, status=2).stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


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


@pytest.mark.parametrize(
    "content",
    [
        f"Trees of the first week\n{TREE}".encode(),
        TREE.replace("Dogs", "Cafés").encode("cp1252"),
        b"# only a comment\n",
        b'<corpus>\n<s id="1"><t word="(a))"/></s>\n</corpus>\n',
        b"nsubj(left-2, Ann-1)\nroot(ROOT-0, left-2)\nsomething else\n",
    ],
)
@pytest.mark.parametrize("named", [["x"], ["."], []], ids=["file", "folder", "stdin"])
def test_an_input_is_replaced_only_if_all_of_it_was_understood(tmp_path, content, named):
    (path := tmp_path / "x").write_bytes(content)
    with path.open("rb") as stdin:
        result = command("convert", *named, "-o", "x", cwd=tmp_path, stdin=stdin)
    assert result.returncode in (1, 2) and "Traceback" not in result.stderr
    assert (os.listdir(tmp_path), path.read_bytes()) == (["x"], content)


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
