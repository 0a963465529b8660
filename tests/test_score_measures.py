"""The measures that `score` takes on request. Each figure was worked out by hand."""

import io
import json

import pytest

import treebridge as tb

T = tb.Tree.from_string
FLAT = T("(S (NP (NN rice) (NN farm) (NNS owls)) (VP (VBP hoot)))")
NESTED = T("(S (NP (NML-TTL (NN rice) (NN farm)) (NNS owls)) (VP (VBP hoot)))")
PASSIVE = (
    "(S (NP-SBJ-1 (NN Rice)) (VP (VBD was) (VP (VBN sold) (NP (-NONE- {})) (NP-TMP (NN today)))))"
)


def arcs(*rows):
    """From rows of a word, its tag, its head, its relation and perhaps its enhanced arcs."""
    cells = ([*row.split(), "_"] for row in rows)
    lines = (
        f"{n}\t{c[0]}\t_\t_\t{c[1]}\t_\t{c[2]}\t{c[3]}\t{c[4]}\t_\n" for n, c in enumerate(cells, 1)
    )
    [tree] = tb.read(io.StringIO("".join(lines) + "\n"), "conllu")
    return tree


def test_an_ignored_label_is_no_bracket_on_either_side(tmp_path):
    (prm := tmp_path / "prm").write_text("LABELED 1")
    for gold, test in (FLAT, NESTED), (NESTED, FLAT):
        for rules in {}, {"prm": prm}:
            assert tb.score(gold, test, **rules)["f1"] == 85.71
            figures = tb.score(gold, test, ignore_labels=["NML"], **rules)
            assert (figures["f1"], figures["exact"], figures["gold"]) == (100, 100, 3)
    assert tb.score(FLAT, NESTED, ignore_labels="NML")["f1"] == 100
    retagged = T(str(FLAT).replace("(NN rice)", "(JJ rice)"))
    assert tb.score(FLAT, retagged, ignore_labels=["NN", "JJ"])["tagging"] == 75


@pytest.mark.parametrize(
    ("test", "wanted"),
    [
        (PASSIVE.format("*-1"), [100, 100, 100]),
        (PASSIVE.format("*PRO*-1").replace("-1", "-7"), [100, 100, 100]),
        (PASSIVE.format("*"), [100, 0, 100]),
        (PASSIVE.format("*T*-1"), [0, 0, 100]),
        (PASSIVE.format("*-1").replace("-TMP", "-LOC"), [100, 100, 50]),
        # A function tag counts only on a bracket that both sides have.
        (PASSIVE.format("*-1").replace("NP-TMP", "ADVP-LOC"), [100, 100, 100]),
        ("(S (NP-SBJ (NN Rice)) (VP (VBD sold)))", [0, 0, 0]),
    ],
)
def test_traces_and_function_tags(test, wanted):
    figures = tb.score(T(PASSIVE.format("*-1")), T(test), measures=["traces"])
    assert [figures[name] for name in ("empty", "linked", "function_tags")] == wanted


@pytest.mark.parametrize(
    "faulty",
    [
        "(S (NP (NNS owls)) (VBP hoot))",
        "(S (NNS owls) (VP (VBP hoot)))",
        "(S (NP (NNS owls)) (ADVP (VBP hoot)))",
        "(VP (VB sit) (IN on) (NP (PRP it)))",
    ],
)
def test_malformed_trees(faulty):
    trees = [FLAT, NESTED, T(PASSIVE.format("*-1")), T(faulty)]
    assert tb.score(trees, trees, measures=["malformed"])["malformed"] == 25


def test_constructions():
    gold = arcs("Who WP 3 obl", "you PRP 3 nsubj", "asked VBD 0 root", "me PRP 3 obj", "go VB 3 xcomp", "with IN 1 case")  # fmt: skip
    assert tb.score(gold, gold.relabel(4, "iobj"), measures=["constructions"])["constructions"] == {
        "crossing": {"recall": 100, "arcs": 1},
        "object and xcomp": {"recall": 50, "arcs": 2},
        "stranded preposition": {"recall": 100, "arcs": 1},
    }


def test_added_arcs_and_las_without_dep():
    rest = "read VBD 0 root 0:root", "wrote VBD 2 conj 2:conj"
    gold = arcs("She PRP 2 nsubj 2:nsubj|3:nsubj:xsubj", *rest, "it PRP 3 dep 2:obj|3:dep")
    test = arcs("She PRP 2 obj 2:obj|3:nsubj", *rest, "it PRP 3 obj 3:obj")
    figures = tb.score(gold, test, measures=["added-arcs", "no-dep"])
    assert (figures["added"], figures["las"], figures["las_no_dep"]) == (66.67, 50, 66.67)


def test_words_and_sentences(run, tmp_path):
    (gold := tmp_path / "gold").write_text("I ca n't .\nGo .\nNow .\n")
    (test := tmp_path / "test").write_text("I can't .\nGo . Now .\n")
    command = "score", gold, test, "--from=tokenized", "--measure=tokens"
    figures = json.loads(run(*command, "--json").stdout)
    assert (figures["word_f1"], figures["sentence_f1"]) == (80, 40)
    assert "sentence F1" in run(*command).stdout
    with pytest.raises(tb.FormatError, match="spells 'ricefarmowlshum' where gold spells"):
        tb.score(FLAT, T(str(FLAT).replace("hoot", "hum")), measures=["tokens"])


@pytest.mark.parametrize(
    ("sentence", "rules", "message"),
    [
        (FLAT, {"measures": ["speed"]}, "no measure 'speed'; use traces"),
        (FLAT, {"measures": ["no-dep"]}, "is for dependencies"),
        (FLAT, {"measures": ["tokens", "traces"]}, "alone"),
        (FLAT, {"ignore_labels": [3]}, "string"),
        (arcs("Go VB 0 root"), {"measures": ["traces"]}, "is for trees"),
        (arcs("Go VB 0 root"), {"ignore_labels": ["NP"]}, "these are dependencies"),
    ],
)
def test_a_measure_that_cannot_be_taken_is_refused(sentence, rules, message):
    with pytest.raises(tb.TreebridgeError, match=message):
        tb.score(sentence, sentence, **rules)
