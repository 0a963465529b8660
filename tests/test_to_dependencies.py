"""Plain sentences must all be right. The expected arcs are model-labelled, from the guidelines."""

import re
from pathlib import Path

import pytest
from hypothesis import given

import treebridge as tb
from strategies import discontinuous_trees, trees

DATA = Path(__file__).parent / "data"


def cases(name):
    """Each case is a tree, then a line of arcs for each scheme: `ud: 2 nsubj, 0 root`."""
    for block in (DATA / name).read_text("utf-8").split("\n\n"):
        tree, *rows = [line for line in block.splitlines() if not line.startswith("#")]
        for row in rows:
            scheme, arcs = row.split(": ")
            words = " ".join(tb.Tree.from_string(tree).words)
            yield pytest.param(tree, scheme, arcs, id=f"{scheme}: {words}")


def shown(tree):
    return ", ".join(f"{h} {r}" for h, r in zip(tree.heads, tree.relations, strict=True))


@pytest.mark.parametrize(
    ("tree", "scheme", "arcs"), [*cases("both-ways.txt"), *cases("to-arcs.txt")]
)
def test_textbook_trees(tree, scheme, arcs):
    assert shown(tb.Tree.from_string(tree).to_dependencies(scheme)) == arcs


def test_every_relation_of_english_ud_has_a_case():
    covered = set()
    for name in "both-ways.txt", "to-arcs.txt":
        covered.update(
            *(re.findall(r"\d ([a-z:]+)", c.values[2]) for c in cases(name) if c.values[1] == "ud")
        )
    assert covered >= set(
        "acl acl:relcl advcl advcl:relcl advmod amod appos aux aux:pass case cc cc:preconj ccomp compound "
        "compound:prt conj cop csubj csubj:pass dep det det:predet discourse dislocated expl fixed flat "
        "goeswith iobj list mark nmod nmod:desc nmod:poss nmod:unmarked nsubj nsubj:outer nsubj:pass nummod "
        "obj obl obl:agent obl:unmarked orphan parataxis punct reparandum root vocative xcomp".split()
    )


def external_words(node, arcs):
    inside = set(node.positions)
    return [word for word in inside if arcs.heads[word] - 1 not in inside]


@given(discontinuous_trees())
@pytest.mark.parametrize("scheme", ["stanford", "spacy", "heads"])
def test_each_phrase_has_one_word_whose_head_is_outside_it(scheme, tree):
    tree = tree.strip(function_tags=False)
    arcs = tree.to_dependencies(scheme, language="en")
    assert arcs.words == tree.words
    assert all(len(external_words(node, arcs)) == 1 for node in tree.subtrees())


@given(trees())
def test_any_tree_converts_with_its_traces(tree):
    assert tree.to_dependencies().words == tree.words


def test_the_columns_are_filled(cli):
    tree = "(S (NP (DT The) (NNS mice)) (VP (VBD were) (RB n't) (VP (VBG running))) (. .))"
    assert cli("convert", "--text", tree).stdout == (
        "# sent_id = 1\n# text = The mice weren't running.\n"
        "1\tThe\tthe\tDET\tDT\tDefinite=Def|PronType=Art\t2\tdet\t_\t_\n"
        "2\tmice\tmouse\tNOUN\tNNS\tNumber=Plur\t5\tnsubj\t_\t_\n"
        "3\twere\tbe\tAUX\tVBD\tMood=Ind|Number=Plur|Person=3|Tense=Past|VerbForm=Fin\t5\taux\t_\tSpaceAfter=No\n"
        "4\tn't\tnot\tPART\tRB\tPolarity=Neg\t5\tadvmod\t_\t_\n"
        "5\trunning\trun\tVERB\tVBG\tTense=Pres|VerbForm=Part\t0\troot\t_\tSpaceAfter=No\n"
        "6\t.\t.\tPUNCT\t.\t_\t5\tpunct\t_\t_\n\n"
    )


def test_a_copula_is_aux_and_a_list_marker_a_number():
    tree = "(S (LST (LS 2) (-RRB- -RRB-)) (NP (DT The) (NN soup)) (VP (VBZ is) (ADJP (JJ salty))))"
    assert tb.Tree.from_string(tree).to_dependencies().upos[1:] == [
        "PUNCT",
        "DET",
        "NOUN",
        "AUX",
        "ADJ",
    ]


def test_a_users_head_table(cli, tmp_path):
    (rules := tmp_path / "my.rules").write_text(
        "# verb-final\nSATZ right V*\nNG left ART\nPG like NG\n"
    )
    tree = tb.Tree.from_string("(SATZ (NG (ART der) (N Hund)) (VFIN bellt) (PUNCT .))")
    arcs = tree.to_dependencies(head_rules=rules)
    assert (shown(arcs), arcs.scheme) == ("3 NG, 1 N, 0 root, 3 PUNCT", "heads")
    assert str(tree.lexicalize(rules)).startswith("(SATZ[bellt] (NG[der] (ART der)")
    rules.write_text("SATZ right V*\nNG upward ART\n")
    message = cli("convert", "--head-rules", rules, "--text", str(tree), status=2).stderr
    assert f'{rules}:2: "upward" is not a direction' in message


@pytest.mark.parametrize(
    ("tree", "head"),
    [
        ("(S (NP (NNS Dogs)) (VP (MD will) (VP (VB bark))) (. .))", "will"),
        ("(NP (NNS cats) (, ,) (NNS rats) (CC and) (NNS dogs))", "cats"),
        ("(FRAG (NP (NN rain)) (. .))", "rain"),
        ("(ZP (Y a) (Z b) (Y c))", "b"),
        ("(S (NP (-NONE- *)) (VP (-NONE- *?*)) (ADVP (RB too)))", "too"),
    ],
)
def test_collins_heads(tree, head):
    assert tb.Tree.from_string(tree).head == head


def test_explanations(cli):
    tree = "(S (NP (NNP Ada) (NNP Lovelace)) (VP (VBD wrote)))"
    assert cli("convert", "--explain", "--text", tree).stdout.splitlines()[1:4] == [
        "S [0:3]  head VP (wrote)  rule: S left VP -PRD S SQ SINV SBARQ FRAG ADJP UCP SBAR",
        "  NP [0:2]  head NNP (Ada)  * the model overruled NNP (Lovelace), from rule: NP right-any NN* PRP NX ADD N Noun Nom* Pro* PropN*",
        "  VP [2:3]  head VBD (wrote)  only child",
    ]
    assert (
        "overruled" not in cli("convert", "--explain", "--scheme", "heads", "--text", tree).stdout
    )
    back = cli("convert", "--explain", "--text", "nsubj(ran-2, Dogs-1)").stdout
    assert "    NP [0:1]  projected by word 1, Dogs (nsubj)\n" in back


def test_the_least_sure_sentences_come_first(cli):
    plain = "(S (NP (PRP We)) (VP (VBD left)))\n"
    odd = "(FRAG (SYM x) (UH so) (FW ad) (PP (IN of)) (X (DT the)) (CD 3))\n"
    output = cli("convert", "--least-sure", 2, input=plain + odd + plain).stdout
    assert re.findall(r"sent_id = (\d)", output) == ["2", "1"]
    assert output.count("Confidence=") == 8
