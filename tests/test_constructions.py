"""Hard constructions come out as the UD guidelines have them, and lemmas are words."""

from pathlib import Path

import pytest

import treebridge as tb

TEXT = (Path(__file__).parent / "data" / "constructions.txt").read_text("utf-8")
LINES = [line for line in TEXT.splitlines() if line and not line.startswith("#")]
CASES = list(zip(LINES[::2], LINES[1::2], strict=True))


def named(arcs):
    words = ["ROOT", *arcs.words]
    return {
        f"{relation}({words[head]},{word})"
        for word, head, relation in zip(arcs.words, arcs.heads, arcs.relations, strict=True)
    }


@pytest.mark.parametrize("way", ["as given", "accurate", "restored"])
@pytest.mark.parametrize(("brackets", "wanted"), CASES, ids=[wanted for _, wanted in CASES])
def test_trees_give_the_guidelines_arcs(brackets, wanted, way, request):
    if way == "accurate" and wanted.startswith("conj(drank,Bill)"):
        reason = "the network overrules the gapping"
        request.applymarker(pytest.mark.xfail(strict=True, reason=reason))
    tree = tb.Tree.from_string(brackets)
    arcs = (tree.restore() if way == "restored" else tree).to_dependencies(
        accurate=way == "accurate"
    )
    assert set(wanted.split()) - named(arcs) == set(), named(arcs)


def test_the_other_schemes_keep_a_small_clauses_subject_in_it():
    tree = tb.Tree.from_string("(S (VP (VB Let) (S (NP (PRP her)) (VP (VB try)))))")
    for scheme in "stanford", "spacy":
        assert "nsubj(try,her)" in named(tree.to_dependencies(scheme))


def test_the_encoder_may_overrule_bare_brackets_but_no_function_tag():
    wrong = (
        "(S (NP (PRP She)) (VP (VBD read) (NP (DT a) (NN list)) (PP{} (IN of) (NP (NNS names)))))"
    )
    assert "nmod(list,names)" in named(
        tb.Tree.from_string(wrong.format("")).to_dependencies(accurate=True)
    )
    assert "obl(read,names)" in named(
        tb.Tree.from_string(wrong.format("-CLR")).to_dependencies(accurate=True)
    )


def test_accurate_is_for_ud_alone(cli):
    assert (
        "--accurate"
        in cli("convert", "--accurate", "--scheme", "spacy", input="(S (VB Go))", status=2).stderr
    )


def test_punctuation_crosses_no_arc_after_a_phrase_is_put_back():
    tree = "(SBARQ (WHNP (`` \") (WP What) ('' \")) (, ,) (SQ (VBP do) (NP (PRP you)) (PRN (, ,) (NP (NNP Tom)) (, ,)) (VP (VB want) (S (VP (TO to) (VP (VB eat)))))) (. ?))"
    arcs = tb.Tree.from_string(tree).to_dependencies()
    assert "obj(eat,What)" in named(arcs)
    assert arcs.heads[-1] == arcs.heads.index(0) + 1  # The last mark is in no arc's way.
    spans = [sorted((word, head)) for word, head in enumerate(arcs.heads[:-1], 1) if head]
    marks = [
        sorted((word, arcs.heads[word - 1]))
        for word, name in enumerate(arcs.relations[:-1], 1)
        if name == "punct"
    ]
    assert not any(a < c < b < d or c < a < d < b for a, b in marks for c, d in spans)


@pytest.mark.parametrize("scheme", ["ud", "stanford", "spacy"])
def test_lemmas_are_words(scheme):
    forms = "fled/VBD upheld/VBN slid/VBD controlled/VBD geese/NNS Strove/VBD oxen/NNS wrung/VBN loaves/NNS canoed/VBD blorped/VBD"
    for word, lemma in zip(
        forms.split(),
        "flee uphold slide control goose strive ox wring loaf canoe blorp".split(),
        strict=True,
    ):
        form, tag = word.split("/")
        assert tb.Tree("X", [tb.Tree(tag, form)]).to_dependencies(scheme).lemmas == [lemma]


def test_a_converter_learns_lemmas_from_a_lexicon(cli, tmp_path):
    (tmp_path / "t").write_text("(Z (N Hund) (V bellt))\n")
    (tmp_path / "a").write_text("wer(bellt-2, Hund-1)\nroot(ROOT-0, bellt-2)\n")
    (lexicon := tmp_path / "l").write_text("ging\tV\tgehen\n")
    train = (
        "train",
        "converter",
        "--trees",
        tmp_path / "t",
        "--dependencies",
        tmp_path / "a",
        "--lexicon",
        lexicon,
        "-o",
        tmp_path / "m",
    )
    cli(*train)
    assert (
        tb.Tree.from_string("(Z (N Hund) (V ging))").to_dependencies(tmp_path / "m").lemmas[1]
        == "gehen"
    )
    lexicon.write_text("ging\tV\tgehen\nsah sehen\n")
    assert f"{lexicon}:2: " in cli(*train, status=2).stderr


def test_modals_and_pronouns_have_the_features_that_the_guidelines_want(cli):
    tree = "(S (NP (EX There)) (VP (MD may) (VP (VB be) (NP (NN rain)))))"
    rows = [line.split("\t") for line in cli("convert", input=tree).stdout.splitlines()]
    assert [row[5] for row in rows if len(row) == 10][:2] == [
        "PronType=Dem",
        "Mood=Ind|VerbForm=Fin",
    ]


GAPPING = pytest.param(
    *("Nora ordered soup and Tim salad.", "orphan(Tim,salad)"),
    marks=pytest.mark.xfail(strict=True, reason="the network takes Tim salad for a compound"),
)


@pytest.mark.parametrize(
    ("sentence", "arc"),
    [
        GAPPING,
        ("The woman who called left early.", "nsubj(left,woman)"),
    ],
)
def test_the_parser_finds_gapping_and_a_short_relative_clause(sentence, arc):
    assert arc in named(tb.Parser.load().parse(sentence).to_dependencies())


@pytest.mark.parametrize(
    ("sentence", "arc"),
    [
        ("Who do you think won?", "ccomp(think,won)"),
        GAPPING,
        ("Ann lives in Leeds, and Bob in York.", "orphan(Bob,York)"),
        ("Not only did he sing, he also danced.", "root(ROOT,sing)"),
    ],
)
def test_constructions_are_kept_in_the_parsers_brackets(sentence, arc):
    tree = tb.Tree.from_string(str(tb.Parser.load().parse(sentence)))
    assert arc in named(tree.to_dependencies())
