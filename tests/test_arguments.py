"""A wrong argument raises an ordinary exception, and never a panic or a damaged result."""

import inspect
import io
import itertools
from collections.abc import Iterator

import pytest

import treebridge as tb

TREE = tb.Tree.from_string("(S (A a) (A a))")
ARCS = tb.DependencyTree(["a", "a"], [0, 1], ["root", "dep"])
GRAMMAR = tb.Grammar.from_string("S -> A A [1.0]\nA -> 'a' [1.0]")
PARSER = tb.Parser(GRAMMAR)
WRONG = [None, 2**40, 2**70, -1, 1.5, "\ud800", "a\0", b"a", object(), [None], ["\ud800"]]
#: A right value for each argument that has no default.
RIGHT = {
    "children": ["a"],
    "count": 1,
    "end": 1,
    "first": TREE,
    "gold": TREE,
    "grammar": GRAMMAR,
    "head": 0,
    "heads": [0],
    "k": 1,
    "label": "A",
    "parent": TREE,
    "path": "file",
    "pattern": "A",
    "relation": "dep",
    "relations": ["root"],
    "second": TREE,
    "sentence": "a a",
    "sentences": ["a a"],
    "source": "trees.ptb",
    "start": 0,
    "symbol": "A",
    "target": io.StringIO(),
    "test": TREE,
    "text": "a a",
    "tree": TREE,
    "trees": [TREE],
    "word": 1,
    "words": ["a"],
}


def calls():
    for name in tb.__all__:
        value = getattr(tb, name)
        if inspect.isfunction(value) or value in (tb.Tree, tb.DependencyTree, tb.Parser):
            yield name, value
    for owner in TREE, ARCS, GRAMMAR.to_cnf(), PARSER, PARSER.chart("a a"):
        for name in dir(owner):
            if not name.startswith("_") and inspect.isroutine(method := getattr(owner, name)):
                yield f"{type(owner).__name__}.{name}", method


def as_case(name, function):
    """Without its library, an adapter would stop before it looked at its arguments."""
    heavy = name.endswith(("_spacy", "_stanza"))
    return pytest.param(name, function, id=name, marks=[pytest.mark.heavy] if heavy else [])


@pytest.mark.parametrize(("name", "function"), list(itertools.starmap(as_case, calls())))
def test_a_wrong_argument_raises_an_ordinary_error(name, function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trees.ptb").write_text(str(TREE))
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    right = {p.name: RIGHT.get(p.name) for p in named if p.default is p.empty}
    unnamed = [TREE] * any(p.kind is p.VAR_POSITIONAL for p in parameters)
    foreign = []
    for parameter, value in itertools.product(named, WRONG):
        try:
            result = function(*unnamed, **{**right, parameter.name: value})
            if isinstance(result, Iterator):
                list(itertools.islice(result, 3))
        except (tb.TreebridgeError, TypeError, ValueError, AttributeError, OverflowError):
            pass
        except Exception as error:
            foreign.append(f"{parameter.name}={value!r}: {error!r}")
    assert not foreign


def test_the_error_names_what_is_wrong():
    with pytest.raises(tb.TreebridgeError, match="a name or a path, not int"):
        tb.Parser.load(2**40)
    with pytest.raises(tb.TreebridgeError, match="a path or an open file, not NoneType"):
        tb.write([], None)
    with pytest.raises(tb.FormatError, match="lone surrogate"):
        PARSER.parse("\ud800")
    with pytest.raises(TypeError):
        PARSER.kbest("a a", "two")


def test_a_call_that_is_given_the_wrong_thing_names_the_right_one():
    parser = tb.Parser.load("english-fast")
    with pytest.raises(tb.FormatError, match="has 3 sentences; for texts use parse_documents"):
        list(parser.parse_many(["I love it. It broke. Never again."]))
    with pytest.raises(tb.FormatError, match=r"a dict is no sentence.*parse_text"):
        parser.parse({"text": "Go."})
    for call in parser.parse_many, parser.parse_documents:
        with pytest.raises(tb.TreebridgeError, match="give one column"):
            call({"text": ["Go."]})
    single = ['She said "It broke. We left." and wept.', "Dr. Lee met Mr. Ng in the U.S. Senate."]
    assert len(list(parser.parse_many(single))) == 2


@pytest.mark.parametrize("threads", [1, 2])
def test_documents_keep_their_order_and_their_empty_cells(threads):
    parser = tb.Parser.load("english-fast")
    texts = ["I love it. It broke.", None, "", float("nan"), "Never again.", " "] * 5
    documents = parser.parse_documents(texts, threads=threads)
    assert [len(trees) for trees in documents] == [2, 0, 0, 0, 1, 0] * 5
    assert documents[24] == parser.parse_text(texts[0])
    assert documents[28][0].meta.document == "28"
    with pytest.raises(tb.FormatError, match="text 1 is 7"):
        parser.parse_documents(["Go.", 7])
