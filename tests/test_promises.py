"""What a release promises: its public names, signatures and flags, and its stored formats.

After adding to the interface, run `python tests/test_promises.py` to list the additions. A line
of `data/interface.txt` is never removed or changed, and nor is a stored file.
"""

import inspect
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


def parameters(name, function):
    yield f"{name}()"
    listed = [
        p for p in inspect.signature(function).parameters.values() if p.name not in ("self", "cls")
    ]
    for place, parameter in enumerate(listed, 1):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"position {place}"
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({parameter.name}{default}) {where}"


def python_interface():
    for name in tb.__all__:
        value = getattr(tb, name)
        if not inspect.isclass(value):
            yield from parameters(name, value)
        elif issubclass(value, Exception):
            yield f"{name} is a {value.__base__.__name__}"
        else:
            if value in (tb.Tree, tb.DependencyTree, tb.Parser):
                yield from parameters(name, value)
            members = {*dir(value), *getattr(value, "__annotations__", ())}
            for member in sorted(member for member in members if not member.startswith("_")):
                found = getattr(value, member, None)
                yield from (
                    parameters(f"{name}.{member}", found)
                    if callable(found)
                    else [f"{name}.{member}"]
                )


def commands(command=main, name="treebridge"):
    yield name, command
    context = click.Context(command)
    for below in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from commands(command.get_command(context, below), f"{name} {below}")


def command_interface():
    for name, command in commands():
        yield name
        for parameter in command.params:
            for spelling in parameter.opts + parameter.secondary_opts:
                takes = getattr(parameter.type, "choices", None) or [
                    "(flag)" if getattr(parameter, "is_flag", False) else "VALUE"
                ]
                yield from (f"{name} {spelling} {value}" for value in takes)


def interface():
    return {*python_interface(), *command_interface()}


def listed():
    return set((DATA / "interface.txt").read_text("utf-8").splitlines())


def test_nothing_public_has_gone_or_changed():
    assert listed() - interface() == set()


def test_all_that_is_public_is_listed():
    assert interface() - listed() == set()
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


def test_version_1_of_an_enhancer_opens_whole():
    enhancer = _core.Enhancer((DATA / "enhancer-1.model").read_bytes(), "sample")
    (record,) = enhancer.stage(False, True).apply(MARIA._record)
    assert (6, 1, "nsubj") in _arcs(record).enhanced


def test_the_first_releases_pickles_open():
    script = f"""
import pickle
parser, form, rule, check, contrast = pickle.loads(open({str(DATA / "values-1.pickle")!r}, "rb").read())
print(parser.parse("a a"), form.start, rule, check.ok, contrast.findings[0].kind)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "(S (S a) (S a)) S S -> S S True structure\n", result.stderr


if __name__ == "__main__":
    (DATA / "interface.txt").touch()
    (DATA / "interface.txt").write_text(
        "".join(f"{line}\n" for line in sorted(listed() | interface())), "utf-8"
    )
