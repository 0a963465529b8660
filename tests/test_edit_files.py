"""An edit changes only what its rule touches, in the file's own text."""

import gzip
from pathlib import Path

import pytest

import treebridge as tb

FORMATS = Path(__file__).parent / "data" / "formats"
PSD = """/* A remark. */
( (IP-MAT (NP-SBJ *con*)
\t  (VBDI fór-fara)
\t  (ADVP (CODE {COM:dash}) (ADV út-út))
\t  (NP-OB1 (N-A leið-leið))) (ID A,.1))

( (IP-MAT (VBDI kom-koma)
\t  (. .-.)) (ID A,.2))
"""
BRACKETS = "<DOC>\r\n% (S (NN café))\r\n(S  (NN café)) (S (VB go))\r\n7\t(S (NN tea))\r\n</DOC>"
ALPINO = """<?xml version="1.0"?>
<alpino_ds version="1.3">
  <node begin="0" cat="smain" end="3" id="0" rel="top">
    <node begin="1" end="2" id="1" pt="ww" rel="hd" sense="x" word="slaapt"/>
    <node begin="0" end="1" id="2" pt="n" rel="su" word="Jan"/>
    <node begin="2" end="3" id="3" pt="bw" rel="mod" word="nu"/>
  </node>
  <sentence>Jan slaapt nu</sentence>
  <comments><comment>kept</comment></comments>
</alpino_ds>
"""
TIGER = """<corpus><head><meta><name>Pond</name></meta></head><body>
<s id="s1"><graph root="n1"><terminals>
<t id="t1" word="Otter" pos="NN" case="Nom"/>
<t id="t2" word="schwimmen" pos="VVFIN"/>
<t id="t3" word="gern" pos="ADV"/>
</terminals><nonterminals>
<nt id="n1" cat="S" note="x"><edge label="HD" idref="t2"/><edge label="SB" idref="t1"/><edge label="MO" idref="t3"/></nt>
</nonterminals></graph></s>
</body></corpus>
"""
ANCORA = """<article lng="es"><sentence>
 <sn func="suj" elliptic="yes"/>
 <grup.verb><v wd="Llueve" pos="vmip3s0" sense="16:1"/></grup.verb>
 <sadv func="cc"><r wd="hoy" pos="rg"/></sadv>
</sentence></article>
"""
EXPORT = """#BOT ORIGIN
0 pond
#EOT ORIGIN
#BOS 7 2 899 0 %% checked
Otter   NN    Pl  SB  500 %% a remark
tauchen VVFIN --  HD  500
gern    ADV   --  MO  500
#500    S     --  --  0
#EOS 7
"""
ONTONOTES = """#begin document (a); part 000
a 0 0 Otters NNS (TOP(S(NP*) - - - Ann (ANIMAL) (ARG0*) (1)
a 0 1 swim   VBP (VP*))) swim 01 1 Ann * (V*) -

#end document
"""


@pytest.fixture
def edit(run, tmp_path):
    """Edits a file in place, and gives its bytes."""

    def edited(content, pattern, *operations, name="treebank", status=0):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        steps = [part for operation in operations for part in ("--do", operation)]
        run("edit", path, "--match", pattern, *steps, "-o", path, status=status)
        return path.read_bytes()

    return edited


def has_trees(path):
    try:
        return all(isinstance(tree, tb.Tree) for tree in tb.read(path))
    except tb.TreebridgeError:
        return False


@pytest.mark.parametrize("path", sorted(filter(has_trees, FORMATS.iterdir())), ids=lambda p: p.name)
def test_a_file_that_no_rule_touches_stays_byte_for_byte(edit, path):
    assert edit(path.read_bytes(), "ZZ=z", "prune z", name=path.name) == path.read_bytes()


@pytest.mark.parametrize(
    ("content", "pattern", "operation", "changes"),
    [
        (PSD, "NP-OB1=n", "relabel n NP-OB2", {"NP-OB1": "NP-OB2"}),
        (PSD, "fór=w", "relabel w gekk", {"fór-fara": "gekk-fara"}),
        (PSD, "NP-SBJ=n", "delete n", {" (NP-SBJ *con*)\n\t  ": " "}),
        (PSD, "ADVP=n", "excise n n", {"(ADVP (CODE {COM:dash}) (ADV út-út))": "(CODE {COM:dash})\n\t  (ADV út-út)"}),
        (PSD, "N-A=n !$ D", "insert (D sú) $+ n", {"(N-A": "(D sú) (N-A"}),
        (BRACKETS, "NN=n", "relabel n X", {"  (NN": "  (X", "(NN tea": "(X tea"}),
        ("(S (v vino venir) (n Ana Ana))\n", "v=v $+ n=n", "move n $+ v", {"(v vino venir) (n Ana Ana)": "(n Ana Ana) (v vino venir)"}),
        ("(S (v vino venir) (n Ana Ana) (sn *0*) (r ya ya))\n", "r=r", "delete r", {" (r ya ya)": ""}),
        ("( (IP-MAT (VBDI fór-fara) (RP út-út)) (ID A,.1))", "RP=r", "delete r", {" (RP út-út)": ""}),
        ("(S (NC##lem=chat|g=m## chats))\n", "NC=n", "relabel n N", {"NC#": "N#"}),
        ("(S (VP (A 0=a) (C 2=c)) (B 1=b))\n", "A=n", "delete n", {"(A 0=a) (C 2": "(C 1", "1=b": "0=b"}),
        (ALPINO, "ww=n", "relabel n verb", {'"ww"': '"verb"'}),
        (ALPINO, "bw=n", "delete n", {'\n    <node begin="2" end="3" id="3" pt="bw" rel="mod" word="nu"/>': "", 'end="3"': 'end="2"', " nu<": "<"}),
        (TIGER, "S=n", "relabel n /CS/", {'"S"': '"CS"'}),
        (TIGER, "ADV=n", "delete n", {'\n<t id="t3" word="gern" pos="ADV"/>': "", '<edge label="MO" idref="t3"/>': ""}),
        (ANCORA, "sadv=n", "relabel n sp", {"sadv": "sp"}),
        (ANCORA, "sadv=n", "delete n", {'\n <sadv func="cc"><r wd="hoy" pos="rg"/></sadv>': ""}),
        (EXPORT, "NN=n", "relabel n NE", {"NN": "NE"}),
        (EXPORT, "ADV=n", "delete n", {"gern    ADV   --  MO  500\n": ""}),
        (ONTONOTES, "VP=n", "excise n n", {"(VP*)))": "*))"}),
    ],
    ids=lambda value: str(value)[:12],
)  # fmt: skip
def test_a_touched_sentence_keeps_all_else(edit, content, pattern, operation, changes):
    expected = content
    for old, new in changes.items():
        expected = expected.replace(old, new)
    assert edit(content, pattern, operation).decode() == expected != content


@pytest.mark.parametrize(
    "content", [PSD, ALPINO, TIGER, ANCORA, EXPORT, ONTONOTES], ids=lambda c: c[:8]
)
def test_a_new_phrase_is_read_back(edit, tmp_path, content):
    rule = "/^(VBDI|ww|VVFIN|vmip3s0|VBP)$/=v !> X", "createSubtree X v"
    (before := tmp_path / "before").write_text(content, "utf-8")
    edit(content, *rule)
    expected = [str(tree.edit(*rule)) for tree in tb.read(before)]
    assert list(map(str, tb.read(tmp_path / "treebank"))) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "windows-1252"])
def test_a_file_keeps_its_encoding(edit, encoding):
    expected = BRACKETS.replace("tea", "thé").encode(encoding)
    assert edit(BRACKETS.encode(encoding), "tea=w", "relabel w thé") == expected


def test_a_packed_file_stays_packed(edit):
    edited = edit(gzip.compress(PSD.encode()), "ADV=n", "relabel n RP", name="a.psd.gz")
    assert gzip.decompress(edited).decode() == PSD.replace("(ADV ", "(RP ")


@pytest.mark.parametrize(
    ("content", "pattern", "operation"),
    [
        (ONTONOTES.encode(), "NP=n", "delete n"),
        (BRACKETS.encode("cp1252"), "tea=w", "relabel w 茶"),
    ],
    ids=["a word that other columns count", "a character that the encoding lacks"],
)
def test_an_edit_that_would_lose_something_is_refused(edit, content, pattern, operation):
    assert edit(content, pattern, operation, status=2) == content


def test_conllu_keeps_its_line_endings_and_other_sentences(edit):
    rows = "1\tGo\t_\t_\t_\t_\t0\troot\t_\t_\r\n2\thome\t_\t_\t_\t_\t1\t{}\t_\tA=b\r\n\r\n"
    text = "#odd comment \r\n" + rows.format("obj") + "\r\n" + rows.format("dep")
    edited = edit(text, "{} >obj=e {}", "relabelNamedEdge -edge e -reln obl")
    assert edited.decode() == text.replace("obj", "obl")


def test_several_files_follow_each_other(run, tmp_path):
    (one := tmp_path / "a.mrg").write_bytes("\ufeff% a\n(S (NN a))".encode())
    (two := tmp_path / "b.mrg").write_bytes("(S (NN é))\n".encode("utf-16"))
    result = run("edit", one, two, "--match", "NN=n", "--do", "relabel n X")
    assert result.stdout == "% a\n(S (X a))\n(S (X é))\n"
