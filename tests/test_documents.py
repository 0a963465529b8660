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


def test_a_guess_at_markup_drops_no_prose():
    source = "\tI slept.\n\n\tThen I read.\n\nSee [the site](http://x.org) and press <Enter> now.\n"
    assert read(source).texts == ["I slept.", "Then I read.", "See the site and press <Enter> now."]
    assert read("# Notes\n\n```\nIt has no end\n").texts == ["Notes", "It has no end"]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("(sentence (sn (nc Herons)) (v wade))", "Herons wade"),
        ("(ROOT (sentence (nc Herons) (v wade)))", "Herons wade"),
        ("(see (figure 2))", "( see ( figure 2 ) )"),
    ],
)
def test_a_tree_with_labels_in_lower_case_is_no_prose(run, source, words):
    parsed = run("parse", "--model", "english-pcfg", "--text", source).stdout
    assert tb.Tree.from_string(parsed).words == words.split()


def test_prose_is_read_where_code_would_be():
    page = "<html><pre>Roses are red\n\nWe left.</pre><pre><code>Not this.</code></pre><pre>f(x);</pre>"
    assert read(page).texts == ["Roses are red", "We left."]
    assert read("# A\n\n    We left.\n\nB\n\n    x = 1\n", "a.md").texts == ["A", "We left.", "B"]


def test_elements_end_as_in_a_browser():
    head = '<html><head><title/><script src="a.js"/></head><body>'
    ruby = "<p>We <ruby>left<rp>(<rt>went<rp>)</ruby> early.<p><ruby>Go<rt>no<p>Stay."
    assert read(head + ruby).texts == ["We left early.", "Go", "Stay."]


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("Fine film.<br /><br />See it &amp; weep.", ["Fine film.", "See it & weep."]),
        ("A **fine** [film](http://a.org).", ["A fine film."]),
        ("Use <Ctrl> &amp; mail <a@b.org> if x <y", ["Use <Ctrl> & mail <a@b.org> if x <y"]),
        ("Title &amp; more\n\nit goes on", ["Title & more", "it goes on"]),
    ],
)
def test_a_cell_may_have_markup(text, sentences):
    assert read(f'id,text\n1,"{text}"\n', "a.csv").texts == sentences
    found = read(json.dumps({"text": text}))
    assert found.texts == sentences and slices(text, found)[0] == found.objects[0]["words"][0]


def test_stray_quotes_join_no_rows():
    rows = '1\t"Best phone ever\n2\tIt broke.\n3\tThe screen is 5"\n'
    for source in rows, "id\ttext\n" + rows:
        assert read(source, "a.tsv").texts == ['"Best phone ever', "It broke.", 'The screen is 5"']
    assert len(read('id\ttext\tn\n1\t"We came\nand left."\t5\n', "a.tsv").objects) == 1


@pytest.mark.parametrize(
    ("source", "first"),
    [
        ("a,Great little phone\nb,It broke in a week\n", "Great little phone"),
        ("pos,Superb\npos,It works very well\n", "Superb"),
        ("Would you go?\nI would go again.\n", "Would you go?"),
        ("Stars,What did you think?\n5,I would go again.\n", "I would go again."),
        ("Name,Review text\nAnn,I would go again.\n", "I would go again."),
    ],
)
def test_a_top_row_is_a_header_only_if_it_shows_that(source, first):
    assert read(source, "a.csv").texts[0] == first


def test_a_text_that_runs_into_the_next_column_is_refused():
    source = "id,text,score\n1,Dogs bark, cats purr.\n2,Dogs bark,5\n3,Go on., 4\n"
    found = read(source, "a.csv")
    assert 'go on in the next cell, with "cats purr."' in found.objects[0]["reason"]
    assert found.texts[1:] == ["Dogs bark", "Go on."]


def test_sentence_ids_are_unique_where_documents_ids_repeat(cli, tmp_path):
    for name in "a.csv", "b.csv":
        (tmp_path / name).write_text("id,text\n7,Go.\n7,Stop.\n")
    lines = cli("parse", tmp_path, "--model=english-pcfg", "--to=json").stdout.splitlines()
    assert [(own["document"], own["id"]) for own in map(json.loads, lines)] == [
        *(("7", "7-1"), ("7", "7.2-1"), ("7", "7.3-1"), ("7", "7.4-1"))
    ]


def test_a_folder_of_texts_is_read_whole(cli, tmp_path):
    for name in "essays/notice.txt", "essays/a.md", "essays/b.txt", "more/c.txt":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("Dogs bark.")
    (tmp_path / "essays/linked").symlink_to(tmp_path / "more")
    (tmp_path / "essays/again").symlink_to(tmp_path / "essays")
    (tmp_path / "essays/above").symlink_to(tmp_path)
    result = cli("search", "ROOT", tmp_path / "essays", "--count", "--model=english-pcfg")
    assert (result.stdout, result.stderr) == ("4\n", "")
