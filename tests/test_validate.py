"""`validate` finds labels that a scheme lacks, and references that lead nowhere."""

import pytest

GOOD = """\
# sent_id = 1
# text = Dogs bark
1	Dogs	dog	NOUN	NNS	Number=Plur	2	nsubj	2:nsubj	_
2	bark	bark	VERB	VBP	_	0	root	0:root	_

"""
TREE = "(SBARQ (WHNP-7 (WP Who)) (SQ (NP-SBJ (-NONE- *T*-7)) (VP (VBD left))) (. ?))\n"
SLIPS = [
    (GOOD, "NOUN", "NOUM", 3, '"NOUM", which is no universal tag; perhaps it should be NOUN'),
    (GOOD, "\tnsubj\t", "\tnsbj\t", 3, '"nsbj", which ud lacks; perhaps it should be nsubj'),
    (GOOD, "\troot\t", "\tobj\t", 4, "root goes with head 0"),
    (GOOD, "Number=Plur", "Plur", 3, "Name=Value"),
    (GOOD, "2:nsubj", "9:nsubj", 3, "the head 9 in DEPS"),
    (GOOD, "= Dogs", "= Cats", 1, "do not spell"),
    (TREE, "WHNP-7", "WHNP", 1, 'the trace "*T*-7" has no antecedent'),
    (TREE, "VBD", "VDB", 1, 'the tag "VDB"'),
]


@pytest.mark.parametrize("source", [GOOD, TREE])
def test_each_slip_is_named_with_its_line(cli, tmp_path, source):
    assert cli("validate", input=source).stdout == "1 record, no faults\n"
    slips = [slip[1:] for slip in SLIPS if slip[0] == source]
    for number, (old, new, *_) in enumerate(slips):
        (tmp_path / str(number)).write_text(source.replace(old, new))
    *said, _ = cli("validate", tmp_path, status=1).stderr.splitlines()
    for number, (message, (*_, line, cause)) in enumerate(zip(said, slips, strict=True)):
        assert message.startswith(f"{tmp_path / str(number)}:{line}: ") and cause in message


@pytest.mark.parametrize("name", ["gum/dev.conllu", "gum/dev.ptb", "sequoia/dev.conllu"])
def test_a_sound_treebank_has_no_faults(cli, corpus, name):
    assert "no faults" in cli("validate", corpus(name)).stdout
