"""What a release promises: help, completion, and that its stored formats open."""

import subprocess
import sys
from pathlib import Path

import click
import pytest

import treebridge as tb
from basic_ud import MARIA
from treebridge import _core
from treebridge._trees import _arcs
from treebridge.cli import treebridge as main

DATA = Path(__file__).parent / "data"


def commands(command=main, name="treebridge"):
    yield name, command
    context = click.Context(command)
    for below in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from commands(command.get_command(context, below), f"{name} {below}")


def test_all_that_is_public_is_listed():
    assert {name for name in dir(tb) if not name.startswith("_")} - {"cli", "models"} == set(
        tb.__all__
    )


@pytest.mark.parametrize(
    ("name", "command"), list(commands()), ids=lambda value: value if isinstance(value, str) else ""
)
def test_every_commands_help_has_an_example(name, command):
    assert name in command.help.partition("Example")[2]


def test_shell_completion():
    def complete(words):
        environment = {
            "_TREEBRIDGE_COMPLETE": "bash_complete",
            "COMP_WORDS": words,
            "COMP_CWORD": str(words.count(" ")),
        }
        with pytest.MonkeyPatch.context() as patch:
            for name, value in environment.items():
                patch.setenv(name, value)
            return subprocess.run(
                [sys.executable, "-m", "treebridge"], capture_output=True, text=True
            ).stdout.split()

    assert complete("treebridge conv") == ["plain,convert"]
    assert complete("treebridge convert --scheme s") == ["plain,stanford", "plain,spacy"]


def test_help_loads_nothing_heavy():
    script = (
        "import sys; from treebridge.cli import treebridge; treebridge(['--help'], standalone_mode=False)\n"
        "import treebridge._stages.models as p; assert p._bundled.cache_info().currsize == 0\n"
        "assert not {'torch', 'spacy', 'stanza', 'nltk', 'numpy', 'dask', 'tqdm'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_version_1_of_the_lossless_encodings_opens_whole(cli):
    assert cli("convert", "--lossless", DATA / "lossless-1.conllu").stdout == (
        DATA / "lossless-1.expected.ptb"
    ).read_text("utf-8")
    assert cli("convert", "--lossless", DATA / "lossless-1.ptb").stdout == (
        DATA / "lossless-1.expected.conllu"
    ).read_text("utf-8")


def test_version_1_of_a_converter_opens_whole():
    tree, model = (
        tb.Tree.from_string("(ROOT (Z (G (A der) (N Vogel)) (V singt)))"),
        DATA / "converter-1.model",
    )
    arcs = tree.to_dependencies(model)
    assert (arcs.heads, arcs.relations) == ([3, 1, 0], ["wer", "kern", "satz"])
    assert (
        tb.DependencyTree(arcs.words, arcs.heads, arcs.relations).to_constituents(scheme=model)
        == tree
    )


def test_version_1_of_a_neural_parser_opens_whole():
    tree = tb.Parser.load(DATA / "neural-1.model").parse("the owls see mice .".split())
    assert str(tree) == "(ROOT (S (NP (DT the) (NNS owls)) (VP (VBP see) (NP (NNS mice))) (. .)))"


def test_version_1_of_a_neural_parsers_rules_opens_whole():
    tree = tb.Parser.load(DATA / "neural-rules-1.model").parse("the owls see mice .".split())
    assert str(tree) == "(ROOT (S (NP (DT the) (NNS owls)) (VP (VBP see) (NP (NNS mice))) (. .)))"
    # The score has the rules' share in it.
    assert tree.meta.logprob == pytest.approx(-5.57, abs=0.05)


def test_version_1_of_a_neural_parsers_layers_opens_whole():
    tree = tb.Parser.load(DATA / "neural-layers-1.model").parse("the owls see mice .".split())
    assert str(tree) == "(ROOT (S (NP (DT the) (NNS owls)) (VP (VBP see) (NP (NNS mice))) (. .)))"
    assert tree.meta.logprob == pytest.approx(-8.15, abs=0.05)


def test_version_2_of_a_neural_parsers_heads_and_layers_opens_whole():
    [tree] = tb.Parser.load(DATA / "neural-layers-2.model").parse_text("see'em")
    arcs = tree.to_dependencies()
    assert (arcs.words, arcs.lemmas, arcs.heads) == (["see", "mice"], ["see", "mouse"], [0, 1])
    assert (arcs.upos, arcs.features[1]) == (["VERB", "NOUN"], "Number=Plur")


def test_version_1_of_an_enhancer_opens_whole():
    enhancer = _core.Enhancer((DATA / "enhancer-1.model").read_bytes(), "sample")
    (record,) = enhancer.stage(False, True).apply(MARIA._record)
    assert (6, 1, "nsubj") in _arcs(record).enhanced
