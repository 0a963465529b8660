"""The universal projection, and reading it back."""

import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import treebridge as tb

UPOS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN SCONJ SYM VERB X".split()
RELATIONS = (
    "acl acl:relcl advcl advmod amod appos aux case cc ccomp clf compound compound:prt conj cop csubj "
    "dep det discourse expl fixed flat iobj mark nmod nsubj nsubj:pass nummod obj obl orphan parataxis xcomp"
).split()


def arcs_of(text, language="und"):
    """Each word is `form/UPOS/head/relation`."""
    words, upos, heads, relations = zip(*(word.split("/") for word in text.split()), strict=True)
    return tb.DependencyTree(words, list(map(int, heads)), relations, upos=upos, language=language)


def skeleton(tree):
    return re.sub(r"\([^ ()]+ ([^ ()]+)\)", r"\1", str(tree.children[0]))


def back(tree):
    """Through text, so that only the labels can say what the tree is."""
    return tb.Tree.from_string(str(tree)).to_dependencies()


SHYAM = "Shyam/PROPN/5/obj ko/ADP/1/case Ram/PROPN/5/nsubj ne/ADP/3/case dekha/VERB/0/root"
ANALYSES = {
    "preposition and auxiliary": (
        "Le/DET/2/det chat/NOUN/4/nsubj a/AUX/4/aux dormi/VERB/0/root sur/ADP/7/case le/DET/7/det lit/NOUN/4/obl ./PUNCT/4/punct",
        "(S (NP Le chat) (VP a (VP dormi (PP sur (NP le lit)))) .)",
    ),
    "postpositions and scrambling": (SHYAM, "(S (PP (NP Shyam) ko) (PP (NP Ram) ne) (VP dekha))"),
    "adpositions on both sides": (
        "在/ADP/2/case 桌子/NOUN/4/obl 上/ADP/2/case 睡/VERB/0/root",
        "(S (VP (PP 在 (NP 桌子) 上) 睡))",
    ),
    "copula": (
        "Elle/PRON/4/nsubj est/AUX/4/cop en/ADP/4/case Chine/PROPN/0/root",
        "(S (NP Elle) (VP est (PP en (NP Chine))))",
    ),
    "no copula": ("Он/PRON/2/nsubj врач/NOUN/0/root", "(S (NP Он) (VP (NP врач)))"),
    "a predicate that another phrase could be taken for": (
        "Er/PRON/6/nsubj ist/AUX/6/cop jeden/DET/4/det Tag/NOUN/6/obl in/ADP/6/case Bonn/PROPN/0/root",
        "(S (NP Er) (VP ist (NP jeden Tag) (VP (PP in (NP Bonn)))))",
    ),
    "verb second": (
        "Gestern/ADV/4/advmod hat/AUX/4/aux sie/PRON/4/nsubj gelacht/VERB/0/root",
        "(S (ADVP Gestern) hat (NP sie) (VP gelacht))",
    ),
    "nouns that share a preposition": (
        "con/ADP/2/case pan/NOUN/0/root ,/PUNCT/4/punct sal/NOUN/2/conj y/CCONJ/6/cc vino/NOUN/2/conj",
        "(PP con (NP (NP pan) , (NP sal) y (NP vino)))",
    ),
    "verbs that share a subject and an auxiliary": (
        "Il/PRON/3/nsubj a/AUX/3/aux ri/VERB/0/root et/CCONJ/5/cc chanté/VERB/3/conj",
        "(S (NP Il) (VP a (VP (VP ri) et (VP chanté))))",
    ),
    "clauses": (
        "Il/PRON/2/nsubj rit/VERB/0/root ,/PUNCT/6/punct mais/CCONJ/6/cc elle/PRON/6/nsubj dort/VERB/2/conj ./PUNCT/2/punct",
        "(S (S (NP Il) (VP rit)) , mais (S (NP elle) (VP dort)) .)",
    ),
    "relative clause between commas": (
        "Der/DET/2/det Hund/NOUN/8/nsubj ,/PUNCT/6/punct den/PRON/6/obj ich/PRON/6/nsubj sah/VERB/2/acl:relcl ,/PUNCT/6/punct bellt/VERB/0/root",
        "(S (NP Der Hund , (SBAR (NP den) (S (NP ich) (VP sah)))) , (VP bellt))",
    ),
    "relative clause before its noun": (
        "我/PRON/2/nsubj 買/VERB/4/acl:relcl 的/SCONJ/2/mark:rel 書/NOUN/0/root 。/PUNCT/4/punct",
        "(FRAG (NP (SBAR (S (NP 我) (VP 買)) 的) 書) 。)",
    ),
    "a subordinator inside its clause": (
        "um/ADP/4/mark Brot/NOUN/4/obj zu/PART/4/mark kaufen/VERB/0/root",
        "(SBAR um (S (VP (NP Brot) zu kaufen)))",
    ),
    "fixed expression and quotation marks": (
        "à/ADP/5/case cause/NOUN/1/fixed de/ADP/1/fixed «/PUNCT/5/punct lui/PRON/7/obl »/PUNCT/5/punct pleure/VERB/0/root",
        "(S (VP (PP (MWE à cause de) « (NP lui)) » pleure))",
    ),
    "an adverb between a preposition and its noun": (
        "est/AUX/5/cop d'/ADP/5/case environ/ADV/5/advmod dix/NUM/5/nummod mètres/NOUN/0/root",
        "(S (VP est (PP d' (NP (ADVP environ) dix mètres))))",
    ),
    "compound and name": (
        "Land/NOUN/2/compound Rat/NOUN/0/root Eva/PROPN/2/appos Roth/PROPN/3/flat",
        "(NP (NML Land) Rat (NP Eva Roth))",
    ),
}


@pytest.mark.parametrize(("text", "expected"), ANALYSES.values(), ids=ANALYSES)
def test_the_analysis(text, expected):
    arcs = arcs_of(text)
    assert skeleton(arcs.to_constituents()) == expected
    assert back(arcs.to_constituents()).heads == arcs.heads
    returned = back(arcs.to_constituents(function_tags=True))
    assert (returned.heads, returned.relations, returned.upos) == (
        arcs.heads,
        arcs.relations,
        arcs.upos,
    )


def test_a_scrambled_object_stays_in_its_verb_phrase():
    tree = arcs_of(SHYAM).to_constituents(discontinuous=True, function_tags=True)
    assert [phrase.positions for phrase in tree.find("VP")] == [[0, 1, 4]]
    assert [phrase.label for phrase in tree.find("/^PP/")] == ["PP-OBJ", "PP-NSUBJ"]


def test_a_mark_with_an_unusual_head_points_to_it():
    usual, unusual = (
        arcs_of(f"Hier/ADV/4/advmod ,/PUNCT/{head}/punct il/PRON/4/nsubj rit/VERB/0/root")
        for head in (1, 4)
    )
    assert usual.to_constituents(function_tags=True).tags[1] == "PUNCT"
    assert unusual.to_constituents(function_tags=True).tags[1] == "PUNCT-UP"
    assert back(unusual.to_constituents(function_tags=True)) == unusual


@pytest.mark.xfail(strict=True, reason="a quotation mark with no partner is read like a comma")
def test_an_unclosed_quotation_mark_goes_with_what_follows():
    arcs = arcs_of("pour/ADP/3/case «/PUNCT/3/punct lui/PRON/4/obl pleure/VERB/0/root")
    assert back(arcs.to_constituents()).heads == arcs.heads


def test_function_tags_are_added_to_a_bare_projection():
    bare = arcs_of(ANALYSES["copula"][0]).to_constituents()
    tagged = tb.Tree.from_string(str(bare)).restore(traces=False)
    assert skeleton(tagged) == "(S (NP-NSUBJ Elle) (VP est (PP en (NP Chine))))"


def test_missing_tags_are_inferred_and_old_relations_renamed():
    arcs = tb.DependencyTree(
        ["Hunde", "jagen", "die", "Katze"],
        [2, 0, 4, 2],
        ["nsubj", "root", "det", "dobj"],
        language="de",
    )
    assert str(arcs.to_constituents(function_tags=True)) == (
        "(ROOT (S (NP-NSUBJ (NOUN Hunde)) (VP (VERB jagen) (NP-OBJ (DET die) (NOUN Katze)))))"
    )


def test_a_stray_relation_is_named():
    tree = arcs_of(
        "Il/PRON/2/nsubj dort/VERB/0/root très/ADV/4/advmod bien/ADV/2/manner"
    ).to_constituents()
    assert tree.meta.notes == ('UD has no relation "manner", so it is taken for dep',)


@st.composite
def sentences(draw):
    """Any arcs at all, crossing or not, with punctuation that has no dependents."""
    size = draw(st.integers(1, 9))
    order = draw(st.permutations(range(size)))
    heads, relations, upos = [0] * size, ["root"] * size, [draw(st.sampled_from(UPOS))] * size
    words = [order[0]]
    for word in order[1:]:
        heads[word] = 1 + draw(st.sampled_from(words))
        if draw(st.integers(0, 4)) == 0:
            relations[word], upos[word] = "punct", "PUNCT"
        else:
            relations[word], upos[word] = (draw(st.sampled_from(x)) for x in (RELATIONS, UPOS))
            words.append(word)
    forms = [draw(st.sampled_from(",()")) if tag == "PUNCT" else "слово" for tag in upos]
    return tb.DependencyTree(forms, heads, relations, upos=upos, scheme="ud", language="ru")


@settings(max_examples=200)
@given(sentences())
def test_any_arcs_come_back_whole(arcs):
    assert back(arcs.to_constituents(function_tags=True, discontinuous=True)) == arcs
    tree = arcs.to_constituents()
    assert tree.positions == list(range(len(arcs))) and "=" not in str(tree)
    assert arcs.to_constituents(function_tags=True).strip() == tree
    for phrase in list(tree.subtrees())[2:]:
        assert len(phrase.words) == 1 or "PUNCT" not in (phrase.tags[0], phrase.tags[-1])


@pytest.mark.parametrize("relation", ["nmod", "conj", "flat", "punct"])
@pytest.mark.parametrize("is_deep", [False, True])
def test_a_huge_sentence(relation, is_deep):
    size = 20_000
    heads = list(range(size)) if is_deep else [0] + [1] * (size - 1)
    relations = ["root"] + [relation] * (size - 1)
    arcs = tb.DependencyTree(["слово"] * size, heads, relations, scheme="ud")
    assert arcs.to_constituents(function_tags=True).to_dependencies().heads == heads


def test_a_lossless_projection_takes_an_edit():
    arcs = arcs_of(SHYAM, "hi")
    tree = arcs.to_constituents(lossless=True)
    assert back_losslessly(str(tree)) == arcs
    edited = back_losslessly(str(tree).replace("Shyam", "Mohan"))
    assert (edited.words[0], edited.relations) == ("Mohan", arcs.relations)


def back_losslessly(text):
    return next(tb.read(io.StringIO(text))).to_dependencies(lossless=True)


@pytest.mark.parametrize("name", ["german", "hindi", "chinese", "sequoia"])
def test_treebanks_come_back_with_no_flag(run, corpus, yardstick, tmp_path, name):
    gold, trees, arcs = corpus(f"{name}/dev.conllu"), tmp_path / "t", tmp_path / "a"
    for flags, measure, least in (
        ((), "uas", 96),
        (("--function-tags", "--to", "discbracket"), "las", 99.9),
    ):
        trees.write_text(run("convert", gold, *flags).stdout, "utf-8")
        arcs.write_text(run("convert", trees).stdout, "utf-8")
        found = yardstick("arcs", gold, arcs)
        assert found[measure] >= least and found["upos"] == 100
    # Each sentence alone must be recognised too.
    for sentence in tb.read(gold):
        tree = sentence.to_constituents()
        assert back(tree) == tree.to_dependencies(), tree
