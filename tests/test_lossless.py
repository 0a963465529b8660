import io

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import treebridge as tb
from strategies import dependency_trees, discontinuous_trees
from test_dependency_formats import FULL

TREE = (
    "( (S (NP-SBJ-1 (DT The) (NN crew)) (VP (VBD tried) (S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB eat) "
    "(NP (NN rice)) (PP-MNR (IN with) (NP (NNS spoons))))))) (. .)))"
)


def cross(text, format):
    """The text in the other format, and the notes on the way."""
    (value,) = tb.read(io.StringIO(text))
    other = (
        value.to_dependencies(lossless=True)
        if format == "conllu"
        else value.to_constituents(lossless=True)
    )
    file = io.StringIO()
    tb.write([other], file, format, lossless=True)
    return file.getvalue(), other.meta.notes


@given(discontinuous_trees())
def test_any_tree_comes_back(tree):
    back, notes = cross(cross(str(tree), "conllu")[0], "ptb")
    assert (back, notes) == (f"{tree}\n", ())


@given(dependency_trees())
def test_any_arcs_come_back(arcs):
    assert cross(cross(str(arcs), "ptb")[0], "conllu") == (str(arcs), ())


def test_everything_in_conllu_comes_back_and_other_tools_see_a_plain_tree(cli):
    brackets = cli("convert", "--lossless", input=FULL).stdout
    assert cli("convert", "--lossless", input=brackets).stdout == FULL
    plain = cli("convert", input=FULL).stdout
    assert nltk.Tree.fromstring(brackets)[0] == nltk.Tree.fromstring(plain)[0]
    assert cli("convert", "--to", "ptb", "--strip", "all", input=brackets).stdout == plain


def test_an_edited_head_wins_and_other_phrases_keep_their_annotation(cli):
    edited = cross(TREE, "conllu")[0].replace("\t5\tobl\t", "\t6\tnmod\t")
    result = cli("convert", "--lossless", input=edited)
    old = "(NP (NN rice)) (PP-MNR (IN with) (NP (NNS spoons)))"
    assert (
        result.stdout
        == TREE.replace(old, "(NP (NP (NN rice)) (PP (IN with) (NP (NNS spoons))))") + "\n"
    )
    assert "stdin:1: the arcs were edited" in result.stderr


@pytest.mark.parametrize(
    ("old", "new", "before", "after"),
    [
        ("\tNN\tNumber=Sing\t5", "\tNNP\tNumber=Sing\t5", "(NN rice)", "(NNP rice)"),
        ("6\trice\t", "6\tsoup\t", "rice", "soup"),
    ],
)
def test_an_edited_tag_or_word_wins(old, new, before, after):
    assert (
        cross(cross(TREE, "conllu")[0].replace(old, new), "ptb")[0]
        == TREE.replace(before, after) + "\n"
    )


def test_a_deleted_word_never_brings_back_a_stale_tree():
    lines = cross(TREE, "conllu")[0].splitlines()
    back, notes = cross("\n".join(lines[:-2]) + "\n\n", "ptb")
    assert tb.Tree.from_string(back).words == tb.Tree.from_string(TREE).words[:-1]
    assert len(notes) == 1


@given(st.data())
def test_after_any_edit_of_a_head_the_tree_agrees_with_it(data):
    arcs = tb.Tree.from_string(TREE).to_dependencies(lossless=True)
    word, head = data.draw(st.integers(1, 9)), data.draw(st.integers(1, 9))
    try:
        edited = arcs.reattach(word, head)
    except tb.FormatError:
        return
    tree = edited.to_constituents(lossless=True)
    assert tree.words == arcs.words and bool(tree.meta.notes) == (edited != arcs)
    for node in tree.subtrees() if edited.is_projective else ():
        assert sum(edited.heads[at] - 1 not in node.positions for at in node.positions) <= 1


def test_edited_brackets_win_and_other_words_keep_their_annotation():
    rows = [
        "# note = mine\n1\tWe\twe\tPRON\tPRP\t_\t2\tnsubj:own\t2:nsubj\tGloss=1PL",
        "2\tate\teat\tVERB\tVBD\t_\t0\troot\t0:root\t_",
        "3\trice\trice\tNOUN\tNN\t_\t2\tobj\t2:obj\t_",
        "4\twith\twith\tADP\tIN\t_\t5\tcase\t5:case\t_",
        "5\tbeans\tbean\tNOUN\tNNS\t_\t2\tobl\t2:obl:with\tMine=Yes\n\n",
    ]
    brackets = cross("\n".join(rows), "ptb")[0]
    old = "(NP (NN rice)) (PP (IN with) (NP (NNS beans)))"
    assert old in brackets
    back, notes = cross(brackets.replace(old, f"(NP {old})"), "conllu")
    assert back == "\n".join(rows).replace("2\tobl\t2:obl:with", "3\tnmod\t3:nmod")
    assert "brackets were edited" in notes[0]
    back, _ = cross(brackets.replace("(NN rice)", "(JJ brown) (NN rice)"), "conllu")
    assert "Gloss=1PL" in back and "6\tbeans\tbean\tNOUN\tNNS\t_\t2\tobl\t_\tMine=Yes" in back


def test_newer_and_damaged_annotations_are_refused():
    brackets, conllu = cross(FULL, "ptb")[0], cross(TREE, "conllu")[0]
    with pytest.raises(tb.FormatError, match=r"version 2.*upgrade"):
        cross(brackets.replace("CONLLU1", "CONLLU2"), "conllu")
    with pytest.raises(tb.FormatError, match=r"version 2.*upgrade"):
        cross(conllu.replace("Tree1", "Tree2"), "ptb")
    with pytest.raises(tb.FormatError, match="damaged"):
        cross(brackets[:40] + brackets[48:], "conllu")


@pytest.mark.parametrize(
    ("subject", "tied"),
    [
        ("(DT A) (NN review)", "(NP (DT A) (NN review)) (PP (-NONE- *ICH*-1))"),
        (
            "(NP (DT A) (NN review)) (PP (IN by) (NP (NNP Ann)))",
            "(NP (DT A) (NN review)) (PP (IN by) (NP (NNP Ann))) (PP (-NONE- *ICH*-1))",
        ),
    ],
)
def test_an_edited_arc_that_crosses_gets_a_trace(subject, tied):
    shape = "( (S (NP-SBJ {}) (VP (VBD appeared) ({} (IN of) (NP (PRP$ his) (NN book)))) (. .)))"
    tree = tb.Tree.from_string(shape.format(subject, "PP"))
    book, verb = len(tree.words) - 1, len(tree.words) - 4
    edited = tree.to_dependencies(lossless=True).reattach(book, 2).relabel(book, "nmod")
    merged = edited.to_constituents(lossless=True)
    assert str(merged) == shape.format(tied, "PP-1")
    again = merged.to_dependencies(lossless=True)
    assert (again.heads, again.relations) == (edited.heads, edited.relations)
    assert again.reattach(book, verb).relabel(book, "obl").to_constituents(lossless=True) == tree
