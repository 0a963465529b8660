"""`treebridge train parser` and `train table`, and the models that they make."""

import json
import math
import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import treebridge as tb
from treebridge import _core

DATA = Path(__file__).parent / "data"
KITCHEN = DATA / "kitchen.ptb"
KINDS = ["pcfg", "lexicalized", "latent"]
POURED = (
    "(ROOT (S (NP (PRP He)) (VP (VBD poured) (NP (NN soup)) (PP (IN into) (NP (NNS jugs)))) (. .)))"
)
BOUGHT = (
    "(ROOT (S (NP (PRP He)) (VP (VBD bought) (NP (NP (NNS jugs)) (PP (IN of) (NP (NN soup))))) "
    "(. .)))"
)


@pytest.fixture(scope="module")
def train(cli, tmp_path_factory):
    def run(*flags, trees=KITCHEN):
        folder = tmp_path_factory.mktemp("model")
        if isinstance(trees, str):
            (folder / "trees").write_text(trees, encoding="utf-8")
            trees = folder / "trees"
        cli("train", "parser", trees, "-o", folder / "my.model", *flags)
        return folder / "my.model"

    return run


@pytest.fixture(scope="module")
def models(train):
    return {kind: train("--kind", kind) for kind in KINDS}


@pytest.fixture(scope="module", params=KINDS)
def parser(request, models):
    return tb.Parser.load(models[request.param])


def words(brackets):
    return list(tb.Tree.from_string(brackets).words)


def tags(tree):
    return [node.label for node in tree.subtrees() if isinstance(node.children[0], str)]


def test_a_model_gives_its_treebank_back_without_annotations(parser):
    for gold in tb.read(KITCHEN):
        tree = parser.parse(list(gold.words))
        assert (str(tree), tree.meta.status) == (str(gold), "ok")
        assert -math.inf < tree.meta.logprob < 0


def test_unknown_words_are_tagged_by_spelling_and_place(parser):
    tree = parser.parse(["The", "foxes", "jumped", "."])
    assert str(tree) == "(ROOT (S (NP (DT The) (NNS foxes)) (VP (VBD jumped)) (. .)))"


def test_penn_brackets_are_brackets(parser):
    penn = parser.parse("He sold rice -LRB- sacks -RRB- .".split())
    assert penn == parser.parse("He sold rice ( sacks ) .".split())
    assert penn.words[3] == "(" and " -LRB-)" in str(penn)


def test_quotes_are_one_word_and_stay_as_given(parser):
    spellings = ["She said `` bread '' .", "She said “ bread ” .", 'She said " bread " .']
    trees = [parser.parse(spelling.split()) for spelling in spellings]
    assert [" ".join(tree.words) for tree in trees] == spellings
    assert len({(tree.meta.logprob, *tags(tree)) for tree in trees}) == 1


def test_given_tags_are_kept(parser):
    given = [("She", "PRP"), ("rice", "VBD"), ("sold", "NN"), (".", "_")]
    assert (
        str(parser.parse(given)) == "(ROOT (S (NP (PRP She)) (VP (VBD rice) (NP (NN sold))) (. .)))"
    )
    universal = [("Farmers", "NOUN"), ("grew", "VERB"), ("rice", "NOUN"), (".", "PUNCT")]
    assert tags(parser.parse(universal)) == ["NNS", "VBD", "NN", "."]
    unknown = [("Farmers", "N"), ("grew", "V"), ("rice", "N"), (".", "Fp")]
    assert tags(parser.parse(unknown)) == ["N", "V", "N", "Fp"]


def test_fragments_are_joined_when_no_tree_exists(parser):
    tree = parser.parse([(".", "."), ("the", "DT"), ("pan", "NN"), ("the", "DT")])
    assert str(tree) == "(ROOT (. .) (NP (DT the) (NN pan)) (DT the))"
    assert tree.meta.status == "fallback"


@pytest.mark.parametrize("sentence", [["of"], ["\0", "😀", "x" * 5000], ["of", ".", "the"] * 50])
def test_any_words_get_a_tree(parser, sentence):
    tree = parser.parse(sentence)
    assert (tree.label, list(tree.words)) == ("ROOT", sentence)
    assert math.isfinite(tree.meta.logprob)


def test_a_long_sentence_does_not_underflow(parser):
    tree = parser.parse(("She said that " * 100 + "they left .").split())
    assert tree.meta.status == "ok"
    assert sum(node.label == "SBAR" for node in tree.subtrees()) == 100


def test_a_model_can_be_pickled(parser):
    assert str(pickle.loads(pickle.dumps(parser)).parse(words(POURED))) == POURED


@pytest.mark.parametrize("kind", KINDS)
def test_files_of_format_version_1_still_parse(kind):
    old = tb.Parser.load(DATA / f"kitchen-{kind}-v1.model")
    assert [str(old.parse(words(tree))) for tree in (POURED, BOUGHT)] == [POURED, BOUGHT]


def test_rule_probabilities_are_relative_frequencies(train):
    trees = "(S (A a) (B b))\n" * 3 + "(S (B b) (A a))\n"
    model = tb.Parser.load(train("--marks", "none", "--vertical", "1", trees=trees))
    common, rare = (model.parse(list(text)).meta.logprob for text in ("ab", "ba"))
    assert common - rare == pytest.approx(math.log(3))


def test_markovisation_generalises_to_longer_rules(train):
    trees = "(S (A a) (B b) (B b) (B b) (C c))\n"
    plain = ["--marks", "none", "--order", "left", "--min-count", "1"]
    sentence = list(zip("abbbbbc", "ABBBBBC", strict=True))
    for order, status in (("1", "ok"), ("inf", "fallback")):
        model = tb.Parser.load(train(*plain, "--horizontal", order, trees=trees))
        assert model.parse(sentence).meta.status == status


@pytest.mark.parametrize("kind", KINDS)
def test_any_treebank_will_do(train, kind):
    trees = (
        "(TOP (Satz-HD (Nomen Hunde) (Verb-1 bellen) (X (-NONE- *))))\n"
        "(Satz ja (Nomen Katzen) (Satz (Gruppe (Verb schlafen))))\n"
        "(X (-NONE- *))\n"
    )
    model = tb.Parser.load(train("--kind", kind, "--rename", "Nomen=N", trees=trees))
    assert str(model.parse(["Hunde", "bellen"])) == "(ROOT (Satz (N Hunde) (Verb bellen)))"
    mixed = "(ROOT (Satz ja (N Katzen) (Satz (Gruppe (Verb schlafen)))))"
    assert str(model.parse(["ja", "Katzen", "schlafen"])) == mixed


def test_a_pcfg_lists_different_trees_in_order(models):
    model = tb.Parser.load(models["pcfg"])
    trees = model.kbest(words(POURED), 5)
    scores = [tree.meta.logprob for tree in trees]
    assert str(trees[0]) == POURED
    assert len(set(trees)) == len(trees) > 1
    assert scores == sorted(scores, reverse=True)


@pytest.mark.parametrize("kind", KINDS[1:])
def test_pruned_models_refuse_k_best(models, cli, kind):
    model = tb.Parser.load(models[kind])
    assert [str(tree) for tree in model.kbest(words(POURED), 1)] == [POURED]
    with pytest.raises(tb.TreebridgeError, match='kind="pcfg"'):
        model.kbest(words(POURED), 2)
    refused = cli("parse", "--model", models[kind], "-k", 2, "--text", "Wait!", status=2)
    assert "english-pcfg" in refused.stderr and not refused.stdout


def test_head_words_decide_an_attachment_that_tags_cannot(models, train):
    pair = [
        f"He {verb} cups {word} jugs ." for verb, word in (("poured", "into"), ("bought", "of"))
    ]

    def attachments(path):
        trees = [tb.Parser.load(path).parse(sentence) for sentence in pair]
        return [n.parent.label for tree in trees for n in tree.subtrees() if n.label == "PP"]

    assert len(set(attachments(train("--marks", "none")))) == 1
    assert attachments(models["lexicalized"]) == ["VP", "NP"]


def test_the_factors_multiply_to_the_probability(models, cli):
    model = tb.Parser.load(models["lexicalized"])
    tree = model.parse(words(POURED))
    factors = model.derivation(tree)
    assert math.fsum(logprob for _, logprob in factors) == pytest.approx(tree.meta.logprob)
    texts = [text for text, _ in factors]
    assert "word into | IN, right PP of VP[poured/VBD]" in texts
    assert sorted(text.split()[1] for text in texts if text.startswith("word ")) == sorted(
        tree.words
    )
    phrases = sum(not isinstance(node.children[0], str) for node in tree.subtrees())
    assert sum(" STOP " in text for text in texts) == 2 * phrases
    shown = cli("grammar", "probability", models["lexicalized"], "--tree", POURED, "--json")
    assert [(row["rule"], row["logprob"]) for row in json.loads(shown.stdout)["rules"]] == factors


def test_a_tree_with_unknown_labels_is_explained(models):
    factors = tb.Parser.load(models["lexicalized"]).derivation(tb.Tree.from_string("(Q (Z z) y)"))
    assert factors and all(-math.inf < logprob < 0 for _, logprob in factors)


def test_the_seed_and_not_the_threads_decides_the_model(train):
    flags = ["--kind", "latent", "--cycles", "2"]
    one, three, other = (
        train(*flags, *more).read_bytes()
        for more in (["--threads", "1"], ["--threads", "3"], ["--seed", "2"])
    )
    assert one == three != other


def test_an_interrupted_training_resumes_to_the_same_model(tmp_path):
    output, checkpoint, said = tmp_path / "my.model", tmp_path / "my.model.checkpoint", []
    config = tb.TrainingConfig(kind="latent", cycles=3, grammars=2, threads=1)

    def train(trees=KITCHEN, report=said.append, **settings):
        said.clear()
        return tb.train(trees, config, output=output, report=report, **settings).read_bytes()

    def interrupt(message):
        if message.startswith("cycle 2"):
            raise KeyboardInterrupt

    whole = train()
    with pytest.raises(KeyboardInterrupt):
        train(report=interrupt)
    saved = checkpoint.read_bytes()
    assert train() == whole and "resuming" in said[0] and "cycle 2" not in str(said)
    tb.write(list(tb.read(KITCHEN))[1:], tmp_path / "fewer.ptb")
    for other in {"trees": tmp_path / "fewer.ptb"}, {"seed": 2}:
        checkpoint.write_bytes(saved)
        assert train(**other) != whole and "starting afresh" in said[0]
    checkpoint.write_bytes(saved[:-9])
    assert train() == whole and "starting afresh" in said[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"epoch": 3}, "no setting 'epoch'"),
        ({"epochs": 3}, '`epochs` needs `kind="neural"`'),
        ({"kind": "latent", "cycles": 0}, "`cycles` is 0; give 1 or more"),
        ({"kind": "deep"}, "no `kind` 'deep'"),
        ({"base": "english", "layers": 2}, "`base` settles `layers`"),
        ({"base": "english", "kind": "pcfg"}, "`base` needs"),
        ({"output": KITCHEN}, "would replace an input"),
    ],
)
def test_the_library_refuses_settings_that_cannot_work(tmp_path, settings, message):
    with pytest.raises(tb.TreebridgeError, match=message):
        tb.train([KITCHEN], **{"output": tmp_path / "m"} | settings)


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_leaves_a_checkpoint_and_no_model(tmp_path):
    flags = ["--kind", "latent", "--cycles", "8", "--grammars", "20", "--threads", "1"]
    command = [sys.executable, "-m", "treebridge", "train", "parser", KITCHEN, *flags]
    # A shell starts a background job with Ctrl-C ignored.
    listening = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(
        [*command, "-o", tmp_path / "m"], stderr=subprocess.PIPE, **listening
    ) as process:
        assert process.stderr.readline().startswith(b"cycle 1 of 8")
        process.send_signal(signal.SIGINT)
        assert b"the next run goes on" in process.stderr.read()
    assert process.returncode == 130
    assert [path.name for path in tmp_path.iterdir()] == ["m.checkpoint"]


def test_dev_is_measured_after_each_cycle(cli, tmp_path):
    flags = ["--kind", "latent", "--cycles", "2", "--dev", KITCHEN, "-o", tmp_path / "m"]
    (tmp_path / "m.checkpoint").write_text("left over")
    assert cli("train", "parser", KITCHEN, *flags).stderr.count("on the dev sentences: F1 ") == 2
    assert [path.name for path in tmp_path.iterdir()] == ["m"]


@pytest.mark.parametrize(
    ("flags", "text", "message"),
    [
        (["--cycles", "2"], "(S (A a))", "--cycles needs --kind latent"),
        (["--kind", "latent", "--vertical", "3"], "(S (A a))", "--vertical needs --kind pcfg"),
        (["--marks", "bass"], "(S (A a))", "'bass' is no mark"),
        (["--rename", "NX"], "(S (A a))", "as in NX=NML"),
        ([], "", "there are no trees"),
        ([], "(S (-NONE- *))", "no trees with words"),
        ([], "(S (A a))\n(S (A a)\n", "stdin:2:"),
        (["--kind", "pcfg"], "1\ta\t_\t_\t_\t_\t0\troot\t_\t_\n\n", "not a phrase-structure tree"),
    ],
)
def test_faults_are_named_and_leave_no_file(cli, tmp_path, flags, text, message):
    result = cli("train", "parser", "-", "-o", tmp_path / "m", *flags, input=text, status=2)
    assert message in result.stderr
    assert not list(tmp_path.iterdir())


def test_the_treebank_is_never_replaced(cli, tmp_path):
    (trees := tmp_path / "trees").write_text("(S (A a))")
    cli("train", "parser", trees, "-o", trees, status=2)
    assert trees.read_text() == "(S (A a))"


def test_every_mark_changes_the_symbols_and_not_the_trees(train):
    trees = (
        KITCHEN.read_text()
        + "(S (NP (NP (NNP Al) (POS 's)) (NN cat)) (VP (VBZ is) (ADJP (JJ old))) (. .))"
    )
    plain = str(tb.Parser.load(train("--marks", "none", trees=trees)).grammar)
    for mark in _core.MARKS:
        model = tb.Parser.load(train("--marks", mark, trees=trees))
        assert str(model.grammar) != plain
        tree = "(ROOT (S (NP (NNS Farmers)) (VP (VBD grew) (NP (NN rice))) (. .)))"
        assert str(model.parse(words(tree))) == tree


def test_the_table_measures_each_grammar(cli, tmp_path):
    (dev := tmp_path / "dev").write_text("(S (NP (PRP He)) (VP (VBD grew) (NP (NN rice))) (. .))")
    lines = cli("train", "table", KITCHEN, "--dev", dev, "--json").stdout.splitlines()
    baseline, *grammars = map(json.loads, lines)
    # One of the baseline's three brackets is right: S over the sentence.
    assert (baseline["precision"], baseline["recall"]) == (33.33, 25.0)
    assert [row["f1"] for row in grammars] == [100.0] * 11
    assert "vertical 2, horizontal 2 " in cli("train", "table", KITCHEN, "--dev", dev).stdout


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("flags", "bar"), [("lexicalized", 80), ("latent --cycles 3 --grammars 1", 79)]
)
def test_accuracy_on_a_real_treebank(corpus, cli, tmp_path, flags, bar):
    trees = [corpus(f"{name}/train.ptb") for name in ("gum", "masc")]
    cli("train", "parser", *trees, "--kind", *flags.split(), "-o", tmp_path / "m")
    gold, model = list(tb.read(corpus("masc/dev.ptb"))), tb.Parser.load(tmp_path / "m")
    assert tb.score(gold, list(model.parse_many(list(t.words) for t in gold)))["f1"] > bar
    for sentence, phrase in (
        ("She poured water into a jug.", "VP"),
        ("She bought jugs of water.", "NP"),
    ):
        assert [n.parent.label for n in model.parse(sentence).subtrees() if n.label == "PP"] == [
            phrase
        ]
