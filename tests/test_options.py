"""An option that asks for what the output cannot hold is refused before anything is written."""

import pytest

TREE = "(S (NP (NNS Owls)) (VP (VBP hunt)))"
ARCS = "1\tHunt\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"


@pytest.mark.parametrize(
    ("words", "given", "flag"),
    [
        ("convert", TREE, "--traces"),
        ("convert", ARCS, "--enhanced"),
        ("convert --scheme stanford", TREE, "--enhanced"),
        ("convert --to conllx", TREE, "--multiword-tokens"),
        ("convert --to ptb", TREE, "--unescape"),
        ("convert --lossless", TREE, "--unescape"),
        ("convert", ARCS, "--accurate"),
        ("convert --from ptb", TREE, "--columns=ID,FORM"),
        ("convert", TREE, "--include=*.ptb"),
        ("parse --to conllu", "Owls hunt.", "--traces"),
        ("parse", "Owls hunt.", "--enhanced"),
        ("search NP", TREE, "--enhanced"),
        ("draw --to text", TREE, "-k=2"),
    ],
)
def test_a_useless_option_is_refused(cli, tmp_path, words, given, flag):
    (tmp_path / "in").write_text(given)
    option = flag.replace("-k=", "-k")
    result = cli(*words.split(), tmp_path / "in", option, "-o", tmp_path / "out", status=2)
    assert f"{flag.partition('=')[0]} would have no effect" in result.stderr
    assert not (tmp_path / "out").exists()


def test_a_scheme_without_arcs_draws_a_note(cli):
    assert "add --to conllu" in cli("convert", "--text", ARCS, "--scheme", "stanford").stderr


def test_an_option_that_is_overruled_draws_a_warning(cli):
    said = cli("convert", "--text", TREE, "--to", "conllu", "--to=ptb").stderr
    assert said == "warning: --to is given more than once, and only the last counts\n"
