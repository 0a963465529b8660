"""A BERT-style encoder's weights, in the form that the parser's own kernels run."""

from __future__ import annotations

from typing import Any

import torch
from torch import Tensor, nn

from .network import Network

#: The families that are built like BERT, and whether their positions start after the padding's.
_FAMILIES = {"bert": False, "camembert": True, "roberta": True, "xlm-roberta": True}
#: The largest level of a word piece's embedding. Finer ones only make the file larger.
PIECE_LEVELS = 23


def is_like_bert(network: Network) -> bool:
    config = network.words.encoder.config
    is_absolute = getattr(config, "position_embedding_type", None) in (None, "absolute")
    return config.model_type in _FAMILIES and config.hidden_act == "gelu" and is_absolute


def _table(rows: Tensor, levels: int = 127) -> tuple[Any, int]:
    return rows.detach().contiguous().numpy(), levels


def _linear(*layers: nn.Linear) -> tuple[Any, list[float]]:
    """One layer that gives all their outputs."""
    weights = torch.cat([layer.weight for layer in layers])
    return weights.detach().numpy(), torch.cat([layer.bias for layer in layers]).tolist()


def _norm(norm: nn.LayerNorm) -> tuple[list[float], list[float], float]:
    return norm.weight.tolist(), norm.bias.tolist(), norm.eps


def _layer(layer: Any) -> dict[str, object]:
    attention = layer.attention.self
    return {
        "heads": attention.num_attention_heads,
        "attend": _linear(attention.query, attention.key, attention.value),
        "mix": _linear(layer.attention.output.dense),
        "first_norm": _norm(layer.attention.output.LayerNorm),
        "widen": _linear(layer.intermediate.dense),
        "narrow": _linear(layer.output.dense),
        "second_norm": _norm(layer.output.LayerNorm),
    }


def weights(network: Network) -> dict[str, object]:
    """The fields of `Layers` in `rust/core/src/parse/neural/layers.rs`."""
    words, encoder = network.words, network.words.encoder
    embeddings, config = encoder.embeddings, encoder.config
    first = config.pad_token_id + 1 if _FAMILIES[config.model_type] else 0
    positions = embeddings.position_embeddings.weight[first : first + network.window]
    return {
        "pieces": _table(embeddings.word_embeddings.weight, PIECE_LEVELS),
        "shapes": _table(words.shape.weight),
        "positions": _table(positions + embeddings.token_type_embeddings.weight[0]),
        "norm": _norm(embeddings.LayerNorm),
        "layers": [_layer(layer) for layer in encoder.encoder.layer],
        "project": _linear(words.project),
        "sizes": words.sizes + [0] * (not network.classes.breaks),
        "bilinear": _linear(words.bilinear),
    }
