"""The bundled mappings: agreement with UD, validity, coverage and speed.

python benchmarks/mappings.py [--alpino PATH] [--icepahc PATH]

The two options name more of those treebanks than the samples, as a file or a folder.
"""

from __future__ import annotations

import gzip
import re
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import treebridge as tb
from corpus import bare, corpus, shared_task_scores
from measure import (
    TREEBRIDGE,
    Program,
    finish,
    inputs,
    output,
    race,
    ratio,
    say_method,
    speed_options,
    table,
)
from validator import invalid_sentences

CONVERT = [*TREEBRIDGE, "convert", "--threads=1", "--to=conllu"]
BARS = {"UAS": 89.0, "LAS": 83.0, "UPOS": 96.5}


def brackets(node: ElementTree.Element) -> str:
    """One of AnCora's trees as CESS writes it, with functions and lemmas."""
    if word := node.get("wd"):
        leaves = (re.sub(r"\s", "_", text) for text in (word, node.get("lem") or word))
        escaped = " ".join(leaves).replace("(", "-LRB-").replace(")", "-RRB-")
        return f"({node.get('pos') or node.tag} {escaped})"
    label = "-".join(filter(None, (node.tag, node.get("func", "").upper())))
    return f"({label} {' '.join(map(brackets, node)) or '*0*'})"


def main() -> None:
    options = speed_options(__doc__)
    options.add_argument("--alpino", type=Path)
    options.add_argument("--icepahc", type=Path)
    given = options.parse_args()
    treebanks = {
        "ancora": ("es", corpus("ancora/dev.xml.gz")),
        "alpino": ("nl", given.alpino or corpus("alpino")),
        "icepahc": ("is", given.icepahc or corpus("icepahc/dev.psd")),
    }
    rows, targets = [], {}
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        for name, (language, path) in treebanks.items():
            (mapped := work / f"{name}.conllu").write_bytes(
                output(*CONVERT, "--mapping", name, path)
            )
            sentences = list(tb.read(mapped))
            relations = [relation for arcs in sentences for relation in arcs.relations]
            valid = 100 - 100 * len(invalid_sentences(mapped, 3, language=language)) / len(
                sentences
            )
            left = 100 * relations.count("dep") / len(relations)
            rows.append([f"`{name}`", f"{len(sentences):,}", f"{valid:.2f}%", f"{left:.2f}%"])
            targets |= {f"{name} is valid": valid >= 99.5, f"{name} has few dep": left <= 1.5}
        agreement = shared_task_scores(corpus("ancora/dev.conllu"), work / "ancora.conllu")

        # Both read brackets, so that the XML's size does not count.
        xml = gzip.decompress(treebanks["ancora"][1].read_bytes())
        spanish = [brackets(tree) for tree in ElementTree.fromstring(xml).iter("sentence")]
        english = bare(corpus("gum/dev.ptb")).splitlines()
        programs = {
            name: Program(
                [*CONVERT, *flags],
                *inputs(trees[:: given.every] * 5, work / name),
                work / f"{name}.out",
            )
            for name, flags, trees in [("es", ["--mapping=ancora"], spanish), ("en", [], english)]
        }
        timings = race(programs, given.rounds)
        rates = []
        for name, timing in timings.items():
            words = sum(map(len, tb.read(work / f"{name}.out", "conllu")))
            rates.append([words / seconds for seconds in timing.seconds()])
    table(["mapping", "sentences", "valid", "arcs left as `dep`"], rows)
    shown = [*BARS, "Words", "UFeats", "Lemmas"]
    table(["ancora/dev", *shown], [["F1", *(f"{agreement[name]:.2f}" for name in shown)]])
    say_method(given)
    speed = ratio(*rates)
    table(["`ancora` against the learned English converter", "ratio"], [["words a second", speed]])
    targets |= {name: agreement[name] >= bar for name, bar in BARS.items()}
    finish({**targets, "no slower than the learned converter": speed.median >= 1})


if __name__ == "__main__":
    main()
