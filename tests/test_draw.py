import os
import random
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import treebridge as tb
from treebridge._core import cell_width

BRACKETS = "(S (NP (NNS Dogs)) (VP (VBP chase) (NP (NNS cats))))"
TREE = tb.Tree.from_string(BRACKETS)
ARCS = tb.DependencyTree(TREE.words, [2, 0, 2], ["nsubj", "root", "obj"], TREE.tags)
HOSTILE = ["<script>alert(1)</script>", "&", "50%", "\x1b[31mred", "\u202eup", "\\end{x}", "]]>"]
WORDS = ["a", "I", ",", "WWWWWW", "東京都庁", "한국어", "שלום", "مرحبا", "Щёлково", "e\u0301", "🙂"]
LABELS = ["S", "NP", "WHADVP-TMP-12", "名詞句"]
RELATIONS = ["cc", "nsubj:pass", "compound:prt", "係り受け"]


def random_pair(seed, size=60):
    """A tree and arcs over the same words. Odd seeds give gaps, and any gives crossing arcs."""
    choose = random.Random(seed)
    words = choose.choices(WORDS, k=size)
    nodes = [tb.Tree(choose.choice(["X", "PRP$"]), [word]) for word in words]
    while len(nodes) > 1:
        start = choose.randrange(len(nodes))
        end = start + choose.randint(1, 3)
        nodes[start:end] = [tb.Tree(choose.choice(LABELS), nodes[start:end])]
    tree = nodes[0]
    for _ in range(seed % 2 * 4):
        tags = [node for node in tree.subtrees() if node.label not in LABELS]
        tree = choose.choice(tags).reattach(choose.choice(tags).parent)
    order, heads = choose.sample(range(size), size), [0] * size
    for at, word in enumerate(order[1:], 1):
        heads[word] = 1 + min(choose.choices(order[:at], k=5), key=lambda head: abs(head - word))
    return tree, tb.DependencyTree(words, heads, choose.choices(RELATIONS, k=size), tree.tags)


def hostile_pair():
    tree = tb.Tree("<b>", [tb.Tree("X&", [word]) for word in HOSTILE])
    return tree, tb.DependencyTree(HOSTILE, [0] + [1] * 6, ["root"] + ["<i>%"] * 6)


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_both_trees_share_their_words():
    assert tb.draw(TREE, ARCS).splitlines() == [
        "       S",
        "  ╭────┴────╮",
        "  │        VP",
        "  │      ╭──┴───╮",
        " NP      │     NP",
        "  │      │      │",
        " NNS    VBP    NNS",
        "Dogs   chase  cats",
        "  ▲     │▲│     ▲",
        "  ╰nsubj╯│╰─obj─╯",
        "       root",
    ]


def test_a_wide_picture_turns_on_its_side():
    tree, arcs = random_pair(0)
    lines = tb.draw(tree, width=200).splitlines()
    assert [line.split()[-1] for line in lines] == tree.words
    assert max(map(cell_width, lines)) <= 200 < cell_width(tb.draw(tree).splitlines()[-1])
    lines = tb.draw(tree, arcs, width=80).splitlines()
    assert max(map(cell_width, lines)) <= 80 and len(lines) == len([*tree.subtrees()]) + 1 + 60


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("width", [None, 200, 40])
def test_no_label_is_lost_or_run_together_in_a_terminal(seed, width):
    tree, arcs = random_pair(seed)
    for drawn, wanted in (
        (tree, [node.label for node in tree.subtrees()]),
        (arcs, arcs.relations + arcs.tags),
    ):
        found = re.findall(r"[^\s─-╿▲▼◀]+", re.sub(r"\(\d+\)", "", tb.draw(drawn, width=width)))
        assert sorted(found) == sorted(wanted + tree.words)


def test_wide_words_stay_under_their_tags():
    tree = tb.Tree("S", [tb.Tree("X", [word]) for word in ("東京都庁", "e\u0301", "🙂", "!")])
    *_, tags, words = tb.draw(tree).splitlines()
    assert cell_width(tags) == cell_width(words)


def test_heads_follow_the_rules_or_the_arcs_beside_them():
    tree = tb.Tree.from_string("(PP (IN in) (NP (NN town)))")
    arcs = tb.DependencyTree(tree.words, [2, 0], ["case", "root"])
    assert re.findall(r"\w+\*", tb.draw(tree, heads=True)) == ["IN*"]
    assert re.findall(r"\w+\*", tb.draw(tree, arcs, heads=True)) == ["NP*"]
    assert tb.draw(tree, format="svg", heads=True).count('stroke-width="2.4"') == 2
    assert "{IN}, edge=very thick" in tb.draw(tree, format="tex", heads=True)


def test_a_trace_has_a_column_and_no_arc():
    tree = tb.Tree.from_string("( (S (NP (-NONE- *)) (VP (VB Go) (RB now))))")
    picture = tb.draw(tree, tb.DependencyTree(["Go", "now"], [0, 1], ["root", "advmod"]))
    words, tips = picture.splitlines()[-4:-2]
    assert words.split() == ["*", "Go", "now"] and tips.index("▲") >= words.index("Go")


@pytest.mark.parametrize("format", ["text", "svg", "html", "tex"])
def test_control_characters_are_shown_and_not_obeyed(format):
    picture = tb.draw(*hostile_pair(), format=format)
    assert "\x1b" not in picture and "\u202e" not in picture and "x1b[31mred" in picture


def test_latex():
    source = tb.draw(*hostile_pair(), format="tex")
    assert r"[{\&}, tier=word]" in source and r"{50\%}" in source and r"\end{x}" not in source
    assert source.count(r"\&[") == 6 and source.count(r"\depedge") == 6
    assert r"\depedge[edge height=3ex]{2}{1}{nsubj}" in tb.draw(ARCS, format="tex")
    assert r"\textsubscript{60}" in tb.draw(random_pair(1)[0], format="tex")


def test_words_stay_text_in_a_browser(visit, tmp_path):
    (path := tmp_path / "page.html").write_text(tb.draw(*hostile_pair(), format="html"), "utf-8")
    page = visit(path)
    assert page.locator("script, i").count() == 0
    assert {HOSTILE[0], "&", "]]>", "<b>"} <= set(page.locator("text").all_text_contents())


def test_labels_do_not_overlap_in_a_browser(visit, overlaps, tmp_path):
    pairs = [random_pair(seed) for seed in range(4)]
    drawn = [trees for tree, arcs in pairs for trees in ([tree], [arcs], [tree, arcs])]
    pictures = "".join(tb.draw(*trees, format="svg") for trees in drawn)
    (path := tmp_path / "page.html").write_text(f'<meta charset="utf-8">{pictures}', "utf-8")
    assert overlaps(visit(path), "svg") == []


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_words_stand_out_from_the_card(visit, tmp_path, scheme):
    (path := tmp_path / "tree.svg").write_text(tb.draw(TREE, ARCS, format="svg"), "utf-8")
    page = visit(path)
    page.emulate_media(color_scheme=scheme)
    fills = "[...document.querySelectorAll('svg > rect, text')].map(e => getComputedStyle(e).fill)"
    card, *inks = (sum(map(int, re.findall(r"\d+", fill))) / 3 for fill in page.evaluate(fills))
    assert (card > 128) == (scheme == "light") and all(abs(card - ink) > 130 for ink in inks)


def test_notebooks_and_limits():
    assert {"VP", "chase"} <= set(texts(TREE._repr_svg_()))
    assert set(texts(TREE.children[0]._repr_svg_())) == {"NP", "NNS", "Dogs"}
    assert "nsubj" in texts(ARCS._repr_svg_())
    deep = tb.Tree.from_string("(X (W a) " * 49999 + "(X (W a))" + ")" * 49999)
    assert deep._repr_svg_() is None
    with pytest.raises(tb.LimitError, match=r"50000 words .* 1000"):
        tb.draw(deep)
    chain = tb.Tree.from_string("(X " * 3000 + "a" + ")" * 3000)
    assert all(tb.draw(chain, format=format).count("X") >= 3000 for format in ("text", "tex"))


@pytest.mark.parametrize("trees", [[], [TREE, TREE], [BRACKETS], [TREE.children[0], ARCS]])
def test_what_cannot_be_drawn(trees):
    with pytest.raises(tb.TreebridgeError):
        tb.draw(*trees)


def test_the_command_draws_what_it_is_given(cli, tmp_path):
    assert cli("draw", "--text", BRACKETS).stdout == tb.draw(TREE) + "\n"
    assert cli("draw", input=str(ARCS)).stdout == tb.draw(ARCS) + "\n"
    assert cli("draw", "--show", "both", input=BRACKETS).stdout == tb.draw(TREE, ARCS) + "\n"
    for name in "tex", "html":
        cli("draw", "--text", BRACKETS, "-o", tmp_path / f"a.{name}")
        assert (tmp_path / f"a.{name}").read_text("utf-8") == tb.draw(TREE, format=name)
    cli("draw", "--text", "The dog barked. It ran.", "-o", tmp_path / "a.svg")
    assert {"dog", "ran", "NP", "nsubj"} <= set(texts((tmp_path / "a.svg").read_text("utf-8")))


def test_faults_are_named_and_the_rest_is_drawn(cli, tmp_path):
    result = cli("draw", input=f"(S (NN ))\n{BRACKETS}\n", status=1)
    assert "stdin:1" in result.stderr and "chase" in result.stdout
    assert "--to" in cli("draw", "--text", BRACKETS, "-o", tmp_path / "a.gif", status=2).stderr
    (kept := tmp_path / "a.svg").write_text("old")
    result = cli("draw", "--text", BRACKETS, "--max-words", 2, "-o", kept, status=2)
    assert "--max-words" in result.stderr and kept.read_text() == "old"


@pytest.mark.parametrize(("flags", "is_drawn"), [([], True), (["--to", "ptb"], False)])
def test_parse_draws_on_a_terminal(flags, is_drawn):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "treebridge", "parse", "--text", "The dog barked.", *flags]
    subprocess.run(command, stdout=theirs, check=True, env={**os.environ, "NO_COLOR": "1"})
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours), os.close(theirs)
    assert ("nsubj" in shown and "╭" in shown) == is_drawn == ("(NP" not in shown)
    assert "\x1b" not in shown


def test_a_discontinuous_tree_is_drawn_as_given_beside_its_arcs(cli):
    text = "(ROOT (S (VP (NP (NN 0=Rice)) (VBP 2=grow)) (NP (NNS 1=farmers))))"
    tree = tb.Tree.from_string(text)
    drawn = cli("draw", "--show", "both", "--text", text).stdout
    assert drawn == tb.draw(tree, tree.to_dependencies()) + "\n"
