"""The `pycon` and `console` blocks of each page run in order, in an empty folder."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    *sorted(ROOT.glob("docs/*.md")),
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
