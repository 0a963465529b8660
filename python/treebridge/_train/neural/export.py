"""A trained network as a model file, with the encoder in 8 bits, and a model file as a network."""

from __future__ import annotations

import logging
import tempfile
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import torch

from ... import _core
from . import layers
from .examples import Classes
from .network import Network, PairScorer
from .pretrained import Vocabulary


class Trained(NamedTuple):
    network: Network
    vocabulary: Vocabulary
    morphology: dict[str, Any]
    #: How many of the best trees the arcs choose among.
    rerank: int


def _numbers(weights: torch.Tensor) -> list[float]:
    if not weights.isfinite().all():
        raise _core.ModelError("the training diverged; lower `learning_rate`")
    return weights.detach().flatten().tolist()


def _scorer(scorer: PairScorer) -> dict[str, torch.Tensor]:
    """Its weights, by the names that the core has for them."""
    return {
        "distances": scorer.distance.weight,
        "gain": scorer.norm.weight,
        "shift": scorer.norm.bias,
        "weights": scorer.output.weight,
        "biases": scorer.output.bias,
    }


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
    outputs = list(network.words.sizes)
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


def model_bytes(
    model: Trained, treebank: _core.Treebank | None, base: bytes | None = None
) -> bytes:
    """The treebank gives the rules that the parser decodes with. The file keeps the rules and all
    the other sections of `base`."""
    network, classes = model.network, model.network.classes
    scorers = {"spans": _scorer(network.spans), "arcs": _scorer(network.relations)}
    classifiers = {
        **vars(model.vocabulary),
        **{
            key: {name: _numbers(own) for name, own in parts.items()}
            for key, parts in scorers.items()
        },
        "window": network.window,
        "tags": classes.tags,
        "chains": classes.chains,
        "relations": classes.relations,
        "arc_distances": _numbers(network.arc_distance),
        "morphology": model.morphology,
        "rerank": model.rerank if classes.relations else 1,
    }
    is_usual = layers.is_like_bert(network)
    encoder = layers.weights(network) if is_usual else _graph(network, model.vocabulary.markers)
    return _core.neural_model(classifiers, encoder, treebank, base)


@torch.no_grad()
def loaded(model: bytes, name: str) -> Trained:
    """The inverse of `model_bytes`."""
    stored, encoder = _core.neural_weights(model, name)
    morphology = stored["morphology"]
    classes = Classes(
        **{key: stored[key] for key in ("tags", "chains", "relations")},
        breaks=bool(dict(encoder["outputs"]).get("break")),
        upos=morphology["upos"],
        features=morphology["features"],
        edits=morphology["edits"][: len(morphology["endings"])],
    )
    network = layers.network_of(encoder, classes, len(stored["spans"]["gain"]))
    for key, scorer in ("spans", network.spans), ("arcs", network.relations):
        for part, weights in _scorer(scorer).items():
            weights.copy_(torch.tensor(stored[key][part]).view_as(weights))
    network.arc_distance.copy_(torch.tensor(stored["arc_distances"]))
    vocabulary = Vocabulary(stored["tokenizer"], list(stored["markers"]))
    return Trained(network.eval(), vocabulary, morphology, stored["rerank"])
