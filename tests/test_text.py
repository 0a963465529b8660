"""The tokeniser and sentence splitter on the corpora, through the command line."""

import json
import subprocess
import sys

import pytest


@pytest.mark.parametrize(("corpus", "words", "sentences"), [("gum", 99.7, 92), ("ewt", 99.3, 80)])
def test_accuracy_on_running_text(cli, shared, tmp_path, corpus, words, sentences):
    def score(*arguments):
        command = [sys.executable, "-X", "utf8", shared("tools/score.py"), *arguments]
        return subprocess.run(command, check=True, capture_output=True).stdout

    gold = shared(f"corpora/{corpus}/dev.conllu")
    result = cli("convert", "--from", "text", "--to", "conllu", input=score("text", gold))
    (tmp_path / "test.conllu").write_text(result.stdout, encoding="utf-8")
    scores = json.loads(score("tokens", gold, tmp_path / "test.conllu"))
    assert scores["words"] > words and scores["sentences"] > sentences, scores


def test_a_long_paragraph_is_split_as_its_pieces_are(cli):
    piece = "Go. No! Early life\nShe was born in Ohio. Ann ran. Why? Dr. Lee sat.\n"
    short, long = (
        cli("convert", "--from", "text", "--to", "tagged", input=piece * count).stdout
        for count in (1, 5000)
    )
    assert long.splitlines() == short.splitlines() * 5000
