"""The enhanced graph, the commands that take it, and CoNLL-U that is fit for release."""

import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import treebridge as tb
from basic_ud import GAPPED, MARIA, ud

RELEASE = "--enhanced", "--multiword-tokens", "--unescape"


def news(arcs):
    """The enhanced arcs that the basic tree lacks, by their words."""
    basic = set(zip(arcs.heads, range(1, len(arcs) + 1), arcs.relations, strict=True))
    names = dict(enumerate(["ROOT", *arcs.words]))
    fresh = set(arcs.enhanced) - basic
    return {f"{label}({names.get(a, a)}, {names.get(b, b)})" for a, b, label in fresh}


def written(arcs, format, **options):
    tb.write(arcs, file := io.StringIO(), format, **options)
    return file.getvalue()


def validate(path):
    command = [Path(sys.executable).with_name("udvalidate"), "--lang=en", "--level=5", path]
    done = subprocess.run([*command, "--no-warnings"], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        (
            "He/PRP/2/nsubj sold/VBD/0/root tea/NN/2/obj ,/,/5/punct salt/NN/3/conj or/CC/7/cc rice/NN/3/conj",
            "conj:or(tea, salt);conj:or(tea, rice);obj(sold, salt);obj(sold, rice)",
        ),
        (
            "She/PRP/2/nsubj fell/VBD/0/root and/CC/5/cc was/VBD/5/aux:pass hurt/VBN/2/conj",
            "conj:and(fell, hurt);nsubj:pass(hurt, She)",
        ),
        (
            "Ann/NNP/4/nsubj and/CC/3/cc Bob/NNP/1/conj sang/VBD/0/root and/CC/6/cc danced/VBD/4/conj",
            "conj:and(Ann, Bob);conj:and(sang, danced);nsubj(sang, Bob);nsubj(danced, Ann);nsubj(danced, Bob)",
        ),
        (
            "I/PRP/2/nsubj asked/VBD/0/root her/PRP/2/iobj to/TO/5/mark try/VB/2/xcomp to/TO/7/mark stay/VB/5/xcomp",
            "nsubj:xsubj(try, her);nsubj:xsubj(stay, her)",
        ),
        (
            "the/DT/2/det town/NN/0/root in/IN/4/case which/WDT/6/obl we/PRP/6/nsubj live/VBP/2/acl:relcl",
            "ref(town, which);obl:in(live, town)",
        ),
        (
            "the/DT/2/det book/NN/0/root I/PRP/4/nsubj want/VBP/2/acl:relcl to/TO/6/mark read/VB/4/xcomp",
            "obj(read, book);nsubj:xsubj(read, I)",
        ),
        (
            "left/VBD/0/root because/IN/4/case of/IN/2/fixed rain/NN/1/obl",
            "obl:because_of(left, rain)",
        ),
        (
            "men/NNS/0/root I/PRP/3/nsubj asked/VBD/1/acl:relcl to/TO/5/mark leave/VB/3/xcomp",
            "obj(asked, men);nsubj:xsubj(leave, men)",
        ),
        ("left/VBD/0/root blorp/IN/3/case rain/NN/1/obl", ""),
    ],
)
def test_each_construction(line, wanted):
    arcs = ud(line).enhance()
    assert news(arcs) == set(filter(None, wanted.split(";")))
    assert arcs == ud(line) and ud(line).enhanced == []


def test_gapping_gets_an_empty_node():
    arcs = GAPPED.enhance()
    assert news(arcs) == {
        "conj:and(ordered, 5.1)",
        "cc(5.1, and)",
        "nsubj(5.1, she)",
        "obj(5.1, coffee)",
    }
    assert "5.1\tordered\t_\tVERB\tVBD\t_\t_\t_\t2:conj:and\tCopyOf=2\n" in str(arcs)
    assert str(arcs.enhance()) == str(arcs)


def test_traces_overrule_the_classifier():
    tree = (
        "(S (NP-SBJ{} (PRP I)) (VP (VBD begged) (NP{} (PRP her)) "
        "(S (NP-SBJ (-NONE- *PRO*-1)) (VP (TO to) (VP (VB stay))))))"
    )
    for indices, subject in (("-1", ""), "I"), (("", "-1"), "her"):
        arcs = tb.Tree.from_string(tree.format(*indices)).to_dependencies(enhanced=True)
        assert {arc for arc in news(arcs) if "xsubj" in arc} == {f"nsubj:xsubj(stay, {subject})"}


def test_a_trace_places_the_gap():
    tree = (
        "(NP (NP (DT the) (NN book)) (SBAR (WHNP-1 (-NONE- 0)) (S (NP-SBJ (PRP I)) "
        "(VP (VBD read) ({} (-NONE- *T*-1))))))"
    )
    for label, relation in ("NP", "obj"), ("ADVP-TMP", "obl"):
        arcs = tb.Tree.from_string(tree.format(label)).to_dependencies(enhanced=True)
        assert news(arcs) == {f"{relation}(read, book)"}


RELATIONS = "conj cc orphan xcomp acl:relcl advcl:relcl nsubj obj obl case aux mark punct".split()
WORDS = "that/WDT who/WP and/CC in/IN ran/VBD dog/NN not/RB".split()


@given(
    st.lists(st.tuples(st.sampled_from(WORDS), st.sampled_from(RELATIONS)), min_size=1),
    st.randoms(),
)
def test_any_tree_gives_a_connected_graph(rows, random):
    order = random.sample(range(1, len(rows) + 1), len(rows))
    heads = {word: random.choice(order[:at] or [0]) for at, word in enumerate(order)}
    parts = (f"{w}/{heads[at]}/{r if heads[at] else 'root'}" for at, (w, r) in enumerate(rows, 1))
    arcs = ud(" ".join(parts)).enhance()
    reached = {0}
    for _ in arcs.enhanced:
        reached |= {node for head, node, _ in arcs.enhanced if head in reached}
    assert reached >= {*heads, *(node for arc in arcs.enhanced for node in arc[:2])}
    assert all(head != node and label != "orphan" for head, node, label in arcs.enhanced)
    assert next(tb.read(io.StringIO(str(arcs)), "conllu")).enhanced == arcs.enhanced
    assert all(row["predicate"] for row in tb.extract(arcs))


def test_only_english_ud_is_enhanced(run):
    with pytest.raises(tb.TreebridgeError, match="only UD is enhanced"):
        MARIA.to_scheme("stanford").enhance()
    german = "1\tDer\tder\tDET\tART\t_\t2\tdet\t_\t_\n2\tBär\tBär\tNOUN\tNN\t_\t0\troot\t_\t_\n\n"
    result = run("convert", "--text", german, "--to=conllu", "--enhanced")
    assert result.stdout == german and "only English is enhanced" in result.stderr
    for flags in ["--to=ptb"], ["--scheme=spacy"]:
        assert (
            "no effect"
            in run("convert", "--text=(X (NN a))", "--enhanced", *flags, status=2).stderr
        )


def test_json_keeps_the_graph_and_tuples_carry_it_only_when_asked(run):
    text = written(GAPPED.enhance(), "conllu")
    kept = json.loads(run("convert", "--text", text, "--to=json").stdout)
    assert ["5.1", 6, "obj"] in kept["enhanced"]
    assert "orphan(she-5, coffee-6)" in run("convert", "--text", text, "--to=tuples").stdout
    result = run("convert", "--text", text, "--to=json", "--enhanced")
    assert ["5.1", 6, "obj"] in json.loads(result.stdout)[
        "enhanced"
    ] and "replaced" in result.stderr
    back = run("convert", "--text", result.stdout, "--to=conllu").stdout
    assert next(tb.read(io.StringIO(back))).enhanced == GAPPED.enhance().enhanced
    assert "obj(ordered-2', coffee-6)" in written(GAPPED, "tuples", enhanced=True)
    assert next(tb.read(io.StringIO(written(MARIA.enhance(), "tuples")))).heads == MARIA.heads


@pytest.mark.parametrize(
    "arc", [[9, 1, "x"], [0, 2, "x"], [0, "1.1", "x"], [0, 0, "x"], ["a", 1, "x"]]
)
def test_json_with_a_wrong_graph_is_refused(arc):
    line = json.dumps({"words": ["a"], "heads": [0], "relations": ["root"], "enhanced": [arc]})
    with pytest.raises(tb.FormatError, match="has no node"):
        list(tb.read(io.StringIO(line), "json"))


def test_search_follows_the_graph(run):
    pattern = "{} >/nsubj.*/ {word:Maria}"
    assert (MARIA.find(pattern), MARIA.find(pattern, enhanced=True)) == ([2], [2, 6, 8])
    assert MARIA.find("{word:broke} >> {word:that}", enhanced=True) == [13]  # Through a cycle.
    assert GAPPED.find_named("{} >obj {word:coffee} >nsubj {}=s", enhanced=True) == [{"s": 5}]
    text = written(MARIA, "conllu")
    assert run("search", pattern, "--text", text, "--enhanced", "--count").stdout == "3\n"


@pytest.mark.parametrize("format", ["text", "svg", "tex"])
def test_draw_shows_the_graph(format):
    assert "xsubj" in tb.draw(MARIA, format=format, enhanced=True)
    assert "xsubj" not in tb.draw(MARIA.enhance(), format=format)
    assert "orphan" not in tb.draw(GAPPED, format=format, enhanced=True)


def test_draw_shows_empty_nodes_and_every_head():
    assert "[ordered]" in tb.draw(GAPPED, enhanced=True)
    assert "conj:and>obj" in tb.draw(GAPPED.to_constituents(), GAPPED, enhanced=True)
    assert "obj(fix) obj(broke)" in tb.draw(MARIA, enhanced=True, width=40)


def test_score_and_compare_give_elas(run, tmp_path):
    gold = ud("She/PRP/2/nsubj read/VBD/0/root and/CC/4/cc wrote/VBD/2/conj").enhance()
    test = gold.relabel(4, "parataxis").enhance()
    assert tb.score(gold, test)["elas"] == round(100 * 2 * 3 / (5 + 4), 2)
    assert "elas" not in tb.score(MARIA, MARIA.enhance())
    tb.write(gold, a := tmp_path / "a.conllu")
    tb.write(test, b := tmp_path / "b.conllu")
    command = "compare", "--gold", a, "--against", b, "--model=english-pcfg"
    pairs = json.loads(run(*command, "--enhanced", "--json").stdout)["pairs"]
    assert next(pair["elas"] for pair in pairs if pair["second"] == "b.conllu") == 66.67
    assert "ELAS" in run(*command, "--enhanced").stdout and "ELAS" not in run(*command).stdout


def test_a_converted_treebank_is_valid(run, tmp_path):
    (a := tmp_path / "a.mrg").write_text(
        "(S (`` ``) (NP-SBJ (NP (NNP Kim) (POS 's)) (NN dog)) (VP (MD ca) (RB n't) (VP (VB eat) "
        "(NP (CD 1\\/2) (-LRB- -LCB-) (NN pie) (-RRB- -RCB-)))) (. .) ('' ''))\n"
    )
    (b := tmp_path / "b.mrg").write_text(
        "(S (NP (NNS Dogs)) (VP (VBP bark) (PP (IN at) (NP (NN night)))))\n" * 2
    )
    run("convert", a, b, *RELEASE, "-o", output := tmp_path / "out.conllu")
    lines = output.read_text().splitlines()
    assert """# text = "Kim's dog can't eat 1/2 {pie}.\"""" in lines
    assert [line for line in lines if "newdoc" in line] == [f"# newdoc id = {x}.mrg" for x in "ab"]
    assert [line.split("\t")[:2] for line in lines if "-" in line[:2]] == [
        ["2-3", "Kim's"],
        ["5-6", "can't"],
    ]
    validate(output)
    assert run("convert", output, "--to=conllu", "--multiword-tokens").stdout == output.read_text()
    assert "1\\/2" in run("convert", a).stdout


def test_multiword_tokens_keep_offsets_and_spacing(run):
    text = "I'd've gone, but I cannot."
    flags = "--to=conllu", "--multiword-tokens", "--model=english-pcfg"
    output = run("parse", "--text", text, *flags).stdout
    assert "1-3\tI'd've\t" in output and "\tcannot" + "\t_" * 7 + "\tSpaceAfter=No\n" in output
    [arcs] = tb.read(io.StringIO(output))
    assert [text[start:end] for start, end in arcs.offsets] == arcs.words


@pytest.mark.parametrize(("name", "elas", "added"), [("ewt", 99.1, 93), ("gum", 98.8, 92)])
def test_accuracy_from_gold_arcs(run, corpus, yardstick, tmp_path, name, elas, added):
    gold = corpus(f"{name}/dev.conllu")
    run("convert", gold, "--to=conllu", "--enhanced", "-o", ours := tmp_path / "ours.conllu")
    found = yardstick("enhanced", gold, ours)
    assert elas <= found["elas"] < 100 and found["added"] >= added


@pytest.mark.parametrize("name", ["masc", "craft"])
def test_a_converted_corpus_is_valid(run, corpus, tmp_path, name):
    trees = corpus(f"{name}/dev.ptb").read_text("utf-8").splitlines(keepends=True)
    (part := tmp_path / "part.ptb").write_text("".join(trees[:300]), "utf-8")
    run("convert", part, *RELEASE, "-o", output := tmp_path / "out.conllu")
    validate(output)
