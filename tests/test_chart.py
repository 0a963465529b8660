"""What a grammar says of a sentence."""

import html
import itertools
import json
import math
import re
import shutil
import subprocess

import pytest
from pytest import approx

import treebridge as tb

PILOTS = """
S -> NP VP [1.0]
VP -> V NP [0.6] | V NP PP [0.1] | VP PP [0.3]
NP -> NP PP [0.25] | D N [0.45] | N [0.3]
PP -> P NP [1.0]
D -> 'the' [1.0]
N -> 'pilots' [0.4] | 'boat' [0.3] | 'radar' [0.2] | 'spot' [0.1]
V -> 'spot' [1.0]
P -> 'with' [1.0]
"""
SENTENCE = "pilots spot the boat with radar"
BOAT, RADAR = "(NP (D the) (N boat))", "(PP (P with) (NP (N radar)))"
PARSES = {
    f"(S (NP (N pilots)) (VP (VP (V spot) {BOAT}) {RADAR}))": 0.00017496,
    f"(S (NP (N pilots)) (VP (V spot) (NP {BOAT} {RADAR})))": 0.0001458,
    f"(S (NP (N pilots)) (VP (V spot) {BOAT} {RADAR}))": 0.0000972,
}
CYCLES = """
S -> A [1.0]
A -> A [0.2] | B [0.3] | 'hum' [0.5]
B -> A [0.4] | 'buzz' [0.6]
"""
OWLS = """
S -> NP VP [1.0]
VP -> V NP [1.0]
NP -> 'owls' [0.6] | 'mice' [0.4]
V -> 'hunt' [1.0]
"""


def parser(text, **options):
    return tb.Parser(tb.Grammar.from_string(text), **options)


def scored(trees):
    return [(str(tree), approx(math.exp(tree.meta.logprob))) for tree in trees]


@pytest.fixture
def run(cli, tmp_path):
    """Runs a command whose last word takes the grammar."""

    def run(command, grammar, *arguments, **keywords):
        (tmp_path / "g.pcfg").write_text(grammar, encoding="utf-8")
        return cli(*command.split(), tmp_path / "g.pcfg", *arguments, **keywords)

    return run


def test_three_parses_and_their_sum():
    pilots = parser(PILOTS)
    chart = pilots.chart(SENTENCE)
    assert scored(chart.parses()) == scored(pilots.kbest(SENTENCE, 5)) == list(PARSES.items())
    assert chart.recognized and math.exp(chart.logprob) == approx(0.00041796)
    for tree, probability in PARSES.items():
        rules = pilots.derivation(tb.Tree.from_string(tree))
        assert rules[:2] == [("S -> NP VP", 0), ("NP -> N", approx(math.log(0.3)))]
        assert math.exp(sum(logprob for _, logprob in rules)) == approx(probability)


@pytest.mark.parametrize(
    ("values", "expected"),
    [("best", 0.002025), ("inside", 0.002025), ("outside", 0.072), ("posterior", 0.348837)],
)
def test_values_of_a_span(run, values, expected):
    value = parser(PILOTS).chart(SENTENCE).value("NP", 2, 6, values)
    assert math.exp(value) == approx(expected, rel=1e-6)
    result = run("grammar chart", PILOTS, "--text", SENTENCE, "--values", values, "--json")
    entries = json.loads(result.stdout)
    assert {"start": 2, "end": 6, "symbol": "NP", "logprob": value} in entries
    assert {entry["symbol"] for entry in entries} == {"S", "VP", "NP", "PP", "D", "N", "V", "P"}


def test_counts_grow_with_each_phrase():
    charts = (parser(PILOTS).chart("pilots spot the boat" + " with radar" * n) for n in range(5))
    assert [chart.count for chart in charts] == [1, 3, 8, 23, 70]


def test_a_count_beyond_64_bits_and_its_lazy_parses(run):
    assert (
        run("grammar count", "S -> S S | 'a'", "--text", "a " * 40).stdout
        == "680425371729975800390\n"
    )
    trees = itertools.islice(parser("S -> S S | 'a'").chart(["a"] * 40).parses(), 1000)
    assert len(set(trees)) == 1000


def test_no_underflow(run):
    text = "S -> S 'a' [0.01] | 'a' [0.99]"
    assert parser(text).parse(["a"] * 300).meta.logprob == approx(-1376.955936, abs=1e-6)
    shown = run("grammar probability", text, "--text", "a " * 300).stdout
    assert shown == "9.9e-599  in all; log probability -1376.955936\n"


def test_unary_cycles(run):
    cycles = parser(CYCLES)
    assert scored(cycles.kbest("buzz", 3)) == [
        ("(S (A (B buzz)))", 0.18),
        ("(S (A (A (B buzz))))", 0.036),
        ("(S (A (B (A (B buzz)))))", 0.0216),
    ]
    assert scored([cycles.parse("hum")]) == [("(S (A hum))", 0.5)]
    totals = [math.exp(cycles.chart(word).logprob) for word in ("buzz", "hum")]
    assert totals == approx([9 / 34, 25 / 34]) and cycles.chart("hum").count == math.inf
    assert run("grammar count", CYCLES, "--text", "buzz").stdout == "inf\n"
    result = run("parse --grammar", CYCLES, "--text", "buzz", "--all", status=1)
    assert "infinitely many" in result.stderr and result.stdout == "(NOPARSE (X buzz))\n\n"


def test_a_cycle_without_probabilities():
    chart = parser("S -> S | 'a'").chart("a")
    assert [str(tree) for tree in itertools.islice(chart.parses(), 2)] == ["(S a)", "(S (S a))"]
    with pytest.raises(tb.GrammarError, match="infinite"):
        chart.entries("inside")


def test_empty_rules_and_the_empty_sentence():
    tails = parser("S -> 'a' Tail [0.5] | Tail [0.5]\nTail -> 'b' [0.25] | [0.75]")
    assert scored(tails.kbest("a", 2)) == [("(S a (Tail (-NONE- *)))", 0.375)]
    assert scored(tails.kbest([], 2)) == [("(S (Tail (-NONE- *)))", 0.375)]
    assert tails.derivation(tails.parse("a"))[1] == ("Tail ->", approx(math.log(0.75)))


def test_the_first_of_equal_trees_is_the_one_that_parse_gives():
    ties = parser("S -> A | S S | B\nA -> B | 'a'\nB -> 'a'")
    trees = ties.kbest("a a a", 100)
    assert trees[0] == ties.parse("a a a") and len(set(trees)) == len(trees) == 2 * 3**3


def test_all_keeps_sentences_apart_and_in_order(run):
    result = run(
        "parse --grammar",
        PILOTS,
        "--tokenized",
        "--all",
        "--scores",
        input=f"{SENTENCE}\nboat\n{SENTENCE}\n",
        status=1,
    )
    three = "".join(f"{math.log(p):.6f}\t{tree}\n" for tree, p in PARSES.items())
    assert result.stdout == f"{three}\n-inf\t(NOPARSE (X boat))\n\n{three}\n"


def test_unknown_word_versus_no_parse():
    batch = ["owls hunt voles", "hunt owls mice", [], "owls hunt mice"]
    trees = list(parser(OWLS).parse_many(batch, on_error="keep"))
    assert [tree.meta.status for tree in trees] == ["noparse"] * 3 + ["ok"]
    assert '"voles" (word 3)' in trees[0].meta.reason
    assert trees[1].meta.reason == (
        "no parse: every word is known, but no S covers them. The largest constituents are "
        '[VP hunt owls], [NP mice]. They fail to join at "hunt" (word 1), where the grammar '
        "expects NP"
    )
    assert "empty" in trees[2].meta.reason
    assert scored(trees[3:]) == [("(S (NP owls) (VP (V hunt) (NP mice)))", 0.24)]


@pytest.mark.parametrize(
    ("grammar", "sentence", "said"),
    [
        (PILOTS, "Spot the boat.", '`ignore_case` would match "spot".*the full stop'),
        (PILOTS, ["pilots", "spot", "radar."], "full stop, or put a space before it"),
        (PILOTS, "pilost spot radar", 'did you mean "pilots"'),
        (PILOTS, "pilots spot the", "ends where the grammar expects N$"),
        (PILOTS, [("pilots", "N"), ("spot", "VB")], 'the tag "VB" of "spot"'),
        (OWLS, "owls hunt mice mice", r'"mice" \(word 4\), where the grammar expects nothing'),
        ("S -> \"don't\" 'go'", "don't go", "`tokenized`"),
        ("S -> 'a' E 'b'\nE ->", "a a", 'expects "b"$'),
    ],
)
def test_why_no_parse(grammar, sentence, said):
    with pytest.raises(tb.NoParseError, match=said):
        parser(grammar).parse(sentence)


def test_ignore_case_works_both_ways():
    either = parser(
        "S -> Name V [1]\nName -> 'Bill' [1]\nV -> 'bill' [0.5] | 'BILL' [0.5]", ignore_case=True
    )
    (tree,) = either.kbest("bill Bill", 5)
    assert scored([tree]) == [("(S (Name bill) (V Bill))", 0.5)]
    assert sum(logprob for _, logprob in either.derivation(tree)) == approx(math.log(0.5))


def test_given_tags_are_believed(run):
    assert not parser(PILOTS).chart([("pilots", "N"), ("spot", "N"), ("radar", "N")]).recognized
    tree = parser(PILOTS).parse([("pilots", "N"), ("spot", "_"), ("whales", "N")])
    assert scored([tree]) == [("(S (NP (N pilots)) (VP (V spot) (NP (N whales))))", 0.0216)]
    assert run("grammar count", PILOTS, "--tagged", "--text", "cats/N see/V dogs/N").stdout == "1\n"


@pytest.mark.parametrize("grammar", ["NP -> DT NN", "NP -> 'DT' 'NN'", "NP -> DT NN | 'it'"])
def test_a_grammar_of_tags_needs_no_lexicon(run, grammar):
    result = run("parse --grammar", grammar, "--from", "tagged", "--all", input="a/DT cat/NN")
    assert result.stdout == "(NP (DT a) (NN cat))\n\n"


def test_the_table_is_triangular_and_fits_a_width():
    chart = parser("S -> A B\nA -> '猫'\nB -> 'b'").chart(["猫", "b"])
    assert str(chart).splitlines() == [
        "  猫      b",
        "┌───────┬───────┐",
        "│ [0,1] │ [0,2] │",
        "│ A     │ S     │",
        "└───────┼───────┤",
        "        │ [1,2] │",
        "        │ B     │",
        "        └───────┘",
    ]
    narrow = parser(PILOTS).chart(SENTENCE).pretty(width=40, top=1)
    assert max(map(len, narrow.splitlines())) <= 40 and "+2 more" in narrow
    assert len(re.findall(r"\[\d,\d\]", narrow)) == 21


@pytest.mark.heavy
def test_choosing_an_entry_in_a_browser(need, tmp_path):
    browser = need(shutil.which("chromium"), "chromium")
    word = "</script><b>DATA"
    page = (
        parser(PILOTS.replace("radar", word))
        .chart(SENTENCE.replace("radar", word).split())
        .to_html()
    )
    choose = """<script>
        const all = query => [...document.querySelectorAll(query)];
        all("#chart button").find(button => button.textContent == "VP0.001458").click();
        all("#ways button")[2].click();
        const texts = query => all(query).map(element => element.textContent);
        const shown = ["#ways button", ".child", "#tree .word"].map(texts);
        document.body.textContent = JSON.stringify(shown);
    </script>"""
    (tmp_path / "chart.html").write_text(page + choose, encoding="utf-8")
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    command = [browser, *flags, f"--user-data-dir={tmp_path}", tmp_path / "chart.html"]
    shown = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    ways, children, words = json.loads(
        html.unescape(re.search("<body>(.*)</body>", shown, re.S)[1])
    )
    assert ways == [
        "VP → VP [1, 4]  PP [4, 6]0.001458",
        "VP → V [1, 2]  NP [2, 6]0.001215",
        "VP → V [1, 2]  NP [2, 4]  PP [4, 6]0.00081",
    ]
    assert children == ["V1", "NP0.135", "PP0.06"]
    assert words == ["spot", "the", "boat", "with", word]


def test_searches_are_safe_on_left_recursion_and_stop_at_the_limit(run):
    chart = parser("S -> S 'a' | 'a'").chart("a a")
    assert [line[:3] for line in chart.trace().lines] == [
        ("match", "S -> 'a'", ""),
        ("backtrack", "words are left over", ""),
        ("expand", "S -> S 'a'", "S 'a'"),
        ("match", "S -> 'a'", "'a'"),
        ("match", "'a'", ""),
    ]
    actions = [line.action for line in chart.trace("bottom-up").lines]
    assert actions == ["shift", "reduce", "shift", "reduce", "backtrack", "reduce"]
    arguments = "--text", "a " * 20 + "b a", "--max-steps", 500, "--json"
    found = json.loads(run("grammar trace", "S -> S S | 'a' | 'b' 'b'", *arguments).stdout)
    assert [(found[name]["steps"], found[name]["parsed"]) for name in found] == [
        (500, None),
        (500, None),
        (21 + math.comb(21, 3) + 1, False),
    ]


def test_attachment_ambiguity(run):
    found = json.loads(run("grammar ambiguity", PILOTS, "--text", SENTENCE, "--json").stdout)
    said = 'PP "with radar" attaches to "spot the boat" in VP, or to "the boat" in NP'
    assert found["findings"] == [{"kind": "attachment", "description": said}]
    assert found["only_first"] == [{"label": "VP", "start": 1, "end": 4}]
    assert found["only_second"] == [{"label": "NP", "start": 2, "end": 6}]
    assert [(arc["first"][0], arc["second"][0]) for arc in found["arcs"]] == [(2, 4)]
    assert "only parse" in run("grammar ambiguity", PILOTS, "--text", "pilots spot radar").stdout


def test_in_ud_the_noun_depends_on_what_its_phrase_attaches_to():
    assert [tb.Tree.from_string(tree).to_dependencies().heads[5] for tree in PARSES] == [2, 4, 2]


@pytest.mark.parametrize(
    ("kinds", "first", "second"),
    [
        (
            ["coordination"],
            "(NP (JJ old) (NP (NP (NNS men)) (CC and) (NP (NNS women))))",
            "(NP (NP (JJ old) (NNS men)) (CC and) (NP (NNS women)))",
        ),
        (
            ["attachment"],
            "(S (NP (NNS those) (VP (VBG swimming) (ADVP (RB often)))) (VP (VBP sink)))",
            "(S (NP (NNS those) (VP (VBG swimming))) (VP (ADVP (RB often)) (VBP sink)))",
        ),
        (
            ["lexical", "lexical"],
            "(VP (VBD saw) (NP (PRP$ her) (NN duck)))",
            "(VP (VBD saw) (NP (PRP her)) (VP (VB duck)))",
        ),
        (["structure"], "(S (S (S a) (S a)) (S a))", "(S (S a) (S (S a) (S a)))"),
        (["structure"], *list(PARSES)[::2]),
        ([], "(S (E (-NONE- *)) a)", "(S (E (-NONE- *)) a)"),
    ],
)
def test_kinds_of_ambiguity(kinds, first, second):
    trees = [tb.Tree.from_string(text) for text in (first, second)]
    for pair in (trees, trees[::-1]):
        assert [finding.kind for finding in tb.contrast(*pair).findings] == kinds


def test_the_bundled_pcfg_serves_as_a_grammar(cli):
    english, sentence = tb.Parser.load("english-pcfg"), "Pilots spot the zorblat with radar."
    chart, trees = english.chart(sentence), english.kbest(sentence, 20)
    logprobs = [tree.meta.logprob for tree in trees]
    assert len(set(trees)) == 20 and logprobs == sorted(logprobs, reverse=True)
    assert [tree.meta.logprob for tree in itertools.islice(chart.parses(), 20)] == approx(logprobs)
    assert [sum(step for _, step in english.derivation(tree)) for tree in trees] == approx(logprobs)
    assert math.log(sum(map(math.exp, logprobs))) < chart.logprob < logprobs[0] + 5
    assert chart.value("ROOT", 0, 7, "posterior") == approx(0)
    strange = tb.Tree.from_string("(S (Odd (NN cat)))")
    assert english.derivation(strange) == [("Odd -> NN", -math.inf)]
    shown = cli("grammar", "chart", "english-pcfg", "--text", "Dogs bark.", "--top", 2).stdout
    assert "ROOT" in shown and " more" in shown


def test_the_command_line_names_its_flag_for_a_setting(cli, tmp_path):
    (path := tmp_path / "g").write_text("S -> 'go'")
    assert "--ignore-case would" in cli("parse", "--grammar", path, "--text=Go", status=1).stderr
