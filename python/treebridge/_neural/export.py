"""Writes a trained network as a model file: the encoder in 8 bits, and the scorers' weights."""

from __future__ import annotations

import json
import logging
import tempfile
import warnings
from pathlib import Path

import torch

from .. import _core
from . import layers
from .network import Network, PairScorer
from .pretrained import Vocabulary


def _numbers(weights: torch.Tensor) -> list[float]:
    return [float(f"{number:.5g}") for number in weights.detach().flatten().tolist()]


def _scorer(scorer: PairScorer) -> dict[str, list[float]]:
    parts = {
        "distances": scorer.distance.weight,
        "gain": scorer.norm.weight,
        "shift": scorer.norm.bias,
        "weights": scorer.output.weight,
        "biases": scorer.output.bias,
    }
    return {name: _numbers(weights) for name, weights in parts.items()}


def _graph(network: Network, markers: list[int]) -> bytes:
    """An ONNX graph, which can hold an encoder of any architecture."""
    import onnx
    from onnxruntime.quantization import QuantType, quantize_dynamic

    start, end, unknown = markers
    pieces, rows = (
        torch.tensor([[start, unknown, end, unknown, end]]),
        torch.tensor([0, 1, 2, 4]),
    )
    sample = pieces, torch.zeros_like(pieces), rows, rows.clone()
    outputs = ["span", "dependent", "head", "relation", "tag"] + ["break"] * network.classes.breaks
    axes = {name: {1: "pieces"} for name in ("pieces", "shapes")}
    axes |= {name: {0: "words"} for name in ("first", "last", *outputs)}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        # Both libraries warn about their own internals.
        warnings.simplefilter("ignore")
        logging.disable(logging.WARNING)
        try:
            full, small = Path(folder, "full.onnx"), Path(folder, "small.onnx")
            torch.onnx.export(
                network.words.eval(),
                sample,
                str(full),
                input_names=["pieces", "shapes", "first", "last"],
                output_names=outputs,
                dynamic_axes=axes,
                opset_version=17,
                dynamo=False,
            )
            # Weights of 7 bits cannot overflow the 16-bit sums of processors without VNNI.
            quantize_dynamic(
                full, small, per_channel=True, reduce_range=True, weight_type=QuantType.QInt8
            )
        finally:
            logging.disable(logging.NOTSET)
        graph = onnx.load(small)
    for node in graph.graph.node:
        node.doc_string = ""  # It would hold the paths of the machine that trained it.
    return bytes(graph.SerializeToString())


def model_bytes(network: Network, vocabulary: Vocabulary, treebank: _core.Treebank) -> bytes:
    """The treebank gives the rules that the parser decodes with."""
    heads = {
        **vars(vocabulary),
        "window": network.window,
        "tags": network.classes.tags,
        "chains": network.classes.chains,
        "relations": network.classes.relations,
        "spans": _scorer(network.spans),
        "arcs": _scorer(network.relations),
        "arc_distances": _numbers(network.arc_distance),
    }
    is_usual = layers.is_like_bert(network)
    encoder = layers.weights(network) if is_usual else _graph(network, vocabulary.markers)
    return _core.neural_model(json.dumps(heads), encoder, treebank)
