import importlib.metadata
import importlib.util
import os
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from hypothesis import settings

from corpus import CORPORA, bare, how_to_get, running_text, scored, tokenized

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

#: A test that uses one of these is marked `heavy`, and so left to `make test-all`.
HEAVY_FIXTURES = {"browser", "spacy_model", "stanza_models"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if HEAVY_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.heavy)


@pytest.fixture(scope="session")
def need():
    """`need(found, what)` skips the test if something is missing; with `CI=true` it fails it."""

    def check(found, what):
        if not found:
            strict = os.environ.get("CI") == "true"
            (pytest.fail if strict else pytest.skip)(f"{what} is missing")
        return found

    return check


@pytest.fixture(scope="session")
def corpus(need):
    """`corpus("gum/dev.ptb")` is the path of a file or folder that `make corpora` writes."""

    def find(name):
        need((CORPORA / name).exists(), f"{name}, of `{how_to_get(name)}` or TREEBRIDGE_CORPORA,")
        return CORPORA / name

    return find


@pytest.fixture(scope="session")
def cli():
    """`cli("convert", path, input=..., status=0)` runs the command and checks its exit status."""

    def run(*arguments, input="", status=0, **keywords):
        result = subprocess.run(
            [sys.executable, "-m", "treebridge", *map(str, arguments)],
            input=input if isinstance(input, bytes) else input.encode(),
            capture_output=True,
            timeout=600,
            **keywords,
        )
        result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
        assert "Traceback" not in result.stderr and "panicked" not in result.stderr, result.stderr
        assert result.returncode == status, result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def browser(need):
    """Headless Chromium."""
    need(importlib.util.find_spec("playwright"), "playwright")
    from playwright.sync_api import sync_playwright

    program = need(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """`visit(path)` opens a page, which must have no error and load nothing else."""
    page, trouble = browser.new_page(viewport={"width": 1300, "height": 900}), []
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request))

    def open_page(path):
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert not trouble


@pytest.fixture(scope="session")
def server():
    """`treebridge serve` with its usual limits."""
    from serving import Server

    with Server("--workers", 1) as running:
        yield running


@pytest.fixture(scope="session")
def overlaps():
    """`overlaps(page, selector)` lists texts that meet, or leave their picture, as rendered."""
    script = """pictures => pictures.flatMap(picture => {
        const frame = picture.getBoundingClientRect();
        const texts = [...picture.querySelectorAll("text")]
            .map(text => [text.textContent, text.getBoundingClientRect()]);
        const meet = (a, b) => Math.min(a.right, b.right) > Math.max(a.left, b.left)
            && Math.min(a.bottom, b.bottom) > Math.max(a.top, b.top);
        const outside = box => box.left < frame.left || box.right > frame.right
            || box.top < frame.top || box.bottom > frame.bottom;
        return texts.flatMap(([text, box], at) => outside(box) ? [text] :
            texts.slice(0, at).filter(other => meet(box, other[1])).map(other => [text, other[0]]));
    })"""

    def find(page, selector):
        assert page.locator(f"{selector} text").count()
        return page.locator(selector).evaluate_all(script)

    return find


@pytest.fixture(scope="session")
def spacy_model(need):
    need(importlib.util.find_spec("spacy"), "spaCy")
    return need(importlib.util.find_spec("en_core_web_sm"), "en_core_web_sm").name


@pytest.fixture(scope="session")
def stanza_models(need, pytestconfig):
    """A folder of tiny models, trained once for each version of their recipe and libraries."""
    need(importlib.util.find_spec("stanza"), "Stanza")
    recipe = Path(__file__).with_name("stanza_models.py")
    versions = "-".join(map(importlib.metadata.version, ("stanza", "torch")))
    folder = pytestconfig.cache.mkdir(f"stanza-{versions}-{zlib.crc32(recipe.read_bytes())}")
    if not (folder / "finished").exists():
        environment = {**os.environ, "OMP_NUM_THREADS": "1"}
        subprocess.run([sys.executable, recipe, folder], check=True, env=environment)
        (folder / "finished").touch()
    return folder


@pytest.fixture(scope="session")
def run():
    """As `cli`, but in this process, so that a slow library is imported only once."""
    from click.testing import CliRunner

    from treebridge.cli import treebridge

    def invoke(*arguments, status=0):
        result = CliRunner().invoke(treebridge, map(str, arguments), catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return invoke


@pytest.fixture(scope="session")
def yardstick():
    """`yardstick("flat", gold, test)` is a measure of the docs, and `yardstick("bare", gold)` an input."""

    def run(name, *paths):
        if name == "malformed":
            return scored(name, *paths, *paths)[name]
        inputs = {"bare": bare, "words": tokenized, "text": running_text}
        return inputs[name](*paths) if name in inputs else scored(name, *paths)

    return run
