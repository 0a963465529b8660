"""Basic UD in a line, so that a test does not depend on a parser or a converter."""

import treebridge as tb

UPOS = {"N": "NOUN", "V": "VERB", "J": "ADJ", "R": "ADV", "D": "DET", "C": "CCONJ", "I": "ADP"}
UPOS |= {"P": "PRON", "W": "PRON", "T": "PART", "M": "AUX"}


def ud(line):
    """Each word is `form/tag/head/relation`."""
    words, tags, heads, relations = zip(*(word.split("/") for word in line.split()), strict=True)
    upos = [
        "AUX" if relation.startswith(("aux", "cop")) else UPOS.get(tag[0], "PUNCT")
        for tag, relation in zip(tags, relations, strict=True)
    ]
    return tb.DependencyTree(words, [*map(int, heads)], relations, tags, upos=upos, scheme="ud")


MARIA = ud(
    "Maria/NNP/2/nsubj bought/VBD/0/root the/DT/4/det house/NN/2/obj and/CC/6/cc promised/VBD/2/conj "
    "to/TO/8/mark fix/VB/6/xcomp the/DT/10/det roof/NN/8/obj that/WDT/13/obj Tom/NNP/13/nsubj "
    "broke/VBD/10/acl:relcl ;/:/2/punct"
)
GAPPED = ud(
    "I/PRP/2/nsubj ordered/VBD/0/root tea/NN/2/obj and/CC/5/cc she/PRP/2/conj coffee/NN/5/orphan"
)
