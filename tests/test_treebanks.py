"""The formats of treebanks other than Penn's and UD's, and of course grammars."""

import io
import json
import math
from xml.etree import ElementTree

import pytest

import treebridge as tb
from reading import SAMPLES, read, written

#: Plain text shows none of these, and the brackets' reader takes numbered leaves.
UNDETECTED = {"lines": "text", "partial": "text", "tokenized": "text", "discbracket": "ptb"}


def sample(name):
    return (SAMPLES / name).read_text("utf-8")


def trees(source, **options):
    return [own["tree"] for own in read(source, **options).objects]


def arcs(source):
    out = io.StringIO()
    tb.write(tb.read(io.StringIO(source)), out, "conllu", scheme="heads")
    rows = (line.split("\t") for line in out.getvalue().splitlines() if line[:1].isdigit())
    return [" ".join(row[at] for at in (1, 2, 6, 7)) for row in rows]


def converted(source, format):
    out = io.StringIO()
    tb.write(tb.read(io.StringIO(source)), out, format)
    return out.getvalue()


@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_a_format_is_detected_from_its_content(path):
    assert read(path.read_bytes()).format == UNDETECTED.get(path.stem, path.stem)


@pytest.mark.parametrize("name", ["tigerxml.xml", "export.export"])
def test_edge_labels_give_heads_and_relations(name):
    assert trees(sample(name))[0] == "(S (AP (NNS 0=Herons) (RB 2=slowly)) (VBP 1=wade))"
    assert arcs(sample(name))[:3] == ["Herons heron 3 OA", "wade _ 0 root", "slowly _ 2 MO"]


def test_tiger_and_export_are_the_same_trees():
    export = converted(sample("tigerxml.xml"), "export")
    assert "Herons\theron\tNNS\tPl\tOA\t500\tSB\t501\n" in export
    assert export == converted(sample("export.export"), "export")
    tiger = converted(export, "tigerxml")
    assert converted(tiger, "export") == export
    assert ElementTree.fromstring(tiger).find(".//t/secedge").get("label") == "SB"


@pytest.mark.parametrize("format", ["tigerxml", "export"])
def test_any_word_and_a_failed_record_survive(cli, format):
    source = "(ROOT (S (X #500) (X %%) (X #EOS) (X a-SP-b) (X <&\"'>) (-LRB- -LRB-)))\n(())\n"
    there = cli("convert", "--to", format, input=source, status=1).stdout
    assert cli("convert", "--to=ptb", input=there, status=1).stdout == source


def test_an_empty_output_is_still_xml(cli):
    found = cli("search", "XP", "--to=tigerxml", "--text=(S (NN a))").stdout
    assert ElementTree.fromstring(found).tag == "corpus"


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "cause"),
    [
        ("tigerxml.xml", 'idref="t3"', 'idref="t9"', 3, 'leads to "t9"'),
        ("tigerxml.xml", 'word="wade"', 'word="wade', 5, "not well-formed"),
        ("tigerxml.xml", 'word="wade"', 'word="&own;"', 5, "only XML's own entities"),
        ("tigerxml.xml", "</s>", "", 3, "never closed"),
        ("alpino.xml", '<node index="1"', '<node index="2"', 2, 'has the index "2"'),
        ("export.export", "S\t--\t--\t0", "S\t--\t--\t500", 6, "a phrase inside it"),
        ("export.export", "#EOS 1\n", "", 6, "no #EOS"),
        ("conll2012.gold_conll", "*)))", "*))", 2, 'lacks 1 ")"'),
        ("columns.conll", "\tO\t0", "\t0", 2, "6 columns, not the 7"),
        ("conllu.conllu", "\tadvmod\t_\t_", "\tadvmod\t_", 4, "give each column a value"),
        ("corenlp.out", " (RB slowly)", "", 3, "2 are in its tree"),
        ("sinica.txt", "slowly)", "slowly", 1, "no node"),
    ],
)
def test_a_fault_is_named_and_spoils_one_sentence(name, old, new, line, cause):
    found = read(sample(name).replace(old, new, 1), format=name.partition(".")[0])
    assert [own["status"] for own in found.objects] == ["error", "ok"]
    assert cause in found.objects[0]["reason"] and found.records[0].meta()["line"] == line


@pytest.mark.parametrize("name", ["conllu.conllu", "columns.conll", "ptb.mrg"])
def test_a_terminals_colours_are_dropped(name):
    coloured = "".join(f"\x1b[32m{line}\x1b[0m\n" for line in sample(name).splitlines())
    assert read(coloured).objects == read(sample(name)).objects


def test_our_json_may_be_an_array_in_a_code_fence():
    objects = read(sample("json.jsonl")).objects
    found = read(f"```json\n{json.dumps(objects, indent=1)}\n```\n").objects
    assert [(own["tree"], own["heads"]) for own in found] == [
        (own["tree"], own["heads"]) for own in objects
    ]


def test_xml_on_one_line_streams():
    sentence = sample("tigerxml.xml").replace("\n", "").split("-->")[1].split("</body>")[0]
    found = trees(f"<corpus><body>{sentence * 2000}</body></corpus>", max_record_bytes=500)
    assert found == ["(S (NNS Otters) (VBP swim))"] * 2000


def test_alpino_repeats_a_node_by_a_secondary_edge():
    assert "Herons\theron\tn\t--\tsu\t501\tsu\t500\n" in converted(sample("alpino.xml"), "export")
    assert arcs(sample("alpino.xml"))[:3] == [
        "Herons heron 2 su",
        "wade _ 0 root",
        "slowly _ 2 mod",
    ]


def test_corpussearch_has_ids_lemmas_and_empty_elements():
    first, second = read(sample("psd.psd")).objects
    assert (first["id"], second["id"]) == ("POND,1.1", "POND,1.2")
    assert "(CP (C (-NONE- 0)) (NP (-NONE- *T*-1))) (ADV slowly)" in first["tree"]
    assert arcs(sample("psd.psd"))[0].startswith("Herons heron")
    plain = "( (IP-MAT (NUM 0) (ADJ well-fed) (NS cats)) (ID A,1))"
    assert read(plain).objects[0]["words"] == ["0", "well-fed", "cats"]


def test_a_lemma_after_a_word_is_no_word():
    source = "(S (sn (da0mp0 Los el) (ncmp000 gatos gato)) (vmip3p0 comen comer))"
    assert trees(source, format="ptb") == ["(S (sn (da0mp0 Los) (ncmp000 gatos)) (vmip3p0 comen))"]
    assert trees(phrases := "(S (NP big birds) (VP sing sings))") == [phrases]


def test_a_subscripted_t_is_a_trace():
    assert trees("[S [NP Who_i] [VP [V left] t_i] [X a_b]]") == [
        "(S (NP-1 Who) (VP (V left) (-NONE- *T*-1)) (X a_b))"
    ]
    source = "[CP [NP_2 Who] [C' [C will] [TP [NP Ann] [VP [V meet] [NP t_2]]]]]"
    found = converted(source, "tuples")
    assert "root(ROOT-0, meet-4)" in found and "obj(meet-4, Who-1)" in found
    assert "aux(meet-4, will-2)" in found


def test_corenlp_gives_both_analyses():
    first, second = read(sample("corenlp.out")).objects
    assert first["tree"] == "(ROOT (S (NP (NNS Herons)) (VP (VBP wade) (RB slowly))))"
    assert (first["heads"], first["lemmas"][0], first["document"]) == (
        [2, 0, 2],
        "heron",
        "pond.txt",
    )
    assert (second["heads"], second["offsets"]) == ([2, 0], [[19, 25], [26, 30]])


@pytest.mark.parametrize(
    ("name", "misc"),
    [
        ("conll2009.conll", "APRED1=A0"),
        ("conllup.conllup", "MY:NE=O"),
        ("columns.conll", "NER=O"),
        ("columns.dp", "_"),
    ],
)
def test_other_columns_are_kept(name, misc):
    found = read(sample(name))
    assert [own["heads"] for own in found.objects] == [[2, 0, 2], [2, 0]]
    assert written(found.records, "conllu").endswith(f"\t{misc}\n\n")


def test_columns_can_be_named(cli):
    source = "head word x rel\n2 Owls a nsubj\n0 hunt b root\n"
    found = cli("convert", "--columns=head,word,_,rel", "--to=tuples", input=source).stdout
    assert found == "nsubj(hunt-2, Owls-1)\nroot(ROOT-0, hunt-2)\n\n"
    assert len(list(tb.read(io.StringIO(source), columns=["head", "word", "_", "rel"]))) == 1
    assert "FORM" in cli("convert", "--columns=a,b", input=source, status=2).stderr


@pytest.mark.parametrize(
    "text",
    [
        "3 N cat # common\n1 N dog\n2\tROOT\tN 's .\n",
        "TOP ; 1.0\nN -> cat ; 0.75\nN -> dog ; 0.25\nTOP -> N 's . ; 1.0\n. -> . ; 1\n",
    ],
)
def test_a_course_grammar_is_read(text):
    tree = tb.Parser(tb.Grammar.from_string(text)).parse(["cat", "'s", "."])
    assert tree.meta.logprob == pytest.approx(math.log(0.75))
    with pytest.raises(tb.GrammarError, match="not a rule like the others"):
        tb.Grammar.from_string(text + "N bird\n")


@pytest.mark.parametrize(("name", "count"), [("icepahc", 1844), ("alpino", 20)])
def test_a_published_treebank_converts_whole(cli, corpus, name, count):
    folder = corpus(name)
    found = cli("convert", folder, "--scheme=heads")
    assert (found.stdout.count("# sent_id"), found.stderr) == (count, "")
    tiger = cli("convert", folder, "--to=tigerxml").stdout
    assert converted(converted(tiger, "export"), "tigerxml") == tiger
