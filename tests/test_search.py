import csv
import io
import json
import random

import pytest
from click.testing import CliRunner
from nltk import tgrep
from nltk.tree import ParentedTree

import treebridge as tb
from treebridge.cli import treebridge

# NLTK builds its pattern parser with names that pyparsing has deprecated.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

SENTENCE = (
    "(ROOT (S (NP-SBJ (DT The) (JJ old) (NN dog)) (VP (MD may) (VP (VB chase) "
    "(NP (NP (NNS cats)) (PP (IN in) (NP (PRP$ its) (NN yard)))))) (. .)))"
)
TREE = tb.Tree.from_string(SENTENCE)
OTHER = "(ROOT (S (NP (NNS Birds)) (VP (VBP sing))))"
ARCS = tb.DependencyTree(
    ["The", "old", "dog", "chased", "its", "cats"],
    [3, 3, 4, 0, 6, 4],
    ["det", "amod", "nsubj", "root", "nmod:poss", "obj"],
    ["DT", "JJ", "NN", "VBD", "PRP$", "NNS"],
    upos=["DET", "ADJ", "NOUN", "VERB", "PRON", "NOUN"],
    lemmas=["the", "old", "dog", "chase", "its", "cat"],
    features=["_", "_", "Number=Sing", "_", "Poss=Yes|Number=Sing", "Number=Plur"],
)


def texts(pattern, tree=TREE):
    return [node.text for node in tree.find(pattern)]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("NP !<< NP", ["cats", "its yard"]),
        ("@NP <, DT|PRP$", ["The old dog", "its yard"]),
        ("/^np/i <- (NN < dog)", ["The old dog"]),
        ("NN > !NP", ["dog"]),
        ("_ROOT_ <: S", ["The old dog may chase cats in its yard ."]),
        ('"." > S', ["."]),
        ("NP <# NP", ["cats in its yard"]),
        ("NP <<# cats", ["cats in its yard", "cats"]),
        ("NN ># NP", ["yard"]),
        ("NNS >># (NP < PP)", ["cats"]),
        ("NP <<- yard", ["cats in its yard", "its yard"]),
        ("__ >>- PP", ["its yard", "yard"]),
        ("S <+(VP) VB", ["The old dog may chase cats in its yard ."]),
        ("S <+(VP) NNS", []),
        ("NP >+(VP) S", ["cats in its yard"]),
        ("DT .+(JJ) NN", ["The"]),
        ("DT .+(RB) NN", []),
        ("NN ,+(JJ|DT) DT", ["dog"]),
        ("DT $++ NN !$+ NN", ["The"]),
        ("NN $- JJ & $-- DT", ["dog"]),
        ("NP [< NNS | < NN] > PP", ["its yard"]),
        ("NP < NNS | < NN > PP", ["cats", "its yard"]),
        ("(MD < may) | (VB < chase)", ["may", "chase"]),
        ("NP <= NNS == (__ $ PP)", ["cats"]),
        ("NP <, __=a <- =a", ["cats"]),
        ("/P/=a < ~a", ["may chase cats in its yard", "cats in its yard"]),
        ("NP < __=a !< (__ !== =a)", ["cats"]),
        ("yard > NN", ["yard"]),
        ("DT : NNS", ["The"]),
        ("DT : NNP", []),
        ("NN : (IN < in) < dog", ["dog"]),
        ("@NP <... { DT ; JJ ; (NN < dog) }", ["The old dog"]),
        ("@NP <... { DT ; JJ }", []),
        ("NP !<... { NP ; PP } <... { __ }", ["cats"]),
        ("NP <<< its", ["cats in its yard", "its yard"]),
        ("NP <<<2 in", ["cats in its yard"]),
        ("VP <<<-2 its <<<1 chase", ["chase cats in its yard"]),
        ("/^(.)P/#1%x < /^(.)[A-Z]$/#1%x !< NP|VP", ["The old dog", "its yard"]),
        ("/^(.)(.)$/#1%x#2%x", ["old", "dog", "in its yard", "yard"]),
    ],
)
def test_tregex(pattern, expected):
    assert texts(pattern) == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("{$}", [4]),
        ("{tag:/NN/}", [3]),
        ("{pos:/NN.*/;lemma!:dog}", [6]),
        ("[{upos:DET} | {word:old} & !{idx:1}]", [1, 2]),
        ("{feature:Number=Sing}", [3, 5]),
        ("{} >nsubj ({} >amod {}) >obj {}", [4]),
        ("{} </nsubj|obj/ {} !>nmod:poss {}", [3]),
        ("{} >>det {}", [3, 4]),
        ("{} <<obj {$}", [5, 6]),
        ("{} 2,2<< {$}", [1, 2, 5]),
        ("{} 2,5>> {}", [4]),
        ("{} $+ {}", [1]),
        ("{} $-- {}", [2, 6]),
        ("{} . {$}", [3]),
        ("{} -- {$}", [5, 6]),
        ("{} >++ {}", [4]),
        ("{} <-- {}", [6]),
        ("{} >- {}", [3, 4, 6]),
        ("{} > {}=a > ({} !== {}=a)", [3, 4]),
        ("{} [>det {} | >obj {}]", [3, 4]),
    ],
)
def test_semgrex(pattern, expected):
    assert ARCS.find(pattern) == expected


def test_matches_are_nodes_of_the_tree():
    (phrase,) = TREE.find("NP < PP")
    assert (phrase.parent.label, phrase.span, phrase.head) == ("VP", (5, 9), "cats")
    assert texts("NN >> VP", phrase) == ["yard"]
    assert TREE.find("PP <# NP") == []
    assert TREE.find("PP <# NP", head_rules="ud") == TREE.find("PP")


def test_named_nodes():
    found = TREE.find_named("@NP < NN=noun ?< JJ=adjective")
    assert [{name: node.text for name, node in match.items()} for match in found] == [
        {"noun": "dog", "adjective": "old"},
        {"noun": "yard"},
    ]
    assert TREE.find_named("PP [< IN=a < VB | < NP=b]") == [{"b": TREE.find("NP > PP")[0]}]
    assert ARCS.find_named("{}=verb >obj {}=object") == [{"verb": 4, "object": 6}]


def test_precedence_follows_the_words_of_a_discontinuous_tree():
    tree = tb.Tree.from_string("(S (VP (VB 0=wake) (RP 2=up)) (NP 1=her))")
    assert [node.label for node in tree.find("/^[A-Z]/ . NP")] == ["VB"]
    assert tree.find("VP .. NP") == []


def test_brackets_match_under_both_spellings():
    tree = tb.Tree.from_string("(PRN (-LRB- -LRB-) (NN a))")
    assert texts("-LRB- < -LRB-", tree) == texts('__ < "("', tree) == ["("]


@pytest.mark.parametrize(
    ("pattern", "position", "cause"),
    [
        ("", 1, "expected a label"),
        ("NP <", 5, "found the end"),
        ("NP VP", 4, "expected a relation"),
        ("NP < (VP", 6, "never closed"),
        ("NP < VP)", 8, "closes nothing"),
        ("é < ,", 5, "double quotes"),
        ("NP <0 DT", 5, "from 1"),
        ("NP < /(?<=a+)/", 6, "Look-behind"),
        ("/(?i)[é]/", 1, "write (?iu)"),
        ("NP < /a", 6, "never closed"),
        ("NP < =x", 7, "named"),
        ("NP <... DT", 9, "in braces"),
        ("NP <... { DT ; NN", 9, "never closed"),
        ("dog >>> NP", 5, '">>>" is not supported'),
        ("NP#1%x", 3, "follows one /regular expression/"),
        ("/(.)/#2%x", 6, "no group 2"),
        ("/(.)/#x", 6, "such as #1%name"),
        ("{ner:PERSON}", 2, '"ner" is not supported'),
        ("{} @ {}", 4, "alignment"),
        ("{} >>obj=r {}", 9, "only a relation of one arc"),
        ("(" * 5000, 42, "nest"),
        ("A" + " < A" * 5000, 803, "parts"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_pattern_is_refused_with_its_position(pattern, position, cause):
    with pytest.raises(tb.TreebridgeError, match=f"position {position}: ") as error:
        TREE.find(pattern)
    assert cause in str(error.value)


def test_a_pattern_for_the_other_kind_of_tree_is_refused():
    with pytest.raises(tb.TreebridgeError, match="convert the tree first"):
        TREE.find("{}")
    with pytest.raises(tb.TreebridgeError, match="convert the tree first"):
        ARCS.find("NP")


EXPLOSIVE = (
    "__" + "".join(f" << __=n{n}" for n in range(12)) + " << (X" + " == =n0" * 2 + " $ =n11)"
) + "".join(f" ?<< =n{n}" for n in range(12))


def test_no_pattern_hangs():
    deep = tb.Tree.from_string("(A " * 300 + "a" * 5000 + ")" * 300)
    assert deep.find("A" + " << (A" * 30 + " << B" + ")" * 30) == []
    assert deep.find("/^(a+)+b/") == []
    with pytest.raises(tb.LimitError, match="steps"):
        deep.find(EXPLOSIVE)
    deeper = tb.Tree.from_string("(A " * 50_000 + "a" + ")" * 50_000)
    assert len(deeper.find("A < A")) == 49_999


RELATIONS = "< > << >> <, >, <- >- <' <2 >2 <-2 >-2 <: >: <<, >>, <<' >>' <<: >>: . , .. ,,"
RELATIONS += " $ $. $, $.. $,,"


def random_pattern(rng, labels, depth=2):
    def relation():
        target = random_pattern(rng, labels, depth - 1)
        return f"{rng.choice(['', '', '!'])}{rng.choice(RELATIONS.split())} ({target})"

    if depth == 0 or (depth == 1 and rng.random() < 0.5):
        return rng.choice(labels)
    shape = rng.choice(["{}", "{}", "{} {}", "{} | {} {}", "![{} | {}] & {}"])
    return f"{rng.choice(labels)} {shape.format(relation(), relation(), relation())}"


def assert_same_as_tgrep(pattern, trees, theirs):
    for tree, positions in zip(trees, tgrep.tgrep_positions(pattern, theirs, False), strict=True):
        assert [path(node) for node in tree.find(pattern)] == positions, (pattern, str(tree))


def path(node):
    if node.parent is None:
        return ()
    return (*path(node.parent), [c._node for c in node.parent.children].index(node._node))


def test_random_patterns_agree_with_tgrep():
    rng, words = random.Random(1), iter(range(10**6))

    # Words differ, since NLTK compares nodes by value in `>>,`. Patterns name only phrases, since
    # its words are strings that have no parent.
    def brackets(depth):
        if depth == 0 or rng.random() < 0.25:
            return f"({rng.choice('ABC')} w{next(words)})"
        children = " ".join(brackets(depth - 1) for _ in range(rng.randint(1, 3)))
        return f"({rng.choice('ABC')} {children})"

    sources = [brackets(3) for _ in range(8)]
    trees, theirs = map(tb.Tree.from_string, sources), map(ParentedTree.fromstring, sources)
    trees, theirs = list(trees), list(theirs)
    for relation in RELATIONS.split():
        assert_same_as_tgrep(f"A|B {relation} A|C", trees, theirs)
    for _ in range(100):
        assert_same_as_tgrep(random_pattern(rng, ["A", "B", "A|C", "/[BC]/"]), trees, theirs)


def test_a_treebank_agrees_with_tgrep(corpus):
    lines = corpus("craft/dev.ptb").read_text(encoding="utf-8").splitlines()[:150]
    trees = [tb.Tree.from_string(line) for line in lines]
    theirs = [ParentedTree.fromstring(line) for line in lines]
    for pattern in ["NP !<< NP", "/^NP/ . /^VB/", "VP < (/^VB/ < was|were $. VP)", "NP <: /NONE/"]:
        assert any(tree.find(pattern) for tree in trees)
        assert_same_as_tgrep(pattern, trees, theirs)


@pytest.fixture
def treebank(tmp_path):
    file = tmp_path / "a.mrg"
    file.write_text(f"{OTHER}\n{SENTENCE}\n")
    return file


def test_a_match_is_a_line(cli, treebank):
    assert cli("search", "NP !<< NP", treebank).stdout.splitlines() == [
        f"{treebank}:1\t1\t0:5\tBirds\tBirds",
        f"{treebank}:2\t2\t22:26\tcats\tcats",
        f"{treebank}:2\t2\t30:38\tyard\tits yard",
    ]


def test_json_has_offsets_and_named_nodes(cli, treebank):
    found = json.loads(cli("search", "PP < IN=word", treebank, "--json").stdout)
    assert found["sentence"][found["start_char"] : found["end_char"]] == found["text"]
    assert (found["file"], found["id"], found["head"]) == (str(treebank), "2", "in")
    assert found["named"]["word"]["tree"] == "(IN in)"


def test_a_word_stands_for_the_phrase_that_it_heads(cli):
    found = json.loads(cli("search", "{} <nsubj {}", "--json", input=str(ARCS)).stdout)
    assert (found["text"], found["head"], found["label"]) == ("The old dog", "dog", "nsubj")


def test_words_and_traces_can_match(cli):
    result = cli("search", "-NONE-|dog", "--json", input="(S (NP (-NONE- *)) (NN dog))")
    found = [json.loads(line) for line in result.stdout.splitlines()]
    assert [(match["tree"], match["head"]) for match in found] == [
        ("(-NONE- *)", None),
        ("dog", "dog"),
    ]


def test_count(cli, treebank):
    assert cli("search", "NP", treebank, treebank, "--count").stdout == "8\n"
    assert cli("search", "X", treebank, "--count").stdout == "0\n"
    result = cli("search", "NP", treebank, "--count", "--json")
    assert json.loads(result.stdout) == {"matches": 4, "sentences": 2}


def test_to_writes_sentences_or_phrases(cli, treebank):
    assert cli("search", "NN", treebank, "--to", "ptb").stdout == f"{SENTENCE}\n"
    assert cli("search", "NN", treebank, "--subtrees").stdout == "(NN dog)\n(NN yard)\n"
    result = cli("search", "VBP", treebank, "--to", "tuples", "--scheme", "heads")
    assert result.stdout.split("\n")[:2] == ["NP(sing-2, Birds-1)", "root(ROOT-0, sing-2)"]
    cli("search", "NN", treebank, "--to", "ptb", "--count", status=2)


def test_trees_are_converted_for_a_pattern_over_words(cli, treebank):
    result = cli("search", "{$} . {}", treebank, "--scheme", "heads")
    assert [line.split("\t")[3] for line in result.stdout.splitlines()] == ["may"]


def test_a_faulty_record_is_reported_and_the_rest_searched(cli):
    result = cli(
        "search", "VBP", "--to", "ptb", input=f"{OTHER}\n(ROOT (S (NP a)\n{OTHER}\n", status=1
    )
    assert result.stdout == f"{OTHER}\n" * 2
    assert "stdin:2" in result.stderr


def test_a_bad_or_explosive_pattern_ends_the_run(cli):
    assert "position 5" in cli("search", "NP <", input=OTHER, status=2).stderr
    result = cli("search", EXPLOSIVE, input=f"{SENTENCE}\n" * 5000, status=2)
    assert result.stderr.count("steps") == 1 and "stdin:1:" in result.stderr


def test_threads_do_not_change_the_output(cli):
    trees = f"{SENTENCE}\n{OTHER}\n" * 2000
    one, four = (cli("search", "NP", "--threads", n, input=trees).stdout for n in (1, 4))
    assert one == four and one.count("\n") == 8000


def test_a_bracket_is_no_hyphen():
    tree = tb.Tree.from_string("(PRN (-LRB- -LRB-) (JJ well-fed) (-RRB- -RRB-))")
    assert texts("/-/ !< __", tree) == ["well-fed"]
    assert texts("/^-[LR]RB-$/ !< __", tree) == ["(", ")"]


def test_a_phrase_of_traces_has_a_head():
    tree = tb.Tree.from_string("(S (NP-SBJ (-NONE- *)) (VP (VB go) (NP (NN home))))")
    assert [node.label for node in tree.find("@NP <# __")] == ["NP-SBJ", "NP"]
    assert [node.label for node in tree.find("__ ># S")] == ["VP"]


TWO = "(VP (VB lie) (PP (IN on) (NN top)) (PP (IN at) (NN =noon)))"


def test_all_bindings_gives_each_way_to_name_the_nodes(run):
    def search(pattern, *options):
        return run("search", pattern, "--text", TWO, *options).stdout.splitlines()

    assert len(search("VP < PP=p")) == 1
    lines = search("VP < PP=p", "--all-bindings")
    assert [line.split("\t")[5:] for line in lines] == [["p=on top"], ["p=at =noon"]]
    for pattern, count in [
        ("VP < PP=p < PP=q", 4),
        ("VP < (PP=p $++ PP=q)", 1),
        ("VP << (__ << NN=n) < __", 2),
        ("VP ?< X=x", 1),
        ("VP << /^(.)N$/#1%first", 2),
        ("{$} > {}=d", 2),
    ]:
        assert search(pattern, "--all-bindings", "--count") == [str(count)], pattern


def test_too_many_bindings_end_the_run(run):
    pattern = "__" + "".join(f" << __=n{n}" for n in range(12))
    said = run("search", pattern, "--text", SENTENCE, "--all-bindings", "--count", status=2).stderr
    assert "fewer names" in said


def test_a_variable_ties_a_trace_to_its_phrase(run):
    tree = "(S (NP-1 (NN a)) (NP-2 (NN b)) (VP (VB c) (NP (-NONE- *T*-2))))"
    pattern = r"/^NP-(\d+)$/#1%i : (/^\*T\*-(\d+)$/#1%i=trace)"
    found = json.loads(run("search", pattern, "--text", tree, "--json").stdout)
    assert (found["text"], found["variables"]) == ("b", {"i": "2"})


def test_csv_has_a_column_for_each_name_and_no_formula(run):
    def rows(pattern):
        result = run("search", pattern, "--text", TWO, "--csv", "--all-bindings")
        return list(csv.reader(io.StringIO(result.stdout)))

    header, *found = rows("VP << NN=text ?< X=missing")
    assert header[9:12] == ["node:text", "node:missing", "sentence"]
    assert [row[9:11] for row in found] == [["top", ""], ["'=noon", ""]]
    assert len(rows("X=x")) == 1


def test_text_is_parsed_first(run):
    text = "Dogs bark.  The old cat sleeps."
    result = run("search", "NP < JJ", "--text", text, "--model", "english-pcfg")
    assert result.stdout == "--text:1\t2\t12:23\tcat\tThe old cat\n"


@pytest.mark.parametrize(
    ("given", "count"),
    [("(np dogs)", 1), ("(s (np a)\n  (np b))", 2), (f"A title\nA remark\n\n{OTHER}", 1)],
)
def test_unusual_trees_are_not_taken_for_text(given, count):
    result = CliRunner().invoke(treebridge, ["search", "/^np$/i", "--text", given, "--count"])
    assert result.stdout == f"{count}\n"


def test_a_bar_with_a_space_beside_it_parts_whole_patterns():
    tree = tb.Tree.from_string("(S (NP (NNS Dogs)) (VP (VBP bark)))")
    assert [node.label for node in tree.find("NP < NNS | VP < VBP")] == ["NP", "VP"]
    assert [node.label for node in tree.find("NP|VP < NNS|VBP")] == ["NP", "VP"]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (r"^\p{Punct}+$", "$ <"),
        (r"(?U)^\p{Punct}+$", "«"),
        (r"^\w+$", "cat CAT 7 aa"),
        (r"(?U)^\w+$", "cat CAT café CAFÉ 7 ٧ aa"),
        (r"^[\d\s]$", "7"),
        (r"^[^\W\d]+$", "cat CAT aa"),
        (r"(?i)^café$", "café"),
        (r"(?iu)^café$", "café CAFÉ"),
        (r"^\p{Upper}+$", "CAT"),
        (r"^ca(?!t)", "café"),
        (r"(?<=CA)T", "CAT"),
        (r"^(a)\1$", "aa"),
        (r"^\Q$\E$|\<", "$ <"),
        (r"^[[:alpha:]]+$", "aa"),
    ],
)
def test_regular_expressions_are_read_as_java_reads_them(expression, expected):
    tree = tb.Tree("S", [tb.Tree("?", word) for word in "cat CAT café CAFÉ $ < « 7 ٧ aa".split()])
    assert [node.text for node in tree.find(f"/{expression}/ !< __")] == expected.split()


def test_an_expression_that_backtracks_too_much_is_an_error():
    with pytest.raises(tb.LimitError, match="backtracks too much"):
        tb.Tree("S", "a" * 40).find(r"/^(a|a(?=a))+\1b/")


def test_a_link_may_have_a_name_of_its_own():
    tree = tb.Tree.from_string("(S (NP (NN a)) (VP (VB b)) (NP (NN c)))")
    assert [match["b"].text for match in tree.find_named("NP=a $++ ~a=b")] == ["c"]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("{} 2>> {}", [2]),
        ("{} 2<< {}", [3, 4]),
        ("{}=a >obj {} : {}=a >nsubj {}", [2]),
        ("{} >amod {} : {word:none}", []),
        ("{} >obj=e {}", [2]),
        ("{} >~r {}=a >~r ({} !== =a)", [5]),
    ],
)
def test_semgrex_has_depths_partitions_and_named_edges(pattern, expected):
    words, relations = "Dogs chase big old cats".split(), "nsubj root amod amod obj".split()
    assert tb.DependencyTree(words, [2, 0, 5, 5, 2], relations).find(pattern) == expected
