import re
from pathlib import Path

import pytest

import treebridge as tb

DATA = Path(__file__).parent / "data"
#: Each is a mapping and a construction, the sentence's arcs, and its tree.
CASES = [c.split("\n", 2) for c in (DATA / "mappings.txt").read_text("utf-8").split("\n=== ")[1:]]
SMALL = """extends: universal
[tags]
N: NOUN
V: VERB
P: ADP
D: DET
C: CCONJ
\\,|.|Q: PUNCT
[heads]
*: -HD
[relations]
-SB: @subject
-OB: obj
-MO: @modifier
"""
TREE = "(S (N-SB dogs) (V-HD bark) (PP-MO (P-HD at) (NP (D the) (N-HD moon))) (. .))"


def shown(arcs):
    """Each word with its UPOS, its relation and its head's number."""
    columns = zip(arcs.words, arcs.upos, arcs.relations, arcs.heads, strict=True)
    return " ".join("/".join(map(str, word)) for word in columns)


@pytest.fixture
def mapping(tmp_path):
    def write(text, name="my.mapping"):
        (path := tmp_path / name).write_bytes(text.encode())
        return path

    return write


@pytest.fixture
def convert(mapping):
    return lambda tree, more="": tb.Tree.from_string(tree).to_dependencies(
        mapping=mapping(SMALL + more)
    )


@pytest.mark.parametrize(("name", "expected", "tree"), CASES, ids=[case[0] for case in CASES])
def test_a_bundled_mapping_is_recognised_and_follows_the_guidelines(
    run, tmp_path, name, expected, tree
):
    result = run("convert", "--text", tree, "--scheme", "ud", "-o", out := tmp_path / "a.conllu")
    assert result.stderr == f"note: these trees are converted by the mapping {name.split(':')[0]}\n"
    [arcs] = tb.read(out)
    assert shown(arcs) == expected


def test_english_trees_still_go_to_the_learned_converter(run):
    result = run("convert", "--text", "(S (NP (NNS Dogs)) (VP (VBP bark)))", "--scheme", "ud")
    assert "nsubj" in result.stdout and not result.stderr


def test_content_words_are_heads(convert):
    assert shown(convert(TREE)) == (
        "dogs/NOUN/nsubj/2 bark/VERB/root/0 at/ADP/case/5 the/DET/det/5 moon/NOUN/obl/2 "
        "./PUNCT/punct/2"
    )


def test_a_coordination_with_its_head_last_becomes_first_headed(convert):
    arcs = convert("(NP (D the) (N a) (, ,) (N b) (C and) (N-HD c))", "NP > N: conj\n")
    assert arcs.heads == [2, 0, 4, 2, 6, 2]


def test_a_pair_of_marks_hangs_from_what_it_encloses(convert):
    tree = (
        '(S (N-SB dogs) (, ,) (PP-MO (P-HD at) (N night)) (, ,) (V-HD say) (Q ") (N-OB woof) (Q "))'
    )
    assert convert(tree).heads == [6, 4, 4, 6, 4, 0, 8, 6, 8]


def test_a_moved_phrase_depends_on_the_place_of_its_trace(convert):
    tree = "(S (N-1 what) (N-SB dogs) (V-HD bark) (PP-MO (P-HD at) (NP (-NONE- *T*-1))))"
    arcs = convert(tree, "[moves]\n[form=/\\*T.*/]\n")
    assert (arcs.heads, arcs.relations) == ([3, 3, 0, 1], ["obl", "nsubj", "root", "case"])


def test_secondary_edges_give_the_enhanced_graph(run):
    tree = next(tree for name, _, tree in CASES if name == "tiger: a shared subject")
    rows = run("convert", "--text", tree, "--mapping", "tiger", "--enhanced").stdout.splitlines()
    assert [row.split("\t")[8] for row in rows if row[:2] == "1\t"] == ["2:nsubj|4:nsubj"]


def test_split_words_make_tokens_and_trees_with_the_same_words(run):
    tree = next(tree for name, _, tree in CASES if name == "ancora: contractions and clitics")
    conllu, brackets = (
        run("convert", "--text", tree, "--mapping", "ancora", "--to", format).stdout
        for format in ("conllu", "ptb")
    )
    assert "# text = Quiere dárselo al Banco de España.\n" in conllu
    assert re.findall(r"^(\d-\d)\t(\w+)", conllu, re.M) == [("2-4", "dárselo"), ("5-6", "al")]
    assert tb.Tree.from_string(brackets).words == re.findall(r"^\d+\t(\S+)", conllu, re.M)


def test_what_no_rule_covers_is_dep_and_is_reported_commonest_first(run, mapping):
    trees = "(S (V-HD go) (N-XX a) (N-XX b))\n(S (V-HD go) (Z-MO c))\n(X (N d) (V e))\n"
    result = run(
        "convert", "--text", trees + "(S (N-SB f) (N-SB g) (V-HD go))", "--mapping", mapping(SMALL)
    )
    assert result.stdout.count("\tdep\t") == 4
    assert [line.strip() for line in result.stderr.splitlines()[1:]] == [
        '2  [relations] S > N-XX[NOUN]  (--text:1: "a")',
        '1  [heads] X: N V  (--text:3: "e")',
        '1  [tags] Z  (--text:2: "c")',
        '1  a second subject, which UD forbids  (--text:4: "g")',
    ]


def test_python_warns_of_what_no_rule_covers(convert, caplog):
    assert convert("(S (V-HD go) (N-XX a))").relations == ["root", "dep"]
    assert "[relations] S > N-XX[NOUN]" in caplog.text


def test_explain_names_the_lines_behind_each_arc(run, mapping):
    path = mapping(SMALL + "[rewrites]\n{} >obl=e {}\n  relabelNamedEdge -edge e -reln obl:arg\n")
    rows = run("convert", "--text", TREE, "--mapping", path, "--explain").stdout.splitlines()
    assert f"tag {path}:3; head {path}:10; relation {path}:12; then universal.mapping:" in rows[2]
    assert "obl:arg" in rows[6] and rows[6].endswith(f"rewritten {path}:16")


def test_a_mapping_outranks_the_one_that_it_extends(mapping):
    mapping(SMALL + "-XX[form=$WORDS]: iobj\n[names]\nWORDS: a\n", "base.mapping")
    own = mapping("extends: base.mapping\n[names]\nWORDS: b\n[relations]\n-SB: vocative\n")
    tree = tb.Tree.from_string("(S (N-SB you) (V-HD go) (N-XX a) (N-XX b))")
    assert tree.to_dependencies(mapping=own).relations == ["vocative", "root", "dep", "iobj"]


def test_a_mapping_may_be_saved_as_windows_saves_it(mapping, convert):
    path = mapping("\ufeff" + SMALL.replace("\n", " \r\n"), "windows.mapping")
    assert tb.Tree.from_string(TREE).to_dependencies(mapping=path) == convert(TREE)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[tags]\nN: NOUM", ':2: "NOUM" is no universal tag; did you mean NOUN?'),
        ("[relations]\n\n-SB: nsbj", ':3: "nsbj" is no relation of UD; did you mean nsubj?'),
        ("[relation]", ':1: "relation" is no section; did you mean relations?'),
        ("N: NOUN", ':1: "N" is no setting'),
        ("[tags]\nN NOUN", ":2: write what this is for, a colon"),
        ("[tags]\nN: NOUN number=sing", ':2: "number=sing" is no feature of UD'),
        ("[heads]\nS: V[finit]", ':2: in "V[finit]": "finit" is no test'),
        ("[heads]\nS: V[word", ':2: in "V[word": a [ is never closed'),
        ("[heads]\nS: $VERBS", ':2: "VERBS" is no name in [names]'),
        ("[names]\nAA: $AA\n[heads]\nS: $AA", ":4: a name in this rule stands for itself"),
        ("[relations]\n*: @nothing", ':2: "nothing" is no table'),
        ("[relations a]\n*: @b\n[relations b]\n*: @a", ":2: these tables lead back"),
        ("[words]\n*: /a/ into $1", ":2: the expression has no group 1"),
        ("[rewrites]\n{} >obj=e {}\n  removeNamedEdge -edge f", ':3: in "removeNamedEdge -edge f"'),
        ("\nextends: alpina", ':2: "alpina" is no bundled mapping or file; did you mean alpino?'),
        ("extends: my.mapping", ":1: this mapping extends itself"),
    ],
)
def test_a_faulty_mapping_is_refused_with_its_line_and_cure(run, mapping, text, said):
    path = mapping(text)
    assert f"{path}{said}" in run("convert", "--text", TREE, "--mapping", path, status=2).stderr


def test_a_mapping_excludes_another_scheme(run):
    said = run("convert", "--text", TREE, "--mapping", "tiger", "--scheme", "spacy", status=2)
    assert "leave out a scheme other than ud" in said.stderr


def test_a_draft_is_a_mapping_that_lists_every_label(run, mapping):
    draft = run("mapping", "draft", "--text", TREE.replace("(P-HD at)", "(PP-HD (ADP at))")).stdout
    lines = [" ".join(line.split()) for line in draft.splitlines()]
    assert {"# N: ? # 2: dogs, moon", "ADP: ADP # 1: at", ".: PUNCT # 1: ."} <= set(lines)
    assert "# -MO: ? # 1, as PP in S: at the moon" in lines
    assert "S: -HD # 1, with -HD 100%, -MO 100%, -SB 100%" in lines
    assert tb.Tree.from_string(TREE).to_dependencies(mapping=mapping(draft)).heads[:2] == [2, 0]


def test_a_draft_replaces_no_mapping(run, mapping):
    path = mapping(SMALL)
    run("mapping", "draft", "--text", TREE, "-o", path, status=2)
    assert path.read_text() == SMALL


def test_a_deep_tree_is_mapped(convert):
    arcs = convert("(S (V-HD go) " + "(S-MO (V-HD go) " * 20_000 + ")" * 20_001)
    assert arcs.heads == list(range(20_001))


def test_sentences_that_each_article_numbers_anew_get_ids_of_their_own(run):
    article = '<article lng="es"><sentence id="1"><i wd="Ay" pos="i"/></sentence></article>'
    conllu = run("convert", "--text", article * 2, "--mapping", "ancora").stdout
    assert re.findall("# sent_id = (.*)", conllu) == ["1", "2"]


def test_ancoras_values_of_dates_and_percentages_are_no_lemmas(run):
    words = '<w wd="Lunes" pos="w" lem="[L:??/??/??:??.??]"/><z wd="5%" pos="zp" lem="5/100"/>'
    article = f'<article lng="es"><sentence>{words}</sentence></article>'
    conllu = run("convert", "--text", article, "--mapping", "ancora").stdout
    assert re.findall(r"(?m)^\d\t(.+?)\t(.+?)\t", conllu) == [("Lunes", "lunes"), ("5%", "5%")]
