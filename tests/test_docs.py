"""The `pycon` and `console` blocks of each page run in order, in an empty folder."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest

from treebridge.cli import treebridge

ROOT = Path(__file__).resolve().parents[1]
PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    ROOT / "CONTRIBUTING.md",
    *sorted(ROOT.glob("docs/**/*.md")),
    *ROOT.glob("python/treebridge/models/*.md"),
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return re.findall(r"^```(pycon|console)\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)


def commands(block):
    """Each command with its output. A command goes on after a backslash or through a here-document."""
    for chunk in re.split(r"^\$ ", block, flags=re.M)[1:]:
        document = re.match(r"[^\n]*<< ?'?(\w+)'?[^\n]*\n.*?^\1\n", chunk, re.M | re.S)
        command = (document or re.match(r"(?:.*\\\n)*.*\n", chunk)).group()
        yield command, chunk[len(command) :]


def as_case(page):
    examples = "".join(block for _, block in blocks(page))
    heavy = re.search(r"(import|--parser|--against)[ =](spacy|stanza)|--kind[ =]neural", examples)
    return pytest.param(page, id=page.name, marks=[pytest.mark.heavy] if heavy else [])


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", [as_case(page) for page in PAGES if blocks(page)])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_examples(page, tmp_path, monkeypatch, corpus):
    monkeypatch.chdir(tmp_path)
    if any("corpora/" in block for _, block in blocks(page)):
        (tmp_path / "corpora").symlink_to(corpus("gum").parent)
    prelude = f'treebridge() {{ "{sys.executable}" -m treebridge "$@"; }}\n'
    names = {}
    for kind, block in blocks(page):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
            names = test.globs
            continue
        for command, expected in commands(block):
            streams = {
                "stdin": subprocess.DEVNULL,
                "stdout": subprocess.PIPE,
                "stderr": subprocess.STDOUT,
            }
            environment = {**os.environ, "COLUMNS": "100"}
            output = subprocess.run(
                ["bash", "-c", prelude + command], encoding="utf-8", env=environment, **streams
            ).stdout
            assert doctest.OutputChecker().check_output(expected, output, FLAGS), (
                f"$ {command}{output}"
            )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_block_that_is_not_run_says_why_and_names_what_exists(page):
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text("utf-8"), re.M)
    text = page.read_text("utf-8")
    for before, block in re.findall(
        r"^([^\n]*)\n```(?:sh|bash|python)\n(.*?)^```$", text, re.M | re.S
    ):
        assert re.fullmatch(r"<!-- not run: .+ -->", before), block
        for line in re.findall(r"^(?:make|python|treebridge) .*", block.replace("\\\n", ""), re.M):
            program, *arguments = shlex.split(line, comments=True)
            if program == "make":
                assert arguments[0] in targets
            elif program == "python":
                assert (ROOT / arguments[0]).exists()
            else:
                command, context = treebridge, click.Context(treebridge)
                while isinstance(command, click.Group):
                    command = command.get_command(context, arguments.pop(0))
                options = {name for option in command.params for name in option.opts}
                assert {word for word in arguments if word.startswith("-")} <= options


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    pages = [page.relative_to(ROOT).as_posix() for page in ROOT.glob("docs/**/*.md")]
    assert [page for page in pages if f"({page})" not in readme] == []
