"""The real Stanza pipeline, on models of a toy language. They say nothing of its accuracy."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys

import pytest

import treebridge as tb

pytestmark = [pytest.mark.heavy, pytest.mark.filterwarnings("ignore:::torch", "ignore:::stanza")]

TEXT = "the old dogs chase mice."
TREE = "(ROOT (S (NP (DT the) (JJ old) (NNS dogs)) (VP (VBP chase) (NP (NNS mice))) (. .)))"
PROCESSORS = "tokenize", "pos", "lemma", "depparse", "constituency"


@pytest.fixture(scope="module")
def downloaded(stanza_models, tmp_path_factory):
    """The models as `stanza.download` lays them out."""
    folder = tmp_path_factory.mktemp("stanza_resources")
    index = {name: {"toy": {}} for name in (*PROCESSORS, "pretrain")}
    for name in index:
        (folder / "en" / name).mkdir(parents=True)
        shutil.copy(stanza_models / f"{name}.pt", folder / "en" / name / "toy.pt")
    index["constituency"]["toy"]["dependencies"] = [{"model": "pretrain", "package": "toy"}]
    index["packages"] = {"default": dict.fromkeys(PROCESSORS, "toy")}
    (folder / "resources.json").write_text(json.dumps({"en": index}))
    return folder


@pytest.fixture(scope="module")
def pipeline(downloaded):
    import stanza

    return stanza.Pipeline("en", str(downloaded), download_method=None, verbose=False)


@pytest.fixture(scope="module")
def misparsed(downloaded):
    """The toy models get this wrong, each in its own way, so the source of a result shows."""
    import stanza

    settings = {"download_method": None, "verbose": False, "tokenize_pretokenized": True}
    pipeline = stanza.Pipeline("en", str(downloaded), **settings)
    [sentence] = pipeline("Birds that ( sing ) sleep in trees .").sentences
    return tb.from_stanza(sentence.constituency), tb.from_stanza(sentence)


def test_from_stanza(pipeline):
    document = pipeline(f"owls watch cats.\n\n{TEXT}")
    sentence = document.sentences[1]
    arcs = tb.from_stanza(sentence)
    assert (arcs.heads, arcs.scheme) == ([3, 3, 4, 0, 4, 4], "ud")
    assert arcs.relations == [word.deprel for word in sentence.words]
    assert [document.text[start:end] for start, end in arcs.offsets] == arcs.words
    assert str(tb.from_stanza(sentence.constituency)) == str(sentence.constituency) == TREE
    assert str(tb.from_stanza(pipeline(TEXT, processors="tokenize,pos,constituency"))) == TREE
    with pytest.raises(tb.FormatError, match="2 sentences"):
        tb.from_stanza(document)
    with pytest.raises(tb.FormatError, match="no parse"):
        tb.from_stanza(pipeline(TEXT, processors="tokenize"))


def test_each_way_across_the_bridge(run, stanza_models, misparsed):
    tree, arcs = misparsed
    text = " ".join(tree.words)

    def parsed(*flags):
        flags = "--parser", f"stanza:{stanza_models}", "--tokenized", "--to", "json", *flags
        found = json.loads(run("parse", "--text", text, *flags).stdout)
        return found["tree"], found["heads"]

    assert tree != arcs.to_constituents()
    assert parsed() == (str(tree), arcs.heads)
    assert parsed("--via", "tree") == (str(tree), tree.to_dependencies().heads)
    assert parsed("--via", "arcs") == (str(arcs.to_constituents()), arcs.heads)


def test_own_tokens(run, downloaded):
    flags = "--parser", f"stanza:{downloaded}", "--tokenized", "--text", TEXT
    assert run("parse", *flags, "--own-tokens").stdout == TREE + "\n"
    assert "mice.)" in run("parse", *flags).stdout


def test_the_default_model_is_where_stanza_downloads_it(downloaded):
    command = [sys.executable, "-m", "treebridge", "parse", "--parser", "stanza", "--text", TEXT]
    environment = {**os.environ, "STANZA_RESOURCES_DIR": str(downloaded)}
    result = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert (result.stdout, result.stderr) == (TREE + "\n", "")


def test_missing_and_damaged_models(run, stanza_models, downloaded, tmp_path):
    def error(model):
        return run("parse", "--parser", f"stanza:{model}", "--text", TEXT, status=2).stderr

    assert "stanza.download('en', package='no_such')" in error("no_such")
    assert "has no pos.pt" in error(tmp_path) and "no folder" in error(tmp_path / "none")
    shutil.copytree(downloaded, tmp_path / "partial", ignore=shutil.ignore_patterns("pos"))
    assert "stanza.download('en', model_dir=" in error(tmp_path / "partial")
    shutil.copytree(stanza_models, tmp_path / "damaged")
    (tmp_path / "damaged" / "pos.pt").write_text("not a model")
    assert "cannot load" in error(tmp_path / "damaged")


def test_the_format_that_stanza_saves_in(run, stanza_models, tmp_path):
    import torch

    shutil.copytree(stanza_models, tmp_path, dirs_exist_ok=True)
    path = tmp_path / "pos.pt"
    torch.save(torch.load(path), path, _use_new_zipfile_serialization=False)
    refused = torch.__version__ >= "2.16"
    result = run("parse", "--parser", f"stanza:{tmp_path}", "--text", TEXT, status=2 * refused)
    assert "pip install 'torch<2.16'" in result.stderr if refused else result.stdout == TREE + "\n"


def test_compare_checks_the_bridge_alone(run, stanza_models, misparsed):
    flags = "--against", f"stanza:{stanza_models}", "--text", f"{TEXT}\n\nowls watch the cats."
    figures = json.loads(run("compare", *flags, "--json").stdout)
    [bridge] = figures["bridges"]
    assert (bridge["side"], bridge["las"], bridge["f1"]) == ("stanza", 100, 100)
    assert [side["converted"] for side in figures["sides"]] == [[], []]
    tree, arcs = misparsed
    odd = *flags[:3], " ".join(tree.words), "--tokenized", "--scheme", "stanford"
    figures = json.loads(run("compare", *odd, "--json").stdout)
    [bridge] = figures["bridges"]
    assert bridge["las"] == tb.score(arcs, tree.to_dependencies())["las"]
    assert bridge["f1"] == tb.score(tree, arcs.to_constituents())["f1"] < 100
    assert figures["sides"][1]["converted"] == ["arcs"]
    assert "The bridge alone, on stanza" in run("compare", *flags).stdout


def test_from_stanza_keeps_tokens_comments_and_misc(need):
    need(importlib.util.find_spec("stanza"), "Stanza")
    from stanza.utils.conll import CoNLL

    rows = [
        "1-2 Vámonos _ _ _ _ _ _ _ _",
        "1 Vamos ir VERB _ _ 0 root _ Gloss=go",
        "2 nos yo PRON _ _ 1 obj _ _",
        "3-4 al _ _ _ _ _ _ _ _",
        "3 a a ADP _ _ 5 case _ _",
        "4 el el DET _ _ 5 det _ _",
        "5 mar mar NOUN _ _ 1 obl _ SpaceAfter=No",
        "6 . . PUNCT _ _ 1 punct _ _",
    ]
    comments = ["# sent_id = sea-1", "# text = Vámonos al mar.", "# note = by the shore"]
    lines = [*comments, *(row.replace(" ", "\t") for row in rows)]
    arcs = tb.from_stanza(CoNLL.conll2doc(input_str="\n".join(lines)))
    assert str(arcs).strip().split("\n") == lines and arcs.meta.id == "sea-1"


def test_another_language_is_split_by_its_pipeline_and_projected(run, downloaded, tmp_path):
    shutil.copytree(downloaded / "en", tmp_path / "nl")
    index = json.loads((downloaded / "resources.json").read_text())
    (tmp_path / "resources.json").write_text(json.dumps({"nl": index["en"]}))
    trees = run("parse", "--parser", f"stanza:{tmp_path}", "--text", f"owls watch cats. {TEXT}")
    assert trees.stdout.splitlines()[1] == (
        "(ROOT (S (NP (DET the) (ADJ old) (NOUN dogs)) (VP (VERB chase) (NP (NOUN mice))) (PUNCT .)))"
    )
    missing = run("parse", "--parser", "stanza:fr", "--text", TEXT, status=2)
    assert "stanza.download('fr')" in missing.stderr
