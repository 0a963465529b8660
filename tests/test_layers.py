"""The Rust core's modules import one way, as Python's do, and its engines name no Penn label."""

import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "rust" / "core" / "src"
#: A module may use those of earlier layers only. docs/explanation/architecture.md explains each.
LAYERS = [
    "error",
    "interrupt spelling",
    "memory store learn sentence",
    "heads segment pipeline grammar",
    "draft chart",
    "lang",
    "format",
    "parse convert enhance extract query score",
    "edit measure model",
    "mapping",
]
LEVELS = {name: level for level, names in enumerate(LAYERS) for name in names.split()}
FILES = sorted(path for path in SOURCE.rglob("*.rs") if path.name != "lib.rs")


def module_of(path):
    return path.relative_to(SOURCE).parts[0].removesuffix(".rs")


def code_of(path):
    return re.sub(r"^\s*//.*", "", path.read_text("utf-8"), flags=re.MULTILINE)


def imports(code):
    for listed, single in re.findall(r"\bcrate::(?:\{([^;]*)\};|(\w+))", code):
        yield from (re.findall(r"(?:^|,)\s*(\w+)", re.sub(r"\{[^{}]*\}", "", listed)) or [single])


def test_imports_are_found_in_each_spelling():
    code = "use crate::a::{B, c};\nuse crate::{D, e::{f, g}, h};\nlet x = crate::i::j();"
    assert list(imports(code)) == ["a", "D", "e", "h", "i"]


def test_every_module_has_a_layer():
    assert set(map(module_of, FILES)) == set(LEVELS)


def test_imports_run_one_way():
    upward = {
        f"{path.relative_to(SOURCE)} uses {used}"
        for path in FILES
        for used in imports(code_of(path))
        if used != module_of(path) and LEVELS.get(used, -1) >= LEVELS[module_of(path)]
    }
    assert upward == set()


def test_the_bindings_have_no_circle_of_imports():
    folder, uses = SOURCE.parents[1] / "bindings" / "src", defaultdict(set)
    for path in folder.rglob("*.rs"):
        uses[path.relative_to(folder).parts[0].removesuffix(".rs")].update(imports(code_of(path)))
    order = list(TopologicalSorter(uses).static_order())
    assert order.index("errors") < order.index("record") < order.index("parser")


@pytest.mark.parametrize(
    "engine",
    "chart convert draft edit enhance extract grammar heads measure model parse query segment".split(),
)
def test_an_engine_names_no_penn_label(engine):
    label = re.compile(r'"(?:S|SBAR|SQ|[NVP]P|AD[JV]P|WH\w*|CC|CONJP|IN|DT|MD|NNP?S?|VB[DGNPZ]?)"')
    named = {
        f"{path.relative_to(SOURCE)}: {found}"
        for path in FILES
        if module_of(path) == engine
        for found in label.findall(code_of(path))
    }
    assert named == set()
