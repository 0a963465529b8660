"""What pictures show on request, and PNG and PDF. `test_draw.py` has the plain ones."""

import io
import re
import struct
import sys
from xml.etree import ElementTree

import pytest

import treebridge as tb
from test_draw import BRACKETS, HOSTILE, TREE, hostile_pair, random_pair, texts
from treebridge._draw import printing
from treebridge._draw.readings import percentage
from treebridge._draw.scene import COLOURS

HINDI = (
    "1\tलड़के\t_\tNOUN\t_\t_\t4\tnsubj\t_\tGloss=boy.OBL\n"
    "2\tने\t_\tADP\t_\t_\t1\tcase\t_\tLGloss=no\n"
    "3\tकिताब\t_\tNOUN\t_\t_\t4\tobj\t_\tTranslit=kitāb|Gloss=book|SpaceAfter=No\n"
    "4\tपढ़ी\t_\tVERB\t_\t_\t0\troot\t_\tGloss=read.PFV\n\n"
)
GRAMMAR = """S -> NP VP [1.0]
VP -> 'spot' NP [0.7] | VP PP [0.3]
NP -> NP PP [0.4] | 'pilots' [0.2] | 'boats' [0.2] | 'radar' [0.2]
PP -> 'with' NP [1.0]
"""
AMBIGUOUS = "pilots spot boats with radar"
QUESTION = tb.Tree.from_string(
    "(SBARQ (WHNP-12 (WDT Which) (NN book)) (SQ (VBD did) (NP-SBJ-1 (PRP she)) (VP (VB read) (NP (-NONE- *T*-12)))))"
)
TEXT_FORMATS = ["text", "svg", "html", "tex"]


def places(svg):
    """Each text's x and y in its panel."""
    found = ElementTree.fromstring(svg).findall(".//{*}text")
    return {text.text: (float(text.get("x")), float(text.get("y"))) for text in found}


def marked(svg):
    found = ElementTree.fromstring(svg).findall(".//{*}text")
    return [text.text for text in found if text.get("fill") == COLOURS["marked"][0]]


def pages(pdf):
    """Each page's text."""
    import pypdfium2

    with pypdfium2.PdfDocument(pdf) as document:
        return [page.get_textpage().get_text_range() for page in document]


@pytest.fixture(scope="module")
def hindi():
    return next(tb.read(io.StringIO(HINDI)))


def test_each_gloss_stands_below_its_word(hindi):
    for trees in [hindi], [hindi.to_constituents(), hindi]:
        found = places(tb.draw(*trees, format="svg", gloss=True))
        for word, gloss in ("लड़के", "boy.OBL"), ("किताब", "book"), ("पढ़ी", "read.PFV"):
            assert found[word][0] == found[gloss][0] and found[word][1] < found[gloss][1]
        assert "no" not in found
    assert "book" not in tb.draw(hindi, format="svg")
    assert r"\textit{book}" in tb.draw(hindi, format="tex", gloss=True)
    assert "किताब ‘book’" in tb.draw(hindi, gloss=True, width=20)
    assert tb.draw(hindi, gloss=True).splitlines()[-2].split() == ["boy.OBL", "book", "read.PFV"]


def test_glosses_pass_over_traces_and_reach_a_converted_tree(run):
    tree = tb.Tree.from_string("(S (NP (-NONE- *)) (VP (V a) (N b)))")
    arcs = next(
        tb.read(
            io.StringIO("1\ta\t_\t_\t_\t_\t0\troot\t_\t_\n2\tb\t_\t_\t_\t_\t1\tobj\t_\tGloss=x\n")
        )
    )
    found = places(tb.draw(tree, arcs, format="svg", gloss=True))
    assert found["x"][0] == found["b"][0]
    assert "read.PFV" in run("draw", "--text", HINDI, "--gloss", "--show", "tree").stdout


@pytest.mark.parametrize("format", TEXT_FORMATS)
def test_a_triangle_hides_its_phrases_structure_and_keeps_its_words(format):
    picture = tb.draw(TREE, format=format, triangles="VP")
    assert "VBP" not in picture and picture.count("NP") == 1
    assert all(word in picture for word in ("VP", "chase", "cats"))
    assert {"text": "╱_________╲", "tex": "[{chase cats}, roof"}.get(format, "-14H") in picture


def test_triangles_count_nodes_as_the_pattern_does():
    unlabelled = tb.Tree.from_string(f"( {BRACKETS})")
    assert tb.draw(unlabelled, triangles="VP") == tb.draw(TREE, triangles="VP")
    assert "NNS" not in tb.draw(TREE.children[1], triangles="NP")
    assert tb.draw(TREE, triangles="NNS") == tb.draw(TREE)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("width", [None, 200, 40])
def test_triangles_lose_no_word_in_a_terminal(seed, width):
    tree, _ = random_pair(seed)
    picture = re.sub(r"\(\d+\)", "", tb.draw(tree, width=width, triangles="NP"))
    found = re.findall(r"[^\s─-╿_]+", picture)
    assert sorted(word for word in found if word in tree.words) == sorted(tree.words)


def test_an_arrow_leads_from_a_trace_to_the_phrase_with_its_index():
    svg = tb.draw(QUESTION, format="svg", arrows=True)
    found = places(svg)
    (arrow,) = re.findall(r'd="M(\d+) [^"]*H(\d+)q(-?\d+) [^"]*"[^>]*dasharray', svg)
    start, before_turn, turn = map(int, arrow)
    assert (start, before_turn + turn) == (found["*T*-12"][0], found["book"][0])
    assert "dasharray" not in tb.draw(QUESTION, format="svg")
    source = tb.draw(QUESTION, format="tex", arrows=True, triangles="@WHNP")
    assert "roof, tier=word, alias=leaf1]" in source and "(leaf5) to[" in source
    assert r"\begin{dependency}" not in source


@pytest.mark.parametrize(
    ("brackets", "count"),
    [
        ("[CP [DP-1 who] [VP saw t-1]]", 1),
        ("(S (NP-1 (NN a)) (NP (NN COVID-1)))", 0),
        ("(S (NP=1 (NN a)) (NP (-NONE- *-1)))", 0),
        ("(S (NP-1 (-NONE- *-1)) (VB go))", 0),
        ("(S-1 (NN a) (PRN (VB said) (S (-NONE- *T*-1))) (NN b))", 1),
        ("(S (NP (-NONE- *RNR*-1)) (NP (-NONE- *RNR*-1)) (NP-SBJ-1=2 (NN a)))", 2),
    ],
)
def test_which_traces_have_arrows(brackets, count):
    svg = tb.draw(tb.Tree.from_string(brackets), format="svg", arrows=True)
    assert svg.count("dasharray") == count


def test_the_command_restores_traces(run):
    drawn = run("draw", "--traces", "--text", str(QUESTION.strip())).stdout
    assert "*T*-1" in drawn and "─trace─" in drawn


def test_readings_stand_side_by_side_with_their_probabilities(run, tmp_path):
    (grammar := tmp_path / "toy.pcfg").write_text(GRAMMAR)
    flags = "draw", "--grammar", grammar, "--text", AMBIGUOUS, "-k", 5, "--scores"
    *_, words, captions = run(*flags).stdout.splitlines()
    assert words.split() == 2 * AMBIGUOUS.split()
    # 0.2 ** 3 * 0.7, times 0.4 or 0.3.
    assert re.findall(r"p = (\S+) \((\S+)", captions) == [
        ("0.00224", "57.1%"),
        ("0.00168", "42.9%"),
    ]
    assert marked(run(*flags, "--to", "svg").stdout) == ["NP [0.4]", "VP [0.7]"]
    assert run(*flags, "--width", 50).stdout.count("\np = ") == 2


def test_a_neural_parsers_score_is_not_called_a_probability():
    readings = tb.Parser.load().kbest("Owls hunt mice in barns.", 2)
    caption = tb.draw(readings, scores=True).splitlines()[-1]
    assert f"score {readings[1].meta.logprob:.2f}" in caption and "p =" not in caption


def test_a_share_is_never_rounded_to_a_certainty():
    shown = map(percentage, [1, 0.99999, 0.5, 0.0123, 1e-9])
    assert [*shown] == ["100%", "over 99.9%", "50%", "1.2%", "under 0.1%"]


def test_only_analyses_of_one_sentence_are_marked():
    arcs = [tb.DependencyTree(["a", "b"], [0, 1], ["root", name]) for name in ("obj", "obl")]
    assert marked(tb.draw(arcs, format="svg")) == ["obj", "obl"]
    assert marked(tb.draw([TREE, QUESTION], format="svg")) == []


def test_captions(run):
    flags = "draw", "--text", f"{BRACKETS} (X y)", "--caption", "({number}) {text} {0} {other}"
    assert "(2) y {0} {other}" in run(*flags).stdout.splitlines()
    assert run(*flags, "--side-by-side").stdout.splitlines()[-1].count("{other}") == 2
    long = "many words " * 30
    assert " ".join(texts(tb.draw(TREE, format="svg", caption=long))).endswith(long.strip())
    for format in TEXT_FORMATS:
        picture = tb.draw(TREE, format=format, caption=" ".join(HOSTILE))
        assert "\x1b" not in picture and ("<script>" in picture) == (format == "text")
    with pytest.raises(tb.TreebridgeError, match="2 captions for 1"):
        tb.draw(TREE, caption=["a", "b"])


def test_a_pdf_has_a_page_for_each_sentence(run, tmp_path):
    run("draw", "--text", f"{BRACKETS} (X y)", "-o", tmp_path / "a.pdf")
    first, second = pages((tmp_path / "a.pdf").read_bytes())
    assert {"Dogs", "VP"} <= set(first.split()) and "".join(second.split()) == "Xy"


def test_words_are_not_the_typesetters_markup():
    caption = '#read("a") *b* $c$ @d "e"'
    (page,) = pages(tb.draw(*hostile_pair(), format="pdf", caption=caption))
    assert caption in page and HOSTILE[0] in page


def test_a_png_is_three_times_the_svg_unless_that_is_too_large(monkeypatch):
    def size():
        png = tb.draw(TREE, format="png")
        assert png.startswith(b"\x89PNG")
        return struct.unpack(">II", png[16:24])

    svg = ElementTree.fromstring(tb.draw(TREE, format="svg"))
    width, height = int(svg.get("width")), int(svg.get("height"))
    assert size() == (3 * width, 3 * height)
    monkeypatch.setattr(printing, "_MAX_PIXELS", 4 * width * height)
    assert size() == (2 * width, 2 * height)
    monkeypatch.setattr(printing, "_MAX_PIXELS", width * height - 1)
    with pytest.raises(tb.LimitError, match="make a PDF"):
        size()


@pytest.mark.heavy
def test_hindi_is_set_in_an_installed_font(run, need, tmp_path):
    need(printing._has_font("क"), "a font for Devanagari")
    assert run("draw", "--text", HINDI, "--gloss", "-o", tmp_path / "a.pdf").stderr == ""
    (page,) = pages((tmp_path / "a.pdf").read_bytes())
    assert "ने" in page and "boy.OBL" in page


@pytest.mark.parametrize("name", ["a.png", "a.pdf"])
def test_a_script_that_no_font_has_is_named(run, monkeypatch, tmp_path, name):
    import typst

    monkeypatch.setattr(printing, "_fonts", lambda: typst.Fonts(include_system_fonts=False))
    said = run("draw", "--text", "(NP (N நூல்))", "--caption", "Café", "-o", tmp_path / name).stderr
    assert said.startswith('warning: no installed font has the Tamil script ("ந")')
    assert said.count("\n") == 1 and (tmp_path / name).exists()


def test_the_installed_fonts_are_checked_too(caplog):
    # No font has a character that Unicode has not assigned.
    tb.draw(TREE, format="pdf", caption="Café \U0003fffa")
    assert "no installed font has a symbol" in caplog.text


def test_the_missing_extra_is_named(run, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "typst", None)
    result = run("draw", "--text", BRACKETS, "-o", tmp_path / "a.png", status=2)
    assert "treebridge[pictures]" in result.stderr and not [*tmp_path.iterdir()]
