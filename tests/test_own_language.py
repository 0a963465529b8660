"""Training on a treebank of another language: pairing its layers, its segmenter and its labels."""

import io
import itertools
import pickle
from pathlib import Path

import pytest

import treebridge as tb
from treebridge import _core
from treebridge._trees import _arcs, _tree
from treebridge.cli.inputs import read_all

DATA = Path(__file__).parent / "data"
SUBJECTS = ["Le chat", "La souris", "L' enfant", "L' oiseau"]
VERBS = {"parle": "parler", "pense": "penser", "chante": "chanter"}
NOUNS = ["voisin", "jardin", "facteur"]


def sentence(subject, verb, noun, kind):
    """A tree that keeps `au` and joins `en_outre`, and CoNLL-U that splits both."""
    article, head = subject.split()
    joined = "SpaceAfter=No"
    rows = [
        (article, "le", "DET", 2, "det", joined if article == "L'" else "_"),
        (head, head, "NOUN", 3, "nsubj", "_"),
        (verb, VERBS[verb], "VERB", 0, "root", "_"),
    ]
    tree = f"(NP-SUJ (DET {article}) (NC {head})) (VN (V {verb}))"
    if kind == "adverb":
        rows += [("en", "en", "ADP", 3, "advmod", "_"), ("outre", "outre", "ADV", 4, "fixed", "_")]
        tree += " (ADV en_outre)"
    last = len(rows) + 3
    rows += [("à", "à", "ADP", last, "case", "_")]
    rows += [("un" if kind == "plain" else "le", "le", "DET", last, "det", "_")]
    rows += [(noun, noun, "NOUN", 3, "obl", joined), (".", ".", "PUNCT", 3, "punct", "_")]
    start = "(P à) (NP (DET un)" if kind == "plain" else "(P+D au) (NP"
    tree = f"( (SENT {tree} (PP-A_OBJ {start} (NC {noun}))) (PONCT .)))\n"
    lines = [
        f"{n}\t{f}\t{m}\t{u}\t_\t_\t{h}\t{r}\t_\t{x}\n"
        for n, (f, m, u, h, r, x) in enumerate(rows, 1)
    ]
    if kind != "plain":
        lines.insert(last - 3, f"{last - 2}-{last - 1}\tau" + "\t_" * 8 + "\n")
    return tree, "".join(lines) + "\n"


SENTENCES = list(
    itertools.starmap(
        sentence, itertools.product(SUBJECTS, VERBS, NOUNS, ["plain", "au", "adverb"])
    )
)


def files(folder, trees, arcs):
    paths = folder / "fr.ptb", folder / "fr.conllu"
    for path, sentences in zip(paths, (trees, arcs), strict=True):
        path.write_text("".join(sentences), "utf-8")
    return paths


def versions(folder, trees, arcs):
    found = _core.paired(
        *(_core.Batch(read_all([str(path)])) for path in files(folder, trees, arcs))
    )
    return [(_tree(r) if r.has_tree else None, _arcs(r) if r.has_arcs else None) for r in found]


@pytest.fixture(scope="module")
def model(cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("french")
    trees, arcs = files(folder, *zip(*SENTENCES, strict=True))
    flags = "--language", "fr", "--enclitics=-le,-moi"
    cli("train", "parser", trees, "--dependencies", arcs, *flags, "-o", folder / "m")
    return folder / "m"


def test_a_sentence_whose_words_differ_is_learned_in_both_layers_words(tmp_path):
    found = versions(tmp_path, *zip(*SENTENCES[:3], strict=True))
    (joined, merged), (split, own) = found[-2:]
    assert len(found) == 5
    assert joined.words == merged.words == ["Le", "chat", "parle", "en_outre", "au", "voisin", "."]
    assert merged.heads == [2, 3, 0, 3, 6, 3, 3]
    assert merged.relations[3:5] == ["advmod", "case"]
    assert split.words == own.words
    assert "(ADV+ (P en) (ADV outre)) (PP-A_OBJ (P à) (NP (DET le) (NC voisin)))" in str(split)


def test_a_word_that_only_the_tree_splits_is_joined(tmp_path):
    tree = "(S (NP (PREF ex-) (NC roi)) (V dort))\n"
    arcs = "1\tex-roi\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tdort\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n"
    (_, none), (joined, _) = versions(tmp_path, [tree], [arcs])
    assert (none, str(joined)) == (None, "(S (NP (NC ex-roi)) (V dort))")


def test_sentences_are_paired_in_any_order_and_the_rest_are_counted(cli, tmp_path):
    trees, arcs = zip(*SENTENCES[:12], strict=True)
    trees, arcs = files(tmp_path, trees[:-1], arcs[:1:-1])
    job = "train", "converter", "--trees", trees, "--dependencies", arcs, "-o", tmp_path / "m"
    said = cli(*job).stderr
    assert "paired 9 sentences; 6 differ in their words" in said
    assert "fr.ptb:1: trees that have no dependencies, this being the first: 2" in said
    assert "fr.conllu:1: dependency trees that have no brackets, this being the first: 1" in said
    trees.write_text("(S (N Rien) (V ne) (V va))\n")
    assert "fr.ptb:1: only 0 of 1 trees have dependencies" in cli(*job, status=2).stderr


def test_the_model_splits_its_languages_text_and_gives_its_arcs(cli, model):
    text = "L'élève pense au voisin. Le chat chante à un jardin."
    written = cli("parse", "--model", model, "--text", text, "--to", "conllu")
    first, second = tb.read(io.StringIO(written.stdout))
    assert written.stderr == ""
    assert first.words == ["L'", "élève", "pense", "à", "le", "voisin", "."]
    assert first.relations == ["det", "nsubj", "root", "case", "det", "obl", "punct"]
    assert "4-5\tau\t" in written.stdout and "# text = L'élève pense au voisin." in written.stdout
    assert second.lemmas[2] == "chanter"


def test_its_trees_remember_its_converter_and_function_tags(model):
    parser = pickle.loads(pickle.dumps(tb.Parser.load(model)))
    tree = parser.parse("La souris parle au facteur.")
    assert tree.to_dependencies().heads == tree.to_dependencies("ud").heads == [2, 3, 0, 6, 6, 3, 3]
    tagged = parser.parse("La souris parle au facteur.", function_tags=True)
    assert [child.label for child in tagged.children[0].children] == [
        "NP-SUJ",
        "VN",
        "PP-A_OBJ",
        "PONCT",
    ]
    assert tree.restore(function_tags=True) == tagged


def test_a_pickled_tree_finds_its_converter_again_unless_the_model_has_changed(model, tmp_path):
    (copy := tmp_path / "m").write_bytes(model.read_bytes())
    # A tree that was changed has lost the parser's arcs.
    tree = tb.Parser.load(copy).parse("La souris parle au facteur.").strip()
    stored = pickle.dumps(tree)
    assert pickle.loads(stored).to_dependencies().relations == tree.to_dependencies().relations
    copy.write_bytes((DATA / "converter-2.model").read_bytes())
    arcs = pickle.loads(stored).to_dependencies()
    assert arcs.scheme == "heads" and "in the scheme heads" in arcs.meta.notes[0]


def test_its_trees_heads_do_not_follow_the_english_rules(model):
    tree = tb.Parser.load(model).parse("La souris parle au facteur.")
    assert (tree.head, tree.find("NP")[0].head) == ("parle", "souris")


def test_its_converter_takes_the_treebanks_own_words_both_ways(cli, model):
    tree = "(ROOT (SENT (NP (DET Le) (NC loup)) (VN (V parle)) (PP (P+D au) (NP (NC roi))) (PONCT .)))\n"
    arcs = cli("convert", "--scheme", model, input=tree).stdout
    assert "4-5\tau\t" in arcs and next(tb.read(io.StringIO(arcs))).heads == [2, 3, 0, 6, 6, 3, 3]
    both = cli("convert", "--scheme", model, "--to", "json", input=tree).stdout
    arcs = cli("convert", "--to", "conllu", input=both).stdout
    assert next(tb.read(io.StringIO(arcs))).heads == [2, 3, 0, 5, 3, 3]
    assert cli("convert", "--from-scheme", model, input=arcs).stdout == tree
    tagged = cli("convert", "--scheme", model, "--to", "ptb", "--function-tags", input=tree).stdout
    assert "(PP-A_OBJ " in tagged


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("Voir https://a.example/b?c=1, (ici).", ["Voir https://a.example/b?c=1 , ( ici ) ."]),
        ("Chante-le-moi à Pont-le-Roi.", ["Chante -le -moi à Pont-le-Roi ."]),
        ("Le chat\n\nLa souris", ["Le chat", "La souris"]),
        ("Le chat\r\nparle.  Au jardin!", ["Le chat parle .", "À le jardin !"]),
        ("Le cafe\u0301 coûte 3,50 €. 👩‍🚀", ["Le cafe\u0301 coûte 3,50 € .", "👩‍🚀"]),
    ],
)
def test_text_that_is_unlike_the_treebanks(model, text, sentences):
    trees = tb.Parser.load(model).parse_text(text)
    assert [" ".join(tree.words) for tree in trees] == sentences


def test_a_long_text_is_split_as_its_sentences_are(model):
    text = "L'enfant parle au voisin. " * 3000
    counts = {len(tree.words) for tree in tb.Parser.load(model).parse_text(text)}
    assert counts == {7}


def test_trees_alone_teach_elision_enclitics_and_punctuation(cli, tmp_path):
    trees = [
        f'(S (PUN ") (NP (NNO {noun}) (PRK nya)) (VP (ADV hanya) (VBI {verb})) (PUN ") (PUN .))\n'
        for noun in ("buku", "rumah", "anak", "kucing")
        for verb in ("tidur", "jatuh", "pergi")
    ]
    (tmp_path / "id.ptb").write_text("".join(trees))
    flags = "--language", "id", "--enclitics", "nya", "-o", tmp_path / "m"
    cli("train", "parser", tmp_path / "id.ptb", *flags)
    tree = tb.Parser.load(tmp_path / "m").parse('"mobilnya hanya pergi".')
    assert tree.words == ['"', "mobil", "nya", "hanya", "pergi", '"', "."]
    arcs = tree.to_dependencies()
    assert arcs.scheme == "heads" and not {1, 6, 7} & set(arcs.heads)
    (tmp_path / "fr.ptb").write_text("".join(tree for tree, _ in SENTENCES), "utf-8")
    cli("train", "parser", tmp_path / "fr.ptb", "--language", "fr", "-o", tmp_path / "m")
    assert tb.Parser.load(tmp_path / "m").parse("L'âne parle.").words == ["L'", "âne", "parle", "."]


def test_dependencies_of_other_sentences_teach_a_converter_too(cli, tmp_path):
    plain = SENTENCES[::3]
    trees, arcs = files(tmp_path, [t for t, _ in plain[:18]], [a for _, a in plain[18:]])
    cli("train", "parser", trees, "--dependencies", arcs, "--language", "fr", "-o", tmp_path / "m")
    arcs = tb.Parser.load(tmp_path / "m").parse("Le chat parle à un voisin.").to_dependencies()
    assert arcs.relations == ["det", "nsubj", "root", "case", "det", "obl", "punct"]


def test_version_1_of_a_segmenter_a_tag_set_and_a_restorer_opens_whole():
    parser = tb.Parser.load(DATA / "french-toy-1.model")
    tree = parser.parse("L'enfant parle au voisin.", function_tags=True)
    assert "(PP-A_OBJ (P à) (NP (DET le) (NC voisin)))" in str(tree)
    assert tree.to_dependencies().heads == [2, 3, 0, 6, 6, 3, 3]
