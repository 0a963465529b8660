"""The deep layer: function tags, empty elements and their indices."""

import re

import pytest
from hypothesis import given

import treebridge as tb
from strategies import trees

#: Each is what restoring must make of itself, once it is stripped. They are model-labelled.
FULL = [
    "(S (NP-SBJ-1 (DT The) (NN gate)) (VP (VBD was) (VP (VBN painted) (NP (-NONE- *-1)) (PP (IN by) (NP-LGS (NNP Tom))))) (. .))",
    "(S (NP-SBJ-1 (PRP She)) (VP (VBD tried) (S (NP-SBJ (-NONE- *PRO*-1)) (VP (TO to) (VP (VB swim))))) (. .))",
    "(S (NP-SBJ-1 (PRP She)) (VP (VBZ seems) (S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB know))))) (. .))",
    "(S (NP-SBJ (PRP I)) (VP (VBP think) (SBAR (-NONE- 0) (S (NP-SBJ (PRP he)) (VP (VBD left))))) (. .))",
    "(NP (NP (DT the) (NN book)) (SBAR (WHNP-1 (-NONE- 0)) (S (NP-SBJ (PRP she)) (VP (VBD wrote) (NP (-NONE- *T*-1))))))",
    "(NP (NP (DT the) (NN man)) (SBAR (WHNP-1 (WP who)) (S (NP-SBJ (-NONE- *T*-1)) (VP (VBD called)))))",
    "(SBARQ (WHADVP-1 (WRB When)) (SQ (VBD did) (NP-SBJ (PRP you)) (VP (VB arrive) (ADVP-TMP (-NONE- *T*-1)))) (. ?))",
    "(S (NP-SBJ (NP (PRP It)) (SBAR (-NONE- *EXP*-1))) (VP (VBZ is) (ADJP-PRD (JJ clear)) (SBAR-1 (IN that) (S (NP-SBJ (PRP we)) (VP (VBD won))))) (. .))",
    "(S (NP-SBJ (PRP We)) (VP (VBD paid) (NP ($ $) (CD 40) (-NONE- *U*))) (. .))",
    "(S (NP-SBJ (PRP We)) (VP (VBD raised) (NP (QP (RB about) ($ $) (CD 4) (CD million)) (-NONE- *U*))) (. .))",
    "(S (S-TPC-1 (NP-SBJ (NNS Sales)) (VP (VBD fell))) (, ,) (NP-SBJ (PRP she)) (VP (VBD said) (SBAR (-NONE- 0) (S (-NONE- *T*-1)))) (. .))",
    "(SINV (`` ``) (S-TPC-1 (NP-SBJ (PRP We)) (VP (VBD won))) (, ,) ('' '') (VP (VBD said) (S (-NONE- *T*-1))) (NP-SBJ (NNP Ann)) (. .))",
]


@pytest.mark.parametrize("full", FULL)
def test_a_bare_tree_gets_its_deep_layer_back(full):
    assert str(tb.Tree.from_string(full).strip().restore()) == full


def test_each_layer_is_added_alone_and_only_where_it_is_lacking():
    full = tb.Tree.from_string(FULL[0])
    bare = full.strip()
    assert (
        str(bare.restore(traces=False))
        == "(S (NP-SBJ (DT The) (NN gate)) (VP (VBD was) (VP (VBN painted) (PP (IN by) (NP-LGS (NNP Tom))))) (. .))"
    )
    assert "SBJ" not in (traced := str(bare.restore(function_tags=False))) and "*-1" in traced
    odd = tb.Tree.from_string("(S (NP-VOC (NNP Ann)) (VP (VB go) (NP (-NONE- *?*))))")
    assert odd.restore() == odd


def test_a_phrase_that_conjuncts_share_leaves_a_trace_in_each():
    bare = "(S (NP (PRP They)) (VP (VP (VBD bought)) (CC and) (VP (VBD sold)) (NP (DT the) (NNS shares))) (. .))"
    assert str(tb.Tree.from_string(bare).restore()).count("(NP (-NONE- *RNR*-1))") == 2


@given(trees())
def test_restoring_changes_no_word_and_every_index_has_its_phrase(tree):
    bare = tree.strip()
    restored = bare.restore()
    assert restored.words == bare.words
    labels = [node.label for node in restored.subtrees()]
    for leaf in (node.children[0] for node in restored.subtrees() if node.label == "-NONE-"):
        if index := re.search(r"-\d+$", leaf):
            assert any(index[0] in label for label in labels)


def test_the_flags_work_from_text_trees_and_arcs(cli):
    bare = "(ROOT (S (NP (PRP It)) (VP (VBD was) (VP (VBN sold))) (. .)))\n"
    full = "(ROOT (S (NP-SBJ-1 (PRP It)) (VP (VBD was) (VP (VBN sold) (NP (-NONE- *-1)))) (. .)))\n"
    assert cli("parse", "--traces", "--text", "It was sold.").stdout == full
    assert cli("convert", "--traces", "--to", "ptb", input=bare).stdout == full
    assert cli("convert", "--traces", input=cli("convert", input=bare).stdout).stdout == full
    assert "NP-SBJ " in cli("convert", "--function-tags", "--to", "ptb", input=bare).stdout
    assert "--to ptb" in cli("convert", "--traces", input=bare, status=2).stderr
    parser = tb.Parser.load()
    assert f"{parser.parse('It was sold.', traces=True)}\n" == full
    assert [f"{tree}\n" for tree in parser.parse_text("It was sold.", traces=True)] == [full]


def test_offsets_and_confidences_survive():
    tree = tb.Parser.load().parse("The gate was painted red.", traces=True)
    subject = tree.find("/^NP-SBJ/")[0]
    assert (subject.text, subject.start_char) == ("The gate", 0) and subject.confidence > 0.9


@pytest.mark.parametrize(
    ("words", "tags", "heads", "relations"),
    [
        (
            "What do you want to eat",
            "WP VBP PRP VB TO VB",
            [6, 4, 4, 0, 6, 4],
            "obj aux nsubj root mark xcomp",
        ),
        ("Who did you talk to", "WP VBD PRP VB IN", [4, 4, 4, 0, 1], "obl aux nsubj root case"),
        (
            "A review appeared of the book",
            "DT NN VBD IN DT NN",
            [2, 3, 0, 6, 6, 2],
            "det nsubj root case det nmod",
        ),
    ],
)
def test_a_crossing_arc_becomes_a_trace_and_comes_back(words, tags, heads, relations):
    arcs = tb.DependencyTree(words.split(), heads, relations.split(), tags.split())
    tree = arcs.to_constituents(traces=True)
    assert re.search(r"\*(T|ICH)\*-\d", str(tree)) and tree.meta.lifted == 0
    back = tree.to_dependencies()
    assert (back.heads, back.relations) == (heads, relations.split())


def test_a_tree_in_other_tags_is_left_alone_with_a_warning(cli):
    result = cli(
        "convert", "--traces", "--to", "ptb", input="(SATZ (ART der) (N Hund) (VFIN bellt))\n"
    )
    assert result.stdout == "(SATZ (ART der) (N Hund) (VFIN bellt))\n" and "Penn" in result.stderr
