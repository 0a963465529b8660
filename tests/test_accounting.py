"""Readers lose nothing in silence, and what they write agrees with each format's specification."""

import io
import json
import unicodedata

import pytest

import treebridge as tb

XML = """<?xml version="1.0"?>\n<library>\n<book title="Geese"/>\n</library>\n"""


def objects(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def documents(cli, *lines, status=0):
    text = "".join(line + "\n" for line in lines)
    return objects(
        cli("parse", "--model", "english-pcfg", "--to", "json", input=text, status=status)
    )


def parsed(cli, text, *options):
    return cli("parse", "--model", "english-pcfg", "--to", "conllu", *options, input=text).stdout


@pytest.mark.parametrize("options", [(), ("--from", "ptb"), ("--from", "conllu")])
@pytest.mark.parametrize(("content", "kind"), [(XML, "XML"), ("# a remark\n", "only comments")])
def test_content_with_no_record_is_an_error_and_the_file_stays(
    cli, tmp_path, content, kind, options
):
    (path := tmp_path / "x.txt").write_text(content)
    (kept := tmp_path / "out").write_text("earlier")
    assert kind in cli("convert", path, "-o", kept, *options, status=2).stderr
    assert kept.read_text() == "earlier"
    assert "no faults" not in cli("validate", path, *options, status=2).stdout


def test_markup_is_parsed_as_prose_only_on_request(cli):
    assert "--from text" in cli("parse", input=XML, status=2).stderr
    assert "Geese" in cli("parse", "--from", "text", "--model", "english-pcfg", input=XML).stdout


def test_a_tree_between_tags_is_not_a_comment(cli):
    result = cli("convert", "--to", "ptb", input="(S (A a))\n<s> (S (B b)) </s>\n", status=1)
    assert ":2:" in result.stderr


def test_a_mark_alone_on_a_line_inside_a_tree_is_a_word():
    assert tb.Tree.from_string("(S\n  (NP dogs)\n  ;\n  (NP cats))").words == ["dogs", ";", "cats"]


def test_a_nul_in_a_document_is_a_space(cli):
    (first,) = documents(cli, json.dumps({"id": "a", "text": "Cats\0 purr."}))
    assert (first["id"], first["words"], first["offsets"][1]) == (
        "a-1",
        ["Cats", "purr", "."],
        [6, 10],
    )
    (tree,) = tb.Parser.load("english-pcfg").parse_text("Cats\0 purr.")
    assert tree.words == ["Cats", "purr", "."]


def test_all_that_python_writes_as_json_is_read(cli):
    rows = [
        {"id": "a", "text": "Dogs bark."},
        {"id": "b", "text": "NaN is odd.", "score": float("nan"), "most": float("-inf")},
        {"id": "c", "text": "Owls hoot.", "note": "\ud83d"},
        {"id": "d", "text": "Bees \ud83d hum 😀."},
    ]
    found = documents(cli, *map(json.dumps, rows))
    assert [(row["document"], row["words"][0]) for row in found] == [
        ("a", "Dogs"),
        ("b", "NaN"),
        ("c", "Owls"),
        ("d", "Bees"),
    ]
    assert found[3]["words"][1:4] == ["\ufffd", "hum", "😀"]


def test_a_fault_never_bears_another_documents_id(cli):
    found = documents(
        cli, '{"id": "a", "text": "Dogs bark."}', '{"id": "b", "text', '{"id": "c"}', status=1
    )
    assert [(row["document"], row["status"]) for row in found] == [
        ("a", "ok"),
        ("2", "error"),
        ("c", "error"),
    ]


def test_an_id_is_kept_as_written(cli):
    ids = ["18446744073709551617", "18446744073709551618", "1.50"]
    found = documents(cli, *(f'{{"id": {id}, "text": "Go."}}' for id in ids))
    assert [row["document"] for row in found] == ids


def test_other_fields_of_our_json_are_named(cli):
    assert '"topic"' in cli("convert", input='{"tree": "(S (VB Go))", "topic": 1}\n').stderr


def test_tuples_get_their_possessive_back_and_other_gaps_are_named(cli):
    result = cli(
        "convert",
        "--to",
        "json",
        input="poss(mom-3, Ann-1)\nnsubj(left-4, mom-3)\nroot(ROOT-0, left-4)\n",
    )
    assert (objects(result)[0]["words"], objects(result)[0]["heads"]) == (
        ["Ann", "'s", "mom", "left"],
        [3, 1, 4, 0],
    )
    assert "word 1" in cli("convert", input="nsubj(left-3, Ann-2)\nroot(ROOT-0, left-3)\n").stderr
    assert "word 2" in cli("convert", input="nsubj(left-3, he-1)\nroot(ROOT-0, left-3)\n").stderr


def ids_in(text):
    return [line.split(" = ")[1] for line in text.splitlines() if line.startswith("# sent_id")]


def test_ids_that_we_make_are_unique(cli, tmp_path):
    parser = tb.Parser.load("english-pcfg")
    tb.write(
        [parser.parse(text).to_dependencies() for text in ("Go.", "Stop.")], tmp_path / "w.conllu"
    )
    assert ids_in((tmp_path / "w.conllu").read_text()) == ["1", "2"]
    (folder := tmp_path / "in").mkdir()
    for name in "ab":
        (folder / f"{name}.jsonl").write_text('{"text": "Go."}\n')
        (folder / f"{name}{name}.txt").write_text("Go home. Stay there.\n")
    run = "parse", "--model", "english-pcfg", folder, "--to", "conllu"
    assert len(set(ids_in(cli(*run).stdout))) == 6
    cli(*run, "--output-dir", tmp_path / "out")
    assert (
        len({id for path in (tmp_path / "out").glob("*.conllu") for id in ids_in(path.read_text())})
        == 6
    )


SPANISH = """\
# sent_id = es-1
# text = Vámonos al mar.
# translation = Let us go to the sea.
1-2	Vámonos	_	_	_	_	_	_	_	_
1	Vamos	ir	VERB	_	_	0	root	_	Gloss=go
2	nos	yo	PRON	_	_	1	obj	_	_
3-4	al	_	_	_	_	_	_	_	_
3	a	a	ADP	_	_	5	case	_	_
4	el	el	DET	_	_	5	det	_	_
5	mar	mar	NOUN	_	_	1	obl	_	SpaceAfter=No
6	.	.	PUNCT	_	_	1	punct	_	_

"""


def test_a_new_parse_keeps_the_comments_tokens_and_misc(cli):
    def kept(text):
        return [
            line if line.startswith("#") else [line.split("\t")[at] for at in (0, 1, 9)]
            for line in text.splitlines()
            if line and "# status" not in line
        ]

    assert kept(parsed(cli, SPANISH)) == kept(SPANISH)


def test_the_words_of_a_token_share_its_place(cli):
    (found,) = objects(cli("convert", "--to", "json", input=SPANISH))
    (arcs,) = tb.read(io.StringIO(SPANISH))
    assert found["text"] == "Vámonos al mar."
    assert [
        (node.start_char, node.end_char) for node in arcs.to_constituents().find("ADP|DET")
    ] == [(8, 10), (8, 10)]


def test_new_conllu_is_nfc_with_no_space_at_an_edge(cli):
    text = parsed(cli, "The cafe\u0301 opened.")
    assert unicodedata.is_normalized("NFC", text) and "\tcafé\t" in text
    assert "TokenRange=10:16" in text
    assert "\u2009" not in cli("convert", input="(NP (CD 5\u2009) (NN mm))").stdout


def test_spacing_and_paragraphs_are_written_and_offsets_survive(cli):
    source = "It rained!Then it  stopped.\n\nWe left.\n"
    text = parsed(cli, source)
    misc = [
        row[9].split("|")[0] for line in text.splitlines() if len(row := line.split("\t")) == 10
    ]
    assert (misc[2], misc[4], misc[6]) == (
        "SpaceAfter=No",
        r"SpacesAfter=\s\s",
        r"SpacesAfter=\n\n",
    )
    assert [block.startswith("# newpar\n") for block in text.strip().split("\n\n")] == [
        True,
        False,
        True,
    ]
    for row in objects(cli("convert", "--to", "json", input=text)):
        assert [source[start:end] for start, end in row["offsets"]] == row["words"]


def test_conllx_has_no_comments_and_may_have_several_roots(cli):
    assert "#" not in cli("convert", "--to", "conllx", input="(NOPARSE (X a))", status=1).stdout
    rows = "1	Ja	ja	TSW	TSW	_	0	ROOT	_	_\n2	nee	nee	TSW	TSW	_	0	ROOT	_	_\n3	.	.	Punc	Punc	_	0	ROOT	_	_\n\n"
    assert cli("convert", "--to", "conllx", "--from-scheme", "spacy", input=rows).stdout == rows
    result = cli("convert", "--to", "json", input=rows)
    assert objects(result)[0]["heads"] == [0, 1, 1] and "3 roots" in result.stderr


def test_discbracket_as_disco_dop_writes_it(cli):
    result = cli(
        "convert", "--to", "ptb", input="(S (#LRB# 0=#LRB#) (X 1=a#RRB#))\tfrom file 3 :)\n"
    )
    assert result.stdout == "(S (-LRB- -LRB-) (X a-RRB-))\n"
    written = cli("convert", "--to", "discbracket", input="(S (X #LRB#))").stdout
    assert tb.Tree.from_string(written).words == ["#LRB#"]


def test_a_tree_as_nltk_prints_it_with_its_probability(cli):
    (found,) = objects(
        cli("convert", "--to", "json", input="(S\n  (NP dogs)\n  (VP bark)) (p=0.25)\n")
    )
    assert (found["words"], round(found["logprob"], 3)) == (["dogs", "bark"], -1.386)


def test_a_grammars_escaped_bracket_is_written_as_given(cli, tmp_path):
    (grammar := tmp_path / "g.cfg").write_text("S -> '-LRB-' 'a' '-RRB-'")
    result = cli("parse", "--tokenized", "--grammar", grammar, input="-LRB- a -RRB-\n")
    assert result.stdout == "(S -LRB- a -RRB-)\n"


def test_text_that_never_ends_a_sentence_is_refused_in_parts(cli):
    text = "and the wheels went round and round the yard\n" * 30_000
    found = objects(cli("parse", "--model", "english-pcfg", "--to", "json", input=text, status=1))
    assert len(found) > 2 and {row["status"] for row in found} == {"error"}
    assert sum(len(row["words"]) for row in found) == len(text.split())
    assert "runs on" in found[-1]["reason"]


def test_an_edit_to_a_very_deep_lossless_tree_is_merged():
    size = 50_000
    deep = tb.Tree.from_string("(X (W a) " * (size - 1) + "(X (W a))" + ")" * (size - 1))
    arcs = deep.to_dependencies("heads", lossless=True)
    rows = str(arcs).split("\n")
    at = next(at for at, row in enumerate(rows) if row.startswith(f"{size}\t"))
    rows[at] = rows[at].replace("\tW\t", "\tZ\t", 1)
    (edited,) = tb.read(
        io.StringIO("\n".join(rows) + "\n"), scheme="heads", max_record_bytes=1 << 26
    )
    merged = edited.to_constituents(lossless=True)
    assert (merged.tags[-2:], len(merged.words)) == (["W", "Z"], size)


def test_the_language_is_settled_once_for_a_file(cli):
    def sentence(*words):
        rows = (
            f"{at}\t{form}\t_\t{upos}\t{tag}\t_\t{head}\t{relation}\t_\t_\n"
            for at, (form, upos, tag, head, relation) in enumerate(words, 1)
        )
        return "".join(rows) + "\n"

    german = sentence(
        ("der", "DET", "ART", 2, "det"),
        ("Hund", "NOUN", "NN", 3, "nsubj"),
        ("bellt", "VERB", "VVFIN", 0, "root"),
    )
    looks_english = sentence(("in", "ADP", "IN", 2, "case"), ("Berlin", "PROPN", "NNP", 0, "root"))
    trees = cli("convert", input=german * 20 + looks_english).stdout.splitlines()
    assert trees[-1] == "(ROOT (PP (ADP in) (NP (PROPN Berlin))))"
