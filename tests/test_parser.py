import io
import itertools
import json
import math
import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import treebridge as tb

OWLS = "S -> NP VP [1.0]\nVP -> V NP [1.0]\nNP -> 'owls' [0.6] | 'mice' [0.4]\nV -> 'hunt' [1.0]"
TEXT = "Farmers grew rice. They sold it in town."
SENTENCES = [
    f"The {a} {b} in the barn." for a in ("owls", "old mice", "cats") for b in ("slept", "ate corn")
]


@pytest.fixture(scope="module", params=["english", "english-fast", "english-pcfg"])
def parser(request):
    return tb.Parser.load(request.param)


def test_the_main_job(cli):
    conllu = cli("parse", "--text", TEXT, "--to", "conllu").stdout
    first, second = tb.read(io.StringIO(conllu))
    assert (first.heads, first.relations) == ([2, 0, 2, 2], ["nsubj", "root", "obj", "punct"])
    assert second.relations == ["nsubj", "root", "obj", "case", "obl", "punct"]
    trees = cli("parse", "--text", TEXT).stdout
    assert (
        trees.splitlines()[0]
        == "(ROOT (S (NP (NNS Farmers)) (VP (VBD grew) (NP (NN rice))) (. .)))"
    )
    assert cli("convert", input=conllu).stdout == trees
    record = json.loads(cli("parse", "--to", "json", input=TEXT).stdout.splitlines()[1])
    assert record["offsets"][0] == [19, 23] and record["tree"] == trees.splitlines()[1]
    assert (record["status"], record["upos"][0], record["heads"][1]) == ("ok", "PRON", 0)


def test_nodes(parser):
    tree = parser.parse("The dogs chase cats.")
    (phrase,) = [node for node in tree.subtrees() if node.label == "VP"]
    assert (phrase.words, phrase.span, phrase.head, phrase.parent.label) == (
        ["chase", "cats"],
        (2, 4),
        "chase",
        "S",
    )
    assert (phrase.text, phrase.start_char, phrase.end_char) == ("chase cats", 9, 19)
    assert tree == parser.parse(tree.words) == tree.to_dependencies().to_constituents()
    assert tree.meta.logprob < 0


PIECES = [
    "Dogs",
    "ran",
    ".",
    " ",
    " ",
    "\r\n",
    "\n\n",
    "“",
    "”",
    "n’t",
    "e\u0301",
    "👩‍👩‍👧",
    "\ufeff",
    "—",
    "(",
    "\xa0",
    "猫",
]


@settings(max_examples=60)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_offsets_index_the_text_as_it_was_given(parser, document):
    trees = parser.parse_text(document)
    for node in (node for tree in trees for node in tree.subtrees()):
        assert document[node.start_char : node.end_char] == node.text
    assert "".join(w for tree in trees for w in tree.words) == "".join(
        document.replace("\ufeff", "").split()
    )
    for tree in trees:
        arcs = tree.to_dependencies()
        assert [document[start:end] for start, end in arcs.offsets] == arcs.words


def test_typography_and_line_breaks_do_not_change_the_parse(parser):
    def shapes(text):
        return [
            [(node.label, node.span) for node in tree.subtrees()]
            for tree in parser.parse_text(text)
        ]

    plain = "She said, \"We can't stay -- it's late.\" Then she (and Bob) left."
    assert shapes("She said, “We can’t\r\nstay — it’s late.” Then she\n(and Bob) left.") == shapes(
        plain
    )
    old = parser.parse("`` We sold 3\\/4 -LRB- net -RRB- ''".split())
    assert old.tags == parser.parse('" We sold 3/4 ( net ) "'.split()).tags


@pytest.mark.parametrize("model", ["english", "english-fast", "english-pcfg"])
def test_bundled_models_write_the_newer_penn_style(model):
    tree = tb.Parser.load(model).parse("We met a high school teacher who lives here.")
    assert [[node.text for node in tree.find(label)] for label in ("NML", "WHNP")] == [
        ["high school"],
        ["who"],
    ]


def test_tokenized_penn_brackets_are_written_as_they_came(cli):
    assert "(-LRB- -LRB-)" in cli("parse", "--tokenized", input="Go -LRB- now -RRB- .\n").stdout


def test_given_tags_are_kept(cli, parser):
    assert parser.parse([("Time", "VB"), ("flies", "NNS")]).tags == ["VB", "NNS"]
    assert "(VB Time)" in cli("parse", input="Time/VB flies/NNS\n").stdout


def test_a_tree_does_not_depend_on_its_batch_or_the_threads(parser):
    alone = [(tree := parser.parse(sentence), tree.meta.logprob) for sentence in SENTENCES]
    for threads in 1, 3:
        trees = parser.parse_many(SENTENCES * 5, threads=threads)
        assert [(tree, tree.meta.logprob) for tree in trees] == alone * 5
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(parser.parse, SENTENCES)) == [tree for tree, _ in alone]


def test_parse_many_is_lazy():
    trees = tb.Parser(tb.Grammar.from_string(OWLS)).parse_many(itertools.repeat("owls hunt mice"))
    assert next(trees).meta.logprob == pytest.approx(math.log(0.24))


def test_a_batch_raises_keeps_or_skips():
    parser = tb.Parser(tb.Grammar.from_string(OWLS))
    batch = ["owls hunt mice", "owls hunt voles", "hunt owls mice", [], [7], "mice hunt owls"]
    kept = list(parser.parse_many(batch, on_error="keep"))
    assert [tree.meta.status for tree in kept] == [
        "ok",
        "noparse",
        "noparse",
        "noparse",
        "error",
        "ok",
    ]
    assert (str(kept[1]), str(kept[3])) == ("(NOPARSE (X owls) (X hunt) (X voles))", "(())")
    assert "voles" in kept[1].meta.reason and pickle.loads(pickle.dumps(kept)) == kept
    assert list(parser.parse_many(batch, on_error="skip")) == [kept[0], kept[5]]
    trees = parser.parse_many(batch)
    assert next(trees) == kept[0]
    with pytest.raises(tb.NoParseError):
        next(trees)


def test_a_sentence_past_the_limit_is_marked_and_the_rest_go_on(cli):
    text = "Rain fell .\nWe packed " + "cups , " * 300 + "and plates .\nSnow fell .\n"
    result = cli("parse", "--tokenized", "--scores", input=text, status=1)
    first, long, last = result.stdout.splitlines()
    assert long.startswith("-inf\t(NOPARSE (X We)") and long.count("(X ") == 605
    assert (
        "stdin:2: this sentence has 605 words, and the limit is 500; raise it with --max-words"
        in result.stderr
    )
    assert (
        f"{first}\n{last}\n"
        == cli("parse", "--tokenized", "--scores", input="Rain fell .\nSnow fell .").stdout
    )


def test_a_sentence_longer_than_the_encoders_window_is_not_cut():
    clause = "the dog chased a cat".split()
    words = [*[*clause, ";"] * 100, *clause, "."]
    tree = tb.Parser.load(max_words=1000).parse(words)
    assert tree.words == tree.to_dependencies().words == words
    assert [tag for word, tag in zip(words, tree.tags, strict=True) if word == "chased"] == [
        "VBD"
    ] * 101


def test_kbest_and_confidences():
    parser, sentence = tb.Parser.load(), "She saw the man with the telescope."
    trees = parser.kbest(sentence, 40)
    scores = [tree.meta.logprob for tree in trees]
    assert (trees[0], len(set(trees))) == (parser.parse(sentence), 40)
    assert scores == sorted(scores, reverse=True) and sum(map(math.exp, scores)) <= 1.0001
    assert {tree.to_dependencies().relations[6] for tree in trees[:10]} >= {"obl", "nmod"}
    confidences = {(node.label, node.span): node.confidence for node in trees[0].subtrees()}
    assert confidences["NP", (0, 1)] > 0.99 and all(0 <= c <= 1 for c in confidences.values())


@pytest.mark.parametrize(
    ("sentence", "label", "words"),
    [
        ("God bless America.", "VP", "bless America"),
        ("We have been through so much.", "PP", "through so much"),
        ("The woman who called left early.", "VP", "left early"),
    ],
)
def test_the_rules_supply_a_phrase_that_span_scores_may_miss(sentence, label, words):
    tree = tb.Parser.load().parse(sentence)
    assert (label, words) in {(node.label, " ".join(node.words)) for node in tree.subtrees()}


@pytest.mark.parametrize(
    ("model", "subject"),
    [
        ("english", "The report, which was leaked last week"),
        ("english", "Smith, who was arrested on Friday"),
        ("english-fast", "The report, which was leaked last week"),
        ("english-fast", "Smith, who was arrested on Friday"),
    ],
)
def test_a_phrase_is_not_lost_over_the_side_of_its_comma(model, subject):
    tree = tb.Parser.load(model).parse(f"{subject}, denies the charges.")
    assert tree.find("NP")[0].text.rstrip(",") == subject


def test_the_parser_judges_a_sentence_break_that_has_no_mark():
    text = "Thanks for the quick reply Let me know when the parts arrive."
    assert [len(tree.words) for tree in tb.Parser.load().parse_text(text)] == [5, 8]


@pytest.mark.parametrize("sentence", ["Hello", "Time flies.", "I saw her duck by the old boat."])
def test_a_longer_list_of_best_trees_starts_with_a_shorter_one(sentence):
    parser = tb.Parser.load()
    few, many = parser.kbest(sentence, 5), parser.kbest(sentence, 50)
    assert (few, len(set(many))) == (many[:5], 50)
    assert {tuple(tree.tags) for tree in many} == {tuple(parser.parse(sentence).tags)}


def parse_in_worker(parser, sentence):
    return parser.parse(sentence), list(parser.parse_many([sentence] * 20))[-1].to_dependencies()


@pytest.mark.parametrize(
    "method", [m for m in ("fork", "spawn") if m in multiprocessing.get_all_start_methods()]
)
@pytest.mark.filterwarnings("ignore:This process:DeprecationWarning")
def test_multiprocessing(parser, method):
    assert len(pickle.dumps(parser)) < 200
    expected = [parse_in_worker(parser, sentence) for sentence in SENTENCES[:2]]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert (
            pool.starmap_async(parse_in_worker, [(parser, s) for s in SENTENCES[:2]]).get(120)
            == expected
        )


def test_a_grammars_parser_pickles_by_content():
    parser = pickle.loads(pickle.dumps(tb.Parser(tb.Grammar.from_string(OWLS), ignore_case=True)))
    assert str(parser.parse("Owls hunt mice")) == "(S (NP Owls) (VP (V hunt) (NP mice)))"


def test_documents(cli, tmp_path):
    lines = [
        {"key": 7, "body": "😀 Owls hoot.\r\nBees hum."},
        {"key": "b"},
        {"key": "c d", "body": "Rain fell."},
    ]
    options = "parse", "--id-field", "key", "--text-field", "body", "--model", "english-pcfg"
    given = "".join(json.dumps(line) + "\n" for line in lines)
    result = cli(*options, "--to", "json", input=given, status=1)
    records = [json.loads(line) for line in result.stdout.splitlines()]
    assert [(r["document"], r["status"]) for r in records] == [
        ("7", "ok"),
        ("7", "ok"),
        ("b", "error"),
        ("c d", "ok"),
    ]
    assert (records[1]["id"], records[1]["offsets"][0]) == ("7-2", [14, 18])
    assert 'stdin:2: this object has no string "body"' in result.stderr
    conllu = cli(*options, "--to", "conllu", input=given, status=1).stdout
    assert conllu.count("# newdoc id = 7\n") == 1 and "TokenRange=14:18" in conllu
    assert next(itertools.islice(tb.read(io.StringIO(conllu)), 1, 2)).offsets[0] == (14, 18)
    for name in "a.txt", "b.txt":
        (tmp_path / name).write_text("Owls hoot.")
    comments = [
        line
        for line in cli("parse", tmp_path, "--to", "conllu").stdout.splitlines()
        if "id = " in line
    ]
    assert comments == [
        "# newdoc id = a.txt",
        "# sent_id = 1",
        "# newdoc id = b.txt",
        "# sent_id = 2",
    ]


def test_a_damaged_or_wrong_model_is_refused(cli, tmp_path):
    from treebridge._system.files import MODELS

    (cut := tmp_path / "cut.model").write_bytes((MODELS / "english-pcfg.model").read_bytes()[:-1])
    for model, cause in (
        (cut, "truncated"),
        (MODELS / "ud.model", "no parser"),
        ("englsh", "english-pcfg"),
    ):
        assert cause in cli("parse", "--model", model, "--text", "Hi", status=2).stderr


@pytest.mark.parametrize("model", ["english", "english-fast"])
def test_a_treebanks_misspelt_lemma_loses_to_the_lexicon(model):
    assert tb.Parser.load(model).parse("The thieves fled.").to_dependencies().lemmas[2] == "flee"


@pytest.mark.parametrize("noun", ["series", "subspecies", "crossroads"])
def test_a_noun_that_does_not_change_in_the_plural_is_its_own_lemma(noun):
    tree = tb.Tree.from_string(f"(NP (CD three) (NNS {noun}))")
    assert tree.to_dependencies().lemmas == ["three", noun]


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(
            "That prices rose was denied by the minister.",
            marks=pytest.mark.xfail(strict=True, reason="the network takes That for a determiner"),
        ),
        "That he lied was never proved.",
    ],
)
def test_a_clause_is_the_subject_of_a_passive(text):
    assert tb.Parser.load().parse(text).to_dependencies().relations[2] == "csubj:pass"


def test_the_lemmas_of_leaves_and_of_a_clitic_follow_their_use():
    tree = tb.Parser.load().parse("He leaves when the leaves fall, and it's clear she's gone.")
    lemmas = tree.to_dependencies().lemmas
    assert [lemmas[at] for at in (1, 4, 9, 12)] == ["leave", "leaf", "be", "have"]
