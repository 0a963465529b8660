import csv
import io
import json

import pytest

import treebridge as tb

SIMPLE = "(ROOT (S (NP (NNS Dogs)) (VP (VBP bark)) (. .)))"
COMPLEX = (
    "(ROOT (S (NP (DT The) (JJ old) (NN dog)) (VP (VBD knew) (SBAR (IN that) "
    "(S (NP (NNS cats) (CC and) (NNS owls)) (VP (VBP hunt))))) (. .)))"
)
COLUMNS = (
    "document W S VP C T DC CT CP CN MLS MLT MLC C/S VP/T C/T DC/C DC/T T/S CT/T CP/T CP/C CN/T "
    "CN/C dependency_distance yngve_depth height"
).split()
HE_LEFT = "(S (NP (PRP he)) (VP (VBD left)))"


def row(*trees, **options):
    [only] = tb.measure(map(tb.Tree.from_string, trees), **options)
    return only


def table(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (HE_LEFT, "VP=1 C=1 T=1"),
        ("(S (NP (PRP he)) (VP (MD may) (VP (VB have) (VP (VBN left)))))", "VP=1 C=1 T=1"),
        ("(S (NP (PRP he)) (VP (VP (VBD came)) (CC and) (VP (VBD saw))))", "VP=1 C=1 T=1 CP=1"),
        ("(S (NP (PRP he)) (VP (VBD tried) (S (VP (TO to) (VP (VB go))))))", "VP=2 C=1 T=1"),
        ("(S (VP (VB Go)))", "VP=1 C=1 T=1"),
        ("(S (INTJ (UH Please)) (VP (VB do) (RB n't) (VP (VB go))))", "VP=1 C=1 T=1"),
        ("(S (VP (TO To) (VP (VB go))))", "VP=1 T=1"),
        ("(SQ (VBD Did) (NP (PRP he)) (VP (VB go)))", "VP=1 C=1 T=1"),
        ("(SBARQ (WHNP (WP Who)) (SQ (VBZ is) (NP (PRP she))))", "VP=1 C=1 T=1"),
        ("(FRAG (RB Not) (ADVP (RB yet)))", "C=1 T=1"),
        (f"(FRAG (SBAR (IN Because) {HE_LEFT}))", "VP=1 C=1 T=1 DC=1"),
        (f"(FRAG (NP (NNS Friends)) (: :) {HE_LEFT})", "VP=1 C=1 T=1"),
        (f"(S {HE_LEFT} (CC and) (S {HE_LEFT} (CC or) {HE_LEFT}))", "VP=3 C=3 T=3"),
        (
            f"(S {HE_LEFT} (CC but) (S (SBAR (IN if) {HE_LEFT}) (NP (PRP I)) (VP (VBD slept))))",
            "VP=3 C=3 T=2 DC=1 CT=2",
        ),
        (
            f"(S (NP (PRP I)) (VP (VBD said) (SBAR (S {HE_LEFT} (CC and) {HE_LEFT}))))",
            "VP=3 C=3 T=1 DC=1 CT=1 CN=1",
        ),
        (f"(NP (NP (DT the) (JJ last) (NN day)) (SBAR {HE_LEFT}))", "VP=1 C=1 DC=1 CN=1"),
        ("(NP (NP (NNP Ann) (POS 's)) (NN dog))", "CN=1"),
        ("(NP (NP (NNP Ann)) (, ,) (NP (DT a) (NN vet)))", "CN=1"),
        ("(NP (NP (NNP Ann)) (CC and) (NP (NNP Bob)))", "CP=1"),
        ("(NP (NP (NN tea)) (PP (IN in) (NP (JJ big) (NNS cups))))", "CN=2"),
        ("(S (S (VP (VBG Reading))) (VP (VBZ helps)))", "VP=2 C=1 T=1 CN=1"),
        ("(S (S (VP (VBG Smiling))) (NP (PRP he)) (VP (VBD left)))", "VP=2 C=1 T=1"),
    ],
)
def test_counts(tree, expected):
    counts = row(tree)
    names = "VP C T DC CT CP CN".split()
    assert " ".join(f"{name}={counts[name]}" for name in names if counts[name]) == expected


def test_counts_are_near_those_of_the_published_patterns(corpus):
    published = {"S": 278, "VP": 468, "C": 376, "T": 241, "DC": 126, "CT": 90, "CP": 77, "CN": 359}
    [ours] = tb.measure(tb.read(corpus("masc/dev.ptb")))
    assert {name: ours[name] for name in published} == pytest.approx(published, rel=0.03)


def test_a_document_adds_up_its_sentences():
    both = row(SIMPLE, COMPLEX)
    assert list(both) == COLUMNS
    assert list(both.values())[1:10] == [11, 2, 3, 3, 2, 1, 1, 1, 2]
    third, half = 0.3333, 0.5
    ratios = [5.5, 5.5, 3.6667, 1.5, 1.5, 1.5, third, half, 1, half, half, third, 1, 0.6667]
    assert list(both.values())[10:24] == ratios


def test_depth_and_height_leave_out_punctuation():
    # The depths of The, old, dog, knew, that, cats, and, owls, hunt are 3 2 1 1 1 3 2 1 0.
    assert (row(COMPLEX)["yngve_depth"], row(COMPLEX)["height"]) == (round(14 / 9, 4), 7)
    assert (row(SIMPLE)["yngve_depth"], row(SIMPLE)["height"]) == (0.5, 4)


def test_distance_counts_only_words():
    arcs = tb.DependencyTree(
        ["Yes", ",", "dogs", "bark", "."],
        [4, 1, 4, 0, 4],
        ["discourse", "punct", "nsubj", "root", "punct"],
        ["UH", ",", "NNS", "VBP", "."],
    )
    [measures] = tb.measure(arcs)
    assert (measures["dependency_distance"], measures["W"], measures["C"]) == (1.5, 3, 1)


def test_function_tags_traces_and_wrappers_change_nothing():
    rich = "( (S-TTL (NP-SBJ-1 (NNS Dogs)) (VP (VBP bark) (NP (-NONE- *-1))) (. .)))"
    assert row(rich) == row(SIMPLE)
    assert row(rich, patterns={"subjects": "/-SBJ/"})["subjects"] == 1


def test_a_ratio_over_nothing_is_empty(run):
    assert row("(INTJ (UH Oh))")["MLT"] is None
    assert table(run("measure", "--text", "(ROOT (INTJ (UH Oh)))"))[0]["MLT"] == ""


def test_a_folder_of_essays_is_one_table(cli, tmp_path):
    (tmp_path / "=1+1.txt").write_text("Dogs bark. Cats sleep when they can.")
    (tmp_path / "b.txt").write_text("Owls hunt mice.")
    (tmp_path / "blank.txt").write_text("")
    (tmp_path / "c.txt").write_text(f"{SIMPLE}\n" * 300)
    result = cli("measure", tmp_path, "--model", "english-pcfg")
    assert [(r["document"], r["S"], r["W"]) for r in table(result)] == [
        ("'=1+1.txt", "2", "7"),
        ("b.txt", "1", "3"),
        ("c.txt", "300", "600"),
    ]
    assert "blank.txt: it has no sentence" in result.stderr


def test_json_and_python_give_the_same_rows(run, tmp_path):
    (path := tmp_path / "a.mrg").write_text(f"{SIMPLE}\n{COMPLEX}\n")
    for by, count in ("document", 1), ("sentence", 2):
        lines = run("measure", path, "--by", by, "--json").stdout.splitlines()
        rows = [{**own, "document": "a.mrg"} for own in tb.measure(tb.read(path), by=by)]
        assert list(map(json.loads, lines)) == rows and len(rows) == count
    assert (rows[0]["id"], rows[0]["text"]) == ("1", "Dogs bark .")


def test_a_file_may_mark_its_own_documents(run):
    essays = "id,text\nann,Dogs bark. Cats sleep.\nbob,Owls hunt.\n"
    result = run("measure", "--text", essays, "--from", "csv", "--model", "english-pcfg")
    assert [(r["document"], r["S"]) for r in table(result)] == [("ann", "2"), ("bob", "1")]


def test_a_faulty_sentence_is_told_and_not_counted(run):
    result = run("measure", "--text", f"{SIMPLE}\n(ROOT (S (NP a)\n{SIMPLE}\n", status=1)
    assert [r["S"] for r in table(result)] == ["2"] and "--text:2" in result.stderr


@pytest.fixture
def measured(run, tmp_path):
    def with_patterns(text, status=0):
        (path := tmp_path / "mine.txt").write_bytes(text.encode())
        return run("measure", "--text", COMPLEX, "--patterns", path, status=status)

    return with_patterns


@pytest.mark.parametrize(
    "text",
    [
        "nouns = /^NN/",
        "nouns\xa0=\xa0/^NN/",
        "nouns: /^NN/",
        "nouns\t/^NN/",
        "nouns /^NN/",
        "\ufeff# Mine\r\n\r\nnouns = NN|NNS\r\n",
        "  other = DT\n  nouns = NN|NNS\n",
        "&plural = NNS\nnouns = NN\n   | &plural",
        "nouns = NN|NNS !< /AT&T/",
        "nouns = {upos:NOUN}",
        "nouns {upos:NOUN}",
        "nouns NN|NNS <: __",
    ],
)
def test_own_patterns(measured, text):
    [found] = table(measured(text))
    assert list(found.items())[-1] == ("nouns", "3")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("NP < PP", ":1: expected a name"),
        ("NP=x < PP", ":1: expected a name"),
        ("a = NP\nb = NP <", ":2: in the pattern at position 5"),
        ("a = NP\na = VP", ":2: a is named twice"),
        ("a = &b", ":1: &b is not defined"),
        ("&a0 = NN\n" + "".join(f"&a{n + 1} = &a{n}|&a{n}\n" for n in range(99)), "characters"),
        ("# nothing", "there is no pattern"),
        ("MLS = NP", "MLS is a column already"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_pattern_file_is_refused(measured, text, said):
    assert said in measured(text, status=2).stderr


def test_a_pattern_named_as_a_count_replaces_it(run, measured):
    result = measured("C = NP|VP")
    assert list(table(result)[0]) == COLUMNS and table(result)[0]["C/S"] == "4.0"
    assert "replace the built-in ones for C" in result.stderr
    same = measured(run("measure", "--show-patterns").stdout)
    assert same.stdout == run("measure", "--text", COMPLEX).stdout


@pytest.mark.parametrize("options", [{"by": "file"}, {"patterns": 3}, {"patterns": {"a": 3}}])
def test_a_wrong_argument_is_refused(options):
    with pytest.raises(tb.TreebridgeError):
        row(SIMPLE, **options)


def test_another_language_gets_one_warning(cli):
    tree = "(SENT (NP (DET Les) (NC élèves)) (VN (V sont)) (PP (P dans) (NP (DET la) (NC cour))))\n"
    assert cli("measure", input=tree * 3).stderr.count("this is not English") == 1
    assert cli("measure", input=SIMPLE).stderr == ""
