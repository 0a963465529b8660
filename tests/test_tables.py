"""Rows carry what the input says of their sentences, and `search` has a column for each property."""

import csv
import io
import json
import pickle

import pytest

import treebridge as tb
from reading import read

PCFG = "--model=english-pcfg"
REVIEWS = "id,stars,text,label\n7,5,Dogs bark. Cats purr.,good\n8,1,Owls hoot.,\n"
CONLLU = """\
# newdoc id = d
# meta::genre = news
# sent_id = 1
# text = Then dogs chased the cats away
1	Then	then	ADV	RB	_	3	advmod	_	_
2	dogs	dog	NOUN	NNS	_	3	nsubj	_	_
3	chased	chase	VERB	VBD	_	0	root	_	_
4	the	the	DET	DT	_	5	det	_	_
5	cats	CAT	NOUN	NNS	_	3	obj	_	_
6	away	away	ADV	RB	_	3	advmod	_	_

# sent_id = 2
# speaker = Ann
# text = Owls chase mice
1	Owls	owl	NOUN	NNS	_	2	nsubj	_	_
2	chase	chase	VERB	VBP	_	0	root	_	_
3	mice	mouse	NOUN	NNS	_	2	obj	_	_

"""


def table(result, *columns):
    rows = csv.DictReader(io.StringIO(result.stdout))
    return [tuple(row[name] for name in columns) for row in rows]


def test_readers_keep_other_columns_and_comments():
    assert read(REVIEWS, "a.csv").objects[1]["fields"] == {"stars": "5", "label": "good"}
    assert read('{"text": "Go.", "year": 1999, "tags": []}').objects[0]["fields"] == {
        "year": "1999"
    }
    assert [own["fields"] for own in read(CONLLU).objects] == [
        *({"meta::genre": "news"}, {"meta::genre": "news", "speaker": "Ann"})
    ]


def test_a_tables_columns_outlive_parsing(cli):
    expected = [("7", "5", "good"), ("7", "5", "good"), ("8", "1", "")]
    parsed = cli("parse", PCFG, "--from=csv", "--to=conllu", input=REVIEWS).stdout
    for source, options in (REVIEWS, (PCFG, "--from=csv")), (parsed, ()):
        found = cli("search", "ROOT", "--csv", *options, input=source)
        assert table(found, "document", "stars", "input.label") == expected


def test_extract_and_measure_carry_them_too(cli):
    expected = [("bark", "5", "good"), ("purr", "5", "good"), ("hoot", "1", "")]
    trees = "".join(
        json.dumps({"tree": f"(S (NP (PRP We)) (VP (VBP {verb})))", "fields": {"id": n, "by": by}})
        + "\n"
        for verb, n, by in expected
    )
    assert table(cli("extract", input=trees), "predicate", "input.id", "by") == expected
    assert json.loads(cli("extract", "--json", input=trees).stdout.splitlines()[0])["by"] == "good"
    found = cli("measure", PCFG, "--from=csv", input=REVIEWS)
    assert table(found, "document", "stars", "S") == [("7", "5", "2"), ("8", "1", "1")]


def test_python_has_the_fields():
    sentences = pickle.loads(pickle.dumps(list(tb.read(io.StringIO(CONLLU)))))
    assert sentences[1].to_constituents().meta.fields["speaker"] == "Ann"
    assert [row.get("speaker") for row in tb.extract(sentences)] == [None, "Ann"]
    (row,) = tb.measure(sentences)
    assert row["meta::genre"] == "news" and "speaker" not in row


@pytest.mark.parametrize(
    ("pattern", "label"), [("NP=v > VP", "NP"), ("{}=v <obj {}", "obj")], ids=["tregex", "semgrex"]
)
def test_a_named_node_has_a_column_for_each_property(cli, pattern, label):
    found = cli("search", pattern, "--csv", input=CONLLU)
    columns = "v.word", "v.lemma", "v.tag", "v.label", "v.length", "left", "right", "speaker"
    assert table(found, *columns) == [
        ("cats", "CAT", "NNS", label, "2", "Then dogs chased", "away", ""),
        ("mice", "mouse", "NNS", label, "1", "Owls chase", "", "Ann"),
    ]


def test_matches_are_counted_by_any_columns(cli):
    trees = "(S (NP (NNS Mice)) (VP (VBD ran)))\n(S (NP (PRP I)) (VP (VBP sit)))\n"
    trees += "(S (NP (PRP We)) (VP (VBD sat)))\n"
    found = cli("search", "VP=v", "--group-by=v.lemma", input=trees)
    assert found.stdout == "v.lemma,count\nsit,2\nrun,1\n"
    found = cli("search", "{$}=v", "--group-by=v.lemma,meta::genre", "--json", input=CONLLU)
    assert json.loads(found.stdout) == {"v.lemma": "chase", "meta::genre": "news", "count": 2}
    assert "v.lemma" in cli("search", "VP=v", "--group-by=lemma", input=trees, status=2).stderr


def test_a_long_table_has_one_header(cli):
    found = cli("search", "NN", "--csv", input="(S (NN a) (NN b))\n" * 1500)
    assert table(found, "text") == [("a",), ("b",)] * 1500
