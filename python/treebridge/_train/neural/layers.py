"""A BERT-style encoder's weights in the form that the parser's own kernels run, and back.

That form is the fields of `EncoderWeights` in `rust/core/src/parse/neural/layers.rs`.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from ... import _core
from . import pretrained, pruning
from .examples import Classes
from .network import SHAPES, Network

Fields = dict[str, Any]

#: The families that are built like BERT, and whether their positions start after the padding's.
_FAMILIES = {"bert": False, "camembert": True, "roberta": True, "xlm-roberta": True}
#: The largest level of a word piece's embedding. Finer ones only make the file larger.
PIECE_LEVELS = 23


def is_like_bert(network: Network) -> bool:
    config = network.words.encoder.config
    is_absolute = getattr(config, "position_embedding_type", None) in (None, "absolute")
    return config.model_type in _FAMILIES and config.hidden_act == "gelu" and is_absolute


def _parts(layer: Any) -> Iterator[tuple[str, list[Any]]]:
    """Each field of a stored layer, with the modules that it stands for."""
    attention = layer.attention.self
    yield "attend", [attention.query, attention.key, attention.value]
    yield "mix", [layer.attention.output.dense]
    yield "first_norm", [layer.attention.output.LayerNorm]
    yield "widen", [layer.intermediate.dense]
    yield "narrow", [layer.output.dense]
    yield "second_norm", [layer.output.LayerNorm]


def _digest(weights: Tensor) -> bytes:
    return hashlib.sha256(weights.detach().contiguous().numpy().data).digest()


def weights(network: Network) -> Fields:
    def rounded(values: Tensor, quantise: Callable[[Any], Fields]) -> Fields:
        return network.rounded.get(_digest(values)) or quantise(
            values.detach().contiguous().numpy()
        )

    def table(rows: Tensor, levels: int = 127) -> Fields:
        return rounded(rows, lambda values: _core.quantised_table(values, levels))

    def stored(modules: list[Any]) -> Fields:
        weight, bias = (
            torch.cat([getattr(own, key) for own in modules]) for key in ("weight", "bias")
        )
        if isinstance(modules[0], nn.LayerNorm):
            return {"gain": weight.tolist(), "shift": bias.tolist(), "epsilon": modules[0].eps}
        return rounded(weight, _core.quantised_linear) | {"biases": bias.tolist()}

    words, encoder = network.words, network.words.encoder
    embeddings, config = encoder.embeddings, encoder.config
    first = config.pad_token_id + 1 if _FAMILIES[config.model_type] else 0
    positions = embeddings.position_embeddings.weight[first : first + network.window]
    bert = {
        "pieces": table(embeddings.word_embeddings.weight, PIECE_LEVELS),
        "shapes": table(words.shape.weight[:SHAPES]),
        "positions": table(positions + embeddings.token_type_embeddings.weight[0]),
        "norm": stored([embeddings.LayerNorm]),
        "layers": [
            {"heads": layer.attention.self.num_attention_heads}
            | {name: stored(modules) for name, modules in _parts(layer)}
            for layer in encoder.encoder.layer
        ],
    }
    project, bilinear = stored([words.project]), stored([words.bilinear])
    return {
        "bert": bert,
        "project": project,
        "outputs": list(words.sizes.items()),
        "bilinear": bilinear,
    }


def network_of(fields: Fields, classes: Classes, width: int) -> Network:
    """The inverse of `weights`. The network's pair scorers are yet to be loaded."""
    bert, rounded = fields["bert"], {}
    hidden, first = len(bert["norm"]["gain"]), bert["layers"][0]
    head = len(first["attend"]["scales"]) // 3 // first["heads"]
    config = {
        "model_type": "bert",
        "vocab_size": len(bert["pieces"]["scales"]),
        "max_position_embeddings": len(bert["positions"]["scales"]) + 2,
        "hidden_size": hidden,
        "num_hidden_layers": len(bert["layers"]),
        "num_attention_heads": hidden // head,
        "intermediate_size": max(
            hidden + 1, *(len(own["widen"]["scales"]) for own in bert["layers"])
        ),
        "layer_norm_eps": bert["norm"]["epsilon"],
        "attention_probs_dropout_prob": 0.0,
    }
    network = Network(pretrained.untrained(json.dumps(config)), classes, width)
    names = {module: name for name, module in network.named_modules()}
    state = network.state_dict()

    def values(stored: Fields, is_table: bool) -> Tensor:
        levels = torch.tensor(np.frombuffer(stored["levels"], np.int8))
        scales = torch.tensor(stored["scales"])[:, None]
        rows = scales * (
            levels.view(len(scales), -1) if is_table else levels.view(-1, len(scales)).T
        )
        rounded[_digest(rows)] = stored
        return rows.contiguous()

    def load(stored: Fields, modules: list[Any]) -> None:
        is_norm = "gain" in stored
        weight = torch.tensor(stored["gain"]) if is_norm else values(stored, False)
        bias = torch.tensor(stored["shift" if is_norm else "biases"])
        for key, whole in ("weight", weight), ("bias", bias):
            for module, part in zip(modules, whole.chunk(len(modules)), strict=True):
                state[f"{names[module]}.{key}"] = part

    words, embeddings = network.words, network.words.encoder.embeddings
    tables = embeddings.word_embeddings, words.shape, embeddings.position_embeddings
    for name, module in zip(("pieces", "shapes", "positions"), tables, strict=True):
        rows = values(bert[name], True)
        state[f"{names[module]}.weight"][: len(rows)] = rows
    state[f"{names[embeddings.token_type_embeddings]}.weight"].zero_()
    load(bert["norm"], [embeddings.LayerNorm])
    load(fields["project"], [words.project])
    load(fields["bilinear"], [words.bilinear])
    for layer, stored in zip(words.encoder.encoder.layer, bert["layers"], strict=True):
        for name, modules in _parts(layer):
            load(stored[name], modules)
    pruning.resize(network, state)
    network.load_state_dict(state)
    network.rounded = rounded
    return network
