"""What `extract` says of sentences whose arcs are given, so that no parser plays a part."""

import re
from pathlib import Path

import pytest

import treebridge as tb

DATA = Path(__file__).parent / "data" / "extract"
FIELDS = "modal parent source subjects objects indirect_objects times places manners".split()


def arcs_of(line, language="en"):
    """Each word is `form/lemma/UPOS/tag/head/relation`, where a lemma may be left to its form."""
    words, lemmas, upos, tags, heads, relations = zip(
        *(w.split("/") for w in line.split()), strict=True
    )
    return tb.DependencyTree(
        words,
        [*map(int, heads)],
        relations,
        tags,
        upos=upos,
        lemmas=[lemma or word for word, lemma in zip(words, lemmas, strict=True)],
        features=["Number=Plur" if tag in ("NNS", "NNPS") else "_" for tag in tags],
        scheme="ud",
        language=language,
    )


def shown(row, view):
    if view == "predicates":
        fields = "".join(f"; {name}={row[name]}" for name in FIELDS if row[name])
        text = "not " * row["negated"] + row["lemma"] + fields
    elif view == "triples":
        text = " | ".join([row["subject"], row["relation"], *row["arguments"]])
    else:
        text = row["text"] + f" ({row['source']})" * bool(row["source"])
    return f"{'+' if row['asserted'] else '?'} {text}"


def cases(view):
    for block in (DATA / f"{view}.txt").read_text("utf-8").strip().split("\n\n")[1:]:
        line, *rows = block.splitlines()
        yield pytest.param(view, line, rows, id=f"{view}: {re.sub('/[^ ]*', '', line)}")


@pytest.mark.parametrize(
    ("view", "line", "rows"), [*cases("predicates"), *cases("clauses"), *cases("triples")]
)
def test_rows(view, line, rows):
    assert [shown(row, view) for row in tb.extract(arcs_of(line), view=view)] == rows


def test_another_language_asserts_only_its_main_clauses():
    def rows(line, language):
        return [shown(row, "predicates") for row in tb.extract(arcs_of(line, language))]

    assert rows(
        "Il//PRON/_/2/nsubj sait/savoir/VERB/_/0/root que//SCONJ/_/5/mark Léa//PROPN/_/5/nsubj "
        "chante/chanter/VERB/_/2/ccomp et//CCONJ/_/7/cc danse/danser/VERB/_/5/conj",
        "fr",
    ) == [
        "+ savoir; subjects=Il",
        "? chanter; parent=savoir; subjects=Léa",
        "? danser; parent=savoir; subjects=Léa",
    ]
    assert rows(
        "Si//SCONJ/_/2/mark llueve/llover/VERB/_/4/advcl Ana//PROPN/_/4/nsubj sale/salir/VERB/_/0/root",
        "es",
    ) == ["? llover; parent=salir", "? salir; subjects=Ana"]
    assert rows(
        "Er//PRON/_/4/nsubj kann/können/AUX/_/4/aux nicht//PART/_/4/advmod kommen//VERB/_/0/root",
        "de",
    ) == ["? not kommen; modal=können; subjects=Er"]


SAID = arcs_of(
    "Zed//PROPN/NNP/2/nsubj said/say/VERB/VBD/0/root Ann//PROPN/NNP/4/nsubj "
    "tried/try/VERB/VBD/2/ccomp to//PART/TO/6/mark sing//VERB/VB/4/xcomp"
)


def test_nested_rows_are_under_the_one_that_governs_them():
    def outline(rows):
        return {row["lemma"]: outline(row["dependents"]) for row in rows}

    assert outline(tb.extract(SAID, nested=True)) == {"say": {"try": {"sing": {}}}}
    [said] = tb.extract(SAID, view="clauses", nested=True)
    assert [row["text"] for row in said["dependents"]] == ["Ann tried to sing."]


def test_a_main_clause_outranks_an_embedded_one():
    said, tried = tb.extract(SAID, view="triples")
    assert 1 > said["confidence"] > tried["confidence"] > 0


def test_an_unknown_view_is_refused():
    with pytest.raises(tb.TreebridgeError, match="use 'predicates', 'triples' or 'clauses'"):
        tb.extract(SAID, view="facts")


@pytest.mark.parametrize("view", ["predicates", "clauses", "triples"])
@pytest.mark.parametrize("name", ["ewt", "sequoia", "german"])
def test_every_sentence_of_a_treebank_is_read(corpus, name, view):
    sentences = list(tb.read(corpus(f"{name}/dev.conllu")))[::5]
    assert len(tb.extract(sentences, view=view, nested=True)) > len(sentences) / 2
