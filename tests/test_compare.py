import json

import pytest

import treebridge as tb
from treebridge import _core

RICE = "We/PRP/2/nsubj ate/VBD/0/root rice/NN/2/obj with/IN/5/case spoons/NNS/2/obl"
SOUP = "Hot/JJ/2/amod soup/NN/5/nsubj and/CC/4/cc tea/NN/2/conj help/VBP/0/root"
POET = "A/DT/3/det well-known/JJ/3/amod poet/NN/4/nsubj left/VBD/0/root"
SPLIT = (
    "A/DT/5/det well/RB/4/advmod -/HYPH/4/punct known/VBN/5/amod poet/NN/6/nsubj left/VBD/0/root"
)
HUM, MOO = "Bees/NNS/2/nsubj hum/VBP/0/root", "Cows/NNS/2/nsubj moo/VBP/0/root"
PP = RICE.replace("2/obl", "3/nmod")


def arcs(text):
    words, tags, heads, relations = zip(*(w.rsplit("/", 3) for w in text.split()), strict=True)
    return tb.DependencyTree(words, [*map(int, heads)], relations, tags)


@pytest.fixture
def file(tmp_path):
    def write(name, *sentences):
        tb.write(map(arcs, sentences), tmp_path / name, "conllu")
        return tmp_path / name

    return write


@pytest.fixture
def compare(run):
    def figures(*flags, status=0):
        result = run("compare", "--model", "english-pcfg", "--json", *flags, status=status)
        found = json.loads(result.stdout)
        return found | {(pair["first"], pair["second"]): pair for pair in found["pairs"]}

    return figures


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        ("PP attachment", RICE, PP),
        ("label", RICE, RICE.replace("2/obj", "2/iobj")),
        ("tag", RICE, RICE.replace("NN/2/obj", "RB/2/advmod")),
        ("root", HUM, "Bees/NNS/0/root hum/NN/1/appos"),
        ("coordination", SOUP, SOUP.replace("2/conj", "1/conj")),
        ("attachment", SOUP, SOUP.replace("2/amod", "4/amod")),
        ("tokens", POET, SPLIT),
    ],
)
def test_kinds_of_difference(compare, file, kind, first, second):
    figures = compare("--gold", file("g", first), "--against", file("x", second))
    assert figures["gold", "x"]["kinds"] == {kind: 1 + (kind == "root")}


def test_figures_are_those_of_score(run, compare, file, tmp_path):
    gold, other = file("g", RICE, SOUP, HUM), file("x", PP, SOUP.replace("cc", "dep"), HUM)
    figures = compare("--gold", gold, "--against", other)
    pair, scored = figures["gold", "x"], tb.score(gold, other)
    assert [pair[key] for key in ("uas", "las")] == [91.67, 83.33]
    assert (pair["las"], pair["relations"]) == (scored["las"], scored["relations"])
    assert pair["confusion"] == [["obl", "nmod", 1], ["cc", "dep", 1]]
    trees = ([sentence.to_constituents() for sentence in tb.read(path)] for path in (gold, other))
    scored = tb.score(*trees)
    assert pair["f1"] == scored["f1"] < 100 and pair["labels"] == scored["labels"]
    assert pair["lengths"] == {
        "1-10": {"sentences": 3, **{k: pair[k] for k in ("uas", "las", "f1")}}
    }


def test_schemes_are_brought_together_and_marked(compare, file):
    stanford = "We/PRP/2/nsubj ate/VBD/0/root rice/NN/2/dobj with/IN/2/prep spoons/NNS/4/pobj"
    flags = "--gold", file("g", RICE), "--against", file("x", stanford)
    for more, converted in (
        ([], [["tree"], ["arcs"], ["tree", "arcs"]]),
        (["--scheme", "stanford"], [["tree", "arcs"], ["arcs"], ["tree"]]),
    ):
        figures = compare(*flags, *more)
        assert figures["gold", "x"]["las"] == 100
        assert [side["converted"] for side in figures["sides"]] == converted


def test_other_tokens_are_aligned_by_characters(compare, file):
    pair = compare("--gold", file("g", POET), "--against", file("x", SPLIT))["gold", "x"]
    assert (pair["las"], pair["unaligned_words"]) == (60, 1)
    respelt = file("x", POET.replace("poet", "poett"))
    assert compare("--gold", file("g", POET), "--against", respelt)["gold", "x"]["las"] == 100


@pytest.mark.parametrize("word", ["\\", "\\\\", "3\\/4", "``", "…", "New\u00a0York"])
def test_words_that_alignment_respells_still_match(compare, tmp_path, word):
    tb.write(
        tb.DependencyTree([word, "go"], [2, 0], ["dep", "root"]), path := tmp_path / "x.conllu"
    )
    assert compare("--gold", path, "--against", path)["gold", "x.conllu"]["las"] == 100


def test_other_sentence_boundaries_are_aligned_too(compare, file):
    joined = f"{HUM} Cows/NNS/4/nsubj moo/VBP/2/parataxis"
    for gold, other in ([RICE, HUM, MOO], [RICE, joined]), ([joined, RICE], [HUM, MOO, RICE]):
        pair = compare("--gold", file("g", *gold), "--against", file("x", *other))["gold", "x"]
        assert (pair["uas"], pair["unaligned_words"]) == (88.89, 0)


def test_what_cannot_be_aligned_is_reported_and_counts(compare, file):
    flags = "--gold", file("g", HUM, RICE, MOO, SOUP), "--against", file("x", HUM, MOO, POET)
    figures = compare(*flags, status=1)
    side = figures["sides"][2]
    assert side["missing"] == 2 and "not in the input" in side["faults"][-1]
    assert figures["gold", "x"]["las"] == 28.57
    assert [dispute["kind"] for dispute in figures["disagreements"][:2]] == ["no parse"] * 2


def test_gold_says_who_is_right(compare, file):
    gold = [RICE, HUM] * 20
    sides = file("good", *gold), file("bad", *[PP, HUM] * 20)
    figures = compare("--gold", file("g", *gold), "--against", sides[0], "--against", sides[1])
    verdict = figures["verdicts"][-1]
    low, high = verdict["las"]["interval"]
    assert (verdict["first"], verdict["second"]) == ("good", "bad")
    assert 0 < low < verdict["las"]["difference"] == 14.29 < high
    assert verdict["right"] == {"first": 20, "second": 0, "neither": 0}
    dispute = next(d for d in figures["disagreements"] if d["sentence"] == 1)
    [word] = (word for word in dispute["words"] if word["word"] == "spoons")
    assert "good" in word["right"] and "bad" not in word["right"] + dispute["best"]
    counts = [dispute["arcs"] for dispute in figures["disagreements"]]
    assert counts == sorted(counts, reverse=True)


def test_the_bootstrap_is_paired_and_as_wide_as_theory_says():
    assert _core.paired_bootstrap([(n % 5, 4, n % 5, 4) for n in range(99)], 500) == (0, 0, 0)
    # A share of one half in 400 trials has a standard error of 2.5 points.
    found = _core.paired_bootstrap([(n % 2, 1, 0, 1) for n in range(400)], 2000)
    assert found == pytest.approx((50, 50 - 1.96 * 2.5, 50 + 1.96 * 2.5), abs=0.5)


def test_our_own_output_agrees_with_us(run, compare, tmp_path):
    text, path = "The dog barked. We ate rice with spoons.", tmp_path / "ours.ptb"
    run("parse", "--model", "english-pcfg", "--text", text, "-o", path)
    figures = compare("--text", text, "--against", path)
    assert figures["disagreements"] == [] and figures["pairs"][0]["f1"] == 100


def test_against_spacy(run, compare, spacy_model):
    flags = "--text", "The crew sailed to the island.", "--against", "spacy"
    for more, converted in ([], ["tree", "arcs"]), (["--scheme", "spacy"], ["tree"]):
        figures = compare(*flags, *more)
        assert figures["pairs"][0]["las"] == 100 and figures["sides"][1]["converted"] == converted
    assert all(side["words_per_second"] > 0 for side in figures["sides"])
    flags = "--text", "It's a well-known fact", "--tokenized", "--against", "spacy"
    assert compare(*flags)["pairs"][0]["unaligned_words"] == 0
    assert compare(*flags, "--own-tokens")["pairs"][0]["unaligned_words"] == 2


def test_tables(cli, file):
    odd = HUM.replace("Bees", "\x1b[2JBees")
    flags = "--gold", file("g", RICE, odd), "--against", file("x", PP, odd.replace("nsubj", "obj"))
    shown = cli("compare", "--model", "english-pcfg", *flags).stdout
    assert "\x1b" not in shown and "\\x1b[2JBees" in shown
    for part in "gold / x", "95% interval", "LAS by length", "F1 by label", "gold has  x has":
        assert part in shown


def test_what_cannot_be_compared(run, file, tmp_path):
    gold = file("g", HUM)
    (empty := tmp_path / "empty").touch()
    for flags, message in (
        ([gold], "give --against"),
        ([gold, "--against", "spacey"], "'spacey' is none"),
        ([gold, "--against", empty], "no trees or dependencies"),
        ([empty, "--against", gold], "no sentence"),
        (["--gold", gold, "--html", gold], "would replace"),
    ):
        assert message in run("compare", *flags, status=2).stderr


def test_the_page(compare, file, visit, overlaps, tmp_path):
    odd = "</script><script>alert(1)</script>/NN/2/nsubj <!--&amp;東京都庁/VB/0/root"
    gold, path = file("g", RICE, HUM, odd, POET), tmp_path / "page.html"
    other = file("<img src=x>", PP, HUM, odd.replace("nsubj", "obj"), SPLIT)
    figures = compare("--gold", gold, "--against", other, "--html", path)
    page = visit(path)
    assert f"{figures['pairs'][1]['las']:.2f}" in page.inner_text("#summary")
    assert page.locator("img").count() == 0 and "<img src=x>" in page.title()
    page.select_option("#pair", "1")
    assert "PP attachment" in page.inner_text("#plots") and page.locator("polyline").count() == 3
    page.select_option("#kind", "all")
    assert page.locator("article").count() == 4 and "alert(1)" in page.inner_text("#sentences")
    for view in "tree", "both", "arcs":
        page.select_option("#view", view)
        assert overlaps(page, "svg.trees") == []
    hidden = """boxes => boxes.filter(box =>
        getComputedStyle(box).fill === getComputedStyle(box.nextSibling).fill).length"""
    assert page.locator("svg.trees rect").evaluate_all(hidden) == 0
    page.fill("#search", "RICE")
    marks = page.locator("figure").last.locator(".differs text")
    assert page.locator("figure").count() == 3 and marks.all_text_contents() == ["nmod"]
    page.select_option("#view", "tree")
    assert marks.all_text_contents() == ["NP"]
    page.fill("#longest", "4")
    assert page.inner_text("#count") == "No sentence fits."


def test_the_page_has_elas_where_graphs_are_compared(compare, file, visit, tmp_path):
    path = tmp_path / "page.html"
    figures = compare(
        "--gold", file("g", RICE), "--against", file("x", PP), "--enhanced", "--html", path
    )
    heads, *rows = visit(path).locator("#summary table").first.inner_text().splitlines()
    shown = [row.split("\t")[heads.split("\t").index("ELAS")].rstrip("*") for row in rows]
    assert shown == [f"{pair['elas']:.2f}" for pair in figures["pairs"]] and "80.00" in shown


def test_a_page_of_5000_sentences_draws_only_a_few(compare, file, visit, tmp_path):
    path = tmp_path / "page.html"
    gold, other = file("g", *[HUM] * 4999, RICE), file("x", *[HUM] * 4999, PP)
    compare("--gold", gold, "--against", other, "--html", path)
    page = visit(path)
    page.select_option("#kind", "all")
    page.click("#next")
    assert page.inner_text("#count") == "11–20 of 5,000" and page.locator("*").count() < 3000
    page.select_option("#relation", "nmod")
    assert page.inner_text("#count") == "1–1 of 1"
