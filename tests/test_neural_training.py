"""Trains, exports and parses for real, with tiny encoders made here."""

import importlib.util
import itertools

import pytest
from click.testing import CliRunner

import treebridge as tb
from treebridge.cli import treebridge

pytestmark = [
    pytest.mark.heavy,
    pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning"),
]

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

    def run(output, *more, status=0):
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
            "--layers",
            1,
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
    assert "on --dev: F1 100.00" in said
    (tmp_path / "my.model").write_bytes(model)
    parser = tb.Parser.load(tmp_path / "my.model")
    assert parser.parse(TREES[0].words) == TREES[0]
    assert parser.parse(TREES[0].words).to_dependencies().heads == [2, 0, 2, 2]
    assert parser.parse(TREES[0].words * 30).tags[:4] == TREES[0].tags  # Four windows.


def test_pruning_gives_a_smaller_model_that_parses_as_well(trained):
    (_, whole), (said, pruned) = trained("bert"), trained("bert", "--prune", 0.7)
    assert "on --dev: F1 100.00" in said
    # A feed-forward unit has 64 weights, and 96 units can go.
    assert len(pruned) < len(whole) - 5000


@pytest.mark.parametrize("family", ["bert", "roberta", "roformer"])
def test_the_exported_encoder_computes_what_the_network_does(need, tmp_path, monkeypatch, family):
    """RoFormer's layers look like BERT's but turn their queries by position, so it is a graph."""
    for name in "torch", "transformers", "onnx", "onnxruntime":
        need(importlib.util.find_spec(name), name)
    import torch

    from treebridge._neural import export, layers, pretrained
    from treebridge._neural.corpus import Batch, Corpus, Spelling
    from treebridge._neural.examples import Classes, Example
    from treebridge._neural.network import Network
    from treebridge.cli.train.trees import read_trees, treebank_of

    monkeypatch.setattr(layers, "PIECE_LEVELS", 127)
    make_encoder(tmp_path, family, embedding_size=32, initializer_range=0.2)
    encoder, vocabulary = pretrained.load(str(tmp_path), None)
    network = Network(encoder, Classes(["A", "B"], ["NP"], [], False), 16).eval()
    words = [*NOUNS, *VERBS, "the", "."] * 3
    corpus = Corpus([Example(words)], torch.device("cpu"))
    inputs = Spelling(corpus, vocabulary).inputs(Batch(corpus, corpus.sizes * 0))
    with torch.no_grad():
        wanted = network.words(*inputs)[4][1:-1].softmax(-1)[:, 0].tolist()
    tb.write(TREES, tmp_path / "trees.ptb")
    treebank = treebank_of(read_trees([str(tmp_path / "trees.ptb")]), {"rename": {}})
    model = export.model_bytes(network, vocabulary, treebank)
    assert (b"neural.graph" in model) == (family == "roformer") != (b"neural.layers" in model)
    (tmp_path / "my.model").write_bytes(model)
    tree = tb.Parser.load(tmp_path / "my.model").parse(words)
    tags = [node for node in tree.subtrees() if node.label in ("A", "B")]
    found = [tag.confidence if tag.label == "A" else 1 - tag.confidence for tag in tags]
    assert max(wanted) - min(wanted) > 0.2
    assert found == pytest.approx(wanted, abs=0.02)


def test_integer_products_give_nearly_the_exact_gradients(need):
    need(importlib.util.find_spec("torch"), "torch")
    import torch

    from treebridge._neural.products import IntegerProducts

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

    from treebridge._neural.dropout import set_dropout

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
    from treebridge._neural import training
    from treebridge._neural.objective import Objective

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
    from treebridge._neural import examples, network, pretrained, vocabulary

    own, foreign = [f"▁ab{c}" for c in "abcdefgh"], [f"▁ba{c}" for c in "abcdefgh"]
    pieces = ["<s>", "</s>", "<unk>", *foreign, *own, "▁", *"abcdefgh", "ж"]
    tokenizer = tokenizers.Tokenizer(tokenizers.models.Unigram([(p, -5.0) for p in pieces], 2))
    tokenizer.pre_tokenizer = tokenizers.pre_tokenizers.Metaspace()
    sizes = {"hidden_size": 4, "num_hidden_layers": 1, "num_attention_heads": 1}
    transformers.set_seed(0)
    encoder = transformers.BertModel(transformers.BertConfig(vocab_size=len(pieces), **sizes))
    before = encoder.get_input_embeddings().weight.detach().mul_(1e-3)
    before[[pieces.index(piece) for piece in own], 0] += 1
    trained = network.Network(encoder, examples.Classes(["N"], ["NP"], [], False), 8)
    whole = pretrained.Vocabulary(tokenizer.to_str(), [0, 1, 2])
    words = ["aba", "abb", "abc", "abd", "abe", "abf", "gh"]
    kept = vocabulary.trimmed(trained, whole, words, 20)
    (seen, unseen, dropped), _ = _core.Pieces(kept.tokenizer, 2).of(["aba", "abh", "baa"])
    after = encoder.get_input_embeddings().weight
    assert (len(after), len(dropped)) == (20, 4)
    assert torch.equal(after[seen + unseen], before[[pieces.index("▁aba"), pieces.index("▁abh")]])
    # With room for one word's own piece, the commonest word gets it.
    fewer = vocabulary.trimmed(trained, kept, [*words, "abc"], 13)
    spelled, _ = _core.Pieces(fewer.tokenizer, 2).of(["aba", "abc"])
    assert (len(encoder.get_input_embeddings().weight), *map(len, spelled)) == (13, 4, 1)
