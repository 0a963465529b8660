"""Rebuilds the bundled enhancer: `python models/enhancer.py CORPORA`.

CORPORA holds the folders ewt and gum, each with a `train.conllu` that has the enhanced graph.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import treebridge as tb
from build import current_commit
from treebridge import _core
from treebridge._stages.models import with_manifest

MODEL = Path(__file__).resolve().parents[1] / "python" / "treebridge" / "models" / "enhancer.model"


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("corpora", type=Path)
    corpora = options.parse_args().corpora
    files = [corpora / name / "train.conllu" for name in ("ewt", "gum")]
    treebanks = [_core.Batch([arcs._record for arcs in tb.read(file)]) for file in files]
    model = with_manifest(
        _core.Enhancer.train(treebanks),
        description="Adds the enhanced graph to basic Universal Dependencies",
        language="en",
        scheme="ud",
        licence="CC-BY-SA-4.0",
        data=["UD English EWT (train)", "GUM (train)"],
        recipe="python models/enhancer.py CORPORA",
        commit=current_commit(),
    )
    MODEL.write_bytes(model)


if __name__ == "__main__":
    main()
