"""Each treebank reader's speed beside the bracket reader's, and its memory at ten times the input.

python benchmarks/readers.py [--every N]
"""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import quoteattr

from corpus import corpus
from measure import (
    TREEBRIDGE,
    Program,
    output,
    race,
    ratio,
    say_method,
    speed_options,
    spread,
    table,
)

SIZE = 3_000_000
#: A word with the brackets before and after it.
LEAF = re.compile(r"((?:\([^ ()]+ )*)\(([^ ()]+) ([^ ()]+)\)(\)*)")


def ontonotes(tree: str) -> str:
    rows = (
        f"gum 0 {at} {word} {tag} {opens.replace(' ', '')}*{closes} - - - - * -\n"
        for at, (opens, tag, word, closes) in enumerate(LEAF.findall(tree))
    )
    return "".join(rows) + "\n"


def alpino(tree: str) -> str:
    lines = []
    for at, (opens, tag, word, closes) in enumerate(LEAF.findall(tree)):
        lines += [f'<node cat="{label[1:]}" rel="mod">' for label in opens.split()]
        lines.append(f'<node begin="{at}" pt={quoteattr(tag)} rel="hd" word={quoteattr(word)}/>')
        lines += ["</node>"] * len(closes)
    return "\n".join(["<alpino_ds>", *lines, "</alpino_ds>\n"])


def sinica(tree: str) -> str:
    plain = re.sub(r"[:|#]", "x", tree)
    words = re.sub(r"\(([^ ()]+) ([^ ()]+)\)", r"Head:\1:\2", plain)
    return re.sub(r"\(([^ ()]+) ", r"\1(", words).replace(" ", "|") + "#\n"


def corenlp(tree: str, tuples: str) -> str:
    leaves = LEAF.findall(tree)
    tokens = "".join(
        f"[Text={word} CharacterOffsetBegin=0 CharacterOffsetEnd=1 PartOfSpeech={tag}]\n"
        for _, tag, word, _ in leaves
    )
    text = " ".join(word for _, _, word, _ in leaves)
    return f"Sentence #1 ({len(leaves)} tokens):\n{text}\n{tokens}{tree}\n\n{tuples}\n\n"


def samples() -> Iterator[tuple[str, str]]:
    def converted(format: str, *more: str) -> str:
        return output(*TREEBRIDGE, "convert", corpus("gum/dev.ptb"), "--to", format, *more).decode()

    trees, arcs = converted("ptb").splitlines(), converted("conllu", "--scheme=heads")
    rows = [line.split("\t") for line in arcs.splitlines() if not line.startswith("#")]

    def columns(row: str) -> str:
        return "".join(row.format(*cells) + "\n" if cells[1:] else "\n" for cells in rows)

    yield "ptb", "".join(f"{tree}\n" for tree in trees)
    yield "psd", "".join(f"( {tree} (ID GUM,{at}))\n\n" for at, tree in enumerate(trees))
    yield "tigerxml", converted("tigerxml").partition("<body>")[2].partition("</body>")[0]
    yield "export", converted("export")
    yield "alpino", "".join(map(alpino, trees))
    yield "sinica", "".join(map(sinica, trees))
    yield "conll2012", "".join(map(ontonotes, trees))
    yield "conllu", arcs
    yield (
        "conllup",
        f"# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC\n{arcs}",
    )
    yield "conll2009", columns("{0}\t{1}\t{1}\t{1}\t{4}\t{4}\t_\t_\t{6}\t{6}\t{7}\t{7}\t_\t_")
    yield "columns", columns("{0}\t{1}\t{1}\t{4}\tO\t{6}\t{7}")
    yield "corenlp", "".join(map(corenlp, trees, converted("tuples").split("\n\n")))


def main() -> None:
    given = speed_options(__doc__).parse_args()
    programs, megabytes = {}, {}
    with tempfile.TemporaryDirectory() as folder:
        for format, text in samples():
            once = text.encode() * round(SIZE / given.every / len(text) + 0.5)
            (small := Path(folder, f"{format}-1")).write_bytes(once)
            (large := Path(folder, f"{format}-10")).write_bytes(once * 10)
            programs[format] = Program([*TREEBRIDGE, "validate", "--from", format], large, small)
            megabytes[format] = 9e-6 * len(once)
        timings = race(programs, given.rounds)
    # The small input's time is taken off the large one's, and with it the program's start.
    speeds = {
        format: [megabytes[format] / seconds for seconds in timing.seconds(loading=False)]
        for format, timing in timings.items()
    }
    say_method(given)
    table(
        [
            "format",
            "MB a second, loading aside",
            "beside `ptb`",
            "peak MB",
            "at ten times the input",
        ],
        (
            [
                f"`{format}`",
                spread(speeds[format]),
                ratio(speeds[format], speeds["ptb"]),
                *(f"{max(cost.peak_mb for cost in costs):.0f}" for costs in (each.one, each.whole)),
            ]
            for format, each in timings.items()
        ),
    )


if __name__ == "__main__":
    main()
