"""The tokeniser and sentence splitter on the corpora, through the command line."""

import io

import pytest

import treebridge as tb


@pytest.mark.parametrize(("name", "words", "sentences"), [("gum", 99.7, 92), ("ewt", 99.3, 80)])
def test_accuracy_on_running_text(corpus, yardstick, tmp_path, name, words, sentences):
    gold = corpus(f"{name}/dev.conllu")
    split = tb.read(io.StringIO(yardstick("text", gold)), "text")
    rows = ("".join(f"{n}\t{word}\n" for n, (word, _) in enumerate(each, 1)) for each in split)
    (tmp_path / "test.conllu").write_text("\n".join(rows), encoding="utf-8")
    scores = yardstick("tokens", gold, tmp_path / "test.conllu")
    assert scores["word_f1"] > words and scores["sentence_f1"] > sentences, scores


def test_a_long_paragraph_is_split_as_its_pieces_are(cli):
    piece = "Go. No! Early life\nShe was born in Ohio. Ann ran. Why? Dr. Lee sat.\n"
    short, long = (
        cli("convert", "--from", "text", "--to", "tagged", input=piece * count).stdout
        for count in (1, 5000)
    )
    assert long.splitlines() == short.splitlines() * 5000
