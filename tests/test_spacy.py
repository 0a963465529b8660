import json
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import treebridge as tb
from treebridge._system.files import MODELS

PCFG = {"model": "english-pcfg"}
FERRY = "(ROOT (S (NP (DT The) (NN ferry)) (VP (VBD left) (ADVP (RB early))) (. .)))"
TEXTS = ["Bees hum. Owls hoot.", "The gate opened."] * 10


@pytest.fixture(scope="module")
def spacy(spacy_model):
    import spacy

    import treebridge._adapters.component  # noqa: F401  The entry point has its own test.

    return spacy


@pytest.fixture(scope="module")
def english(spacy, spacy_model):
    return spacy.load(spacy_model, exclude=["ner"])


@pytest.fixture(scope="module")
def nlp(spacy):
    nlp = spacy.blank("en")
    nlp.add_pipe("treebridge", config=PCFG)
    return nlp


def trees(docs):
    return [str(sent._.tree) for doc in docs for sent in doc.sents]


def bounds(spans):
    return [(span.start, span.end) for span in spans]


def test_from_spacy_keeps_scheme_and_offsets(english):
    text = "It rained. The 🙂 crew ate rice with spoons."
    doc = english(text)
    sentence = list(doc.sents)[1]
    arcs = tb.from_spacy(sentence)
    assert arcs.scheme == "spacy" and arcs.relations == [token.dep_ for token in sentence]
    assert [text[start:end] for start, end in arcs.offsets] == arcs.words
    assert tb.from_spacy(doc[-3:-1]).heads == [0, 1]
    assert "obl" in arcs.to_scheme("ud").relations
    with pytest.raises(tb.FormatError, match="2 sentences"):
        tb.from_spacy(doc)
    with pytest.raises(tb.FormatError, match="no arcs"):
        tb.from_spacy(english.make_doc(text))


@pytest.mark.parametrize("source", ["parser", "arcs"])
def test_whitespace_tokens(english, source):
    component = english.create_pipe("treebridge", config={"source": source})
    text = "The ferry\nleft  early.\n"
    doc = component(english(text))
    [sentence] = doc.sents
    assert (doc.text, len(doc), str(sentence._.tree)) == (text, 8, FERRY)
    assert bounds(sentence._.children) == [(0, 2), (3, 6), (6, 7)]
    assert doc[3:6]._.labels == ("VP",) and doc[3:6]._.tree.text == "left  early"
    arcs = tb.from_spacy(doc)
    assert arcs.heads == [2, 3, 0, 3, 3] and "# text = The ferry left early.\n" in str(arcs)
    for blank in component.pipe(english.pipe(["\n\n", ""])):
        assert blank[:]._.tree is None and list(blank[:]._.children) == []


def test_the_attributes_mean_what_benepars_do(nlp):
    doc = nlp.make_doc("The ferry left early.")
    doc[:]._.tree = tb.Tree.from_string(FERRY)
    assert doc[:]._.labels == ("S",) and doc[:]._.parent is None
    assert doc[:]._.parse_string == FERRY[6:-1]
    assert bounds(doc[:]._.constituents) == [(0, 5), (0, 2), (0, 1), (1, 2), (2, 4)] + [
        (at, at + 1) for at in (2, 3, 4)
    ]
    assert (doc[3]._.labels, doc[3]._.parse_string) == (("ADVP",), "(ADVP (RB early))")
    assert doc[0]._.labels == () and doc[0]._.parent.text == "The ferry"
    assert doc[1:3]._.tree is None
    with pytest.raises(tb.TreebridgeError, match="not a constituent"):
        doc[1:3]._.labels  # noqa: B018


def test_a_tree_with_other_tokens_is_aligned_by_characters(nlp):
    doc = nlp.make_doc("A well-known poet cannot come.")
    brackets = (
        "(S (NP (DT A) (JJ well-known) (NN poet)) (VP (MD can) (RB not) (VP (VB come))) (. .))"
    )
    doc[:]._.tree = tb.Tree.from_string(brackets)
    subject, predicate, _ = doc[:]._.children
    assert bounds([subject, predicate]) == [(0, 5), (5, 8)]
    assert (predicate._.tree.start_char, predicate._.tree.text) == (18, "cannot come")
    with pytest.raises(tb.FormatError, match="word 3 of the tree is 'bard'"):
        doc[:]._.tree = tb.Tree.from_string(brackets.replace("poet", "bard"))


def test_trees_survive_merged_tokens_and_joined_docs(spacy, nlp):
    doc = spacy.tokens.Doc.from_docs([nlp("It rained."), nlp("The gate opened.")])
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[3:5])
    assert doc[3]._.labels == ("NP",) and doc[3]._.parent.text == "The gate opened."
    assert doc[3:4]._.tree.start_char == 11


def test_a_sentence_past_the_limit_is_marked(spacy, caplog):
    nlp = spacy.blank("en")
    nlp.add_pipe("treebridge", config={**PCFG, "max_words": 100})
    doc = nlp("Rain fell. We packed " + "cups , " * 300 + "and plates. Snow fell.")
    first, long, last = (sentence._.tree for sentence in doc.sents)
    assert [str(first), str(last)] == trees(nlp.pipe(["Rain fell.", "Snow fell."]))
    assert long.meta.status == "error" and len(long.words) == 605
    assert re.search(r"605.*100.*max.words", long.meta.reason) and "605" in caplog.text


def test_saving_docs_and_pipelines(spacy, nlp, tmp_path):
    docs = list(nlp.pipe(TEXTS))
    wanted = trees(docs)
    assert len(wanted) == 30 and wanted == trees(map(nlp, TEXTS))
    assert trees(spacy.tokens.Doc(nlp.vocab).from_bytes(doc.to_bytes()) for doc in docs) == wanted
    assert trees(pickle.loads(pickle.dumps(nlp)).pipe(TEXTS)) == wanted
    own = spacy.blank("en")
    model = shutil.copy(MODELS / "english-pcfg.model", tmp_path / "mine.model")
    own.add_pipe("treebridge", config={"model": str(model)})
    own.to_disk(tmp_path / "saved")
    model.unlink()
    assert trees(spacy.load(tmp_path / "saved").pipe(TEXTS)) == wanted


FRESH = """
import json, multiprocessing, sys

sys.modules["torch"] = None  # spaCy would spend seconds importing it in each process.
import spacy

if __name__ == "__main__":
    nlp = spacy.blank("en")
    assert not spacy.tokens.Span.has_extension("labels")
    nlp.add_pipe("treebridge", config={"model": "english-pcfg"})
    routes = [list(spacy.tokens.DocBin().from_disk(sys.argv[1]).get_docs(nlp.vocab))]
    nlp("One parse. Two parses.")
    for method in "fork", "spawn":
        multiprocessing.set_start_method(method, force=True)
        routes.append(list(nlp.pipe([doc.text for doc in routes[0]], n_process=2, batch_size=2)))
    print(json.dumps([[str(s._.tree) for doc in docs for s in doc.sents] for docs in routes]))
"""


def test_entry_point_docbin_and_several_processes(spacy, nlp, tmp_path):
    """The entry point is the one in pyproject.toml, whether or not the package is installed."""
    project = (Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8")
    target = re.search(r'spacy_factories\]\ntreebridge = "(.*)"', project)[1]
    (info := tmp_path / "treebridge-0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: treebridge\nVersion: 0\n")
    (info / "entry_points.txt").write_text(f"[spacy_factories]\ntreebridge = {target}\n")
    docs = list(nlp.pipe(TEXTS))
    spacy.tokens.DocBin(docs=docs, store_user_data=True).to_disk(tmp_path / "docs")
    (tmp_path / "fresh.py").write_text(FRESH)
    command = [sys.executable, tmp_path / "fresh.py", tmp_path / "docs"]
    result = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=300)
    assert json.loads(result.stdout) == [trees(docs)] * 3


def test_a_pipeline_with_a_pack_is_saved_and_analysed(spacy, tmp_path, monkeypatch):
    pack = MODELS.parents[2] / "packs" / "french"
    folder = next(pack.rglob("parser.model")).parent
    monkeypatch.setattr("treebridge._stages.models._packs", lambda: {"french": folder})
    nlp = spacy.blank("fr")
    nlp.add_pipe("treebridge", config={"model": "french", "annotate": True})
    nlp.add_pipe("merge_noun_chunks")
    assert nlp.analyze_pipes()["problems"] == {"treebridge": [], "merge_noun_chunks": []}
    nlp.remove_pipe("merge_noun_chunks")
    nlp.to_disk(tmp_path / "saved")
    assert trees([spacy.load(tmp_path / "saved")("Il dort.")]) == trees([nlp("Il dort.")])


def test_wrong_settings_are_explained(spacy):
    nlp = spacy.blank("en")
    with pytest.raises(tb.TreebridgeError, match="'parser' or 'arcs'"):
        nlp.add_pipe("treebridge", config={"source": "spacy"})
    nlp.add_pipe("treebridge", config={"source": "arcs"})
    with pytest.raises(tb.TreebridgeError, match="after spaCy's parser"):
        nlp("It rained.")


def test_to_spacy(spacy):
    tree = tb.Tree.from_string(FERRY)
    arcs = tree.to_dependencies("ud")
    assert tb.from_spacy(tb.to_spacy(arcs)) == arcs
    doc = tb.to_spacy([tree, tree])
    assert doc.text == "The ferry left early. The ferry left early."
    assert [sentence._.tree for sentence in doc.sents] == [tree, tree]
    assert [chunk.text for chunk in doc.noun_chunks] == ["The ferry"] * 2
    assert len(tb.to_spacy([])) == 0


def test_parse_gives_spacys_arcs_or_converts_them(run, english, spacy_model):
    text = "The crew ate rice with spoons."
    own = tb.from_spacy(english(text))

    def parsed(*flags):
        return json.loads(run("parse", "--text", text, "--to", "json", *flags).stdout)

    found = parsed("--parser", "spacy")
    assert (found["relations"], found["tree"]) == (own.relations, str(own.to_constituents()))
    assert "pobj" in own.relations and found["offsets"][1] == [4, 8]
    assert "case" in parsed("--parser", f"spacy:{spacy_model}", "--scheme", "ud")["relations"]
    assert parsed("--parser", f"spacy:{english.path}")["heads"] == own.heads


def test_parse_gives_spacy_our_words_and_sentences(run, spacy_model):
    def words(*flags, status=0):
        flags = "--tokenized", "--parser", "spacy", "--to", "json", *flags
        result = run("parse", "--text", "It's well-known . I left\nGo", *flags, status=status)
        return [
            (row["words"], row["status"]) for row in map(json.loads, result.stdout.splitlines())
        ]

    assert words() == [(["It's", "well-known", ".", "I", "left"], "ok"), (["Go"], "ok")]
    assert words("--own-tokens")[0][0][:5] == ["It", "'s", "well", "-", "known"]
    assert [status for _, status in words("--max-words", 3, status=1)] == ["error", "ok"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--parser spacy:en_core_web_none", "python -m spacy download en_core_web_none"),
        ("--parser spacy:blank:en", "has no parser"),
        ("--parser spacy --via tree", "no tree of its own"),
        ("--parser spacy -k 2", "our own parser"),
        ("--parser nltk", "spacy[:MODEL]"),
        ("--via arcs", "need --parser"),
    ],
)
def test_parse_explains_what_it_cannot_do(run, spacy_model, flags, message):
    assert message in run("parse", "--text", "Hi.", *flags.split(), status=2).stderr


@pytest.mark.parametrize("name", ["spacy", "stanza"])
def test_a_missing_library_names_its_extra(name):
    script = f"import sys; sys.modules[{name!r}] = None; import treebridge.cli as c; c.main()"
    command = [sys.executable, "-c", script, "parse", "--parser", name, "--text", "Hi."]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 2 and f"pip install 'treebridge[{name}]'" in result.stderr


def test_parse_string_spells_brackets_as_benepar_does(spacy):
    from treebridge._adapters import extensions

    extensions.register()
    span = spacy.blank("en")("( [ { } ] )")[:]
    span._.tree = tb.Tree("S", [tb.Tree("X", token.text) for token in span])
    assert span._.parse_string == "(S (X -LRB-) (X -LSB-) (X -LCB-) (X -RCB-) (X -RSB-) (X -RRB-))"
