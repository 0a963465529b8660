"""The commands that ask a grammar about one sentence."""

from __future__ import annotations

import itertools
import json
import math
import shutil
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from ... import _core
from ..._chart import TOP, Chart
from ..._chart.trace import MAX_STEPS, STRATEGIES
from ..._parser import Parser
from ..._parser.ambiguity import contrast
from ..._stages.models import names_model
from ..._system.arguments import checked_text
from ..._system.terminal import aligned, visible_lines
from ..._system.terminal import probability as shown_probability
from ..._trees import Tree
from .. import options
from ..parsers import read_grammar
from ..report import counted, say
from .arguments import finite, grammar_argument, json_option, write, write_json

sentence_options = options.combined(
    grammar_argument,
    click.option("--text", metavar="TEXT", help="The sentence."),
    click.option("--tokenized", is_flag=True, help="Split the sentence at spaces only."),
    click.option("--tagged", is_flag=True, help="The sentence is given as word/TAG word/TAG."),
    click.option("--ignore-case", is_flag=True, help="Match the grammar's words in any case."),
    options.max_words(_core.MAX_PARSE_WORDS),
    json_option,
)


def _parser(values: dict[str, Any]) -> Parser:
    name, limit = values["name"], values["max_words"]
    if names_model(name):
        return Parser.load(name, max_words=limit)
    grammar = read_grammar(name, values["encoding"])
    return Parser(grammar, ignore_case=values["ignore_case"], max_words=limit)


def _chart(values: dict[str, Any]) -> Chart:
    """If the sentence has no parse, the reason is told here, and the command goes on."""
    if values["text"] is None:
        raise click.UsageError("give the sentence with --text")
    sentence: Any = checked_text(values["text"])
    if values["tagged"]:
        sentence = [token.rpartition("/")[::2] for token in sentence.split()]
        if untagged := [word + tag for word, tag in sentence if not (word and tag)]:
            raise _core.FormatError(
                f"--text: {untagged[0]!r} is not word/TAG; give each word a tag"
            )
    elif values["tokenized"]:
        sentence = sentence.split()
    found = _parser(values).chart(sentence)
    if found.reason:
        say(found.reason)
    return found


def _digits(count: int | float) -> str:
    """Python refuses to print a long integer."""
    return "inf" if count == math.inf else f"{Decimal(count):f}"


@click.command()
@sentence_options
def count(**values: Any) -> None:
    """Count a sentence's parses: an exact integer, or inf.

    \b
    Example:
      treebridge grammar count toy.pcfg --text "pilots spot the boat with radar"
    """
    digits = _digits(_chart(values).count)
    number = json.dumps(digits) if digits == "inf" else digits
    write(f'{{"count": {number}}}' if values["as_json"] else digits)


@click.command()
@sentence_options
@click.option("--tree", metavar="BRACKETS", help="A tree, in place of --text.")
def probability(tree: str | None, **values: Any) -> None:
    """The probability of a sentence, or of a tree rule by rule.

    With --tree, GRAMMAR can also be a lexicalized model, whose factors are listed.

    \b
    Examples:
      treebridge grammar probability toy.pcfg --text "pilots spot the boat"
      treebridge grammar probability toy.pcfg --tree "(NP (D the) (N boat))"
    """
    if (tree is None) == (values["text"] is None):
        raise click.UsageError("give a sentence with --text, or a tree with --tree")
    parser = _parser(values)
    is_grammar = tree is None or parser._parser.is_grammar
    if is_grammar and not _core.grammar_of(parser._parser).probabilistic:
        raise _core.GrammarError(
            "this grammar has no probabilities; `treebridge grammar check --normalize` gives it "
            "equal ones"
        )
    rules = [] if tree is None else parser.derivation(Tree.from_string(tree))
    total = _chart(values).logprob if tree is None else math.fsum(step for _, step in rules)
    if total == math.inf:
        raise _core.GrammarError(
            "a cycle makes this sum infinite; `treebridge grammar check` shows why"
        )
    if values["as_json"]:
        listed = [{"rule": rule, "logprob": finite(logprob)} for rule, logprob in rules]
        write_json({"logprob": finite(total), **({"rules": listed} if rules else {})})
        return
    rows = [
        (shown_probability(logprob), rule + "  (not in the grammar)" * (logprob == -math.inf))
        for rule, logprob in rules
    ]
    write(aligned([*rows, (shown_probability(total), f"in all; log probability {total:.6f}")]))


@click.command()
@sentence_options
@click.option(
    "--values",
    "kind",
    type=click.Choice(["best", "inside", "outside", "posterior"]),
    default="best",
    show_default=True,
    help="The probability beside each entry.",
)
@click.option(
    "--top",
    type=options.POSITIVE,
    metavar="N",
    default=TOP,
    show_default=True,
    help="How many entries a cell shows. JSON has all.",
)
@click.option("--html", type=options.FILE, help="Write a page with back-pointers and trees.")
def chart(kind: Any, top: int, html: Path | None, **values: Any) -> None:
    """Show a sentence's CKY table.

    \b
    Examples:
      treebridge grammar chart toy.pcfg --text "pilots spot the boat" --values inside
      treebridge grammar chart toy.pcfg --text "pilots spot the boat" --html chart.html
    """
    found = _chart(values)
    if html:
        write(found.to_html(kind, top=top), None if str(html) == "-" else html)
    if values["as_json"]:
        write_json([entry._asdict() for entry in found.entries(kind)])
    elif not html:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
        write(found.pretty(kind, top=top, width=width))


@click.command()
@sentence_options
@click.option(
    "--strategy", type=click.Choice(STRATEGIES), help="Whose steps to show.  [default: both]"
)
@click.option("--summary", is_flag=True, help="Show only the numbers of steps.")
@click.option(
    "--max-steps",
    type=options.POSITIVE,
    metavar="N",
    default=MAX_STEPS,
    show_default=True,
    help="Stop each search here.",
)
def trace(strategy: str | None, summary: bool, max_steps: int, **values: Any) -> None:
    """Follow top-down and bottom-up search, step by step.

    Each backtracks until its first parse. CKY's count is for the whole table, so for all parses.

    \b
    Example:
      treebridge grammar trace toy.pcfg --text "pilots spot the boat" --strategy top-down
    """
    found = _chart(values)
    traces = [found.trace(name, max_steps=max_steps) for name in STRATEGIES]
    shown = [each for each in traces if strategy in (None, each.strategy) and not summary]
    if values["as_json"]:
        result: dict[str, dict[str, object]] = {
            each.strategy: {"steps": each.steps, "parsed": each.parsed} for each in traces
        }
        for each in shown:
            result[each.strategy]["lines"] = [line._asdict() for line in each.lines]
        write_json({**result, "cky": {"steps": found.steps, "parsed": found.recognized}})
        return
    ends = {True: "found a parse", False: "no parse", None: "stopped; --max-steps raises the limit"}
    rows = [(each.strategy, counted(each.steps, "step"), ends[each.parsed]) for each in traces]
    rows.append(
        (
            "CKY",
            counted(found.steps, "step"),
            "found every parse" if found.recognized else "no parse",
        )
    )
    write("\n\n".join([*(f"{each.strategy}\n{each}" for each in shown), aligned(rows)]))


@click.command()
@sentence_options
@click.option(
    "--parses",
    type=options.POSITIVE,
    nargs=2,
    metavar="I J",
    default=(1, 2),
    help="Which two, counting from the best.  [default: 1 2]",
)
@options.scheme
def ambiguity(parses: tuple[int, int], scheme: str | None, **values: Any) -> None:
    """Show how two parses of a sentence differ.

    \b
    Example:
      treebridge grammar ambiguity toy.pcfg --text "pilots spot the boat with radar"
    """
    found = _chart(values)
    if not found.recognized:
        sys.exit(1)
    ranked, seen = {}, 0
    for seen, tree in enumerate(itertools.islice(found.parses(), max(parses)), 1):
        if seen in parses:
            ranked[seen] = tree
    if seen == 1 and parses == (1, 2):
        parses = (1, 1)
    elif seen < max(parses):
        raise _core.TreebridgeError(
            f"this sentence has only {counted(seen, 'parse')}; lower --parses"
        )
    difference = contrast(ranked[parses[0]], ranked[parses[1]], scheme=scheme)
    trees = {rank: ranked[rank] for rank in parses}
    if values["as_json"]:
        lists = {
            name: [item._asdict() for item in getattr(difference, name)]
            for name in ("findings", "only_first", "only_second", "arcs")
        }
        listed = [
            {"rank": rank, "tree": str(tree), "logprob": tree.meta.logprob}
            for rank, tree in trees.items()
        ]
        write_json({"parses": listed, **lists})
        return
    weighted = found._grammar.probabilistic
    rows = [
        (f"{rank}.", *[shown_probability(tree.meta.logprob or 0)] * weighted, str(tree))
        for rank, tree in trees.items()
    ]
    verdict = "this is the only parse" if seen == 1 and found.count == 1 else str(difference)
    write(f"{aligned(rows)}\n{visible_lines(verdict)}")
