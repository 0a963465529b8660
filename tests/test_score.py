import json
import random

import pytest

import treebridge as tb

T = tb.Tree.from_string
CREW = "(S (NP (DT The) (NN crew)) (VP (VBD ate) {}) (. .))"
RICE = "(NP (NN rice)) (PP (IN with) (NP (NNS spoons)))"
GOLD, TEST = CREW.format(RICE), CREW.format(f"(NP {RICE})")
BEES, OWLS, COWS = (
    f"(S (NP (NNS {noun})) (VP (VBP {verb})))"
    for noun, verb in [("Bees", "hum"), ("Owls", "hoot"), ("Cows", "moo")]
)
COLLINS = "# As evalb's COLLINS.prm\nDEBUG 0\nMAX_ERROR 10\nCUTOFF_LEN 40\nLABELED 1\n"
COLLINS += "".join(f"DELETE_LABEL {x}\n" for x in ("TOP", "-NONE-", ",", ":", "``", "''", "."))
COLLINS += "DELETE_LABEL_FOR_LENGTH -NONE-\nEQ_LABEL ADVP PRT\n"


@pytest.fixture
def file(tmp_path):
    def write(name, *lines):
        (tmp_path / name).write_text("".join(line + "\n" for line in lines), "utf-8")
        return tmp_path / name

    return write


def some(figures, names):
    return [figures[name] for name in names.split()]


def conllu(id, words, heads, relations):
    return f"# sent_id = {id}\n{tb.DependencyTree(words.split(), heads, relations.split())}".strip()


@pytest.mark.parametrize("gold", ["(ROOT {})", "(TOP {})", "( {})", "{}"])
@pytest.mark.parametrize("test", ["(ROOT {})", "( {})", "{}"])
def test_a_wrapper_is_no_bracket(gold, test):
    figures = tb.score(T(gold.format(GOLD)), T(test.format(TEST)))
    assert some(figures, "precision recall f1 exact average_crossing") == [85.71, 100, 92.31, 0, 0]
    assert some(figures["labels"]["NP"], "gold test matched") == [3, 4, 3]


def test_evalb_counts_root(cli, file):
    files = file("g", f"(ROOT {GOLD})"), file("t", f"(ROOT {TEST})")
    figures = json.loads(cli("score", *files, "--prm", file("p", COLLINS), "--json").stdout)
    assert some(figures, "precision recall f1") == [87.5, 100, 93.33]
    assert "92.31" in cli("score", *files).stdout


def test_traces_function_tags_punctuation_and_particles():
    gold = "( (S (NP-SBJ-1 (PRP It)) (VP (VBD blew) (NP (-NONE- *-1)) (PRT (RP up))) (. .)))"
    test = "(S (NP (PRP It)) (VP (VBD blew) (ADVP (RB up) (NN .))))"
    assert some(tb.score(T(gold), T(test)), "f1 exact tagging") == [100, 100, 50]


def test_crossing_and_repeated_brackets():
    gold, test = "(S (A (X a) (X b)) (B (X c) (X d)))", "(S (S (X a) (A (A (X b) (X c))) (X d)))"
    figures = tb.score(T(gold), T(test))
    assert some(figures, "gold test matched average_crossing no_crossing") == [3, 4, 1, 2, 0]


def test_crossing_is_as_its_definition_says():
    choose = random.Random(0)

    def tree():
        nodes = [tb.Tree("X", ["a"]) for _ in range(9)]
        while len(nodes) > 1:
            start = choose.randrange(len(nodes))
            nodes[start : start + 2] = [tb.Tree("P", nodes[start : start + 2])]
        return nodes[0]

    for gold, test in ((tree(), tree()) for _ in range(100)):
        wanted, given = ([node.span for node in side.subtrees()] for side in (gold, test))
        count = sum(any(a < c < b < d or c < a < d < b for a, b in wanted) for c, d in given)
        assert tb.score(gold, test)["average_crossing"] == count


def test_a_discontinuous_phrase_is_its_words_and_not_its_span():
    gold = T("(S (A (X a) (X b)) (X c) (X d))")
    phrase, *_, c, d = (node for node in gold.subtrees() if node.label != "S")
    gapped, other = d.reattach(phrase), c.reattach(phrase)
    whole = other.children[1].reattach(other.children[0])
    assert [tb.score(gapped, test)["f1"] for test in (gapped, whole)] == [100, 50]


def test_a_very_deep_tree():
    tree = T("(X (W a) " * 49999 + "(X (W a))" + ")" * 49999)
    assert some(tb.score(tree, tree), "matched gold f1") == [50000, 50000, 100]


@pytest.mark.parametrize(
    ("middle", "message", "test_brackets"),
    [
        (["(())"], "t:2: ", 6),
        (["(NOPARSE (X Owls) (X hoot))"], "t:2: this sentence has no parse", 7),
        (["(S (NP (NNS Owls)) (VP (VBP ho) (VBP ot)))"], "3 words and gold has 2", 9),
        ([], "g:2: the test side lacks this sentence", 6),
    ],
)
def test_a_lost_sentence_is_named_and_counts_as_wrong(cli, file, middle, message, test_brackets):
    files = file("g", BEES, OWLS, COWS), file("t", BEES, *middle, COWS)
    result = cli("score", *files, "--json", status=1)
    figures = json.loads(result.stdout)
    assert some(figures, "sentences recall test") == [3, 66.67, test_brackets]
    assert message in result.stderr and len(figures["faults"]) == 1


def test_extra_and_respelt_sentences_are_named(file):
    figures = tb.score(file("g", BEES, COWS), file("t", BEES, OWLS, COWS))
    assert figures["f1"] == 100 and "t:2: gold has no such sentence" in figures["faults"][0]
    assert "'Owls' where gold has 'Bees'" in tb.score(T(BEES), T(OWLS))["faults"][0]


@pytest.mark.parametrize("ids", ["123", "abc"])
def test_a_gap_in_the_ids_says_which_of_two_equal_sentences_is_lost(file, ids):
    heads = [0, 1], [2, 0], [0, 1]
    relations = "root dep", "dep root", "root dep"
    blocks = [conllu(*row) + "\n" for row in zip(ids, ["a b"] * 3, heads, relations, strict=True)]
    figures = tb.score(file("g", *blocks), file("t", *blocks[1:]))
    assert figures["las"] == 66.67 and "g:1: the test side lacks" in figures["faults"][0]


def test_attachment_scores():
    words = ["It", "was", "eaten", "."]
    gold = tb.DependencyTree(words, [3, 3, 0, 3], ["nsubj:pass", "aux:pass", "root", "punct"])
    test = tb.DependencyTree(words, [3, 3, 0, 2], ["nsubj", "cop", "root", "punct"])
    figures = tb.score(gold, test)
    assert some(figures, "uas las las_subtypes las_no_punct") == [75, 50, 25, 66.67]
    assert some(figures["relations"]["aux"], "gold test f1") == [1, 0, 0]


def test_max_length_says_what_it_left_out(cli, file):
    files = file("g", BEES, GOLD), file("t", BEES, TEST)
    result = cli("score", *files, "--max-length", 6, "--json")
    assert some(json.loads(result.stdout), "sentences f1 too_long") == [1, 100, 1]
    assert "left out 1 sentence" in result.stderr
    assert tb.score(*files, max_length=7)["sentences"] == 2


def test_evalb_leaves_out_what_does_not_fit_and_we_say_so(file):
    gold = file("g", BEES, OWLS, GOLD, GOLD)
    test = file("t", BEES, "(())", TEST.replace("(. .)", "(NN .)"), TEST)
    figures = tb.score(gold, test, prm=file("p", COLLINS.replace("LEN 40", "LEN 2")))
    assert some(figures, "sentences errors skipped precision exact") == [4, 1, 1, 90, 50]
    assert some(figures["cutoff"], "length sentences skipped f1") == [2, 2, 1, 100]
    assert len(figures["faults"]) == 2


@pytest.mark.parametrize(
    ("extra", "gold", "test"),
    [
        ("LABELED 0", BEES, BEES.replace("NP", "QP")),
        ("EQ_LABEL QP NP", BEES, BEES.replace("NP", "QP")),
        ("EQ_WORD Wasps Bees", BEES, BEES.replace("Bees", "Wasps")),
        ("DELETE_LABEL NP", BEES, BEES.replace("(NP (NNS Bees))", "(NNS Bees)")),
        (
            "QUOTE_LABEL POS\nQUOTE_LABEL ''",
            "(NP (NP (NNS bees) (POS ')) (NN wax))",
            "(NP (NP (NNS bees) ('' ')) (NN wax))",
        ),
    ],
)
def test_each_parameter_has_its_effect(file, extra, gold, test):
    assert tb.score(T(gold), T(test), prm=file("p", COLLINS))["f1"] < 100
    assert tb.score(T(gold), T(test), prm=file("p", COLLINS, extra))["f1"] == 100


def test_what_cannot_be_scored(cli, file):
    trees, arcs = file("g", BEES), file("a", conllu(1, "Bees hum", [2, 0], "nsubj root"))
    assert "treebridge convert" in cli("score", trees, arcs, status=2).stderr
    assert "cannot read" in cli("score", trees, trees.with_name("none"), status=2).stderr
    with pytest.raises(tb.FormatError, match=r"p:2: there is no parameter .LABELLED"):
        tb.score(trees, trees, prm=file("p", "", "LABELLED 1"))
    with pytest.raises(tb.TreebridgeError, match="for trees"):
        tb.score(arcs, arcs, prm=file("p", COLLINS))
    with pytest.raises(tb.FormatError, match="no trees"):
        tb.score([], trees)


def test_real_parses_get_the_figures_of_an_independent_scorer(corpus):
    """These figures are from a plain Python scorer, whose bracket counts equal evalb's."""
    files = corpus("mctb/dev.ptb"), corpus("mctb/dev.bert.ptb")
    assert some(tb.score(*files, max_length=30), "sentences precision recall f1 exact tagging") == [
        1027,
        88.37,
        85.43,
        86.88,
        25.71,
        100.0,
    ]
    assert tb.score(*files, ignore_labels=["NML", "NX"])["f1"] == 86.34
    files = corpus("gum/dev.conllu"), corpus("gum/dev.stanford.conllu")
    figures = tb.score(*files, measures=["no-dep", "constructions"])
    assert some(figures, "words uas las las_subtypes las_no_punct las_no_dep upos lemmas") == [
        28119,
        63.49,
        44.79,
        44.73,
        44.48,
        44.8,
        98.3,
        0.01,
    ]
    assert figures["constructions"]["crossing"] == {"recall": 5.0, "arcs": 60}


def test_with_evalbs_parameters_sentences_are_paired_by_line(tmp_path):
    tree = "(S (NP (N owls)) (VP (V hoot)))"
    lines = [tree, "(N owls) (VP (V hoot))", "", tree.replace("hoot", "hum"), tree, ""]
    (gold := tmp_path / "gold").write_text(f"{tree}\n" * len(lines))
    (test := tmp_path / "test").write_text("\n".join([*lines, ""]))
    (prm := tmp_path / "prm").write_text("LABELED 1")
    figures = tb.score(gold, test, prm=prm)
    keys = "sentences", "errors", "skipped", "gold", "test", "matched"
    assert [figures[key] for key in keys] == [6, 1, 2, 9, 7, 7]


def test_equal_words_are_spelt_as_in_a_treebank(tmp_path):
    (prm := tmp_path / "prm").write_text("EQ_WORD -LRB- -LCB-")
    gold, test = (tb.Tree.from_string(f"(S (X {word}) (X a))") for word in ("-LRB-", "-LCB-"))
    assert tb.score(gold, test, prm=prm)["f1"] == 100
