"""Loads a pretrained encoder and its tokenizer."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

import torch
import transformers

from ... import _core


@dataclass(frozen=True)
class Vocabulary:
    #: The text of `tokenizer.json`.
    tokenizer: str
    #: The pieces for a sequence's start and end, and for the unknown.
    markers: list[int]


def _attention(config: Any, device: torch.device | None) -> str:
    """torch's fused attention is faster only on a GPU, and not every family has it."""
    has_fused = (
        config.model_type in ("bert", "roberta", "xlm-roberta") and config.hidden_act == "gelu"
    )
    return "sdpa" if has_fused and device and device.type == "cuda" else "eager"


def load(
    name: str, layers: int | None, device: torch.device | None = None
) -> tuple[Any, Vocabulary]:
    """`name` is a model on Hugging Face or a folder. With `layers`, only the lowest are kept."""
    library: Any = transformers
    library.logging.set_verbosity_error()
    library.logging.disable_progress_bar()
    try:
        # Words are split into pieces one at a time, and each must look as it does after a space.
        tokenizer = library.AutoTokenizer.from_pretrained(name, add_prefix_space=True)
        config = library.AutoConfig.from_pretrained(name)
        if layers is not None:
            if layers > config.num_hidden_layers:
                raise ValueError(f"it has only {config.num_hidden_layers} layers")
            config.num_hidden_layers = layers
        # Dropout on attention is slow on a processor, and gains nothing here.
        for setting in ("attention_probs_dropout_prob", "attention_dropout"):
            if hasattr(config, setting):
                setattr(config, setting, 0.0)
        encoder = library.AutoModel.from_pretrained(
            name, config=config, attn_implementation=_attention(config, device)
        )
        markers = [tokenizer.cls_token_id, tokenizer.sep_token_id, tokenizer.unk_token_id]
        if None in markers or config.is_encoder_decoder or not tokenizer.is_fast:
            raise ValueError("it is not a BERT-style encoder with a tokenizer.json")
    except (OSError, ValueError) as error:
        cause = str(error).strip().splitlines()[0]
        raise _core.ModelError(
            f"cannot load the encoder {name!r}: {cause}; give a name on Hugging Face, or a folder"
        ) from None
    return _bare(encoder), Vocabulary(tokenizer.backend_tokenizer.to_str(), markers)


def untrained(config: str, device: torch.device | None = None) -> Any:
    """An encoder for stored weights, from the text of its `config.json`."""
    library: Any = transformers
    settings = library.AutoConfig.for_model(**json.loads(config))
    return _bare(
        library.AutoModel.from_config(settings, attn_implementation=_attention(settings, device))
    )


def _bare(encoder: Any) -> Any:
    if getattr(encoder, "pooler", None) is not None:
        encoder.pooler = None
    return encoder.float()
