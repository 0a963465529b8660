import importlib.util

import pytest

import treebridge as tb


@pytest.fixture(scope="module")
def nltk(need):
    need(importlib.util.find_spec("nltk"), "NLTK")
    import nltk

    return nltk


def test_trees_go_there_and_back(nltk):
    brackets = "( (S (NP-SBJ (-NONE- *)) (VP go (PRN (-LRB- -LRB-) (NN form-LRB-s-RRB-)))))"
    tree = tb.Tree.from_string(brackets)
    theirs = tb.to_nltk(tree)
    assert theirs[0].label() == "S" and theirs.leaves() == ["*", "go", "(", "form(s)"]
    assert tb.from_nltk(theirs) == tb.from_nltk(nltk.ParentedTree.convert(theirs)) == tree
    assert tb.from_nltk(nltk.Tree.fromstring(brackets)) == tree


def test_chunks_and_a_parsers_trees(nltk):
    chunks = nltk.Tree("S", [nltk.Tree("NP", [("Bees", "NNS")]), ("hum", "VBP")])
    assert str(tb.from_nltk(chunks)) == "(S (NP (NNS Bees)) (VBP hum))"
    [parse] = nltk.ViterbiParser(nltk.PCFG.fromstring("S -> 'a' 'b' [1.0]")).parse("ab")
    assert str(tb.from_nltk(parse)) == "(S a b)"


def test_arcs_go_there_and_back(nltk):
    arcs = tb.DependencyTree(["New York", "hums"], [2, 0], ["nsubj", "root"], ["NNP", "VBZ"])
    graph = tb.to_nltk(arcs)
    assert graph.root["word"] == "hums" and tb.from_nltk(graph) == arcs
    short = tb.from_nltk(nltk.DependencyGraph("Bees NNS 2 nsubj\nhum VBP 0 ROOT"))
    assert (short.heads, short.tags, short.upos) == ([2, 0], ["NNS", "VBP"], ["_", "_"])


def test_deep_trees(nltk):
    tree = tb.Tree.from_string("(X (W a) " * 4999 + "(X (W a))" + ")" * 4999)
    assert tb.from_nltk(tb.to_nltk(tree)) == tree


def test_what_does_not_fit(nltk):
    tree = tb.Tree.from_string("(S (A (X a)) (X b) (X c))")
    with pytest.raises(tb.FormatError, match="discontinuous"):
        tb.to_nltk(tree.children[2].reattach(tree.children[0]))
    for wrong in nltk.Tree("S", []), nltk.Tree("S", [""]), "(S a)":
        with pytest.raises(tb.FormatError):
            tb.from_nltk(wrong)
