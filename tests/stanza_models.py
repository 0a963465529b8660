"""Trains real Stanza models on a toy language, small enough for a test: stanza_models.py FOLDER."""

import itertools
import random
import sys
from pathlib import Path

NOUNS = ("dogs", "cats", "owls", "mice")
VERBS = ("chase", "watch")
COLUMNS = {"DT": "DET", "JJ": "ADJ", "NNS": "NOUN", "VBP": "VERB", ".": "PUNCT"}
MODIFIERS = {"the": ("DT", "det"), "old": ("JJ", "amod")}


def sentence(subject, verb, thing):
    """The tree and the (word, tag, head, relation) rows of two noun phrases around a verb."""
    root, rows, phrases = len(subject) + 1, [], []
    for (*modifiers, noun), relation in (subject, "nsubj"), (thing, "obj"):
        start = len(rows)
        head = start + len(modifiers) + 1
        rows += [(word, MODIFIERS[word][0], head, MODIFIERS[word][1]) for word in modifiers]
        rows.append((noun, "NNS", root, relation))
        phrases.append(" ".join(f"({tag} {word})" for word, tag, *_ in rows[start:]))
        rows.append((verb, "VBP", 0, "root") if relation == "nsubj" else (".", ".", root, "punct"))
    return f"(ROOT (S (NP {phrases[0]}) (VP (VBP {verb}) (NP {phrases[1]})) (. .)))", rows


def write_treebank(folder):
    phrases = [(*start, noun) for start in ((), ("the",), ("the", "old")) for noun in NOUNS]
    every = [sentence(*parts) for parts in itertools.product(phrases, VERBS, phrases)]
    trees, conllu, texts, labels = [], [], [], []
    for tree, rows in random.Random(0).sample(every, 48):
        trees.append(tree + "\n")
        words = [word for word, *_ in rows]
        texts.append(" ".join(words[:-1]) + ".")
        # For each character: 1 ends a word, and 2 a sentence.
        labels.append("0".join("1".rjust(len(word), "0") for word in words[:-1]) + "2")
        for number, (word, tag, head, relation) in enumerate(rows, 1):
            fields = number, word, word, COLUMNS[tag], tag, "_", head, relation, "_", "_"
            conllu.append("\t".join(map(str, fields)) + "\n")
        conllu.append("\n")
    (folder / "toy.ptb").write_text("".join(trees))
    (folder / "toy.conllu").write_text("".join(conllu))
    (folder / "toy.txt").write_text(" ".join(texts) + "\n\n")
    (folder / "toy.labels").write_text("0".join(labels) + "\n\n")
    (folder / "toy.mwt").write_text("[]")


def repack(path):
    """Stanza saves in an old format that torch 2.16 does not load. We made this file."""
    import torch

    torch.save(torch.load(path, weights_only=False), path)


def train_constituency(folder, arguments):
    """Stanza's own loop would ask CoreNLP for a score after each epoch, so this one is ours."""
    import torch
    from stanza.models import constituency_parser
    from stanza.models.common.foundation_cache import FoundationCache
    from stanza.models.common.pretrain import Pretrain, PretrainedWordVocab
    from stanza.models.constituency import parser_training, tree_reader

    torch.manual_seed(0)
    random.seed(0)
    vocabulary = PretrainedWordVocab([*NOUNS, *VERBS], lower=True)
    Pretrain(vocab=vocabulary, emb=torch.eye(len(vocabulary))).save(str(folder / "pretrain.pt"))
    repack(folder / "pretrain.pt")
    settings = constituency_parser.parse_args(
        [*arguments, "--wordvec_pretrain_file", str(folder / "pretrain.pt")]
    )
    trees = tree_reader.read_treebank(str(folder / "toy.ptb"))
    trainer, sequences, *_ = parser_training.build_trainer(
        settings, trees, trees, [], FoundationCache(), None
    )
    data = parser_training.compose_train_data(trees, sequences)
    targets = {step: torch.tensor([at]) for at, step in enumerate(trainer.transitions)}
    loss = torch.nn.CrossEntropyLoss(reduction="sum")
    trainer.train()
    for epoch in range(8):
        parser_training.train_model_one_epoch(
            epoch, trainer, targets, lambda scores: scores, loss, data, None, settings
        )
    trainer.save(str(folder / "constituency.pt"), save_optimizer=False)


def train(folder):
    from stanza.models import lemmatizer, parser, tagger, tokenizer

    write_treebank(folder)

    def arguments(name, flags, **files):
        paths = (part for key, file in files.items() for part in (f"--{key}", str(folder / file)))
        where = "--save_dir", str(folder), "--save_name", f"{name}.pt", "--shorthand", "en_toy"
        return [*where, *paths, *flags.split()]

    arcs = {"train_file": "toy.conllu", "eval_file": "toy.conllu"}
    network = (
        "--lang en --no_pretrain --no_char --num_layers 1 --hidden_dim 24 --word_emb_dim 16 "
        "--deep_biaff_hidden_dim 16 --dropout 0 --word_dropout 0 --lr 0.02 "
        "--max_steps 60 --eval_interval 30"
    )
    tagger.main(arguments("pos", f"{network} --composite_deep_biaff_hidden_dim 8", **arcs))
    lemmatizer.main(arguments("lemma", "--dict_only", **arcs))
    parser.main(arguments("depparse", f"{network} --optim adam --no_checkpoint", **arcs))
    text = {"txt_file": "toy.txt", "label_file": "toy.labels", "mwt_json_file": "toy.mwt"}
    text |= {"dev_txt_file": "toy.txt", "dev_label_file": "toy.labels"}
    flags = "--lang en --steps 40 --eval_steps 40 --hidden_dim 16 --lr0 0.03 --batch_size 8"
    tokenizer.main(arguments("tokenize", flags, dev_conll_gold="toy.conllu", **text))
    flags = "--retag_method xpos --no_multistage --optim adamw --learning_rate 0.01 "
    flags += "--hidden_size 32 --train_batch_size 8"
    train_constituency(folder, arguments("constituency", flags))
    for path in folder.glob("*.pt"):
        repack(path)


if __name__ == "__main__":
    train(Path(sys.argv[1]))
