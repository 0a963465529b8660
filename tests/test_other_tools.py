"""What other tools and corpora write: JSON, tables of tokens, XML, subtitles and transcripts."""

import io
import json
from xml.etree import ElementTree

import pytest

import treebridge as tb
from reading import SAMPLES, read, written


def sample(name):
    return (SAMPLES / name).read_text("utf-8")


def rows(source, *columns, **options):
    text = written(read(source, **options).records, "conllu")
    cells = (line.split("\t") for line in text.splitlines() if line[:1].isdigit())
    return [" ".join(row[at] for at in columns) for row in cells]


def converted(source, format, **options):
    out = io.StringIO()
    tb.write(tb.read(io.StringIO(source)), out, format, **options)
    return out.getvalue()


@pytest.mark.parametrize(
    "name", ["stanza.json", "spacy.jsonl", "corenlp-json.json", "udpipe.csv", "perseus.xml"]
)
def test_arcs_and_lemmas_are_read(name):
    assert rows(sample(name), 0, 1, 2, 6) == [
        *("1 Herons heron 2", "2 wade wade 0", "3 slowly slowly 2"),
        *("1 Otters otter 2", "2 swim swim 0"),
    ]


@pytest.mark.parametrize("name", ["stanza.json", "spacy.jsonl", "corenlp-json.json"])
@pytest.mark.parametrize("layout", [{}, {"indent": 2}, {"sort_keys": True}])
def test_json_may_have_any_layout(name, layout):
    value = json.JSONDecoder().raw_decode(sample(name))[0]
    found = read(json.dumps(value, **layout))
    assert (found.format, found.objects[0]["heads"]) == (name.partition(".")[0], [2, 0, 2])
    assert found.objects[0]["offsets"] == [[0, 6], [7, 11], [12, 18]]


def test_stanzas_sentence_alone_with_a_multiword_token():
    words = [
        {"id": [1, 2], "text": "Vete", "start_char": 0, "end_char": 4},
        {"id": 1, "text": "Ve", "upos": "VERB", "head": 0, "deprel": "root"},
        {"id": 2, "text": "te", "upos": "PRON", "head": 1, "deprel": "obj"},
        {"id": 3, "text": "!", "head": 1, "deprel": "punct", "start_char": 4, "end_char": 5},
    ]
    assert rows(json.dumps(words, indent=1), 0, 1, 9) == [
        *("1-2 Vete SpaceAfter=No|TokenRange=0:4", "1 Ve _", "2 te _", "3 ! TokenRange=4:5")
    ]


def test_spacys_whitespace_is_no_word():
    arcs = [(0, 2, "ROOT", 0), (2, 3, "dep", 0), (3, 7, "advmod", 1)]
    tokens = [dict(zip(("start", "end", "dep", "head"), arc, strict=True)) for arc in arcs]
    assert rows(json.dumps({"text": "Go\nhome", "tokens": tokens}), 1, 6) == ["Go 0", "home 1"]


def test_a_document_with_tokens_of_its_own_is_still_a_document():
    line = {"text": "Go.", "tokens": [{"text": "Go", "id": 0}], "sentences": [{"start": 0}]}
    assert read(json.dumps(line)).format == "jsonl"


def test_corenlps_offsets_count_code_points():
    tokens = [
        {"word": word, "characterOffsetBegin": start, "characterOffsetEnd": start + 2}
        for word, start in (("😀", 0), ("ok", 3))
    ]
    found = rows(json.dumps({"sentences": [{"tokens": tokens, "basicDependencies": [
        {"dep": "ROOT", "governor": 0, "dependent": 2}, {"dep": "dep", "governor": 2, "dependent": 1}
    ]}]}), 9)  # fmt: skip
    assert found == ["TokenRange=0:1", "TokenRange=2:4"]
    assert read(sample("corenlp-json.json")).objects[0]["tree"].startswith("(ROOT (S (NP")


def test_spacyrs_table_and_the_word_na():
    table = (
        "doc_id\tsentence_id\ttoken_id\ttoken\tlemma\tpos\thead_token_id\tdep_rel\n"
        "1\tt\t1\t1\tNA\tNA\tPROPN\t2\tnsubj\n2\tt\t1\t2\twon\tNA\tVERB\t2\tROOT\n"
    )
    assert rows(table, 1, 2, 3, 6) == ["NA NA PROPN 2", "won _ VERB 0"]


def test_ancora_keeps_functions_lemmas_and_morphology():
    export = converted(sample("ancora.xml"), "export")
    assert "Herons\theron\tncmp000\tnum=p\t--\t500\n" in export
    assert "#501\t--\tsn\t--\tsuj\t" in export and "slowly\tslowly\tr\t" in export
    assert read(sample("ancora.xml")).objects[1]["tree"].endswith("(sn (-NONE- *0*)))")


def test_a_tiger_corpus_includes_its_parts_once(cli, tmp_path):
    (tmp_path / "a part.xml").write_text(sample("tigerxml.xml"), "utf-8")
    corpus = '<corpus><body><subcorpus name="a" external="file:{}"/></body></corpus>'
    (main := tmp_path / "main.xml").write_text(corpus.format("a%20part.xml"))
    trees = list(tb.read(main))
    assert [tree.words[0] for tree in trees] == ["Herons", "Otters"]
    assert trees[0].meta.source.endswith("a part.xml") and list(tb.read(tmp_path)) == trees
    assert cli("validate", tmp_path).stdout == "2 records, no faults\n"
    for name, cause in (
        ("../a.xml", "corpus's folder"),
        ("main.xml", "already"),
        ("b.xml", "beside"),
    ):
        main.write_text(corpus.format(name))
        with pytest.raises(tb.FormatError, match=cause):
            list(tb.read(main))


def test_tiger_and_export_have_the_headers_of_their_manuals():
    head = ElementTree.fromstring(converted("(S (NN a))", "tigerxml")).find("head/annotation")
    assert {(own.get("name"), own.get("domain")) for own in head.findall("feature")} == {
        *(("word", "T"), ("lemma", "T"), ("pos", "T"), ("morph", "T"), ("cat", "NT"))
    }
    export = converted("(S (NN a))", "export")
    assert "#BOT EDITOR\n0\t" in export and "#BOT ORIGIN\n0\t" in export
    assert "\n#BOS 1 0 0 0\n" in export


def test_spmrls_features_leave_the_tag():
    tree = "( (SENT (NP-SUJ (NC##lem=chien|g=m|n=p## Chiens)) (VN (V##lem=dormir## dorment))))"
    (arcs,) = tb.read(io.StringIO(converted(tree, "conllu")))
    assert (arcs.tags, arcs.lemmas) == (["NC", "V"], ["chien", "dormir"])
    assert arcs.features[0] == "g=m|n=p"


def test_switchboards_marks_are_silent_and_its_turns_have_speakers():
    source = "( (CODE (SYM SpeakerB7) (. .)))\n( (S (NP (PRP I)) (-DFL- \\+) (VP (VBP see)) (-DFL- E_S)))"
    found = read(source).objects[1]
    assert (found["words"], found["fields"]) == (["I", "see"], {"speaker": "B"})


def test_a_file_has_one_reading_of_two_leaves():
    lemmas = "(S (np00000 EDF EDF) (Z 495 495))\n(S (vsis3s0 fue ser) (Fp . .))\n"
    assert [own["words"] for own in read(lemmas, format="ptb").objects] == [
        *(["EDF", "495"], ["fue", "."])
    ]
    names = "(NP (NNP Bora Bora) (NNP Walla Walla))\n(S (NNP New York) (VBZ is) (JJ big))\n"
    assert [len(own["words"]) for own in read(names).objects] == [4, 4]


def test_a_words_tag_stays_whole():
    psd = "( (IP-MAT (NP-SBJ (PRO-N Ég-ég)) (VBDI svaf-sofa)) (ID A,1.1))"
    assert next(tb.read(io.StringIO(converted(psd, "conllu")))).tags == ["PRO-N", "VBDI"]


CONLLU = """\
# sent_id = a
# text = He said, "don't"
# genre = news
1	He	he	PRON	PRP	_	2	nsubj	2:nsubj	Gloss=3SG
2	said	say	VERB	VBD	_	0	root	0:root	SpaceAfter=No
3	,	,	PUNCT	,	_	2	punct	2:punct	_
4	"	"	PUNCT	``	_	5	punct	5:punct	SpaceAfter=No
5-6	don't	_	_	_	_	_	_	_	SpaceAfter=No
5	do	do	AUX	VB	_	2	ccomp	2:ccomp	_
6	n't	not	PART	RB	_	5	advmod	5:advmod	_
7	"	"	PUNCT	''	_	5	punct	5:punct	_

"""


def test_json_carries_the_graph_the_tokens_and_the_comments():
    assert converted(converted(CONLLU, "json"), "conllu") == CONLLU


@pytest.mark.parametrize("marks", ['",', 'abcdefghijklmnopqrstuvwxyz_,"'])
def test_conllu_from_a_spreadsheet_loses_its_quotes(marks):
    def cell(text):
        return '"' + text.replace('"', '""') + '"' if set(text) & set(marks) else text

    lines = ([*line.split("\t"), *[""] * 10][:10] for line in CONLLU.splitlines())
    saved = "".join("\t".join(map(cell, line)) + "\r\n" for line in lines)
    assert converted(saved, "conllu") == CONLLU


def spoken(source):
    found = read(source)
    assert not found.notes
    return [" ".join(own["words"]) for own in found.objects]


@pytest.mark.parametrize(
    "source",
    [
        "1\r\n0:00:01,000 --> 0:00:02,000\r\n{\\an8}We sold\r\n\r\n2\r\n00:00:02,000 --> 00:00:03,000\r\n"
        '<font color="red">R&amp;D.</font>\r\n[door slams]\r\n- Why\r\n- 5 reasons.\r\n',
        "WEBVTT\nKind: captions\n\nNOTE not\nsaid\n\nintro\n00:01.000 --> 00:02.000 line:0\n<v Ann>We sold"
        "\n\n00:02.000 --> 00:03.000\nR&amp;D.\n[door slams]\n<v Bob>Why\n<v Ann>5 reasons.\n",
        "[Script Info]\nTitle: x\n\n[Events]\nDialogue: 0,0:00:01.00,0:00:02.00,Main,,0,0,0,,{\\i1}We\\Nsold "
        "R&D.\nDialogue: 0,0:00:02.00,0:00:03.00,Main,,0,0,0,,[door slams]\n"
        "Dialogue: 0,0:00:03.00,0:00:04.00,Main,,0,0,0,,Why\n"
        "Dialogue: 0,0:01:03.00,0:01:04.00,Main,,0,0,0,,5 reasons.\n",
    ],
    ids=["srt", "vtt", "ass"],
)
def test_subtitles_give_what_is_said(source):
    assert spoken(source) == ["We sold R&D .", "[ door slams ]", "Why", "5 reasons ."]
    start, end = read(source).objects[0]["offsets"][1]
    assert source[start:end] == "sold"


def test_chat_gives_an_utterance_for_each_main_tier():
    source = (
        "@Begin\n*CHI:\t<I wan> [//] I want (.) &-uh doggie@c [= toy] (be)cause\n\the 0is mi:ne +...\n"
        "%mor:\tpro|I\n\tv|want\n*MOT:\txxx .\n*MOT:\t+< no . stop [/] stop ! \x15120_340\x15\n@End\n"
    )
    assert spoken(source) == ["I want doggie because he mine .", "no . stop !"]
    assert [own["fields"]["speaker"] for own in read(source).objects] == ["CHI", "MOT"]


def test_a_table_of_tokens_may_have_been_through_a_data_frame():
    table = "Token,Head token id,Token id,Sentence id\nGo,0.0,1.0,1\nhome,1.0,2.0,1\nGo,0.0,1.0,2\n"
    assert rows(table, 0, 1, 6) == ["1 Go 0", "2 home 1", "1 Go 0"]


def test_spacys_text_must_be_the_one_that_its_tokens_count():
    found = read(sample("spacy.jsonl").replace("Herons wade", "He\u0301rons wade", 1))
    assert "do not cover" in found.objects[0]["reason"]


@pytest.mark.parametrize(
    ("tree", "arcs"),
    [
        (
            "(S (EDITED (NP-SBJ (PRP They))) (INTJ (UH uh)) (NP-SBJ (PRP she)) (VP (VBD left)))",
            ["reparandum(she-3, They-1)", "nsubj(left-4, she-3)"],
        ),
        (
            "(S (NP-SBJ (PRP It)) (VP (HVS 's) (VP (VBN eaten) (NP (NNS seeds)))))",
            ["nsubj(eaten-3, It-1)", "aux(eaten-3, 's-2)"],
        ),
        (
            "(S (NP (NP (NN cell) (NN cycle)) (NN arrest)) (VP (VBD followed)))",
            ["compound(arrest-3, cycle-2)"],
        ),
    ],
)
def test_switchboards_and_genias_styles_are_converted(tree, arcs):
    assert set(arcs) <= set(converted(tree, "tuples").splitlines())


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (
            '<?xml version="1.0"?>\n<a><body><div><token form="Go"/></div></body></a>',
            "XML of a kind",
        ),
        (sample("subtitles.srt"), "subtitles, which has text and no trees"),
    ],
)
def test_a_file_without_trees_is_named_for_what_it_is(source, cause):
    with pytest.raises(tb.FormatError, match=cause):
        list(tb.read(io.StringIO(source)))
