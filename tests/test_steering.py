"""Phrases, tags and arcs that the user gives are in the parse, and the rest is parsed around them."""

import io
import itertools

import pytest

import treebridge as tb

MODELS = "english", "english-fast", "english-pcfg"
TELESCOPE = "She saw the man with the telescope .".split()
AMBIGUOUS = tb.Grammar.from_string(
    "S -> NP VP [1]\nVP -> 'saw' NP [0.7] | VP PP [0.3]\nPP -> 'with' NP [1]\n"
    "NP -> N [0.8] | NP PP [0.2]\nN -> 'men' [0.6] | 'dogs' [0.4]"
)


def phrases(tree):
    return {
        (node.label, *node.span)
        for node in tree.subtrees()
        if any(isinstance(child, tb.Tree) for child in node.children)
    }


def spans(tree):
    return {phrase[1:] for phrase in phrases(tree)}


@pytest.fixture(scope="module", params=MODELS)
def parser(request):
    return tb.Parser.load(request.param)


def test_every_span_can_be_made_a_phrase(parser):
    for start, end in itertools.combinations(range(len(TELESCOPE)), 2):
        tree = parser.parse(TELESCOPE, spans=[(start, end, None)])
        assert (start, end) in spans(tree) and tree.words == TELESCOPE


def test_a_label_is_kept_and_the_arcs_follow(parser):
    text = "Click Save and Close to finish."
    tree = parser.parse(text, spans=[(6, 20, "NP")])
    assert ("NP", 1, 4) in phrases(tree)
    heads = tree.to_dependencies().heads
    assert sum(not 2 <= head <= 4 for head in heads[1:4]) == 1


def test_the_next_best_trees_have_the_phrase_too(parser):
    trees = parser.kbest(TELESCOPE, 6, spans=[(2, 7, "NP")])
    assert len(set(trees)) == 6 and all(("NP", 2, 7) in phrases(tree) for tree in trees)
    assert trees[0] == parser.parse(TELESCOPE, spans=[(2, 7, "NP")])
    scores = [tree.meta.logprob for tree in trees]
    assert scores == sorted(scores, reverse=True) and -200 < scores[-1] <= scores[0] <= 0


def test_a_given_phrase_is_certain():
    tree = tb.Parser.load().parse(TELESCOPE, spans=[(3, 5, "ADJP")])
    assert [node.confidence for node in tree.find("ADJP")] == [pytest.approx(1)]


@pytest.mark.parametrize(("head", "relation", "is_low"), [(4, "nmod", True), (2, "obl", False)])
def test_a_given_arc_shows_in_the_tree(parser, head, relation, is_low):
    for tree in parser.kbest(TELESCOPE, 3, arcs=[(head, 7, None)]):
        assert tree.to_dependencies().heads[6] == head
    tree = parser.parse(TELESCOPE, arcs=[(head, 7, None)])
    assert tree.to_dependencies().relations[6] == relation
    assert (("NP", 2, 7) in phrases(tree)) == is_low
    assert (
        parser.parse(TELESCOPE, arcs=[(head, 7, "advcl")]).to_dependencies().relations[6] == "advcl"
    )


def test_any_arc_can_be_given_to_a_network():
    parser = tb.Parser.load("english-fast")
    for head, dependent in itertools.product(range(8), range(1, 8)):
        if head != dependent:
            arcs = parser.parse(TELESCOPE, arcs=[(head, dependent, None)]).to_dependencies()
            assert arcs.heads[dependent - 1] == head


def test_a_grammar_gives_exactly_those_of_its_trees_that_have_the_phrases():
    parser, words = tb.Parser(AMBIGUOUS), "men saw dogs with men with dogs".split()
    every = parser.kbest(words, 100)
    for start, end in itertools.combinations(range(len(words) + 1), 2):
        wanted = {tree: tree.meta.logprob for tree in every if (start, end) in spans(tree)}
        if not wanted:
            with pytest.raises(tb.NoParseError, match="no tree with"):
                parser.parse(words, spans=[(start, end, None)])
            continue
        found = parser.kbest(words, 100, spans=[(start, end, None)])
        assert {tree: tree.meta.logprob for tree in found} == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"spans": [(1, 4, None), (2, 7, "NP")]}, r'"\[ saw the man\]" and "\[NP the man with'),
        ({"arcs": [(2, 7, None), (4, 7, None)]}, r"arc\(saw-2, telescope-7\).* and .*arc\(man-4,"),
        (
            {"arcs": [(2, 4, None), (4, 7, None), (7, 2, None)]},
            r"saw-2, man-4.* and .*telescope-7, saw-2",
        ),
        ({"arcs": [(0, 2, None), (0, 4, None)]}, "ROOT-0, saw-2.* and .*ROOT-0, man-4"),
        (
            {"spans": [(2, 7, "NP")], "arcs": [(2, 4, None), (2, 7, None)]},
            "telescope-7.*NP the man|NP the man.*telescope-7",
        ),
        ({"spans": [(2, 99, None)]}, "outside the 8 words"),
        ({"spans": [(2, 4, "NOUNY")]}, "NOUNY the man"),
        ({"arcs": [(9, 1, None)]}, "from 1 to 8"),
        ({"spans": (2, 4, "NP")}, "is not a span"),
    ],
)
def test_what_no_tree_can_meet_is_named(parser, given, message):
    with pytest.raises(tb.TreebridgeError, match=message):
        parser.parse(TELESCOPE, **given)


def test_a_span_of_a_string_may_not_cut_a_word():
    with pytest.raises(tb.TreebridgeError, match="cuts the word 'Close', which is at 15:20"):
        tb.Parser.load("english-fast").parse("Click Save and Close.", spans=[(6, 18, None)])


def test_universal_tags_are_constraints(parser):
    tree = parser.parse([("Dogs", "NOUN"), ("bark", "VERB")])
    assert tree.tags[0] == "NNS" and {"NP", "VP"} <= {phrase[0] for phrase in phrases(tree)}
    tree = parser.parse([("Time", "VERB"), ("flies", "NOUN"), (".", "_")])
    assert [tag[:2] for tag in tree.tags[:2]] == ["VB", "NN"] and tree.to_dependencies().upos[
        :2
    ] == ["VERB", "NOUN"]


def test_partial_text_has_nested_and_literal_brackets(cli):
    text = "Click [NP Save and [ Close]] to finish \\[1\\].\r\n\r\nSee [ the pre]view now\n"
    done = cli("parse", "--from", "partial", "--model", "english-fast", "--to", "json", input=text)
    first, second = tb.read(io.StringIO(done.stdout))
    assert first.words == "Click Save and Close to finish [ 1 ] .".split()
    assert ("NP", 1, 4) in phrases(first) and (3, 4) in spans(first)
    assert second.words == "See the pre view now".split() and (1, 3) in spans(second)
    assert text[second.start_char : second.end_char] == "See [ the pre]view now"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("Go [NP home", "column 4 is never closed"),
        ("Go home]", "column 8 closes no phrase"),
        ("Go [home]", "column 4 has no words"),
        ("[Save and Close] it", r'as in "[ words]"'),
    ],
)
def test_a_faulty_partial_line_is_named_and_the_rest_is_parsed(cli, line, message):
    done = cli(
        "parse", "--from", "partial", "--model", "english-fast", input=f"{line}\nGo on.\n", status=1
    )
    assert "stdin:1: " in done.stderr and message in done.stderr
    assert "(VB Go)" in done.stdout.splitlines()[1]


def test_each_occurrence_of_a_term_is_one_phrase(cli, tmp_path):
    (tmp_path / "terms").write_text(
        "\ufeffSave and Close\r\n\r\nClose to finish\r\nwait and see\r\n"
    )
    text = (
        "Click Save and Close to finish. Wait and see approaches fail. We save and close the file."
    )
    job = "parse", "--model", "english-fast", "--text", text
    first, second, third = tb.read(io.StringIO(cli(*job, "--terms", tmp_path / "terms").stdout))
    assert (1, 4) in spans(first) and (3, 6) not in spans(first) and (0, 3) in spans(second)
    assert str(third) == cli(*job).stdout.splitlines()[2]


def test_the_least_sure_sentences_come_with_their_ids(cli):
    text = "The dog barked. Of seen with nor than flies had whose that that. She left."
    done = cli("parse", "--text", text, "--least-sure", 1)
    assert [arcs.meta.id for arcs in tb.read(io.StringIO(done.stdout))] == ["2"]
    assert "Confidence=" in done.stdout


def test_a_model_without_a_chart_for_them_refuses_constraints():
    from test_models import DATA

    with pytest.raises(tb.TreebridgeError, match="takes no constraints"):
        tb.Parser.load(DATA / "kitchen-latent-v1.model").parse(
            ["He", "poured"], spans=[(0, 1, None)]
        )


@pytest.mark.heavy
def test_spacy_keeps_each_entity_as_a_phrase(spacy_model):
    import spacy

    def parsed(**config):
        nlp = spacy.blank("en")
        ruler = nlp.add_pipe("entity_ruler")
        ruler.add_patterns([{"label": "WORK_OF_ART", "pattern": "gone with"}])
        nlp.add_pipe("treebridge", config=config)
        return next(nlp("They have gone with the wind.").sents)._.tree

    assert (2, 4) in spans(parsed(keep_entities=True)) - spans(parsed())
