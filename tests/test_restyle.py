"""The rules that bring the training corpora to one style."""

import pytest

import restyle
import treebridge as tb

TO_GO = "(S (VP (TO to) (VP (VB go))))"
CLAUSES = "(S (VP (VB Go))) (CC and) (S (NP (PRP I)) (VP (VBP stay)))"


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (f"(ADJP-PRD (ADJP (JJ able)) {TO_GO})", f"(ADJP-PRD (JJ able) {TO_GO})"),
        (f"(NP (NP (DT a) (NN chance)) {TO_GO})", f"(NP (DT a) (NN chance) {TO_GO})"),
        (f"(UCP {CLAUSES})", f"(S {CLAUSES})"),
        ("(NP (QP (CD one) (IN of)) (NNS us))", "(NP (NP (CD one)) (PP (IN of) (NP (NNS us))))"),
    ],
)
def test_masc2s_own_brackets_become_penns(given, expected):
    assert restyle.with_penn_brackets(tb.Tree.from_string(given)) == tb.Tree.from_string(expected)


@pytest.mark.parametrize(
    "text",
    [
        "(ADJP (ADJP (JJR older)) (PP (IN than) (NP (PRP me))))",
        "(NP (NP (DT a) (NN dog)) (SBAR (WHNP (WDT that)) (S (VP (VBZ barks)))))",
        "(NP (NP (DT a) (NN cup)) (PP (IN of) (NP (NN tea))))",
        f"(NP (NP-1 (DT a) (NN chance)) {TO_GO})",
        "(UCP (ADJP (JJ old)) (CC and) (NP (DT a) (NN fool)))",
    ],
)
def test_adjuncts_and_indexed_phrases_keep_their_brackets(text):
    tree = tb.Tree.from_string(text)
    assert restyle.with_penn_brackets(tree) == tree
