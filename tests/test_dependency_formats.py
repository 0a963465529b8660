import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import treebridge as tb
from strategies import dependency_trees, words
from test_brackets import read, written

FULL = """\
# sent_id = r7
# text = We'll take tea and they juice.
1-2	We'll	_	_	_	_	_	_	_	_
1	We	we	PRON	PRP	_	3	nsubj	3:nsubj	_
2	'll	will	AUX	MD	_	3	aux	3:aux	_
3	take	take	VERB	VB	_	0	root	0:root	_
4	tea	tea	NOUN	NN	_	3	obj	3:obj	_
5	and	and	CCONJ	CC	_	6	cc	6.1:cc	_
6	they	they	PRON	PRP	_	3	conj	6.1:nsubj	_
6.1	take	take	VERB	VB	_	_	_	3:conj:and	_
7	juice	juice	NOUN	NN	_	6	orphan	6.1:obj	SpaceAfter=No
8	.	.	PUNCT	.	_	3	punct	3:punct	_

"""


def rows(*arcs, separator="\t"):
    lines = (
        separator.join([str(number), form, "_", "_", "_", "_", str(head), relation, "_", "_"])
        for number, (form, head, relation) in enumerate(arcs, 1)
    )
    return "\n".join(lines) + "\n\n"


def arcs(tree):
    return list(zip(tree.words, tree.heads, tree.relations, strict=True))


DOGS = [("Dogs", 2, "nsubj"), ("bark", 0, "root")]


@given(dependency_trees())
@pytest.mark.parametrize("format", ["conllu", "conllx"])
def test_any_tree_survives_conll(format, tree):
    assert read(written([tree, tree], format)) == [tree, tree]


@given(dependency_trees(words))
def test_any_tree_survives_tuples_and_json(tree):
    assert [arcs(again) for again in read(written([tree, tree], "tuples"))] == [arcs(tree)] * 2
    line = written([tree], "json")
    assert read(line)[0].to_dependencies() == tree
    assert json.loads(line)["heads"] == tree.heads


@given(dependency_trees(words, st.sampled_from(["NN", "-LRB-", "A/B", "#"])))
def test_any_words_survive_tagged_text(tree):
    assert read(written([tree], "tagged"), format="tagged") == [
        list(zip(tree.words, tree.tags, strict=True))
    ]


def test_multiword_tokens_and_empty_nodes():
    (tree,) = read(FULL)
    assert tree.heads == [3, 3, 0, 3, 6, 3, 6, 3]
    assert written([tree], "conllu") == FULL
    assert tree.to_constituents().words == ["We", "'ll", "take", "tea", "and", "they", "juice", "."]
    assert tree.to_constituents().text == "We'll take tea and they juice."


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("NN\t_\t3\tobj", "NN\t_\t1-2\tobj", 7, 'HEAD of word 4 is "1-2"'),
        ("2\t'll\twill\tAUX\tMD\t_\t3\taux\t3:aux\t_\n", "", 5, "id 2 is missing"),
        ("tea\ttea\tNOUN", "tea\tNOUN", 7, "9 columns"),
        ("NN\t_\t3\tobj", "NN\t_\t_\tobj", 7, "word 4 has no HEAD"),
        ("1-2\t", "1-12\t", 3, "ends at word 12"),
    ],
)
def test_a_faulty_row_is_named(old, new, line, cause):
    faulty, sound = read(FULL.replace(old, new) + FULL)
    assert (faulty.meta.line, sound.meta.status) == (line, "ok")
    assert cause in faulty.meta.reason and '"r7"' in faulty.meta.reason


@pytest.mark.parametrize(
    ("heads", "word", "cause"),
    [
        ([2, 3, 0, 0], 4, "2 roots, words 3 and 4"),
        ([2, 1, 0, 3], 1, "words 1 and 2 form a cycle"),
        ([1, 3, 0, 3], 1, 'word 1 ("Old") heads itself'),
        ([2, 3, 2, 3], 2, "no root, and words 2 and 3 form a cycle"),
        ([2, 9, 0, 3], 2, "head 9 of word 2"),
    ],
)
def test_ill_formed_arcs_are_named_and_keep_their_words(heads, word, cause):
    forms = ["Old", "dogs", "sleep", "."]
    _, faulty = read(rows(*DOGS) + rows(*zip(forms, heads, ["dep"] * 4, strict=True)))
    assert cause in faulty.meta.reason
    assert (faulty.meta.line, faulty.words) == (3 + word, forms)
    with pytest.raises(tb.FormatError) as raised:
        tb.DependencyTree(forms, heads, ["dep"] * 4)
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    "text",
    [
        rows(*DOGS).rstrip(),
        rows(*DOGS, separator="   "),
        rows(*DOGS).upper().replace("DOGS", "Dogs").replace("BARK", "bark"),
        rows(*DOGS).replace("\t_\t_\n", "\n"),
        rows(*DOGS).replace("\n2", "\n\n2"),
        "A title\n" + rows(*DOGS),
        "nsubj(bark-2, Dogs-1)\nroot(ROOT-0, bark-2)\n\n",
        "root(ROOT-0, bark-2)\n\nnsubj(bark-2,\nDogs-1)\n\n",
        "[NSUBJ(bark-2, Dogs-1), ROOT(ROOT-0, bark-2)]\n\n",
        "nsubj(bark-3, Dogs-1)\n\n",
    ],
)
def test_layouts(text):
    assert [arcs(tree) for tree in read(f"{text}\n{text}")] == [DOGS] * 2


def test_a_missing_blank_line_makes_two_sentences_and_a_warning(caplog):
    one = "# sent_id = {}\n" + rows(("Go", 0, "root")).rstrip()
    assert [tree.meta.id for tree in read(f"{one.format('a')}\n{one.format('b')}")] == ["a", "b"]
    assert "line 3: a blank line is missing" in caplog.text


def test_odd_words():
    odd = [("_", 0, "root"), ("#", 1, "dep"), ("New York", 1, "dep")]
    assert arcs(read(rows(*odd))[0]) == odd


def test_collapsed_tuples_get_their_words_back():
    (tree,) = read(
        "nsubj(sat-4, Cats-1)\nconj_and(Cats-1, dogs-3)\nnsubj(sat-4, dogs-3)\nroot(ROOT-0, sat-4)\n"
        "det(mats-7, the-6)\nprep_on(sat-4, mats-7)\n"
    )
    assert tree.words == ["Cats", "and", "dogs", "sat", "on", "the", "mats"]
    assert tree.heads == [4, 1, 1, 0, 4, 7, 5]
    assert tree.relations == ["nsubj", "cc", "conj", "root", "prep", "det", "pobj"]
    assert (tree.scheme, len(tree.meta.notes)) == ("stanford", 1)


def test_enhanced_tuples_are_reduced():
    (tree,) = read(
        "root(ROOT-0, men-1)\nnsubj(want-3, men-1)\nref(men-1, who-2)\nacl:relcl(men-1, want-3)\n"
        "mark(go-5, to-4)\nxcomp(want-3, go-5)\nnsubj:xsubj(go-5, men-1)\ncase(sea-7, to-6)\nobl:to(go-5, sea-7)\n"
    )
    assert tree.heads == [0, 3, 1, 5, 3, 7, 5]
    assert tree.relations == ["root", "nsubj", "acl:relcl", "mark", "xcomp", "case", "obl"]


def test_a_copied_verb_gives_its_place_to_its_subject():
    (tree,) = read(
        "nsubj(took-2, I-1)\nroot(ROOT-0, took-2)\nobj(took-2, tea-3)\ncc(took-2', and-4)\n"
        "nsubj(took-2', she-5)\nconj:and(took-2, took-2')\nobj(took-2', milk-6)\n"
    )
    assert tree.heads == [2, 0, 2, 5, 2, 5]
    assert tree.relations == ["nsubj", "root", "obj", "cc", "conj", "orphan"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("root(ROOT-0, sat-1)\nprep_on(sat-1, mats-2)", "collapsed"),
        ("root(ROOT-0, sat-1)\nconj_and(sat-1, sat-1')", "collapsed"),
        ("root(ROOT-0, a-1)\nroot(ROOT-0, b-2)", "several roots"),
        ("dep(a-1, b-2)\ndep(b-2, a-1)", "cycle"),
        ("dep(a-1, b-2)\ndep(c-1, d-3)", 'word 1 is both "a" and "c"'),
        ("dep(a-1, b-2)\ndep(a-1, c)", "not a tuple"),
    ],
)
def test_tuples_that_are_refused(text, cause):
    faulty, sound = read(text + "\n\nroot(ROOT-0, Go-1)\n")
    assert cause in faulty.meta.reason
    assert sound.words == ["Go"]


@pytest.mark.parametrize(
    ("scheme", "relations"),
    [
        ("ud", ["nsubj", "root", "case", "obl"]),
        ("ud", ["nsubjpass", "root", "case", "nmod"]),
        ("stanford", ["nsubj", "root", "prep", "pobj"]),
        ("spacy", ["nsubj", "ROOT", "prep", "pobj"]),
        ("spacy", ["nsubj", "root", "compound", "attr"]),
        ("heads", ["NP", "root", "DT", "NP"]),
    ],
)
def test_the_scheme_is_detected(scheme, relations):
    (tree,) = read(rows(*zip("abcd", [2, 0, 4, 2], relations, strict=True)))
    assert (tree.scheme, tree.relations) == (scheme, relations)


def test_faulty_json_lines_keep_their_places():
    sound = '{"words": ["a"], "heads": [0], "relations": ["root"]}\n'
    records = read(sound + '{"words": ["a"\n{"words": ["a"], "heads": [0, 1]}\n' + sound)
    assert [record.meta.status for record in records] == ["ok", "error", "error", "ok"]
    assert '2 "heads" for 1 words' in records[2].meta.reason
