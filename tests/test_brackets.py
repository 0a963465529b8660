import copy
import io
import pickle

import pytest
from hypothesis import given

import treebridge as tb
from strategies import discontinuous_trees, trees


def read(text, **options):
    return list(tb.read(io.StringIO(text), on_error="keep", **options))


def written(values, format):
    file = io.StringIO()
    tb.write(values, file, format)
    return file.getvalue()


def outline(text):
    return [(tree.meta.line, " ".join(tree.words) or tree.meta.status) for tree in read(text)]


@given(trees())
@pytest.mark.parametrize("format", ["ptb", "pretty", "discbracket"])
def test_any_tree_survives_writing_and_reading(format, tree):
    assert read(written([tree, tree], format)) == [tree, tree]


@given(discontinuous_trees())
def test_discontinuous_trees_survive_or_keep_their_word_order(tree):
    assert read(written([tree], "discbracket")) == [tree] == [tb.Tree.from_string(str(tree))]
    (lifted,) = read(written([tree], "ptb"))
    assert lifted.words == tree.words
    assert all(n.positions == list(range(*n.span)) for n in lifted.subtrees())


def test_parentheses_inside_words():
    text = "(S (NN form-LRB-s-RRB-) (-LRB- -LRB-) (-RRB- -RRB-) (NFP :--RRB-))"
    pairs = [("NN", "form(s)"), ("-LRB-", "("), ("-RRB-", ")"), ("NFP", ":-)")]
    tree = tb.Tree("S", [tb.Tree(*pair) for pair in pairs])
    assert str(tree) == text
    assert tb.Tree.from_string(text).strip() == tree
    assert tree.to_dependencies().words == ["form(s)", "(", ")", ":-)"]


def test_escapes_for_a_space_and_for_a_word_that_looks_like_one():
    tree = tb.Tree("X", ["New York", "-LRB-", "10\xa0000"])
    assert str(tree) == "(X New-SP-York -U+002D-LRB- 10\xa0000)"


def test_a_backslash_escapes_nothing():
    assert tb.Tree.from_string(r"(NP (SYM \) (NN sign))").words == ["\\", "sign"]
    assert tb.Tree.from_string(r"(NP (CD 3\/4) (SYM \*))").words == [r"3\/4", r"\*"]
    with pytest.raises(tb.FormatError, match=r'surplus "\)" at line 1, column 23.*-RRB-'):
        tb.Tree.from_string(r"(NP (SYM \)) (NN sign))")


def test_bare_brackets_as_words():
    assert tb.Tree.from_string("(X (-LRB- () (NN a) (-RRB- )))").words == ["(", "a", ")"]


def test_traces_and_function_tags_are_kept_and_can_be_stripped():
    first, second = read(
        "( (S (NP-SBJ-1 (DT The) (NN gate)) (VP (VBD was) (VP (VBN painted) (NP=2 (-NONE- *-1)))) (. .)) )\n"
        "( (INTJ (UH Well)) (. !) )\n"
    )
    assert (len(first.leaves), len(first.words)) == (6, 5)
    bare = "(S (NP (DT The) (NN gate)) (VP (VBD was) (VP (VBN painted))) (. .))"
    assert str(first.strip().children[0]) == bare
    assert "NP-SBJ-1" in str(first.strip(function_tags=False))
    assert "(NP (-NONE- *-1))" in str(first.strip(traces=False))
    assert [child.label for child in second.children] == ["INTJ", "."]


def test_a_faulty_tree_spoils_only_itself():
    records = read(
        "(S (NP (NNS Bees)) (VP (VBP hum)))\n(())\n(S (NP (NNS Frogs)) (VP (VBP croak))\n"
        "(S (NP (NNS Owls)) (VP (VBP hoot)))\n(S (NP (NN )) (VP (VBP bark)))\n"
        "(S (NP (NNS Cows)) (VP (VBP moo)))\n(S (NP (NNS Cats))) (VP (VBP mew)))\n(S (NP a))\n"
    )
    assert [tree.words[:1] for tree in records] == [
        ["Bees"],
        [],
        [],
        ["Owls"],
        [],
        ["Cows"],
        [],
        ["a"],
    ]
    assert [tree.meta.line for tree in records] == list(range(1, 9))
    assert 'lacks one ")"; skipped it and went on at line 4' in records[2].meta.reason
    assert '"NN" has no word' in records[4].meta.reason
    assert "surplus" in records[6].meta.reason


@pytest.mark.parametrize("wrapper", ["(ROOT", "(", "(S"])
@pytest.mark.parametrize("middle", ["(NP (NN b)", "(NP (NN b)))", "(NP (NN b))))"])
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_indented_trees_recover_at_the_next_tree(wrapper, middle, gap):
    def tree(phrase):
        return f"{wrapper}\n  {phrase}\n  (VP (VB go)))"

    records = read(gap.join(map(tree, ["(NP (NN a))", middle, "(NP (NN c))"])))
    assert [tree.words for tree in records] == [["a", "go"], [], ["c", "go"]]
    assert records[1].meta.line == 3 + len(gap)


@pytest.mark.parametrize(
    "text",
    [
        "(S (NP dogs) (VP bark))",
        "(S\n(NP dogs)\n(VP bark))",
        "(S (NP dogs)\n(VP bark))",
        "(S\n\t(NP dogs)\n\t(VP bark)\n)",
        "(S\n\xa0\xa0(NP\xa0dogs)\n\xa0\xa0(VP bark))",
        "( S ( NP dogs ) ( VP bark ) )",
        "(S(NP dogs)(VP\nbark))",
        "(S\n\n  (NP dogs)\n\n  (VP bark))",
        "[S [NP dogs] [VP bark]]",
        "[.S [.NP dogs ] [.VP bark ] ]",
        "*x*x*x*x*\n*x* Copyright (C) *x*\n\n(S (NP dogs) (VP bark))",
        "# a comment (\n% another\n<DOC>\n(S (NP dogs) (VP bark)) ; and one more\n</DOC>",
        "Trees for week 3 (draft)\n(S (NP dogs) (VP bark))",
        "-4.250000\t(S (NP dogs) (VP bark))",
        "12. (S (NP dogs) (VP bark))",
    ],
)
def test_layouts(text):
    assert [str(tree) for tree in read(f"{text}\n{text}")] == ["(S (NP dogs) (VP bark))"] * 2


def test_several_trees_on_a_line_and_code_trees():
    text = "(A a) (B b)\n( (CODE (SYM SpeakerA1) (. .) ))\n"
    assert outline(text) == [(1, "a"), (1, "b"), (2, "SpeakerA1 .")]


def test_square_brackets_with_untagged_punctuation():
    tree = tb.Tree.from_string("[S1[S[NP[NNS Bees]][VP[AUX are][ADJP[JJ busy]]][.]]]")
    assert str(tree) == "(S1 (S (NP (NNS Bees)) (VP (AUX are) (ADJP (JJ busy))) (. .)))"


def test_a_skipped_line_is_reported(caplog):
    assert outline("(S a)\nstray words\n(S b)") == [(1, "a"), (3, "b")]
    assert 'line 2: skipped "stray words"' in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no tree"),
        ("(A a) (B b)", "more than one"),
        ("(S a) b", "outside"),
        ("(S 0=a 0=b)", "position"),
    ],
)
def test_from_string_wants_exactly_one_tree(text, cause):
    with pytest.raises(tb.FormatError, match=cause):
        tb.Tree.from_string(text)


def test_a_very_deep_tree():
    text = "(X (W a) " * 49999 + "(X (W a))" + ")" * 49999
    tree = tb.Tree.from_string(text)
    assert str(tree) == text
    assert [n.span for n in tree.subtrees() if n.label == "X"] == [(i, 50000) for i in range(50000)]
    assert pickle.loads(pickle.dumps(tree)) == copy.deepcopy(tree) == tree
    assert tb.Tree.from_string(tree.pretty()) == tree
    arcs = tree.to_dependencies(lossless=True)
    assert arcs.to_constituents(lossless=True) == tree
    assert len(arcs.to_constituents().words) == 50000
    with pytest.raises(tb.LimitError, match=r"50000 words.*limit is 10000.*max_words"):
        tree.to_dependencies(max_words=10_000)


def test_a_very_wide_tree():
    tree = tb.Tree("NP", [tb.Tree("NN", "cup"), tb.Tree(",", ",")] * 10_000)
    for scheme in "ud", "spacy", "heads":
        assert tree.to_dependencies(scheme).to_constituents().words == tree.words
