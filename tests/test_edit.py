import json
import re
from pathlib import Path

import pytest

import treebridge as tb

DATA = Path(__file__).parent / "data"
CASES = [c.split("\n", 3) for c in (DATA / "edits.txt").read_text("utf-8").split("\n=== ")[1:]]
SENTENCE = "(ROOT (S (NP (DT The) (NN dog)) (VP (VBD slept) (ADVP (RB well))) (. .)))"
WITHOUT_ADVERB = "(ROOT (S (NP (DT The) (NN dog)) (VP (VBD slept)) (. .)))"
TREE = tb.Tree.from_string(SENTENCE)
MOVED = tb.Tree.from_string("(S (NP-1 (NN it)) (VP (VBN seen) (NP (-NONE- *-1))))")
PRUNE = "--match", "RB=r", "--do", "prune r"


@pytest.fixture
def script(tmp_path):
    def write(text):
        (path := tmp_path / "rules.tsurgeon").write_bytes(text.encode())
        return path

    return write


@pytest.mark.parametrize(("name", "tree", "expected", "rules"), CASES, ids=[c[0] for c in CASES])
def test_the_same_as_tsurgeon(run, script, name, tree, expected, rules):
    assert expected != tree
    assert run("edit", "--text", tree, "--script", script(rules)).stdout == f"{expected}\n"


def test_the_table_covers_every_operation():
    with pytest.raises(tb.TreebridgeError) as error:
        TREE.edit("NP=n", "unknown n")
    known = re.search(r"an operation \((.*?)\)", str(error.value))[1].split(", ")
    used = {line.split()[0] for *_, rules in CASES for line in rules.splitlines() if line.strip()}
    assert len(known) == 14 and set(known) <= used


def test_operations_are_a_string_or_a_list():
    expected = "(NP (X The) (Y dog))"
    [phrase] = TREE.find("NP")
    for operations in ["relabel d X", "relabel n Y"], "relabel d X\nrelabel n Y":
        assert str(phrase.edit("DT=d $+ NN=n", operations)) == expected
    assert str(TREE) == SENTENCE and TREE.edit("X=x", "delete x") == TREE


def test_a_phrase_left_with_no_words_goes():
    assert str(TREE.edit("RB=r", "delete r")) == WITHOUT_ADVERB


@pytest.mark.parametrize(
    ("pattern", "operations", "sign"),
    [
        ("NP=n", "relabel n NP", "changes nothing"),
        ("NP <1 __=first", "if exists first relabel first DT", "changes nothing"),
        ("NP=n <1 __=first", "move first >-1 n", "comes back"),
        ("NP=n", "insert (JJ big) >2 n", "keeps growing"),
        ("NP=n", "adjoin (NP NP@) n", "keeps growing"),
        ("NP=n", "insert n >1 n", "keeps growing"),
        ("NP=n", ["insert n >1 n"] * 60, "keeps growing"),
        ("/^NP/=n", "relabel n /$/x/", "keeps growing"),
        ("/^NP/=n", ["relabel n /^.*$/$0$0/"] * 60, "keeps growing"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_rule_that_would_never_stop_is_refused(pattern, operations, sign):
    with pytest.raises(tb.LimitError, match=f'"{re.escape(pattern)}" would never stop: .*{sign}'):
        TREE.edit(pattern, operations)


def test_a_rule_that_counts_for_ever_is_refused():
    counter = tb.Tree.from_string(f"(X {'0' * 40})")
    steps = ["relabel n /0(1*)$/c$1/", *["relabel n /c(0*)1/c$10/"] * 14]
    with pytest.raises(tb.LimitError, match="still matches after"):
        counter.edit("/^[01]+$/=n", [*steps, "relabel n /c/1/"])


def test_a_long_rule_that_stops_is_not_refused():
    tree = tb.Tree.from_string("(S " + "(B b) " * 30 + "(A a) " * 30 + ")")
    assert tree.edit("B=b $+ A=a", "move a $+ b").words == ["a"] * 30 + ["b"] * 30
    wide = tb.Tree.from_string("(S " + "(A a) " * 400 + ")")
    assert len(wide.edit("A=a !> X", "createSubtree X a").find("X")) == 400


def test_an_endless_rule_ends_the_run_and_leaves_the_file(cli, script, tmp_path):
    (trees := tmp_path / "a.mrg").write_text(content := f"(X y)\n{SENTENCE}\n" * 500)
    rules = script("RB=r\n\nprune r\n\nNP=n\n\ninsert (JJ big) >2 n\n")
    said = cli("edit", trees, "--script", rules, "-o", trees, status=2).stderr
    assert f'{trees}:2: the rule "NP=n" ({rules}:5) would never stop' in said
    assert said.count("never stop") == 1 and trees.read_text() == content


@pytest.mark.parametrize(
    ("pattern", "operations", "cause"),
    [
        ("NP=n", "remove n", "expected an operation"),
        ("NP=n", "delete m", 'no node is named "m"'),
        ("NP=n", "delete", "expected the name of a node"),
        ("NP=n", [], "no operation"),
        ("NP=n", "relabel n", "expected the new label"),
        ("NP=n", "relabel n A B", "expected the end"),
        ("NP=n", "relabel n /a", "never closed"),
        ("NP=n", "relabel n /(/x/", "regular expression"),
        ("NP=n", "relabel n /N/$1/", "no group"),
        ("NP=n", "relabel n /N/%{x}/", "no variable"),
        ("NP=n", "insert (A a) n", "expected a place"),
        ("NP=n", "insert (A (B b) >1 n", 'expected "\\)"'),
        ("NP=n", "insert (A b@) >1 n", "only an adjoined tree"),
        ("NP=n", "adjoin (A b) n", "one foot"),
        ("NP=n", "adjoin (A B@ C@) n", "one foot"),
        ("NP=n", "[" * 500, "nest"),
        ("{}=n", "delete -node n", "Tregex"),
        ("NP=n ?< JJ=j", "delete j", "if exists j"),
        ("NP=n < DT=d", "move n $+ d", "inside itself"),
        ("NP=n < DT=d", "excise d n", "not below"),
        ("NP=n < DT=d", "delete n\ninsert (A a) $+ d", "taken out"),
        ("NP=n", "insert (A a) >4 n", "too few children"),
        ("ROOT=r", "insert (A a) $+ r", "no sisters"),
        ("ROOT=r < S=s", "excise r s", "only one node"),
        ("dog=w", "insert (A a) >1 w", "is a word"),
        ("dog=w", "relabel w /.*//", "cannot be empty"),
        ("DT=d : RB=r", "createSubtree X d r", "no sister"),
        ("ROOT=r", "delete r", "leaves nothing"),
        ("/^[A-Z.]+$/=t < (__ !< __ !== /^[A-Z]+$/)", "delete t", "leaves nothing"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_bad_rule_is_refused_with_its_cause(pattern, operations, cause):
    with pytest.raises(tb.TreebridgeError, match=cause):
        TREE.edit(pattern, operations)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("RB=r\nprune r\n", ":2: put a blank line"),
        ("RB=r\n\nrelabel r X\n\nprune r\n", ":5: a blank line ends a rule"),
        ("% remark\nprune r\n", ":2: this operation has no pattern"),
        ("RB=r\n\nprune r\n\nNP=n\n", ":5: this pattern has no operations"),
        ("\nRB <\n\nprune r\n", ":2: in the pattern"),
        ("RB=r\n\nrelabel r X\nprune q\n", ':4: in "prune q": no node'),
        ("% remark\n", ": this script has no rule"),
    ],
)
def test_a_bad_script_is_refused_with_its_line(run, script, text, said):
    path = script(text)
    assert f"{path}{said}" in run("edit", "--text", SENTENCE, "--script", path, status=2).stderr


@pytest.mark.parametrize("ending", ["\r\n", "\r", " \t\n"])
def test_a_script_may_be_saved_as_editors_save_it(run, script, ending):
    path = script("\ufeff" + ending.join(["% Adverbs", "/^(R)B/#1%x=r", "", "", "prune r", ""]))
    assert run("edit", "--text", SENTENCE, "--script", path).stdout == f"{WITHOUT_ADVERB}\n"


def test_a_new_index_is_one_that_no_label_has():
    tree = tb.Tree.from_string("(S (NP-1=2 (NN a)) (VP (VB b)))")
    assert tree.edit("VP=v", "coindex v").children[1].label == "VP-3"


@pytest.mark.parametrize(
    ("pattern", "operation", "warning"),
    [
        ("NP-1=n", "delete n", "no phrase has the index 1"),
        ("NP-1=n $ (VP=v !< NP-1)", "insert n >1 v", "index 1 points to several phrases"),
        ("NP-1=n", "relabel n NP", "index 1 points to no phrase"),
        ("NP-1=n $ VP=v", "coindex n v", "two indices"),
        ("-NONE-=t", "prune t", None),
        ("NP-1=n $+ VP=v", "move n $- v", None),
    ],
)
def test_broken_indices_are_told(caplog, pattern, operation, warning):
    MOVED.edit(pattern, operation)
    assert warning in caplog.text if warning else not caplog.text


def test_a_tree_on_which_an_operation_fails_is_written_as_it_was(cli):
    rule = "--match", "VP=v ?< ADVP=a", "--do", "relabel v V", "--do", "delete a"
    result = cli("edit", *rule, input=f"{WITHOUT_ADVERB}\n{SENTENCE}\n", status=1)
    assert result.stdout.splitlines() == [WITHOUT_ADVERB, WITHOUT_ADVERB.replace("VP", "V")]
    assert 'stdin:1: the rule "VP=v ?< ADVP=a": the node "a"' in result.stderr


def test_a_deleted_tree_is_left_out_with_a_warning(run):
    trees = f"{SENTENCE}\n{WITHOUT_ADVERB}\n"
    result = run("edit", "--text", trees, "--match", "ROOT=r << RB", "--do", "delete r")
    assert result.stdout == f"{WITHOUT_ADVERB}\n" and "--text:1: the edit leaves" in result.stderr


@pytest.mark.parametrize("format", ["ptb", "pretty", "discbracket", "export", "tigerxml", "json"])
def test_trees_are_written_as_they_were_read(run, format):
    given, expected = (
        run("convert", "--text", tree, "--to", format).stdout for tree in (SENTENCE, WITHOUT_ADVERB)
    )
    edited = run("edit", "--text", given, *PRUNE).stdout
    if format == "json":
        edited, expected = (
            [json.loads(line)[key] for key in ("tree", "words", "heads")]
            for line in (edited, expected)
        )
    if format == "tigerxml":  # Its nodes keep their ids.
        edited, expected = (re.sub(r"1_\d+", "", text) for text in (edited, expected))
    assert edited == expected


def test_dependencies_are_refused(run):
    assert "convert" in run("edit", DATA / "formats/conllu.conllu", *PRUNE, status=2).stderr


EXPORT = """#BOS 1
Darüber\tdarüber\tPROAV\t--\tMO\t500
muss\tmüssen\tVMFIN\t3.Sg\tHD\t501
nachgedacht\tnachdenken\tVVPP\tPsp\tHD\t500\tRE\t501
#500\t--\tVP\t--\tOC\t501
#501\t--\tS\t--\t--\t0
#EOS 1
"""


def test_attributes_gaps_and_secondary_edges_survive(run):
    rule = "--match", "VP=v < VVPP=p", "--do", "relabel p V", "--do", "adjoin (XP VZ@) v"
    written = run("edit", "--text", EXPORT, *rule).stdout
    assert [line.split() for line in written.splitlines()[-7:-1]] == [
        "Darüber darüber PROAV -- MO 500".split(),
        "muss müssen VMFIN 3.Sg HD 502".split(),
        "nachgedacht nachdenken V Psp HD 500 RE 502".split(),
        "#500 -- VZ -- -- 501".split(),
        "#501 -- XP -- OC 502".split(),
        "#502 -- S -- -- 0".split(),
    ]


def test_offsets_stay_while_the_words_do():
    tree = tb.Parser.load("english-pcfg").parse("The  dog slept.")
    assert tree.edit("NP=n", "relabel n DP").find("DP")[0].text == "The  dog"
    shorter = tree.edit("DT=d", "delete d")
    assert (shorter.text, shorter.start_char, shorter.meta.logprob) == ("dog slept.", 5, None)


def test_a_folder_is_edited_file_by_file(run, tmp_path):
    (folder := tmp_path / "in").mkdir()
    (folder / "a.mrg").write_text(f"{SENTENCE}\n")
    (folder / "b.export").write_text(EXPORT, "utf-8")
    run("edit", folder, *PRUNE, "--output-dir", tmp_path / "out")
    assert (tmp_path / "out/a.ptb").read_text() == f"{WITHOUT_ADVERB}\n"
    assert "nachdenken" in (tmp_path / "out/b.export").read_text("utf-8")


def test_a_deep_tree_is_edited():
    deep = tb.Tree.from_string("(A " * 50_000 + "(B b)" + ")" * 50_000)
    assert deep.edit("B=b !$ C", "insert (C c) $- b").words == ["b", "c"]


def test_a_trace_whose_phrase_goes_loses_its_index():
    assert str(MOVED.edit("NP-1=n", "delete n")) == "(S (VP (VBN seen) (NP (-NONE- *))))"


def test_the_words_that_stay_keep_their_spacing():
    tree = tb.Parser.load("english-pcfg").parse("He really didn't fly (B-2) ... today.")
    assert tree.edit("__=r < really", "prune r").text == "He didn't fly (B-2) ... today."
    assert tree.edit("__=t < today", "prune t").text == "He really didn't fly (B-2) ...."
    assert tree.edit("really=r", "relabel r just").text == "He just didn't fly (B-2) ... today."


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("/^(?:RB|\nDT)$/=n\n\nprune n", "(ROOT (S (NP (NN dog)) (VP (VBD slept)) (. .)))"),
        ("well=w\n\nrelabel w /\\]/", SENTENCE.replace("well", "]")),
        ("RB=r\n\nif exists n relabel n X\nif not exists n prune r", WITHOUT_ADVERB),
    ],
    ids=["an expression on two lines", "an escape in a label", "a name that the pattern lacks"],
)
def test_scripts_are_read_as_tsurgeon_reads_them(run, script, rules, expected):
    assert run("edit", "--text", SENTENCE, "--script", script(rules)).stdout == f"{expected}\n"


@pytest.mark.parametrize(
    ("pattern", "operations"),
    [
        ("NN=n", "relabel n NNS"),
        ("RB=n", "prune n"),
        ("RB=n", "delete n"),
        ("NP=n < DT=d !< JJ", ["insert (JJ big) $- d", "insert (X x) $+ n"]),
        ("VP=v <# VBD", "excise v v"),
    ],
)
def test_a_large_tree_is_edited_in_pieces_as_it_would_be_whole(pattern, operations):
    large = tb.Tree.from_string(f"(TOP {SENTENCE * 30})")
    # A relation that looks outside the match keeps the tree in one piece.
    assert large.edit(pattern, operations) == large.edit(f"{pattern} >> TOP", operations) != large


def test_a_rule_matches_twenty_thousand_times_in_one_tree():
    assert (
        tb.Tree.from_string(f"(S {'(NN a)' * 20_000})").edit("NN=n", "relabel n NNS").tags
        == ["NNS"] * 20_000
    )
