"""Rebuilds the language packs: `python models/packs.py CORPORA [PACK...]`.

A pack's `recipe.json` has the command for each of its models, which is run in the folder CORPORA,
and the fields of the model's manifest. Its commands under `prepare` are run first, and each ends
with its output in a folder of scratch files, `{work}`. An interrupted training goes on where it
stopped.
"""

from __future__ import annotations

import argparse
import json
import shlex
import subprocess
import sys
from pathlib import Path

import treebridge as tb
from provenance import describe

PACKS = Path(__file__).resolve().parents[1] / "packs"


def build(pack: str, corpora: Path) -> None:
    recipe = json.loads((PACKS / pack / "recipe.json").read_text("utf-8"))
    shared, work = recipe.pop("manifest"), PACKS.parent / "target" / pack
    work.mkdir(parents=True, exist_ok=True)

    def command(line: str) -> list[str]:
        arguments = (own.format(work=work) for own in shlex.split(line))
        return [sys.executable, "-m", "treebridge", *arguments]

    for line in recipe.pop("prepare", ()):
        # A conversion names a treebank's damaged records and keeps their places, which must go.
        subprocess.run(command(line), cwd=corpora, check=False)
        made = command(line)[-1]
        tb.write(list(tb.read(made, on_error="skip")), made)
    for role, own in recipe.items():
        model = PACKS / pack / f"treebridge_{pack}" / f"{role}.model"
        subprocess.run([*command(own.pop("command")), "-o", model], cwd=corpora, check=True)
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
