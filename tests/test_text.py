"""The tokeniser and sentence splitter on the corpora, through the command line."""

import io

import pytest

import treebridge as tb


@pytest.mark.parametrize(("name", "words", "sentences"), [("gum", 99.7, 92.4), ("ewt", 99.3, 80)])
def test_accuracy_on_running_text(corpus, yardstick, name, words, sentences):
    gold = corpus(f"{name}/dev.conllu")
    split = tb.read(io.StringIO(yardstick("text", gold)), "text")
    scores = yardstick("tokens", gold, [tb.Tree("X", [word for word, _ in each]) for each in split])
    assert scores["word_f1"] > words and scores["sentence_f1"] > sentences, scores


def test_a_long_paragraph_is_split_as_its_pieces_are(cli):
    piece = "Go. No! Early life\nShe was born in Ohio. Ann ran. Why? Dr. Lee sat.\n"
    short, long = (
        cli("convert", "--from", "text", "--to", "tagged", input=piece * count).stdout
        for count in (1, 5000)
    )
    assert long.splitlines() == short.splitlines() * 5000
