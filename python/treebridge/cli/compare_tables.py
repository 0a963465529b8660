"""A comparison as tables for the terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from .._score import Figures
from .._system.terminal import aligned, table, visible
from .report import counted

_METRICS = {"uas": "UAS", "las": "LAS", "elas": "ELAS", "f1": "F1"}
#: How many rows of each long table, and of each sentence's words, are shown.
_ROWS = 10


def tables(figures: Figures, top: int) -> Iterator[str]:
    sides, pairs = figures["sides"], figures["pairs"]
    yield (
        f"{counted(figures['sentences'], 'sentence')}, {counted(figures['words'], 'word')}, "
        f"scheme {visible(figures['scheme'])}"
    )
    yield table(
        [
            ["side", "source", "converted", "missing", "words/s", "words/CPU s"],
            *(
                [
                    *(side["name"], side["description"], ", ".join(side["converted"]) or None),
                    *(side["missing"], side["words_per_second"], side["words_per_cpu_second"]),
                ]
                for side in sides
            ),
        ],
        left=(0, 1, 2),
    )
    yield _agreement(sides, pairs)
    for bridge in figures["bridges"]:
        yield (
            f"The bridge alone, on {visible(bridge['side'])}:\n"
            f"  its tree converted, against its arcs: UAS {bridge['uas']:.2f}, "
            f"LAS {bridge['las']:.2f}\n"
            f"  its arcs converted, against its tree: F1 {bridge['f1']:.2f}"
        )
    yield from map(_verdict, figures["verdicts"])
    if figures["sentences"] > 1:
        yield from _breakdowns(pairs)
    disputes = figures["disagreements"]
    more = f"; the first {top} follow (--top N)" if len(disputes) > top else ""
    yield f"They differ in {counted(len(disputes), 'sentence')}{more}."
    for dispute in disputes[:top]:
        yield _dispute(dispute, [side["name"] for side in sides])


def _name(pair: Figures) -> str:
    return f"{pair['first']} / {pair['second']}"


def _agreement(sides: list[Figures], pairs: list[Figures]) -> str:
    converted = {side["name"]: side["converted"] for side in sides}

    def starred(pair: Figures, key: str) -> str:
        if key not in pair:
            return "- "
        made = converted[pair["first"]] + converted[pair["second"]]
        return f"{pair[key]:.2f}{'*' if ('tree' if key == 'f1' else 'arcs') in made else ' '}"

    keys = [key for key in _METRICS if any(key in pair for pair in pairs)]
    rows = [
        [_name(p), *(starred(p, key) for key in keys), p["tagging"], p["unaligned_words"]]
        for p in pairs
    ]
    heads = ["pair", *(f"{_METRICS[key]} " for key in keys), "tags", "unaligned words"]
    note = "* A side was converted, so our converter's errors are in this figure."
    return f"{table([heads, *rows])}\n{note}"


def _verdict(verdict: Figures) -> str:
    first, second, right = verdict["first"], verdict["second"], verdict["right"]
    rows = [[f"{first} minus {second}", "difference", "95% interval", "nearer gold"]]
    for key, name in _METRICS.items():
        if key not in verdict:
            continue
        difference, interval = verdict[key]["difference"], verdict[key]["interval"]
        low, high = interval or (difference, difference)
        ends = f"{low:+.2f} to {high:+.2f}" if interval else "-"
        better = first if low > 0 else second if high < 0 else "not clear"
        rows.append([name, f"{difference:+.2f}", ends, better])
    disputed = (
        f"Where their arcs differ, {first} is right for {counted(right['first'], 'word')}, "
        f"{second} for {right['second']} and neither for {right['neither']}."
    )
    return f"{table(rows, left=(0, 3))}\n{visible(disputed)}"


def _breakdowns(pairs: list[Figures]) -> Iterator[str]:
    names = [_name(pair) for pair in pairs]
    for title, group, key in (
        ("LAS by length", "lengths", "las"),
        ("F1 by length", "lengths", "f1"),
        ("F1 by relation", "relations", "f1"),
        ("F1 by label", "labels", "f1"),
    ):
        rows = [
            [row, *(pair[group].get(row, {}).get(key) for pair in pairs)]
            for row in list(pairs[0][group])[:_ROWS]
        ]
        yield table([[title, *names], *rows])
    kinds = dict.fromkeys(kind for pair in pairs for kind in pair["kinds"])
    if kinds:
        rows = [[kind, *(pair["kinds"].get(kind, 0) for pair in pairs)] for kind in kinds]
        yield table([["words that differ", *names], *rows])
    for pair in pairs:
        if pair["confusion"]:
            heads = [f"{pair['first']} has", f"{pair['second']} has", "words"]
            yield table([heads, *pair["confusion"][:_ROWS]], left=(0, 1))


def _dispute(dispute: Figures, names: list[str]) -> str:
    def arc(found: Figures | None) -> str | None:
        head = found and found["head_word"] and f"({found['head_word']}-{found['head']})"
        return f"{found['relation']}{head or ''} {found['tag']}" if found else None

    words = dispute["words"]
    has_gold = any("right" in word for word in words)
    rows: list[list[object]] = [["word", "kind", *names, *["right"] * has_gold]]
    for word in words[:_ROWS]:
        right = ", ".join(word.get("right", ["-"])) or "none"
        arcs = (arc(word["arcs"][name]) for name in names)
        rows.append([word["word"], word["kind"], *arcs, *[right] * has_gold])
    title = (
        f"{dispute['id']}: {dispute['kind']}; {counted(dispute['arcs'], 'arc')} and "
        f"{counted(dispute['brackets'], 'bracket')} differ"
    )
    lines = [textwrap.shorten(visible(dispute["text"]), 200, placeholder=" ...")]
    lines += [aligned(rows)] * bool(words)
    lines += [f"and {len(words) - _ROWS} more"] * (len(words) > _ROWS)
    return visible(title) + "\n" + textwrap.indent("\n".join(lines), "  ")
