"""Bytes become text by the user's encoding, the declared one, or a guess."""

import io

import pytest

import treebridge as tb
from reading import SAMPLES, read

CHINESE = "(IP (NP (NN 学生)) (VP (VV 喜欢) (NP (NN 音乐))) (PU 。))\n"
RUSSIAN = "Дети читают книги в школьной библиотеке."


def words(data, **options):
    return [word for own in read(data, **options).objects for word in own["words"]]


def test_a_declared_encoding_wins_and_the_users_overrides_it():
    xml = (SAMPLES / "ancora.xml").read_text("utf-8").replace("Herons", "řeč")
    found = read(xml.replace("UTF-8", "ISO-8859-2").encode("iso-8859-2"))
    assert (found.objects[0]["words"][0], found.notes) == ("řeč", [])
    page = '<html><title>řeč</title><meta charset="windows-1250"><p>šťáva'
    assert words(page.encode("cp1250")) == ["řeč", "šťáva"]
    assert words(page.encode("cp1250"), encoding="latin-1")[0] == "øeè"


def test_a_file_that_was_converted_to_utf8_outlives_its_declaration():
    assert words('<html><meta charset="iso-8859-1"><p>café'.encode()) == ["café"]


@pytest.mark.parametrize(
    ("text", "encoding", "name"),
    [(CHINESE, "gb2312", "GBK"), (RUSSIAN, "cp1251", "1251"), (RUSSIAN, "koi8-r", "KOI8")],
)
def test_another_encoding_is_guessed_and_named(text, encoding, name):
    found = read(text.encode(encoding))
    assert found.objects == read(text).objects
    assert name in found.notes[0] and "`encoding`" in found.notes[0]
    assert read(text.encode(encoding), encoding=encoding).notes == []


def test_the_first_accent_may_come_late():
    data = ("(S (NN tea))\n" * 20_000 + "(S (NN café) (NN thé))\n").encode("cp1252")
    assert [*tb.read(io.BytesIO(data))][-1].words == ["café", "thé"]


@pytest.mark.parametrize("name", ["utf_16", "UTF-8-SIG", "latin_1", "cp932", "mac_roman", "euc_kr"])
def test_pythons_names_are_known(name):
    assert words("(S (X §))".encode(name), encoding=name, format="ptb") == ["§"]


def test_a_wrong_encoding_is_named():
    with pytest.raises(tb.TreebridgeError, match='no encoding "klingon"'):
        read("a", encoding="klingon")
    (found,) = read(b"(S (NN caf\xe9))", encoding="utf-8", format="ptb").objects
    assert "name its encoding" in found["reason"]


def test_an_open_text_file_is_not_decoded_twice():
    xml = (SAMPLES / "ancora.xml").read_text("utf-8").replace("UTF-8", "GBK")
    assert next(tb.read(io.StringIO(xml.replace("Herons", "niño")))).words[0] == "niño"


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"PAR1\x15\x04\x15\n,a,b\n\x00\x01", "Parquet"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
    ],
)
def test_binary_data_is_refused(data, kind):
    with pytest.raises(tb.FormatError, match=kind):
        read(data, "a.csv")


def test_commands_take_an_encoding(cli, tmp_path):
    (trees := tmp_path / "a.ptb").write_bytes("(S (NN řeč))".encode("cp1250"))
    result = cli("convert", trees, "--to=ptb", "--encoding=cp1250")
    assert (result.stdout, result.stderr) == ("(S (NN řeč))\n", "")
    cli("train", "parser", trees, "--encoding=cp1250", "-o", tmp_path / "model")
    assert "řeč" in str(tb.Parser.load(tmp_path / "model").grammar)
    (grammar := tmp_path / "g.cfg").write_bytes("S -> 'řeč'".encode("cp1250"))
    assert cli("grammar", "sample", grammar, "--encoding=cp1250").stdout.startswith("řeč\n")
