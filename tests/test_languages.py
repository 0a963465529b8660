"""How a sentence's language is known, and that English rules touch only English."""

import importlib.util
import io
import json
import pickle
from pathlib import Path

import pytest

import treebridge as tb

DATA = Path(__file__).with_name("data")
PCFG = "--model", "english-pcfg"
FRENCH = "Le conseil a voté une réforme des écoles. Elle ne plaît pas aux parents."
TREES = (
    "( (SENT (NP (DET Le) (NC chat)) (VN (V voit)) (NP (DET une) (NC souris)) (PONCT .)))\n"
    "( (SENT (NP (DET Une) (NC souris)) (VN (V dort)) (PP (P dans) (NP (DET le) (NC mur))) (PONCT .)))\n"
)
#: Alone, it would pass for English.
NAME = "( (NP (NNP Paris)))\n"


def conllu(text):
    """Each word is `form/XPOS/head/relation`, with a lemma after that or not."""
    rows = ((*word.split("/"), "_")[:5] for word in text.split())
    lines = (
        f"{at}\t{form}\t{lemma}\t_\t{tag}\t_\t{head}\t{relation}\t_\t_\n"
        for at, (form, tag, head, relation, lemma) in enumerate(rows, 1)
    )
    return "".join(lines) + "\n"


def tuples(arcs):
    pairs = zip(arcs.words, arcs.heads, arcs.relations, strict=True)
    return " ".join(f"{word}/{head}/{relation}" for word, head, relation in pairs)


@pytest.fixture
def file(tmp_path):
    def write(text, name="input"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def test_penn_tags_do_not_make_another_script_english():
    arcs = tb.DependencyTree(["लड़की", "आई"], [2, 0], ["nsubj", "root"], ["NN", "VBD"])
    assert (arcs.meta.language, arcs.to_constituents().tags) == ("und", ["NOUN", "VERB"])


def test_a_given_language_decides(run, file):
    path = file(conllu("Lions/NNS/2/nsubj dominent/VBP/0/root"))
    assert "(NNS Lions)" in run("convert", path).stdout
    assert "(NOUN Lions)" in run("convert", path, "--language", "fr").stdout
    [arcs] = tb.read(path, language="fr")
    assert pickle.loads(pickle.dumps(arcs.to_constituents())).meta.language == "fr"
    assert arcs.to_constituents(language="en-GB").tags == ["NNS", "VBP"]
    with pytest.raises(tb.TreebridgeError, match="only English"):
        arcs.enhance()
    with pytest.raises(tb.TreebridgeError, match="is for English"):
        arcs.to_scheme("stanford")


def test_a_language_must_be_a_code(run, file):
    assert "such as en, fr" in run("convert", file(TREES), "--language", "French", status=2).stderr
    for call in (
        lambda: tb.read(file(TREES), language=""),
        lambda: tb.Parser.load("english-pcfg", language="French"),
        lambda: tb.Tree.from_string(NAME).to_dependencies(language="f r"),
    ):
        with pytest.raises(tb.TreebridgeError, match="is no code"):
            call()


def test_another_treebank_gets_heads_with_one_note(run, file, tmp_path):
    path = file(TREES * 20 + NAME)
    result = run("convert", path, file(TREES, "second"))
    assert result.stderr.count("\n") == 1 and "note: " in result.stderr and "heads" in result.stderr
    found = list(tb.read(io.StringIO(result.stdout)))
    assert tuples(found[0]) == "Le/2/DET chat/3/NP voit/0/root une/5/DET souris/3/NP ./3/PONCT"
    assert {arcs.scheme for arcs in found} == {"heads"} and set(found[40].upos) == {"_"}
    folder = run("convert", path, tmp_path / "second", "--output-dir", tmp_path / "out")
    assert folder.stderr == result.stderr
    assert run("convert", path, "--scheme", "heads").stderr == ""
    assert "is for English" in run("convert", path, "--scheme", "ud", status=1).stderr
    assert "\tdet\t" in run("convert", path, "--scheme", "ud", "--language", "en").stdout
    alone = tb.Tree.from_string(TREES.splitlines()[0]).to_dependencies()
    assert alone.scheme == "heads" and "heads" in alone.meta.notes[0]


@pytest.mark.parametrize("format", ["export", "tigerxml"])
def test_a_german_treebank_gets_heads(run, file, format):
    export = (
        "#BOS 1\nHunde\tNN\t--\tSB\t500\nbellen\tVVFIN\t--\tHD\t500\n#500\tS\t--\t--\t0\n#EOS 1\n"
    )
    result = run("convert", file(run("convert", file(export), "--to", format).stdout, "copy"))
    assert tuples(next(tb.read(io.StringIO(result.stdout)))) == "Hunde/2/SB bellen/0/root"
    assert result.stderr.count("note: ") == 1


@pytest.mark.parametrize("name", ["alpino.xml", "psd.psd"])
def test_other_treebank_formats_get_heads(run, name):
    result = run("convert", DATA / "formats" / name)
    assert result.stdout == run("convert", DATA / "formats" / name, "--scheme", "heads").stdout
    assert result.stderr.count("note: ") == 1


@pytest.mark.parametrize(
    "text",
    [
        "(S (NP (DET the) (NOUN dog)) (VP (VERB barks)))",
        "(ROOT (S (NP (DET the) (NOUN dog)) (VP (VERB barks))))",
        "(S (NP (NOUN dogs)) (VP (VERB bark)))",
        "(S (NP (-LSB- -LSB-) (FW ibid.) (-RSB- -RSB-)))",
        "(S (NP Kim) (VP (V sleeps)))",
        "(S (NP (FW déjà) (FW vu)) (VP (VBZ strikes)))",
    ],
)
def test_classroom_and_odd_english_keep_the_english_converter(text):
    arcs = tb.Tree.from_string(text).to_dependencies()
    assert arcs.scheme == "ud" and arcs.confidences and arcs.lemmas[-1] != "_"


@pytest.mark.parametrize(
    "flags", [(), ("--language", "fr")], ids=["by its tags", "by its manifest"]
)
def test_a_parser_gives_its_language_to_each_sentence(run, file, tmp_path, flags):
    run("train", "parser", file(TREES), "--kind", "pcfg", *flags, "-o", tmp_path / "m")
    parser = tb.Parser.load(tmp_path / "m")
    tree = parser.parse(["the", "cat", "sees", "the", "mouse", "."], function_tags=True)
    assert parser.language == tree.meta.language == ("fr" if flags else "und")
    assert "-SBJ" not in str(tree) and tree.to_dependencies().scheme == "heads"
    parse = "parse", "--model", tmp_path / "m", "--text", "Le chat dort.", "--to", "conllu"
    assert "\tNP\t" in run(*parse).stdout
    said = run(*parse, "--language", "de").stderr
    assert ('the model is for "fr"' in said) == bool(flags)


def test_a_manifest_overrules_penn_tags(run, tmp_path):
    run(
        "train",
        "parser",
        DATA / "kitchen.ptb",
        "--kind",
        "pcfg",
        "--language",
        "hi",
        "-o",
        tmp_path / "m",
    )
    assert tb.Parser.load(tmp_path / "m").parse("the cook").to_dependencies().scheme == "heads"


@pytest.mark.parametrize("kind", ["pcfg", "lexicalized", "latent"])
def test_a_released_model_is_english_by_its_tags(kind):
    parser = tb.Parser.load(DATA / f"kitchen-{kind}-v1.model")
    assert (parser.language, parser.parse("the cook").to_dependencies().scheme) == ("en", "ud")
    told = pickle.loads(
        pickle.dumps(tb.Parser.load(DATA / f"kitchen-{kind}-v1.model", language="de"))
    )
    assert told.language == "de"


@pytest.mark.parametrize(
    "text",
    [
        FRENCH,
        "Der Hund hat den Mann nicht gebissen.",
        "Saya tidak tahu apa yang terjadi.",
        "Мы читаем книгу.",
        "我们在看书。",
    ],
)
def test_an_english_model_warns_once_of_other_text(run, text, caplog):
    for flags in (), ("--language", "xx"):
        said = run("parse", *PCFG, "--text", f"{text}\n\n" * 30, *flags).stderr
        assert said.count("warning") == said.count("the model is for English") == 1
    parser = tb.Parser.load("english-pcfg")
    assert parser.parse(text) and parser.parse_text(text) and len(caplog.records) == 1


@pytest.mark.parametrize(
    "text",
    [
        "Hi!",
        "Buffalo buffalo Buffalo buffalo buffalo.",
        "Crème de la crème.",
        "Rio de Janeiro, São Paulo, Las Vegas, Los Angeles",
        "α, β, γ, δ, ε",
        "Smith et al. 2004; von Neumann et al. 1951",
        "She said that the word 日本語 means Japanese.",
        "He shrugged and said c'est la vie, as they do in the films.",
        "lol omg brb gtg ttyl",
    ],
)
def test_odd_english_draws_no_warning(run, text):
    assert "warning" not in run("parse", *PCFG, "--text", text).stderr


def test_negation_outside_english_is_read_from_features():
    def negated(word, features):
        arcs = tb.DependencyTree(
            ["Han", "sover", word], [2, 0, 2], ["nsubj", "root", "advmod"],
            upos=["PRON", "VERB", "ADV"], features=["_", "_", features], language="nn",
        )  # fmt: skip
        return tb.extract(arcs)[0]["negated"]

    assert (negated("ikkje", "Polarity=Neg"), negated("no", "_")) == (True, False)


TIGER = {
    "Der/ART/2/nk Hund/NN/3/sb hat/VAFIN/0/ROOT im/APPRART/6/mo Hof/NN/4/nk gebellt/VVPP/3/oc": (
        "Der/2/det Hund/6/nsubj hat/6/aux im/5/case Hof/6/obl gebellt/0/root"
    ),
    "Es/PPER/2/SB ist/VAFIN/0/--/sein kalt/ADJD/2/PD nass/ADJD/3/CJ und/KON/4/CD grau/ADJD/5/CJ": (
        "Es/3/nsubj ist/3/cop kalt/0/root nass/3/conj und/6/cc grau/3/conj"
    ),
    "Eva/NE/2/pnc Roth/NE/3/sb ist/VAFIN/0/ROOT gewählt/VVPP/5/oc worden/VAPP/3/oc/werden": (
        "Eva/4/nsubj:pass Roth/1/flat ist/4/aux gewählt/0/root worden/4/aux:pass"
    ),
}


@pytest.mark.parametrize(("text", "expected"), TIGER.items())
def test_tigers_arcs_pass_through_or_are_mapped(run, file, text, expected):
    path = file(conllu(text))
    assert run("convert", path, "--to", "conllu").stdout == conllu(text)
    [arcs] = tb.read(file(run("convert", path, "--to", "tuples").stdout, "tuples"))
    given = [word.split("/") for word in text.split()]
    assert arcs.relations == ["root" if word[2] == "0" else word[3] for word in given]
    [arcs] = tb.read(path)
    assert (arcs.scheme, tuples(arcs.to_scheme("ud"))) == ("tiger", expected)
    assert tuples(arcs.to_constituents(function_tags=True).to_dependencies()) == expected


def test_other_arcs_pass_through_or_are_refused_by_name(run, file):
    text = conllu("Pes/N/2/Sb honí/V/0/Pred černou/A/4/Atr kočku/N/2/Obj")
    path = file(text)
    assert run("convert", path, "--to", "conllu").stdout == text
    for flags in ("--to", "ptb"), ("--to", "conllu", "--scheme", "ud"):
        assert '"Sb", "Atr"' in run("convert", path, *flags, status=1).stderr
    carried = file(run("convert", path, "--lossless").stdout, "carried")
    assert run("convert", carried, "--lossless").stdout == text


@pytest.fixture(scope="module")
def french(need, spacy_model):
    return need(importlib.util.find_spec("fr_core_news_md"), "fr_core_news_md").name


@pytest.fixture(scope="module")
def german(need, spacy_model):
    return need(importlib.util.find_spec("de_core_news_sm"), "de_core_news_sm").name


def test_spacys_french(run, french):
    text = "L'enfant mange une pomme. M. Dupont dort avec le chat."
    result = run("parse", "--parser", f"spacy:{french}", "--text", text, "--function-tags")
    assert (result.stdout, result.stderr) == (
        "(ROOT (S (NP-NSUBJ (DET L') (NOUN enfant)) (VP (VERB mange) (NP-OBJ (DET une) (NOUN pomme))) (PUNCT .)))\n"
        "(ROOT (S (NP-NSUBJ (NOUN M.) (PROPN-FLAT-NAME Dupont)) (VP (VERB dort) (PP-OBL-ARG (ADP avec) (NP (DET le) (NOUN chat)))) (PUNCT .)))\n",
        "",
    )
    lines = run("parse", "--parser", f"spacy:{french}", "--text", text, "--to", "json").stdout
    assert [json.loads(line)["scheme"] for line in lines.splitlines()] == ["ud", "ud"]


def test_spacys_german(run, german):
    text = "Der Hund hat am 3. Mai die Katze gesehen."
    parse = "parse", "--parser", "spacy", "--language", "de", "--text", text
    assert "sb(hat-3, Hund-2)" in run(*parse, "--to", "tuples").stdout
    assert "nsubj(gesehen-9, Hund-2)" in run(*parse, "--to", "tuples", "--scheme", "ud").stdout
    tree = tb.Tree.from_string(run(*parse).stdout)
    assert [phrase.text for phrase in tree.find("PP")] == ["am 3. Mai"] and tree.tags[0] == "DET"
    wrong = run(
        "parse", "--parser", f"spacy:{german}", "--language", "fr", "--text", text, status=2
    )
    assert "is for 'de', not 'fr'" in wrong.stderr


def test_a_german_doc(german):
    import spacy

    import treebridge._adapters.component  # noqa: F401

    nlp = spacy.load(german, exclude=["ner"])
    nlp.add_pipe("treebridge", config={"source": "arcs"})
    [sentence] = nlp("Die Katze schläft.").sents
    arcs = tb.from_spacy(sentence)
    assert (arcs.scheme, arcs.meta.language) == ("tiger", "de")
    assert (
        str(sentence._.tree)
        == "(ROOT (S (NP (DET Die) (NOUN Katze)) (VP (VERB schläft)) (PUNCT .)))"
    )
    assert tb.from_spacy(tb.to_spacy(sentence._.tree)).meta.language == "de"
