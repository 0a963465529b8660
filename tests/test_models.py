"""Finding models by name, path or pack, their manifests, and the migration of their sections."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import treebridge as tb
from treebridge._system.files import MODELS

DATA = Path(__file__).parent / "data"


def listed(cli, *names):
    return {
        row["name"]: row
        for row in map(json.loads, cli("models", "--json", *names).stdout.splitlines())
    }


def test_every_bundled_model_says_what_it_is(cli):
    models = listed(cli)
    assert set(models) == {path.stem for path in MODELS.glob("*.model")}
    for name, model in models.items():
        tag_set = None if model["kind"] == "enhancer" else "penn"  # It reads only arcs.
        assert (model["language"], model["tag_set"]) == ("en", tag_set), name
        assert model["licence"] and model["data"] and model["recipe"] and model["commit"], name
    assert (models["ud"]["kind"], models["ud"]["scheme"]) == ("converter", "ud")
    assert "english: neural parser" in cli("models", "english").stdout


def test_a_model_from_before_manifests_is_described_by_its_sections(cli):
    (model,) = listed(cli, DATA / "kitchen-latent-v1.model").values()
    assert (model["kind"], model["language"]) == ("latent", None)
    assert "give english" in cli("models", "klingon", status=2).stderr


def test_a_trained_model_records_its_language(cli, tmp_path):
    cli("train", "parser", DATA / "kitchen.ptb", "--language", "en-GB", "-o", tmp_path / "m")
    assert listed(cli, tmp_path / "m")[str(tmp_path / "m")]["language"] == "en-GB"


def test_an_installed_pack_is_found_by_its_name(tmp_path):
    (package := tmp_path / "treebridge_kitchen").mkdir()
    (package / "__init__.py").write_text("raise SystemExit('a pack is never imported')")
    shutil.copy(DATA / "kitchen-pcfg-v1.model", package / "parser.model")
    shutil.copy(DATA / "converter-1.model", package / "converter.model")
    (record := tmp_path / "treebridge_kitchen-1.dist-info").mkdir()
    (record / "METADATA").write_text(
        "Metadata-Version: 2.1\nName: treebridge-kitchen\nVersion: 1\n"
    )
    (record / "entry_points.txt").write_text("[treebridge.packs]\nkitchen = treebridge_kitchen\n")
    paths = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))

    def run(*arguments):
        command = [sys.executable, "-m", "treebridge", *map(str, arguments)]
        return subprocess.run(
            command,
            env={**os.environ, "PYTHONPATH": paths},
            capture_output=True,
            text=True,
            check=True,
        ).stdout

    job = "parse", "--text", "the cook stirs the soup", "--to", "tuples"
    by_path = run(
        *job, "--model", package / "parser.model", "--scheme", package / "converter.model"
    )
    assert run(*job, "--model", "kitchen", "--scheme", "kitchen") == by_path != ""
    assert run("models").count("kitchen: ") == 2


def test_converters_of_each_version_give_the_same_arcs():
    tree = tb.Tree.from_string("(ROOT (Z (G (A der) (N Vogel)) (V singt)))")
    for version in 1, 2, 3:
        arcs = tree.to_dependencies(DATA / f"converter-{version}.model")
        assert (arcs.heads, arcs.relations) == ([3, 1, 0], ["wer", "kern", "satz"])
