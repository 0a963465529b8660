"""The language packs' models, on sentences that were written for these tests."""

import io
import os
from pathlib import Path

import pytest
from click.testing import CliRunner

import treebridge as tb
from treebridge._stages import models
from treebridge.cli import treebridge

PACKS = Path(__file__).parents[1] / "packs"


def model(pack, role="parser"):
    return PACKS / pack / f"treebridge_{pack}" / f"{role}.model"


@pytest.mark.parametrize("pack", ["french", "indonesian", "portuguese", "spanish"])
def test_a_pack_is_small_and_says_what_it_is(pack):
    files = [path for path in (PACKS / pack).rglob("*") if path.is_file()]
    assert sum(map(os.path.getsize, files)) <= 25e6
    for path in model(pack).parent.glob("*.model"):
        described = models.described(pack, path)
        assert all(
            described[field] for field in ("language", "licence", "data", "recipe", "commit")
        )
    assert models.described(pack, model(pack))["kind"] == "neural"


@pytest.mark.parametrize("job", [("parse", "--model"), ("convert", "--scheme"), ("models",)])
def test_a_missing_pack_is_named_with_its_install_command(job, monkeypatch):
    monkeypatch.setattr(models, "_packs", dict)
    result = CliRunner().invoke(treebridge, [*job, "french"], input="(S (N a))")
    assert result.exit_code == 2 and "pip install ./packs/french" in result.stderr


def test_french_from_raw_text(cli):
    text = "L'enfant parle au voisin. Puis-je manger des pommes ?"
    done = cli("parse", "--model", model("french"), "--text", text, "--to", "conllu")
    first, second = tb.read(io.StringIO(done.stdout))
    assert done.stderr == "" and "4-5\tau\t" in done.stdout
    assert first.words == ["L'", "enfant", "parle", "à", "le", "voisin", "."]
    assert first.heads == [2, 3, 0, 6, 6, 3, 3]
    assert first.lemmas[2] == "parler"
    assert second.words[:3] == ["Puis", "-je", "manger"]


@pytest.mark.xfail(strict=True, reason="the segmenter takes this article for de les")
def test_the_french_plural_article_is_one_word():
    tree = tb.Parser.load(model("french")).parse("Puis-je manger des pommes ?")
    assert tree.words == ["Puis", "-je", "manger", "des", "pommes", "?"]


def test_french_function_tags_and_converter():
    tree = tb.Parser.load(model("french")).parse("Le maire a signé la lettre.", function_tags=True)
    labels = [child.label for child in tree.children[0].children]
    assert labels == ["NP-SUJ", "VN", "NP-OBJ", "PONCT"]
    arcs = tb.Tree.from_string(str(tree)).to_dependencies(model("french", "converter"))
    assert arcs.relations == ["det", "nsubj", "aux:tense", "root", "det", "obj", "punct"]


def test_indonesian_from_raw_text():
    text = "Petani itu menjual berasnya di pasar. Ia hanya punya dua sapi."
    first, second = tb.Parser.load(model("indonesian")).parse_text(text)
    assert first.words == ["Petani", "itu", "menjual", "beras", "nya", "di", "pasar", "."]
    assert [child.label for child in first.children[0].children] == ["NP", "VP", "PUN"]
    assert second.words == ["Ia", "hanya", "punya", "dua", "sapi", "."]


def test_sequoias_trees_get_uds_words(run):
    tree = (
        "(SENT (PP-MOD (P+D Quant_au) (NP (PREF sous-) (NC préfet))) (PONCT ,) "
        "(VN (CLS-SUJ il) (V parle)) (PP-A_OBJ (P+D aux) (NP (NC élus))) (PONCT .))"
    )
    done = run("convert", "--text", tree, "--scheme", model("french", "converter"))
    [arcs] = tb.read(io.StringIO(done.stdout))
    assert " ".join(arcs.words) == "Quant à le sous-préfet , il parle à les élus ."
    assert "# text = Quant au sous-préfet, il parle aux élus." in done.stdout
    assert "2-3\tau\t" in done.stdout and "8-9\taux\t" in done.stdout
    assert arcs.relations[7:9] == ["case", "det"]


def test_portuguese_from_raw_text(cli):
    text = "As meninas gostaram do livro. Ninguém o leu ainda."
    done = cli("parse", "--model", model("portuguese"), "--text", text, "--to", "conllu")
    first, second = tb.read(io.StringIO(done.stdout))
    assert "4-5\tdo\t" in done.stdout and "\tGender=Fem|Number=Plur\t" in done.stdout
    assert first.lemmas[2:] == ["gostar", "de", "o", "livro", "."]
    assert first.heads == [2, 3, 0, 6, 6, 3, 3]
    assert second.relations == ["nsubj", "obj", "root", "advmod", "punct"]


def test_portuguese_lemmas_come_from_the_treebanks_words():
    words = ["Talvez", "os", "países", "sejam", "«", "ricos", "»", "."]
    lemmas = tb.Parser.load(model("portuguese")).parse(words).to_dependencies().lemmas
    assert lemmas == ["talvez", "o", "país", "ser", "«", "rico", "»", "."]


@pytest.mark.xfail(strict=True, reason="the segmenter leaves this pronoun on its verb")
def test_a_portuguese_enclitic_is_a_word():
    assert (
        "lhe" in tb.Parser.load(model("portuguese")).parse("O médico receitou-lhe repouso.").words
    )


@pytest.mark.xfail(strict=True, reason="the network gives this noun the masculine lemma")
def test_a_feminine_portuguese_noun_keeps_its_gender_in_its_lemma():
    tree = tb.Parser.load(model("portuguese")).parse("As meninas gostaram do livro.")
    assert tree.to_dependencies().lemmas[:2] == ["o", "menina"]


def test_spanish_from_raw_text(cli):
    text = "La niña habla del libro. Vamos a visitarlos mañana."
    done = cli("parse", "--model", model("spanish"), "--text", text, "--to", "conllu")
    first, second = tb.read(io.StringIO(done.stdout))
    assert "4-5\tdel\t" in done.stdout
    assert first.lemmas == ["el", "niña", "hablar", "de", "el", "libro", "."]
    assert first.heads == [2, 3, 0, 6, 6, 3, 3]
    assert second.relations[2:4] == ["root", "obj"]


def test_a_spanish_date_has_plain_lemmas():
    tree = tb.Parser.load(model("spanish")).parse("Dimitió el lunes, y volverá en enero.")
    assert {"lunes", "enero"} <= set(tree.to_dependencies().lemmas)


@pytest.mark.xfail(strict=True, reason="the segmenter makes a token of the pronoun")
def test_a_spanish_infinitive_and_its_pronoun_are_one_token(run):
    job = "parse", "--model", model("spanish"), "--to", "conllu"
    assert "3-4\tvisitarlos\t" in run(*job, "--text", "Vamos a visitarlos mañana.").stdout


def test_spanish_trees_are_ancoras():
    tree = tb.Parser.load(model("spanish")).parse("El médico le recetó unas pastillas.")
    labels = [child.label for child in tree.children[0].children]
    assert labels == ["sn", "sn", "grup.verb", "sn", "fp"]


@pytest.mark.xfail(strict=True, reason="the segmenter leaves these pronouns on their verb")
def test_a_spanish_imperatives_pronouns_are_words():
    assert tb.Parser.load(model("spanish")).parse("Dámelo ahora.").words[1:3] == ["me", "lo"]
