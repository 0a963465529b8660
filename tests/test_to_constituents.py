import io

import pytest
from hypothesis import given

import treebridge as tb
from strategies import dependency_trees
from test_to_dependencies import cases, external_words, shown


def arcs_of(words, arcs, **columns):
    heads, relations = zip(*(arc.split() for arc in arcs.split(", ")), strict=True)
    words = words.split() if isinstance(words, str) else words
    return tb.DependencyTree(words, list(map(int, heads)), relations, **columns)


@pytest.mark.parametrize(("tree", "scheme", "arcs"), list(cases("both-ways.txt")))
def test_textbook_arcs(tree, scheme, arcs, request):
    if scheme == "ud" and "(NNP Paris)) (, ,)" in tree:
        reason = "the apposition's second comma is left outside its phrase"
        request.applymarker(pytest.mark.xfail(strict=True, reason=reason))
    expected = tb.Tree.from_string(tree)
    built = arcs_of(expected.words, arcs, tags=expected.tags, scheme=scheme).to_constituents()
    # `with` before a clause can be either.
    assert str(built).replace("(SBAR (IN with)", "(PP (IN with)") == tree


@pytest.mark.parametrize("columns", [{}, {"upos": ["DET", "NOUN", "VERB", "NOUN", "PUNCT"]}])
def test_missing_tags_are_inferred(columns):
    tree = arcs_of("The farmers grew rice .", "2 det, 3 nsubj, 0 root, 3 obj, 3 punct", **columns)
    expected = "(ROOT (S (NP (DT The) (NNS farmers)) (VP (VBD grew) (NP (NN rice))) (. .)))"
    assert str(tree.to_constituents()) == expected


def test_the_names_of_ud_version_1():
    arcs = "2 det, 4 nsubjpass, 4 auxpass, 0 root, 6 case, 4 nmod"
    tree = arcs_of("The barn was built in May", arcs, tags="DT NN VBD VBN IN NNP".split())
    assert tree.scheme == "ud"
    assert "(VP (VBD was) (VP (VBN built) (PP (IN in) (NP (NNP May)))))" in str(
        tree.to_constituents()
    )


def test_function_tags_are_an_option():
    tree = arcs_of("She was ill yesterday", "3 nsubj, 3 cop, 0 root, 3 obl:unmarked")
    labels = {node.label for node in tree.to_constituents(function_tags=True).subtrees()}
    assert {"NP-SBJ", "ADJP-PRD", "NP-TMP"} <= labels


@given(dependency_trees())
def test_a_tree_agrees_with_its_arcs_and_keeps_the_word_order(arcs):
    whole = arcs.to_constituents(discontinuous=True)
    assert all(len(external_words(node, arcs)) == 1 for node in whole.subtrees())
    lifted = arcs.to_constituents()
    assert lifted.words == whole.words == arcs.words
    assert all(node.positions == list(range(*node.span)) for node in lifted.subtrees())
    assert (lifted.meta.lifted == 0) == arcs.is_projective


def test_a_crossing_arc(cli):
    arcs = arcs_of(
        "A man arrived who sells maps .",
        "2 det, 3 nsubj, 0 root, 5 nsubj, 2 acl:relcl, 5 obj, 3 punct",
    )
    assert (arcs.is_projective, arcs.crossing_arcs) == (False, [(2, 5)])
    assert {(0, 2), (3, 6), (0, 7)} <= {node.span for node in arcs.to_constituents().subtrees()}
    assert "lifted 1 crossing arc in 1 sentence" in cli("convert", input=str(arcs)).stderr
    (tree,) = tb.read(io.StringIO(cli("convert", "--to", "discbracket", input=str(arcs)).stdout))
    assert ("NP", [0, 1, 3, 4, 5]) in [(node.label, node.positions) for node in tree.subtrees()]
    assert tree.to_dependencies().heads == arcs.heads


def test_another_language_is_projected_from_universal_tags():
    arcs = arcs_of(
        "किताब लड़की ने पढ़ी", "4 obj, 4 nsubj, 2 case, 0 root", upos="NOUN NOUN ADP VERB".split()
    )
    free = arcs.to_constituents(discontinuous=True)
    assert [node.positions for node in free.subtrees() if node.label == "VP"] == [[0, 3]]
    assert (
        str(arcs.to_constituents())
        == "(ROOT (S (NP (NOUN किताब)) (PP (NP (NOUN लड़की)) (ADP ने)) (VP (VERB पढ़ी))))"
    )
    spanish = arcs_of(
        "El perro es grande y feo",
        "2 det, 4 nsubj, 4 cop, 0 root, 6 cc, 4 conj",
        upos="DET NOUN AUX ADJ CCONJ ADJ".split(),
    )
    assert str(spanish.to_constituents()) == (
        "(ROOT (S (NP (DET El) (NOUN perro)) (VP (AUX es) (ADJP (ADJP (ADJ grande)) (CCONJ y) (ADJP (ADJ feo))))))"
    )


def test_the_heads_scheme_comes_back():
    tree = tb.Tree.from_string(
        "(ROOT (S (NP (NP (DT The) (NN dog)) (PP (IN of) (NP (NNP Ann)))) (VP (MD will) (VP (VB bark))) (. .)))"
    )
    assert tree.to_dependencies("heads").to_constituents() == tree


@pytest.mark.parametrize("source", ["ud", "stanford", "spacy"])
@pytest.mark.parametrize("target", ["ud", "stanford", "spacy"])
def test_scheme_to_scheme(source, target):
    tree = tb.Tree.from_string(
        "(S (NP (PRP She)) (VP (VBD was) (NP (NP (DT a) (NN friend)) (PP (IN of) (NP (NNP Ann))))))"
    )
    assert shown(tree.to_dependencies(source).to_scheme(target)) == shown(
        tree.to_dependencies(target)
    )


def test_a_trained_converter_learns_a_users_scheme_both_ways(cli, tmp_path):
    def pair(noun, verb):
        tree = tb.Tree.from_string(f"(ROOT (Z (G (A der) (N {noun})) (V {verb})))")
        return tree, tb.DependencyTree(tree.words, [3, 1, 0], ["wer", "kern", "satz"], tree.tags)

    trees, arcs = zip(
        *(pair(n, v) for n in ("Hund", "Mann") for v in ("bellt", "geht")), strict=True
    )
    tb.write(trees, tmp_path / "a.ptb"), tb.write(arcs, tmp_path / "a.conllu")
    files = "--trees", tmp_path / "a.ptb", "--dependencies", tmp_path / "a.conllu"
    cli("train", "converter", *files, "-o", model := tmp_path / "my.scheme")
    tree, expected = pair("Vogel", "singt")
    there = cli("convert", "--scheme", model, input=str(tree)).stdout
    assert list(tb.read(io.StringIO(there))) == [expected]
    assert cli("convert", "--from-scheme", model, input=there).stdout == f"{tree}\n"
    assert tree.to_dependencies(model).to_constituents(scheme=model) == tree
    tb.write(arcs[:3], tmp_path / "a.conllu")
    notes = cli("train", "converter", *files, "-o", model).stderr
    assert "a.ptb:4: trees that have no dependencies, this being the first: 1" in notes


@pytest.mark.parametrize(
    ("tagged", "heads", "relations", "clause"),
    [
        (
            "\"/`` Hurry/VB ,/, \"/'' he/PRP called/VBD",
            [2, 6, 2, 2, 6, 0],
            "punct ccomp punct punct nsubj root",
            "(VP (VB Hurry))",
        ),
        (
            "What/WP did/VBD they/PRP say/VB broke/VBD",
            [4, 4, 4, 0, 4],
            "obj aux nsubj root ccomp",
            "(VP (VBD broke))",
        ),
    ],
)
def test_a_short_complement_is_a_clause_with_a_verb_phrase(tagged, heads, relations, clause):
    words, tags = zip(*(token.split("/") for token in tagged.split()), strict=True)
    tree = tb.DependencyTree(words, heads, relations.split(), tags).to_constituents()
    assert clause in map(str, tree.find("VP > (S >> /^S/)"))
