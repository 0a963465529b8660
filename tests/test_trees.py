import pickle

import pytest

import treebridge as tb

HIGH = "(S (NP I) (VP (V saw) (NP (N men)) (PP (P with) (N hats))))"


def node(tree, label):
    return [each for each in tree.subtrees() if each.label == label][-1]


def test_a_tree_is_built_from_parts_and_compares_by_value():
    tree = tb.Tree("S", [tb.Tree("NP", ["dogs"]), tb.Tree("VP", ["chase", tb.Tree("NP", "dogs")])])
    assert (
        tree
        == tb.Tree.from_string("(S (NP dogs) (VP chase (NP dogs)))")
        == eval(repr(tree), vars(tb))
    )
    first, second = [each for each in tree.subtrees() if each.label == "NP"]
    assert (first, hash(first), first.span, second.span) == (second, hash(second), (0, 1), (2, 3))
    assert pickle.loads(pickle.dumps(second)).parent.children[0] == "chase"
    assert tree != first and tree != str(tree)
    with pytest.raises(AttributeError):
        tree.label = "X"


@pytest.mark.parametrize("children", [[], [""], [3]])
def test_an_ill_formed_tree_is_refused(children):
    with pytest.raises(tb.FormatError):
        tb.Tree("S", children)


def test_relabelling_and_reattaching_give_new_trees():
    tree = tb.Tree.from_string(HIGH)
    assert str(node(tree, "PP").relabel("PP-MNR")) == HIGH.replace("PP", "PP-MNR")
    low = node(tree, "PP").reattach(node(tree, "NP"))
    assert str(low) == "(S (NP I) (VP (V saw) (NP (N men) (PP (P with) (N hats)))))"
    assert str(tree) == HIGH
    for parent, cause in (
        (node(tree, "PP"), "inside it"),
        (node(low, "S"), "same tree"),
        (tree.children[0], "tag"),
    ):
        with pytest.raises(tb.FormatError, match=cause):
            node(tree, "VP").reattach(parent)


def test_arcs_are_edited_and_checked():
    arcs = tb.DependencyTree(["I", "saw", "men"], [2, 0, 2], ["nsubj", "root", "obj"])
    assert arcs.relabel(3, "iobj").relations == ["nsubj", "root", "iobj"]
    assert arcs.reattach(1, 3, "nmod").heads == [3, 0, 2]
    assert (arcs.reattach(3, 0).heads, arcs.reattach(3, 0).relations) == (
        [2, 3, 0],
        ["nsubj", "obj", "root"],
    )
    assert pickle.loads(pickle.dumps(arcs)) == arcs != arcs.relabel(3, "iobj")
    for word, head, cause in (2, 1, "cycle"), (4, 1, "no word 4"), (1, -1, "outside"):
        with pytest.raises(tb.FormatError, match=cause):
            arcs.reattach(word, head)
    with pytest.raises(tb.FormatError, match="2 heads for 3 words"):
        tb.DependencyTree(arcs.words, [2, 0], arcs.relations)


@pytest.mark.parametrize("name", ["a.mrg", "a.conllu.gz", "a.jsonl", "no-suffix"])
def test_write_takes_the_format_from_the_name(tmp_path, name):
    tree = tb.Tree.from_string("(ROOT (S (NP (NNS Dogs)) (VP (VBP bark))))")
    tb.write([tree, tree], tmp_path / name)
    values = list(tb.read(tmp_path / name))
    assert values == [tree.to_dependencies() if "conllu" in name else tree] * 2
    assert [(value.meta.id, value.meta.source) for value in values] == [
        (n, str(tmp_path / name)) for n in "12"
    ]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "a.conllu").write_text("precious")
    with pytest.raises(tb.FormatError, match="only traces"):
        tb.write([tb.Tree.from_string("(S (-NONE- *))")], path)
    assert path.read_text() == "precious"
    with pytest.raises(tb.TreebridgeError, match="cannot read"):
        tb.read(tmp_path / "gone")
