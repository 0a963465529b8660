"""Trains, exports and parses for real, with tiny encoders made here."""

import importlib.util
import itertools
from pathlib import Path

import pytest
from click.testing import CliRunner

import treebridge as tb
from treebridge._system.files import MODELS
from treebridge.cli import treebridge

pytestmark = [
    pytest.mark.heavy,
    pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning"),
]

DATA = Path(__file__).parent / "data"
NOUNS, VERBS = ["dogs", "cats", "owls", "mice"], ["chase", "see"]
TREES = [
    tb.Tree.from_string(f"(ROOT (S (NP {d}(NNS {a})) (VP (VBP {v}) (NP (NNS {b}))) (. .)))")
    for d, a, v, b in itertools.product(["", "(DT the) "], NOUNS, VERBS, NOUNS)
]


def make_encoder(folder, family, **more):
    import tokenizers
    import transformers

    special = ["[PAD]", "[UNK]", "[CLS]", "[SEP]"]
    vocabulary = {piece: n for n, piece in enumerate([*special, *NOUNS, *VERBS, "the", "."])}
    tokenizer = tokenizers.Tokenizer(tokenizers.models.WordPiece(vocabulary, unk_token="[UNK]"))
    names = dict(zip(["pad_token", "unk_token", "cls_token", "sep_token"], special, strict=True))
    transformers.PreTrainedTokenizerFast(tokenizer_object=tokenizer, **names).save_pretrained(
        folder
    )
    sizes = {
        "hidden_size": 32,
        "num_hidden_layers": 2,
        "num_attention_heads": 2,
        "intermediate_size": 128,
        **more,
    }
    config = transformers.AutoConfig.for_model(
        family, vocab_size=len(vocabulary), max_position_embeddings=34, pad_token_id=0, **sizes
    )
    transformers.set_seed(0)
    transformers.AutoModel.from_config(config).save_pretrained(folder)


@pytest.fixture
def train(need, tmp_path):
    for name in "torch", "transformers", "onnx", "onnxruntime":
        need(importlib.util.find_spec(name), name)
    tb.write(TREES[1:], tmp_path / "trees.ptb")
    tb.write(TREES[1:], tmp_path / "trees.conllu")

    def run(output, *more, status=0, layers=1):
        files = [
            tmp_path / "trees.ptb",
            "--dev",
            tmp_path / "trees.ptb",
            "--dependencies",
            tmp_path / "trees.conllu",
        ]
        options = [
            "--encoder",
            tmp_path / "encoder",
            *(["--layers", layers] if layers else []),
            "--epochs",
            40,
            "--learning-rate",
            0.01,
            "--threads",
            1,
        ]
        arguments = [
            "train",
            "parser",
            "--kind",
            "neural",
            *files,
            *options,
            *more,
            "-o",
            tmp_path / output,
        ]
        result = CliRunner().invoke(treebridge, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return run


@pytest.fixture(scope="module")
def finished():
    return {}


@pytest.fixture
def trained(train, tmp_path, finished):
    """`trained(family, *flags)` is what a training says, and its model. Each is run only once."""

    def run(family, *flags):
        make_encoder(tmp_path / "encoder", family)
        if (key := (family, *flags)) not in finished:
            finished[key] = train("once.model", *flags), (tmp_path / "once.model").read_bytes()
            assert str(tmp_path).encode() not in finished[key][1]
        return finished[key]

    return run


@pytest.mark.parametrize("family", ["bert", "roberta"])
def test_train_export_and_parse(trained, tmp_path, family):
    said, model = trained(family)
    assert "on the dev sentences: F1 100.00" in said
    (tmp_path / "my.model").write_bytes(model)
    parser = tb.Parser.load(tmp_path / "my.model")
    assert parser.parse(TREES[0].words) == TREES[0]
    assert parser.parse(TREES[0].words).to_dependencies().heads == [2, 0, 2, 2]
    assert parser.parse(TREES[0].words * 30).tags[:4] == TREES[0].tags  # Four windows.


def test_pruning_gives_a_smaller_model_that_parses_as_well(trained):
    (_, whole), (said, pruned) = trained("bert"), trained("bert", "--prune", 0.7)
    assert "on the dev sentences: F1 100.00" in said
    # A feed-forward unit has 64 weights, and 96 units can go.
    assert len(pruned) < len(whole) - 5000


@pytest.mark.parametrize("family", ["bert", "roberta", "roformer"])
def test_the_exported_encoder_computes_what_the_network_does(train, tmp_path, family):
    """RoFormer's layers look like BERT's but turn their queries by position, so it is a graph."""
    import torch

    from treebridge._train.neural import export, pretrained
    from treebridge._train.neural.examples import Classes
    from treebridge._train.neural.morphology import morphology
    from treebridge._train.neural.network import Network
    from treebridge._train.treebanks import Treebanks

    # As wide as a real encoder, over which the rounding of the word pieces evens out.
    make_encoder(tmp_path, family, hidden_size=384, embedding_size=384, initializer_range=0.04)
    encoder, vocabulary = pretrained.load(str(tmp_path), None)
    torch.manual_seed(0)
    network = Network(encoder, Classes(["A", "B"], ["NP"], [], False), 16).eval()
    words = [*NOUNS, *VERBS, "the", "."] * 3
    wanted = tag_probabilities(network, vocabulary, words)[:, 0].tolist()
    treebank = Treebanks.read([tmp_path / "trees.ptb"], ()).for_rules({}, "collins")
    trained = export.Trained(network, vocabulary, morphology([], [], network.classes), 1)
    model = export.model_bytes(trained, treebank)
    assert (b"neural.graph" in model) == (family == "roformer") != (b"neural.layers" in model)
    (tmp_path / "my.model").write_bytes(model)
    tree = tb.Parser.load(tmp_path / "my.model").parse(words)
    tags = [node for node in tree.subtrees() if node.label in ("A", "B")]
    found = [tag.confidence if tag.label == "A" else 1 - tag.confidence for tag in tags]
    assert max(wanted) - min(wanted) > 0.2
    assert found == pytest.approx(wanted, abs=0.02)


def tag_probabilities(network, vocabulary, words):
    import torch

    from treebridge._train.neural.corpus import Batch, Corpus, Spelling
    from treebridge._train.neural.examples import Example

    corpus = Corpus([Example(words)], torch.device("cpu"))
    inputs = Spelling(corpus, vocabulary).inputs(Batch(corpus, corpus.sizes * 0))
    with torch.no_grad():
        return network.words(*inputs)[4][1:-1].softmax(-1)


@pytest.mark.parametrize("name", ["english-fast", "neural-layers-1", "neural-layers-2"])
def test_a_model_file_loads_into_torch_and_is_exported_the_same(train, tmp_path, name):
    from treebridge._train.neural import export

    path = (MODELS if name == "english-fast" else DATA) / f"{name}.model"
    model = export.loaded(path.read_bytes(), name)
    (tmp_path / "again").write_bytes(export.model_bytes(model, None, path.read_bytes()))
    words = "the owls see cats that chase mice .".split()
    old, new = (tb.Parser.load(own).kbest(words, 5) for own in (path, tmp_path / "again"))
    assert [(own, own.meta.logprob) for own in old] == [(own, own.meta.logprob) for own in new]
    assert old[0].to_dependencies() == new[0].to_dependencies()
    in_torch = tag_probabilities(model.network, model.vocabulary, words)
    tags = [node for node in old[0].subtrees() if isinstance(node.children[0], str)]
    wanted = [
        float(row[model.network.classes.tags.index(tag.label)])
        for row, tag in zip(in_torch, tags, strict=True)
    ]
    assert [tag.confidence for tag in tags] == pytest.approx(wanted, abs=0.05)


def test_conllu_alone_teaches_words_morphology_arcs_and_projected_phrases(train, tmp_path):
    make_encoder(tmp_path / "encoder", "bert")
    rows = (
        "1-2\tsee'em" + "\t_" * 8,
        "1\tsee\tsee\tVERB\t_\tMood=Imp\t0\troot\t_\t_",
        "2\tmice\tmouse\tNOUN\t_\tNumber=Plur\t1\tobj\t_\t_",
    )
    extra = "\n".join(rows) + "\n\n"
    (tmp_path / "all.conllu").write_text((tmp_path / "trees.conllu").read_text() + extra * 9)
    settings = {"encoder": tmp_path / "encoder", "epochs": 30, "learning_rate": 0.01, "threads": 1}
    model = tb.train(tmp_path / "all.conllu", output=tmp_path / "m", language="xx", **settings)
    [tree] = tb.Parser.load(model).parse_text("see'em")
    arcs = tree.to_dependencies()
    assert (arcs.words, arcs.lemmas, arcs.heads) == (["see", "mice"], ["see", "mouse"], [0, 1])
    assert (arcs.upos, arcs.features[1]) == (["VERB", "NOUN"], "Number=Plur")
    tree = tb.Parser.load(model).parse(TREES[0].words)
    assert tree == tree.to_dependencies().to_constituents() and tree.tags[0] == "NOUN"


@pytest.mark.parametrize("suffix", ["ptb", "conllu"])
def test_fine_tuning_teaches_both_layers_from_either(train, tmp_path, suffix):
    """In this domain a film that is *with* someone is never a way of watching."""
    names = "Ann Bob Eve Joe Kim Max Pat Sam Tom Zoe".split()
    trees = [
        tb.Tree.from_string(
            f"(ROOT (S (NP (PRP {who})) (VP (VBD watched) (NP (NP (PRP it)) (PP (IN with) (NP (NNP {name}))))) (. .)))"
        )
        for name in names
        for who in ("I", "We", "They")
    ]
    new, *taught = trees
    assert tb.Parser.load("english-fast").parse(new.words) != new
    tb.write(taught, tmp_path / f"few.{suffix}")
    said = []
    model = tb.train(
        tmp_path / f"few.{suffix}",
        base="english-fast",
        output=tmp_path / "m",
        report=said.append,
        threads=1,
    )
    parser = tb.Parser.load(model)
    parse = parser.parse(new.words)
    assert (parse, parse.to_dependencies().heads) == (new, [2, 0, 2, 5, 3, 2])
    assert parser.parse("Farmers sold the rice in town.").to_dependencies().heads == [
        2,
        0,
        4,
        2,
        6,
        2,
        2,
    ]
    assert [line.split(",")[0] for line in said if "held-out" in line] == ["before", "after"]
    card = CliRunner().invoke(treebridge, ["models", str(model)]).output
    assert f"english-fast, fine-tuned on few.{suffix}" in card and str(tmp_path) not in card.split(
        "\n", 1
    )[1].replace(str(model), "")


def test_fine_tuning_learns_a_label_that_its_base_lacks(train, tmp_path):
    buttons = "Save Open Print Undo Copy Paste Send Close Quit Help".split()
    trees = [
        tb.Tree.from_string(f"(ROOT (S (VP (VB {verb}) (BUTTON (NNP {button}))) (. .)))")
        for button in buttons
        for verb in ("Click", "Press", "Choose")
    ]
    tb.write(trees[1:], tmp_path / "few.ptb")
    model = tb.train(tmp_path / "few.ptb", base="english-fast", output=tmp_path / "m", threads=1)
    assert tb.Parser.load(model).parse(trees[0].words) == trees[0]


def test_integer_products_give_nearly_the_exact_gradients(need):
    need(importlib.util.find_spec("torch"), "torch")
    import torch

    from treebridge._train.neural.products import IntegerProducts

    torch.manual_seed(0)
    layer, inputs = torch.nn.Linear(40, 21), torch.randn(3, 35, 40, requires_grad=True)

    def gradients():
        return torch.autograd.grad(layer(inputs).sin().sum(), [inputs, *layer.parameters()])

    exact = gradients()
    with IntegerProducts():
        rounded = gradients()
    assert all(0 < (a - b).norm() < 0.03 * a.norm() for a, b in zip(exact, rounded, strict=True))


def test_dropout_drops_its_share_and_keeps_the_mean(need):
    need(importlib.util.find_spec("torch"), "torch")
    import torch

    from treebridge._train.neural.dropout import set_dropout

    torch.manual_seed(0)
    network, ones = torch.nn.Sequential(torch.nn.Dropout(0.1)), torch.ones(333, 301)
    set_dropout(network, 0.25)
    assert float((network(ones) == 0).float().mean()) == pytest.approx(0.25, abs=0.01)
    assert float(network(ones).mean()) == pytest.approx(1, abs=0.01)
    assert network.eval()(ones) is ones


@pytest.mark.parametrize(("stop", "step"), [(30, 15), (160, 50)], ids=["whole", "pruned"])
def test_an_interrupted_training_resumes_to_the_same_model(
    train, trained, tmp_path, monkeypatch, stop, step
):
    from treebridge._train.neural import training
    from treebridge._train.neural.objective import Objective

    _, whole = trained("bert", "--prune", 0.7)
    calls, real = itertools.count(), Objective.__call__

    def interrupted(self, batch):
        if next(calls) == stop:
            raise KeyboardInterrupt
        return real(self, batch)

    with monkeypatch.context() as patch:
        patch.setattr(training, "CHECKPOINT_SECONDS", 0)
        patch.setattr(Objective, "__call__", interrupted)
        train("resumed.model", "--prune", 0.7, status=130)
    assert f"resuming at step {step} of 60" in train("resumed.model", "--prune", 0.7)
    assert (tmp_path / "resumed.model").read_bytes() == whole
    assert not list(tmp_path.glob("*.checkpoint"))


def test_a_student_learns_raw_text_and_breaks_from_its_teachers(train, tmp_path):
    make_encoder(tmp_path / "encoder", "bert")
    make_encoder(tmp_path / "other", "roberta")
    train("teacher", "--as-teacher", "--learn-breaks", "--encoder", tmp_path / "other")
    (tmp_path / "text").write_text("".join(f"{' '.join(tree.words)}\n" for tree in TREES))
    # The student's own trees are wrong, so only the teacher can have taught it the right ones.
    wrong = (tmp_path / "trees.ptb").read_text().replace("(VP", "(XP")
    (tmp_path / "trees.ptb").write_text(wrong)
    teachers = ["--teacher", tmp_path / "teacher"] * 2
    train("my.model", *teachers, "--raw-text", tmp_path / "text", "--learn-breaks", "--epochs", 20)
    parser = tb.Parser.load(tmp_path / "my.model")
    tree = parser.parse(TREES[0].words)
    assert (tree, tree.to_dependencies().heads) == (TREES[0], [2, 0, 2, 2])


def test_a_parser_can_be_the_teacher(train, tmp_path):
    make_encoder(tmp_path / "encoder", "bert")
    train("first.model")
    wrong = (tmp_path / "trees.ptb").read_text().replace("(VP", "(XP")
    (tmp_path / "trees.ptb").write_text(wrong)
    train("my.model", "--teacher", tmp_path / "first.model")
    assert tb.Parser.load(tmp_path / "my.model").parse(TREES[0].words) == TREES[0]


def test_training_goes_on_from_a_parsers_file(train, tmp_path):
    make_encoder(tmp_path / "encoder", "bert")
    train("first.model")
    start = "--encoder", tmp_path / "first.model"
    assert "settles --layers" in train("my.model", *start, status=2)
    # An epoch at this rate teaches nothing, so all that the model knows is from the file.
    train("my.model", *start, "--epochs", 1, "--learning-rate", 1e-9, layers=None)
    assert tb.Parser.load(tmp_path / "my.model").parse(TREES[0].words) == TREES[0]
    # The trees now have a label that the start and its teacher lack, and they outweigh the teacher.
    (tmp_path / "trees.ptb").write_text((tmp_path / "trees.ptb").read_text().replace("(VP", "(XP"))
    (tmp_path / "text").write_text("dogs see mice .\n")
    teacher = "--teacher", tmp_path / "first.model", "--raw-text", tmp_path / "text"
    train("my.model", *start, *teacher, layers=None)
    parsed = tb.Parser.load(tmp_path / "my.model").parse(TREES[0].words)
    assert str(parsed) == str(TREES[0]).replace("(VP", "(XP")


def test_options_that_cannot_work_are_refused(train, tmp_path):
    import torch

    make_encoder(tmp_path / "encoder", "bert")
    trees = tmp_path / "trees.ptb"
    assert "needs a --teacher" in train("my.model", "--raw-text", trees, status=2)
    assert "needs --prune" in train("my.model", "--pruned-epochs", 2, status=2)
    assert "trees.ptb: this is no teacher" in train("my.model", "--teacher", trees, status=2)
    absent = "cuda" if torch.backends.mps.is_available() else "mps"
    assert "finds no such device" in train("my.model", "--device", absent, status=2)


def test_a_folder_with_no_encoder_is_refused(train, tmp_path):
    (tmp_path / "encoder").mkdir()
    assert "cannot load the encoder" in train("my.model", status=2)


def test_a_vocabulary_is_cut_down_to_the_pieces_that_the_language_needs(need):
    need(importlib.util.find_spec("transformers"), "transformers")
    import tokenizers
    import torch
    import transformers

    from treebridge import _core
    from treebridge._train.neural import pretrained, vocabulary

    own, foreign = [f"▁ab{c}" for c in "abcdefgh"], [f"▁ba{c}" for c in "abcdefgh"]
    pieces = ["<s>", "</s>", "<unk>", *foreign, *own, "▁", *"abcdefgh", "ж"]
    tokenizer = tokenizers.Tokenizer(tokenizers.models.Unigram([(p, -5.0) for p in pieces], 2))
    tokenizer.pre_tokenizer = tokenizers.pre_tokenizers.Metaspace()
    sizes = {"hidden_size": 4, "num_hidden_layers": 1, "num_attention_heads": 1}
    transformers.set_seed(0)
    encoder = transformers.BertModel(transformers.BertConfig(vocab_size=len(pieces), **sizes))
    before = encoder.get_input_embeddings().weight.detach().mul_(1e-3)
    before[[pieces.index(piece) for piece in own], 0] += 1
    whole = pretrained.Vocabulary(tokenizer.to_str(), [0, 1, 2])
    words = ["aba", "abb", "abc", "abd", "abe", "abf", "gh"]
    kept = vocabulary.trimmed(encoder, whole, words, 20)
    (seen, unseen, dropped), _ = _core.Pieces(kept.tokenizer, 2).of(["aba", "abh", "baa"])
    after = encoder.get_input_embeddings().weight
    assert (len(after), len(dropped)) == (20, 4)
    assert torch.equal(after[seen + unseen], before[[pieces.index("▁aba"), pieces.index("▁abh")]])
    # With room for one word's own piece, the commonest word gets it.
    fewer = vocabulary.trimmed(encoder, kept, [*words, "abc"], 13)
    spelled, _ = _core.Pieces(fewer.tokenizer, 2).of(["aba", "abc"])
    assert (len(encoder.get_input_embeddings().weight), *map(len, spelled)) == (13, 4, 1)
