"""Markdown, HTML, tables and arrays of documents, and the layout of plain text."""

import html
import json
import re
import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

import treebridge as tb
from reading import read


def slices(source, found):
    return [source[start:end] for own in found.objects for start, end in own["offsets"]]


def test_markdown_gives_its_prose():
    source = (
        "---\ntitle: Not prose\n---\n# 2. Mending a Net\nIt is **ré**al. *Go on.* See [the guide]"
        "(http://a.org) &amp; run `net fix`.\n\n    indented code\n\n```py\nfenced()\n```\n"
        "<!-- note -->\n\n> Knots\n> hold.\n\n1. Cut twine\n2. [x] Tie it ![a knot](k.png)\n\n"
        "| Tool | Use |\n|---|---|\n| Awl | Makes holes |\n\n<div>Good <b>luck</b></div>\n"
    )
    found = read(source, "a.md")
    assert found.texts == [
        "2. Mending a Net",
        "It is réal.",
        "Go on.",
        "See the guide & run net fix.",
        "Knots\nhold.",
        *("Cut twine", "Tie it", "Tool", "Use", "Awl", "Makes holes", "Good luck"),
    ]
    words = [word for own in found.objects for word in own["words"]]
    assert [html.unescape(own.replace("**", "")) for own in slices(source, found)] == words
    assert [record.meta()["line"] for record in found.records[:5]] == [4, 5, 5, 5, 14]


def test_html_gives_its_prose():
    source = (
        "<html><style>p {}</style><script>a = '<p>no</p>'</script><h1>Tides</h1>\r\n<p>Caf&eacute;s"
        " <i>open</i>\r\n\r\nat 5 &lt; 6<br>in May<br>Boats wait<!-- no --><pre>no = 1</pre>"
        "<svg><svg/><text>no</text></svg><table><td>One<td>Two</table>"
    )
    found = read(source)
    assert [" ".join(text.split()) for text in found.texts] == [
        *("Tides", "Cafés open at 5 < 6 in May", "Boats wait", "One", "Two")
    ]
    assert slices(source, found)[1:6] == ["Caf&eacute;s", "open", "at", "5", "&lt;"]


PARTS = (
    "word|Émile|👍| | |\n|\r\n|. |&amp;|&#233;|&ampere|&no;|< |a & b|<b>|</b>|<p>|<br>|<!-- c -->"
)


@given(st.lists(st.sampled_from(PARTS.split("|")), max_size=25), st.sampled_from([0, 1]))
def test_each_word_is_its_source_without_markup(parts, is_markdown):
    source = "Start " + "".join(parts)
    found = read(source, format="markdown" if is_markdown else "html")
    words = [word for own in found.objects for word in own["words"]]
    bare = [re.sub(r"<[/!b][^>]*>", "", own) for own in slices(source, found)]
    assert all(word in (own, html.unescape(own)) for word, own in zip(words, bare, strict=True))


def test_markup_that_swallows_the_rest_is_reported():
    assert read("<p>Yes\n<svg>\n<p>No", "a.html").notes == [
        "a.html:2: this <svg> is never closed, so the rest was skipped"
    ]
    with pytest.raises(tb.FormatError, match=r"a\.md: this document has no prose"):
        read("```\ncode\n```\n", "a.md")
    assert "the limit is 20" in read("<p>a</p>\n" * 9, max_record_bytes=20).objects[0]["reason"]


def test_a_phrase_points_into_the_markup():
    source = "# News\n\nThe **old ferry** left."
    parser = tb.Parser.load("english-pcfg")
    phrase = next(iter(parser.parse_text(source, format="markdown")[1].find("NP")))
    assert phrase.text == "The old ferry"
    assert source[phrase.start_char : phrase.end_char] == "The **old ferry"
    with pytest.raises(tb.TreebridgeError, match="no format of running text"):
        parser.parse_text(source, format="ptb")


def documents(source, name=None, **options):
    return [(own["document"], own.get("text")) for own in read(source, name, **options).objects]


@pytest.mark.parametrize(
    "source",
    [
        'id,text\n7,"It rained, I think."\n8,\n9,We left.\n',
        '\ufeffSurvey, May\r\n\r\nID;Remark;\r\n7;It rained, I think.;\r\n;;\r\n9;"We left.";\r\n',
        "sep=|\nId|Stars|Remark on the stay\n7|4|It rained, I think.\n9|5|We left.",
        'id, text\n7, "It rained, I think."\nid, text\n9, We left.\n',
        "Text\tid\nIt rained, I think.\t7\nWe left.\t9\n",
    ],
)
def test_a_table_is_read_however_it_was_saved(source):
    for name in "a.csv", "a.tsv":
        assert documents(source, name) == [("7", "It rained, I think."), ("9", "We left.")]


def test_a_table_without_a_header_keeps_its_first_row():
    assert documents("1,We came.\n2,We left.\n", "a.csv") == [("1", "We came."), ("2", "We left.")]


def test_quotes_that_are_not_those_of_csv_are_text():
    assert documents('id\ttext\na\t"No," she said.\n') == [("a", '"No," she said.')]


def test_a_faulty_row_spoils_only_itself():
    found = read('id,text\n1,"We came.\n2,We saw, too.\n3,We left.\n', "a.csv")
    assert [record.meta()["line"] for record in found.records] == [2, 3, 4]
    assert "quote in this row is not closed" in found.objects[0]["reason"]
    assert "3 cells, and the table has 2" in found.objects[1]["reason"]
    assert found.texts[2] == "We left."


def test_a_doubtful_column_is_asked_for(cli, tmp_path):
    (table := tmp_path / "a.csv").write_text("Key,Pro,Con\nk,It was very clean.,It was too loud.\n")
    said = cli("parse", table, "--model=english-pcfg", status=2).stderr
    assert 'a.csv:1: this table has prose in the columns "Pro", "Con"' in said
    fields = "--text-field=con", "--id-field=KEY", "--to=json", "--model=english-pcfg"
    found = json.loads(cli("parse", table, *fields).stdout)
    assert (found["document"], found["text"]) == ("k", "It was too loud.")


@pytest.mark.parametrize("indent", [None, 2])
def test_a_json_array_streams(indent):
    items = [{"text": f"Ré {number} " + "é" * 99, "more": [{}, "]"]} for number in range(2000)]
    found = read(json.dumps(items, indent=indent, ensure_ascii=False), max_record_bytes=500)
    assert found.texts == [item["text"] for item in items]
    assert found.objects[-1]["document"] == "2000"


def test_a_faulty_item_spoils_only_itself():
    assert read('[{"text": "A",\n{"text": 5}, {"text": "C"}, "D"]').texts == [None, None, "C", "D"]


def test_each_line_can_be_a_sentence():
    source = "we can't. Go on\n\n  and then\n"
    found = read(source, format="lines")
    assert found.texts == ["we can't. Go on", "and then"]
    assert slices(source, found) == ["we", "ca", "n't", ".", "Go", "on", "and", "then"]


@pytest.mark.parametrize(
    "sentences",
    [
        ["Pack these:", "- a warm coat that keeps\n  out rain", "- dry socks", "Then set off."],
        ["1. Opening the Box", "The lid slides off.", "2. Using It", "Hold it level."],
        ["MILL CLOSES AFTER A CENTURY OF WORK", "Ashby Mill shut on Monday and\nlaid off ten."],
        ["Council backs new bridge", "Work starts in May, a spokesman\nsaid."],
        ["great value", "would not buy again from this seller", "arrived late", "too small"],
        ["Fix the gate", "Call the vet", "Order more hay"],
        ["Results", "=======", "Nothing grew."],
    ],
)
def test_layout_ends_sentences(sentences):
    assert read("\n".join(sentences), format="text").texts == sentences


@pytest.mark.parametrize("width", range(16, 90, 3))
def test_wrapped_prose_stays_joined(width):
    sentences = [
        "Prime Minister Ada Stone met Mr. Lee of the New York Harbour Board - an old friend - in "
        "March, and I heard that they spoke of (a) tolls and (b) the North Sea Ferry Company.",
        "Nothing came of it.",
    ]
    found = read(textwrap.fill(" ".join(sentences), width), format="text")
    assert [" ".join(text.split()) for text in found.texts] == sentences


def test_a_dash_after_a_full_stop_ends_the_sentence():
    assert read("It grew dark.--She lit a lamp.").texts == ["It grew dark.--", "She lit a lamp."]


def test_terminal_codes_are_no_words():
    source = "\x1b[1;31mError\x1b[0m: the disk is \x1b[4mfull\x1b[m."
    found = read(source)
    assert (
        slices(source, found) == found.objects[0]["words"] == "Error : the disk is full .".split()
    )


def test_globs_choose_among_a_folders_files(cli, tmp_path):
    for name in "a.mrg", "b.ptb", "old/c.mrg", "new/d.mrg":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"(S (NN {name}))")
    run = "convert", "--to=ptb", "--include=*.mrg"
    assert cli(*run, tmp_path, "--exclude=old").stdout == "(S (NN a.mrg))\n(S (NN new/d.mrg))\n"
    assert "leave none" in cli(*run, tmp_path, "--exclude=*", status=2).stderr
    assert "no effect" in cli(*run, tmp_path / "a.mrg", status=2).stderr
