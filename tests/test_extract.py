"""`extract`, and the phrases that it is made of."""

import csv
import importlib.util
import io
import json

import pytest

import treebridge as tb
from basic_ud import GAPPED, MARIA, ud


def rows(arcs, *columns):
    return [tuple(row[column] for column in columns) for row in tb.extract(arcs)]


def test_every_predicate_has_its_arguments():
    assert rows(MARIA, "predicate", "subjects", "objects") == [
        ("bought", "Maria", "the house"),
        ("promised", "Maria", ""),
        ("fix", "Maria", "the roof that Tom broke"),
        ("broke", "Tom", "the roof"),
    ]
    assert rows(GAPPED, "predicate", "subjects", "objects") == [
        ("ordered", "I", "tea"),
        ("ordered", "she", "coffee"),
    ]


def test_an_antecedent_leaves_its_own_role_behind():
    arcs = ud(
        "We/PRP/2/nsubj live/VBP/0/root in/IN/5/case a/DT/5/det town/NN/2/obl ,/,/8/punct "
        "which/WDT/8/nsubj floods/VBZ/5/acl:relcl"
    )
    assert rows(arcs, "subjects", "obliques") == [("We", "in a town, which floods"), ("a town", "")]


def test_a_copula_and_a_participle():
    arcs = ud(
        "Men/NNS/7/nsubj hired/VBN/1/acl by/IN/4/case us/PRP/2/obl:agent are/VBP/7/cop "
        "good/JJ/7/amod cooks/NNS/0/root ;/:/7/punct"
    )
    assert rows(arcs, "predicate", "subjects", "passive") == [
        ("hired", "Men", True),
        ("good cooks", "Men hired by us", False),
    ]


@pytest.mark.parametrize(
    ("line", "negated"),
    [
        ("did/VBD/3/aux not/RB/3/advmod eat/VB/0/root or/CC/5/cc drink/VB/3/conj", [True, True]),
        ("did/VBD/3/aux n’t/RB/3/advmod eat/VB/0/root but/CC/5/cc drank/VBD/3/conj", [True, False]),
        ("no/RB/2/advmod longer/RBR/3/advmod works/VBZ/0/root", [True]),
        ("not/RB/3/advmod only/RB/3/advmod works/VBZ/0/root", [False]),
    ],
)
def test_negation(line, negated):
    assert [row["negated"] for row in tb.extract(ud(line))] == negated


def test_children_subtree_and_phrase():
    assert (MARIA.children(0), MARIA.children(10)) == ([2], [9, 13])
    assert MARIA.subtree(10) == [9, 10, 11, 12, 13]
    assert MARIA.phrase(6) == tb.Phrase(
        "promised to fix the roof that Tom broke", "promised", None, None
    )
    bracketed = ud("cats/NNS/0/root (/-LRB-/3/punct big/JJ/1/amod )/-RRB-/3/punct ;/:/1/punct")
    assert [bracketed.phrase(word).text for word in (1, 3)] == ["cats (big)", "big"]
    for method in MARIA.children, MARIA.subtree, MARIA.phrase:
        with pytest.raises(tb.FormatError, match="no word 15"):
            method(15)


def test_content_heads():
    tree = tb.Tree.from_string("(SBAR (IN that) (S (NP (PRP it)) (VP (MD will) (VP (VB go)))))")
    assert (tree.head, tree.content_head, tree.content_head_position) == ("that", "go", 3)


def test_text_trees_and_arcs_in_one_run(run, tmp_path):
    (tmp_path / "a.txt").write_text(
        text := "Café owners  sold the shop.\n\nDogs chase cats.", "utf-8"
    )
    (tmp_path / "b.ptb").write_text("(S (NP (NN =1+1)) (VP (VBZ wins)))")
    tb.write(GAPPED, tmp_path / "c.conllu")
    files = sorted(tmp_path.iterdir())
    found = [json.loads(line) for line in run("extract", *files, "--json").stdout.splitlines()]
    assert [row["document"] for row in found] == ["a.txt"] * 2 + ["b.ptb"] + ["c.conllu"] * 2
    phrases = [
        p for row in found[:2] for p in (row["predicate"], *row["subjects"], *row["objects"])
    ]
    assert len(phrases) == 6 and all(
        text[p["start_char"] : p["end_char"]] == p["text"] for p in phrases
    )
    table = list(csv.DictReader(io.StringIO(run("extract", *files).stdout)))
    assert [row["subjects"] for row in table] == ["Café owners", "Dogs", "'=1+1", "I", "she"]
    assert list(table[0]) == list(tb.extract(MARIA)[0])


def test_no_predicate_still_gives_a_header(run):
    assert run("extract", "--text", "(NP (NN tea))").stdout.count("\n") == 1


def test_a_clause_has_the_offsets_of_its_parts(run):
    text = "The old man opened the door and fed the cat."
    done = run("extract", "--as", "clauses", "--json", "--text", text)
    first, second = map(json.loads, done.stdout.splitlines())
    assert list(first) == ["document", "id", "text", "spans", "asserted", "source"]
    assert second["text"] == "The old man fed the cat."
    assert [text[start:end] for start, end in second["spans"]] == ["The old man", "fed the cat"]


def test_triples_as_a_table(run):
    done = run("extract", "--as", "triples", "--text", "She sold the farm in March.")
    [row] = csv.DictReader(io.StringIO(done.stdout))
    assert (row["subject"], row["relation"], row["asserted"]) == ("She", "sold", "True")
    assert row["arguments"] == "the farm | in March"


def test_spacy_parses_for_extract(run, spacy_model, need):
    def rows(model, text):
        done = run("extract", "--json", "--parser", f"spacy:{model}", "--text", text)
        found = map(json.loads, done.stdout.splitlines())
        return [(row["lemma"], row["asserted"], row["negated"]) for row in found]

    refusal = [("refuse", True, False), ("sell", False, False)]
    assert rows(spacy_model, "She refused to sell the farm.") == refusal
    german = need(importlib.util.find_spec("de_core_news_sm"), "de_core_news_sm").name
    assert rows(german, "Der Hund schläft nicht.") == [("schlafen", True, True)]


def test_the_sentences_of_a_spacy_doc_have_their_own_ids(spacy_model):
    import spacy

    import treebridge._adapters.component  # noqa: F401

    nlp = spacy.blank("en")
    nlp.add_pipe("treebridge", config={"model": "english-pcfg"})
    trees = [sentence._.tree for sentence in nlp("He left. She stayed.").sents]
    assert [row["id"] for row in tb.extract(trees)] == ["1", "2"]


def test_the_items_of_a_contracts_list_share_its_subject():
    text = "The Tenant shall not: (a) sublet the Premises; (b) keep pets."
    rows = tb.extract(tb.Parser.load().parse_text(text))
    assert [row["subjects"] for row in rows] == ["The Tenant"] * 2
