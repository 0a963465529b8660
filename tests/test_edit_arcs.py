import pytest

import treebridge as tb

SENTENCE = """\
# sent_id = a
# text = Vino del mar, y Ana también.
# note = kept
1 Vino venir VERB _ Mood=Ind 0 root 0:root _
2-3 del _ _ _ _ _ _ _ _
2 de de ADP _ _ 4 case 4:case _
3 el el DET _ _ 4 det 4:det _
4 mar mar NOUN _ _ 1 obl 1:obl:de|7.1:obl:de SpaceAfter=No
5 , , PUNCT _ _ 7 punct 7.1:punct _
6 y y CCONJ _ _ 7 cc 7.1:cc _
7 Ana Ana PROPN _ _ 1 conj 7.1:nsubj Name=Yes
7.1 vino venir VERB _ _ _ _ 1:conj CopyOf=1
8 también también ADV _ _ 7 orphan 7.1:advmod SpaceAfter=No
9 . . PUNCT _ _ 1 punct 1:punct _

"""
CONLLU = "".join(
    line if line.startswith("#") else line.replace(" ", "\t") for line in SENTENCE.splitlines(True)
)
ARCS = tb.DependencyTree(
    ["Dogs", "can't", "eat", "ice", "cream"], [3, 3, 0, 5, 3], "nsubj aux root compound obj".split()
)


@pytest.fixture
def edit(run):
    def edited(pattern, *operations, status=0):
        steps = [part for operation in operations for part in ("--do", operation)]
        result = run("edit", "--text", CONLLU, "--match", pattern, *steps, status=status)
        return result.stdout.replace("\t", " "), result.stderr

    return edited


@pytest.mark.parametrize(
    ("pattern", "operations", "expected"),
    [
        (
            "{} >obj=e {}",
            "relabelNamedEdge -edge e -reln iobj",
            "Dogs<3 can't<3 eat ice<5 cream<3:iobj",
        ),
        (
            "{} <compound=e ({} <obj {}=v)",
            "reattachNamedEdge -edge e -gov v",
            "Dogs<3 can't<3 eat ice<3 cream<3",
        ),
        (
            "{$}=v >aux=e {}=a",
            "removeNamedEdge -edge e\naddEdge -gov a -dep v -reln xcomp",
            "Dogs<3 can't:root eat<2:xcomp ice<5 cream<3",
        ),
        (
            "{$}=v >aux {}=a",
            "setRoots a\naddEdge -gov a -dep v -reln xcomp",
            "Dogs<3 can't:root eat<2:xcomp ice<5 cream<3",
        ),
        (
            "{}=h >compound {}=d",
            "setPhraseHead -node d -node h -headIndex 0 -reln flat",
            "Dogs<3 can't<3 eat ice<3:obj cream<4:flat",
        ),
        ("{word:Dogs}=n", "editNode -node n -word Cats", "Cats<3 can't<3 eat ice<5 cream<3"),
        ("{} >obj {}=n", "delete -node n", "Dogs<3 can't<3 eat"),
        ("{word:/ice|eat/}=n", "deleteLeaf -node n", "Dogs<3 can't<3 eat cream<3"),
        ("{} >obj {}=n", "killAllIncomingEdges -node n\nkillNonRootedNodes", "Dogs<3 can't<3 eat"),
        ("{}=v >obj {}=n", "removeEdge -gov v -dep n\nkillNonRootedNodes", "Dogs<3 can't<3 eat"),
        ("{}=h >compound {}=d", "mergeNodes -node d -node h", "Dogs<3 can't<3 eat icecream<3"),
        (
            "{word:Dogs}=n !>det {}",
            "addDep -gov n -reln det -position -n -word The",
            "The<2:det Dogs<4 can't<4 eat ice<6 cream<4",
        ),
        (
            "{word:can't}=n",
            "splitWord -node n -regex (.*)n't -exact n't -headIndex 0 -reln advmod",
            "Dogs<4 ca<4 n't<2:advmod eat ice<6 cream<4",
        ),
    ],
    ids=lambda value: value.split()[0],
)
def test_each_operation(pattern, operations, expected):
    """A word is shown with its head, and with its relation if that is new."""
    arcs, old = ARCS.edit(pattern, operations), dict(zip(ARCS.words, ARCS.relations, strict=True))
    old |= {"Cats": "nsubj", "icecream": "obj", "ca": "aux"}
    words = zip(arcs.words, arcs.heads, arcs.relations, strict=True)
    shown = (f"{w}{f'<{h}' * bool(h)}{f':{r}' * (old.get(w) != r)}" for w, h, r in words)
    assert " ".join(shown) == expected


def test_only_the_edited_cells_change(edit):
    assert edit("{} >obl=e {}", "relabelNamedEdge -edge e -reln obl:arg")[0] == SENTENCE.replace(
        "1 obl 1:obl:de|", "1 obl:arg 1:obl:arg|"
    )
    operation = "editNode -node n -updateMorphoFeatures Number=Sing|Aspect=Perf"
    assert edit("{$}=n", operation)[0] == SENTENCE.replace(
        "Mood=Ind", "Aspect=Perf|Mood=Ind|Number=Sing"
    )


def test_tokens_text_and_graph_follow_a_deleted_word(edit):
    lines = edit('{upos:PUNCT;word:","}=n', "delete -node n")[0].splitlines()
    assert lines[1:3] == ["# text = Vino del mar y Ana también.", "# note = kept"]
    assert lines[4] == "2-3 del _ _ _ _ _ _ _ _"
    assert lines[7] == "4 mar mar NOUN _ _ 1 obl 1:obl:de|6.1:obl:de _"
    assert lines[9:11] == [
        "6 Ana Ana PROPN _ _ 1 conj 6.1:nsubj Name=Yes",
        "6.1 vino venir VERB _ _ _ _ 1:conj CopyOf=1",
    ]


def test_neighbours_become_one_token(edit):
    edited = edit("{word:y}=a . {}=b", "combineMWT -node a -node b")[0]
    assert "\n6-7 yAna _ _ _ _ _ _ _ _\n6 y " in edited and "mar, yAna también." in edited


@pytest.mark.parametrize(
    ("pattern", "operation", "cause"),
    [
        ("{} >obl=e {}", "removeNamedEdge -edge e", '"mar" has no head'),
        ("{word:Ana}=a : {word:mar}=b", "addEdge -gov a -dep b -reln dep", '"mar" has two heads'),
        (
            "{} >obl=e ({} >det {}=d)",
            "reattachNamedEdge -edge e -gov d",
            "words 3 and 4 form a cycle",
        ),
    ],
)
def test_a_rule_that_leaves_no_tree_is_refused_by_name(edit, pattern, operation, cause):
    written, said = edit(pattern, operation, status=1)
    assert written == SENTENCE
    assert f'--text:1: the rule "{pattern}": it leaves no tree: {cause}' in said


@pytest.mark.parametrize(
    ("pattern", "operation", "cause"),
    [
        ("{}=n", "prune n", "expected an operation on dependencies"),
        ("{}=n", "removeNamedEdge -edge n", 'no edge is named "n"'),
        ("{} >=e {}", "delete -node e", 'no word is named "e"'),
        ("{} >=e {}", "relabelNamedEdge -edge e", "-reln is missing"),
        ("{}=n", "editNode -node n -colour red", "-colour cannot be set"),
        ("{}=n", "delete -node n -reln x", "-reln has no use here"),
        ("{$}=n", "addDep -gov n -reln dep -word x", "would never stop"),
    ],
)
def test_a_bad_rule_is_refused_with_its_cause(pattern, operation, cause):
    with pytest.raises(tb.TreebridgeError, match=cause):
        ARCS.edit(pattern, operation)


def test_a_script_has_several_rules(run, tmp_path):
    rules = "{} >obl=e {}\nrelabelNamedEdge -edge e -reln obj\n\n{} >obj {}=n\n\neditNode -node n -lemma x\n"
    (script := tmp_path / "rules.ssurgeon").write_text(rules)
    assert "\tx\tNOUN\t_\t_\t1\tobj\t" in run("edit", "--text", CONLLU, "--script", script).stdout
