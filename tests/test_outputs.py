"""What a command does when its output's name and its work do not fit."""

import pytest

import treebridge as tb

TREE = "(ROOT (S (NP (NNS Dogs)) (VP (VBP bark))))\n"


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
