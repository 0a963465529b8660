"""Files for the editor's tests."""

TREES = """\
( (S (NP-SBJ (PRP I))
     (VP (VBD saw) (NP (DT the) (NN man)) (PP (IN with) (NP (DT a) (NN hat))))
     (. .)) )

(ROOT  (S (NP (NNS Dogs))   (VP (VBP bark))))
(ROOT (SBARQ (WHNP-1 (WP What)) (SQ (VBD did) (NP-SBJ (PRP you)) (VP (VB eat) (NP (-NONE- *T*-1)))) (. ?)))
"""
ARCS = """\
# sent_id = a
# text = I saw the man with a hat.
# note = kept
1 I I PRON PRP _ 2 nsubj _ _
2 saw see VERB VBD _ 0 root _ _
3 the the DET DT _ 4 det _ _
4 man man NOUN NN _ 2 obj _ Own=1
5 with with ADP IN _ 7 case _ _
6 a a DET DT _ 7 det _ _
7 hat hat NOUN NN _ 2 obl _ SpaceAfter=No
8 . . PUNCT . _ 2 punct _ _


# sent_id = b
# text = Dogs bark
1 Dogs dog NOUN NNS _ 2 nsubj _ _
2 bark bark VERB VBP _ 0 root _ _

"""


def tabbed(text):
    lines = text.splitlines(keepends=True)
    return "".join(line if line.startswith("#") else line.replace(" ", "\t") for line in lines)


def replaced(text, *pairs):
    for old, new in pairs:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text
