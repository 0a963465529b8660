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
