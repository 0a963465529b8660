"""Random trees of both kinds, with awkward words."""

from hypothesis import strategies as st

import treebridge as tb

PIECES = [*"()[]-=\\/_#*,'\" \xa0|:%<>@", "-LRB-", "-RRB-", "-SP-", "-U+0041-", "LRB", "0=", "-1)"]
PIECES += ["-2,", "a", "B", "7", "é", "猫", "\u200f", "😀", "e\u0301", "RB-", "\\)", "-U+-"]
#: CoNLL has no way to hold a tab, a line break or a space at a word's edge.
field_words = (
    st.lists(st.sampled_from(PIECES), min_size=1, max_size=4)
    .map("".join)
    .filter(lambda w: w.strip(" ") == w)
)
words = st.lists(
    st.sampled_from([*PIECES, "\t", "\n", "\r", "\x00", "\ufeff", "\u2028", "\u2009"]),
    min_size=1,
    max_size=4,
).map("".join)
tags = st.sampled_from(["NN", "VBD", "DT", "IN", "JJ", "CC", ",", "-LRB-", "PRP$", "$(", "N N"])
labels = st.sampled_from(
    ["S", "NP", "VP", "PP", "NP-SBJ-1", "NP=2", "WHNP-1", "Odd:label%", "", "ROOT"]
)
traces = st.builds(
    lambda label, trace: tb.Tree(label, [tb.Tree("-NONE-", trace)]),
    labels,
    st.sampled_from(["*", "*T*-1", "0"]),
)


def trees(words=words):
    """Words may lack tags, and phrases may be empty, but there is always a word."""
    leaves = st.one_of(st.builds(tb.Tree, tags, words), words, traces)
    phrase = lambda below: st.builds(tb.Tree, labels, st.lists(below, min_size=1, max_size=4))  # noqa: E731
    return phrase(st.recursive(leaves, phrase, max_leaves=10)).filter(lambda tree: tree.words)


@st.composite
def discontinuous_trees(draw):
    tree = draw(trees())
    nodes = list(tree.subtrees())
    try:
        moved = draw(st.sampled_from(nodes)).reattach(draw(st.sampled_from(nodes)))
    except tb.FormatError:
        return tree
    return moved if moved.words else tree


RELATIONS = [
    "nsubj",
    "obj",
    "det",
    "amod",
    "case",
    "nmod:poss",
    "conj",
    "cc",
    "punct",
    "advcl",
    "aux",
]


@st.composite
def dependency_trees(draw, words=field_words, tags=tags):
    """Their arcs often cross."""
    forms = draw(st.lists(words, min_size=1, max_size=9))
    order = draw(st.permutations(range(len(forms))))
    heads = [0] * len(forms)
    for count, word in enumerate(order[1:], 1):
        heads[word] = order[draw(st.integers(0, count - 1))] + 1
    relations = [draw(st.sampled_from(RELATIONS)) if head else "root" for head in heads]
    return tb.DependencyTree(forms, heads, relations, [draw(tags) for _ in forms], scheme="ud")
