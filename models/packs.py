"""Rebuilds the language packs: `python models/packs.py CORPORA [PACK...]`.

A pack's `recipe.json` has the command for each of its models, which is run in the folder CORPORA,
and the fields of the model's manifest. The commands under `prepare` come first, and write their
files to the scratch folder `{work}`. An interrupted training goes on where it stopped.
"""

from __future__ import annotations

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from provenance import describe

PACKS = Path(__file__).resolve().parents[1] / "packs"


def build(pack: str, corpora: Path) -> None:
    recipe = json.loads((PACKS / pack / "recipe.json").read_text("utf-8"))
    shared = recipe.pop("manifest")
    with tempfile.TemporaryDirectory() as work:

        def run(command: str, *more: str) -> None:
            words = [word.format(work=work) for word in shlex.split(command)]
            subprocess.run(
                [sys.executable, "-m", "treebridge", *words, *more], cwd=corpora, check=True
            )

        for command in recipe.pop("prepare", []):
            run(command)
        for role, own in recipe.items():
            model = PACKS / pack / f"treebridge_{pack}" / f"{role}.model"
            run(own.pop("command"), "-o", str(model))
            describe(model, f"make packs PACKS={pack}", **shared, **own)


def main() -> None:
    known = sorted(path.parent.name for path in PACKS.glob("*/recipe.json"))
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("corpora", type=Path, metavar="CORPORA")
    options.add_argument("packs", nargs="*", metavar="PACK", help=f"of {', '.join(known)}")
    given = options.parse_args()
    if unknown := set(given.packs) - set(known):
        options.error(f"there is no pack {unknown.pop()}; use {', '.join(known)}")
    if not given.corpora.is_dir():
        options.error(f"there is no folder {given.corpora}; run `make corpora`")
    for pack in given.packs or known:
        build(pack, given.corpora)


if __name__ == "__main__":
    main()
