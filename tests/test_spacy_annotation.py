"""Our analyses in spaCy's own attributes."""

import importlib.util
import io
import pickle

import pytest

import treebridge as tb
from basic_ud import MARIA

pytestmark = pytest.mark.heavy
TEXT = "The crew  loaded the ferry.\n\nIt didn't\tsail to the island."


@pytest.fixture(scope="module", autouse=True)
def spacy(need):
    need(importlib.util.find_spec("spacy"), "spaCy")
    return importlib.import_module("spacy")


@pytest.fixture(scope="module")
def nlp(spacy):
    nlp = spacy.blank("en")
    nlp.add_pipe("treebridge", config={"annotate": True, "model": "english-pcfg", "max_words": 12})
    return nlp


def test_a_blank_pipeline_is_annotated(spacy, nlp):
    doc = nlp("\n" + TEXT)
    assert [chunk.text for chunk in doc.noun_chunks] == [
        "The crew",
        "the ferry",
        "It",
        "the island",
    ]
    assert len(list(doc.sents)) == 2
    for sentence in doc.sents:
        assert tb.from_spacy(sentence) == sentence._.tree.to_dependencies("spacy")
    matcher = spacy.matcher.DependencyMatcher(nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"LEMMA": "load"}}
    thing = {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "thing", "RIGHT_ATTRS": {"DEP": "dobj"}}
    matcher.add("loading", [[verb, thing]])
    assert [[doc[at].text for at in found] for _, found in matcher(doc)] == [["loaded", "ferry"]]
    assert "pobj" in spacy.displacy.render(doc, jupyter=False)


def test_odd_docs_are_annotated(spacy, nlp):
    docs = list(pickle.loads(pickle.dumps(nlp)).pipe(["", " \n", "word " * 20, "Dogs bark."]))
    assert [token.dep_ for token in docs[2]] == ["ROOT"] + ["dep"] * 19
    assert docs[3].has_annotation("DEP", require_complete=True)
    with pytest.raises(tb.TreebridgeError, match="annotate"):
        spacy.blank("en").add_pipe("treebridge", config={"annotate": True, "source": "arcs"})


def test_to_spacy_keeps_whitespace():
    trees = tb.Parser.load("english-pcfg").parse_text(TEXT)
    tb.write(trees, file := io.StringIO(), "conllu")
    for source in trees, tb.read(io.StringIO(file.getvalue())):
        doc = tb.to_spacy(source)
        assert doc.text == TEXT and len(list(doc.sents)) == 2


def test_to_spacy_has_chunks_in_any_scheme(caplog):
    doc = tb.to_spacy(MARIA)
    assert doc[3].dep_ == "obj"
    assert [chunk.text for chunk in doc.noun_chunks] == [
        "Maria",
        "the house",
        "the roof",
        "that",
        "Tom",
    ]
    assert [chunk.text for chunk in doc[2:5].noun_chunks] == ["the house"] and not caplog.text
    tb.to_spacy(MARIA.to_scheme("heads"))
    assert "noun_chunks" in caplog.text
