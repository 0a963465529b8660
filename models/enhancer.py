"""Rebuilds the bundled enhancer: `python models/enhancer.py CORPORA`.

CORPORA holds the folders ewt and gum, each with a `train.conllu` that has the enhanced graph.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import treebridge as tb
from provenance import describe
from treebridge import _core

MODEL = Path(__file__).resolve().parents[1] / "python" / "treebridge" / "models" / "enhancer.model"


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("corpora", type=Path)
    corpora = options.parse_args().corpora
    files = [corpora / name / "train.conllu" for name in ("ewt", "gum")]
    treebanks = [_core.Batch([arcs._record for arcs in tb.read(file)]) for file in files]
    MODEL.write_bytes(_core.Enhancer.train(treebanks))
    describe(
        MODEL,
        "python models/enhancer.py CORPORA",
        description="Adds the enhanced graph to basic Universal Dependencies",
        language="en",
        scheme="ud",
        licence="CC-BY-SA-4.0",
        data=["UD English EWT (train)", "GUM (train)"],
    )


if __name__ == "__main__":
    main()
