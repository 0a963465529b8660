"""Grammars: their text, checks, normal form, induction and sampling."""

import json
import math
import pickle
from collections import Counter

import pytest
from pytest import approx

import treebridge as tb

read = tb.Grammar.from_string

KETTLE = """
S -> NP , NP VP [1.0]
NP -> PRP$ NN [0.7] | NN [0.3]
VP -> VBZ [1.0]
PRP$ -> 'our' [1.0]
NN -> 'friend' [0.4] | 'kettle' [0.6]
, -> ',' [1.0]
VBZ -> 'sings' [1.0]
"""
TREES = """
(S (NP-SBJ (D the) (J old) (J red) (N gate)) (VP (V fell) (NP (-NONE- *))))
(S (NP (N bees)) (VP (V saw) (NP (D the) (N gate))))
"""


def probabilities(grammar):
    return {str(rule): rule.probability for rule in grammar.rules}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="grammar.pcfg"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def test_rules_as_typed_from_slides():
    assert probabilities(read("S → NP VP 1.0\nVP → V NP, 0.6 | VP PP, 0.4\nNP → I 1")) == {
        "S -> NP VP": 1,
        "VP -> 'V' NP": 0.6,
        "VP -> VP 'PP'": 0.4,
        "NP -> 'I'": 1,
    }
    grammar = read("S → Pronoun Proper-Name\nPronoun → I | we | you\nProper-Name → Lisbon | KLM")
    assert str(tb.Parser(grammar).parse("I KLM")) == "(S (Pronoun I) (Proper-Name KLM))"
    (note,) = grammar.notes
    assert '"I", "we", "you", "Lisbon", "KLM"' in note


def test_a_sum_below_1_is_named_and_can_be_normalised(cli, saved):
    text = "S -> 'red' [0.5] | 'blue' [0.3] | 'green' [0.1]"
    grammar = read(text)
    assert "S sums to 0.9" in grammar.notes[0]
    found = grammar.check()
    assert (found.proper, found.sums, found.mass) == (False, {"S": 0.9}, approx(0.9))
    assert probabilities(grammar.normalize())["S -> 'red'"] == approx(0.555556, abs=1e-6)
    assert "S sums to 0.9" in cli("grammar", "check", saved(text), status=1).stdout
    assert read(cli("grammar", "check", saved(text), "--normalize").stdout) == grammar.normalize()


def test_rounded_probabilities_are_proper():
    grammar = read("S -> " + " | ".join(f"'{vowel}' [0.167]" for vowel in "aeiouy"))
    assert not grammar.notes and grammar.check().ok


def test_scientific_notation_survives_writing(tmp_path):
    grammar = read("S -> 'common' [0.99997] | 'rare' [2.5e-05] | 'rarer' [5E-6]")
    grammar.save(tmp_path / "saved.pcfg.gz")
    again = tb.Grammar.load(tmp_path / "saved.pcfg.gz")
    assert [rule.probability for rule in again.rules] == [0.99997, 2.5e-05, 5e-6]
    assert again == grammar == pickle.loads(pickle.dumps(grammar))
    assert tb.Parser(again).parse("rare").meta.logprob == approx(-10.596635, abs=1e-6)


def test_proper_but_not_consistent(cli, saved):
    path = saved("S -> S S [0.6] | 'a' [0.4]")
    found = json.loads(cli("grammar", "check", path, "--json", status=1).stdout)
    assert (found["proper"], found["consistent"], found["mass"]) == (True, False, approx(2 / 3))


def test_useless_symbols_and_cycles():
    found = read("S -> A | B | Lost\nA -> E S E | 'a'\nB -> B 'b'\nE ->\nIsland -> 'c'").check()
    assert (found.undefined, found.unreachable, found.unproductive) == (["Lost"], ["Island"], ["B"])
    assert (found.nullable, found.cycles, found.ok) == (["E"], [["S", "A"]], False)
    assert found.proper is found.consistent is found.mass is None


def test_an_error_names_file_and_line(cli, saved):
    result = cli("grammar", "check", saved("S -> A\n\nA 'a'"), status=2)
    assert "grammar.pcfg:3: \"A 'a'\" is not a rule" in result.stderr


def test_normal_form_keeps_probabilities_and_odd_names():
    grammar, words = read(KETTLE), ["friend", ",", "our", "kettle", "sings"]
    normal = grammar.to_cnf()
    assert normal.check().cnf and not grammar.check().cnf and normal.start == "S"
    assert {rule: p for rule, p in probabilities(normal).items() if rule.startswith("NP")} == {
        "NP -> PRP$ NN": 0.7,
        "NP -> 'friend'": 0.12,
        "NP -> 'kettle'": 0.18,
    }
    for each in (grammar, normal, read(str(grammar)), read(str(normal))):
        (tree,) = tb.Parser(each).chart(words).parses()
        assert math.exp(tree.meta.logprob) == approx(0.0504)
    restored = pickle.loads(pickle.dumps(normal)).restore(tree)
    assert restored == tb.Parser(grammar).parse(words)
    assert (
        str(restored) == "(S (NP (NN friend)) (, ,) (NP (PRP$ our) (NN kettle)) (VP (VBZ sings)))"
    )
    assert math.exp(restored.meta.logprob) == approx(0.0504)
    with pytest.raises(tb.TreebridgeError, match="not a rule of this normal form"):
        normal.restore(restored)


def test_normal_form_renames_the_start_only_for_the_empty_sentence():
    assert read("S -> 'a' S 'b' | 'c'").to_cnf().start == "S"
    normal = read("S -> 'a' S 'b' |").to_cnf()
    assert normal.start == "S0"
    assert str(normal.restore(tb.Parser(normal).parse("a b"))) == "(S a (S (-NONE- *)) b)"


def test_normal_form_of_nothing_and_of_too_much():
    assert read("S -> S 'a'").to_cnf().rules == ()
    with pytest.raises(tb.GrammarError, match="`normalize`"):
        read("S -> S [1.0] | 'a' [0.5]").to_cnf()


def test_cnf_command_shows_each_stage(cli, saved):
    path, normal = saved(KETTLE), read(KETTLE).to_cnf()
    assert read(cli("grammar", "cnf", path).stdout) == normal
    shown = cli("grammar", "cnf", path, "--steps").stdout
    assert "Remove empty rules: nothing to do" in shown and shown.endswith(str(normal))
    found = json.loads(cli("grammar", "cnf", path, "--steps", "--json").stdout)
    assert [read(step["grammar"]) for step in found["steps"]] == [g for _, g in normal.steps]


def test_induction_counts_plain_rules(cli, saved):
    result = cli("grammar", "induce", saved(TREES + "(S (NP", "trees.ptb"), status=1)
    assert "trees.ptb:4" in result.stderr and "from 1 of the trees" in result.stderr
    found = probabilities(read(result.stdout))
    assert (found["S -> NP VP"], found["VP -> V"], found["NP -> D J J N"]) == (1, 0.5, 1 / 3)
    assert found["N -> 'gate'"] == 2 / 3


def test_induction_keeps_what_it_is_asked_to():
    trees = [tb.Tree.from_string(line) for line in [*TREES.strip().splitlines(), "(NP (N bees))"]]
    found = probabilities(tb.Grammar.induce(trees, strip=False))
    assert (found["ROOT -> S"], found["S -> NP-SBJ VP"], found["NP ->"]) == (2 / 3, 0.5, 0.25)
    with pytest.raises(tb.TreebridgeError, match="no trees"):
        tb.Grammar.induce([])


def test_induction_with_annotations(cli, saved):
    path = saved(TREES, "trees.ptb")
    grammar = read(cli("grammar", "induce", path, "--vertical", 2, "--horizontal", 1).stdout)
    assert grammar == tb.Grammar.induce(tb.read(path), vertical=2, horizontal=1)
    assert probabilities(grammar)["NP^VP -> D N"] == 1
    assert max(len(rule.children) for rule in grammar.rules) == 2 and grammar.check().ok


def test_samples_follow_the_probabilities_and_the_seed(cli, saved):
    text = "S -> 'a' S [0.25] | 'b' [0.75]"
    lengths = Counter(len(tree.words) for tree in read(text).sample(4000))
    assert (lengths[1] / 4000, lengths[2] / 4000) == approx((0.75, 0.1875), abs=0.02)
    first, second = ([" ".join(t.words) for t in read(text).sample(30, seed=s)] for s in (1, 2))
    lines = cli("grammar", "sample", saved(text), "-n", 30, "--seed", 1).stdout.splitlines()
    assert lines == first != second


def test_sampling_is_bounded():
    trees = read("S -> S S [0.9] | 'a' [0.1]").sample(200, max_words=5)
    assert 1 < max(len(tree.words) for tree in trees) <= 5
    with pytest.raises(tb.GrammarError, match="no sentence"):
        read("S -> S 'a'").sample(1)
    with pytest.raises(tb.LimitError, match="`max_words`"):
        list(read("S -> S S [1.0] | 'a' [1e-30]").sample(1))


def test_the_bundled_pcfg_is_a_sound_grammar():
    grammar = tb.Parser.load("english-pcfg").grammar
    assert grammar.check().ok and read(str(grammar)) == grammar
