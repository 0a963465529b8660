"""Agreement with NLTK, on grammars that it handles correctly: no empty rules and no cycles."""

import itertools
import math
import random

import pytest
from pytest import approx

import treebridge as tb


@pytest.fixture(scope="module")
def nltk(need):
    import importlib.util

    need(importlib.util.find_spec("nltk"), "nltk")
    return importlib.import_module("nltk")


def random_grammar(seed):
    choose, items, lines = random.Random(seed), ["S", "A", "B", "'a'", "'b'"], []
    for at, parent in enumerate(items[:3]):
        sides = {choose.choice(items[3:]), choose.choice(items[at + 1 :])}
        sides |= {" ".join(choose.choices(items, k=choose.randint(2, 3))) for _ in range(3)}
        weights = {side: choose.randint(1, 9) for side in sorted(sides)}
        rules = (f"{side} [{n / sum(weights.values()):.6f}]" for side, n in weights.items())
        lines.append(f"{parent} -> {' | '.join(rules)}")
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(10))
def test_parses_and_probabilities(nltk, seed):
    ours = tb.Grammar.from_string(random_grammar(seed))
    theirs = nltk.PCFG.fromstring(str(ours))
    assert theirs.productions() == nltk.PCFG.fromstring(random_grammar(seed)).productions()
    assert nltk.PCFG.fromstring(str(ours.to_cnf())).is_chomsky_normal_form()
    parser = tb.Parser(ours)
    sentences = {tuple(tree.words) for tree in ours.sample(15, max_words=4)}
    for words in map(list, sorted(sentences)):
        expected = {t.pformat(margin=math.inf) for t in nltk.ChartParser(theirs).parse(words)}
        assert {str(tree) for tree in parser.chart(words).parses()} == expected
        assert parser.chart(words).count == len(expected)
        (best,) = nltk.ViterbiParser(theirs).parse(words)
        assert math.exp(parser.parse(words).meta.logprob) == approx(best.prob())


def test_induction(nltk):
    trees = list(tb.Grammar.from_string(random_grammar(0)).sample(100))
    rules = (nltk.Tree.fromstring(str(tree)).productions() for tree in trees)
    theirs = nltk.induce_pcfg(nltk.Nonterminal("S"), list(itertools.chain(*rules)))
    ours = nltk.PCFG.fromstring(str(tb.Grammar.induce(trees)))
    assert set(ours.productions()) == set(theirs.productions())


@pytest.mark.parametrize("side", ['A"b c"', "A'b c' A", 'A"b | c"A', "A'b' 'c d'"])
def test_a_word_that_touches_a_symbol(nltk, side):
    text = f"S -> {side}\nA -> 'a'"
    ours = nltk.CFG.fromstring(str(tb.Grammar.from_string(text)))
    assert ours.productions() == nltk.CFG.fromstring(text).productions()


def test_primes_are_still_parts_of_names():
    rule = tb.Grammar.from_string("S -> N' V' | N'^S V'' 'a'\nN' -> 'n'").rules
    assert [each.children for each in rule[:2]] == [("N'", "V'"), ("N'^S", "V''", "a")]


@pytest.mark.parametrize("text", ["A -> 'a'\nS -> A A", "A -> 'a' [1.0]\nS -> A A [1.0]"])
def test_a_grammar_as_nltk_prints_it(nltk, text):
    text = f"%start S\n{text}"
    printed = str((nltk.PCFG if "[" in text else nltk.CFG).fromstring(text))
    assert tb.Grammar.from_string(printed) == tb.Grammar.from_string(text)


def test_nltk_reads_back_a_tree_with_brackets(nltk):
    tree = tb.Tree.from_string("(PRN (-LRB- -LRB-) (NN f-LRB-x-RRB-) (-RRB- -RRB-))")
    assert tb.from_nltk(nltk.Tree.fromstring(str(tb.to_nltk(tree)))) == tree
