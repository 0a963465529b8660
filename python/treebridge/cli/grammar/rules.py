"""The commands that work on a grammar's rules: `check`, `cnf`, `sample` and `induce`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from ... import _core
from ..._grammar import SAMPLE_WORDS, Grammar, induced
from ..._grammar.annotation import Annotation
from ..._system.terminal import visible, visible_lines
from .. import options
from ..annotation import annotation_of, annotation_options
from ..inputs import find_inputs, read_batches, total_size
from ..report import Report, say
from .arguments import finite, grammar_argument, json_option, load_grammar, write, write_json


def _as_json(grammar: Grammar) -> dict[str, object]:
    fields = ("parent", "children", "is_word", "probability")
    rules = [{name: getattr(rule, name) for name in fields} for rule in grammar.rules]
    return {"start": grammar.start, "rules": rules, "grammar": str(grammar)}


@click.command()
@grammar_argument
@click.option(
    "--normalize",
    is_flag=True,
    help="Write the grammar with each symbol's probabilities summing to 1, and check that.",
)
@json_option
@options.output
def check(
    name: str, encoding: str | None, normalize: bool, as_json: bool, output: Path | None
) -> None:
    """Find what is wrong with a grammar.

    The exit status is 1 if it is not proper or not consistent, or has undefined or unproductive
    symbols.

    \b
    Examples:
      treebridge grammar check toy.pcfg
      treebridge grammar check toy.pcfg --normalize -o proper.pcfg
    """
    grammar = (
        load_grammar(name, encoding).normalize() if normalize else load_grammar(name, encoding)
    )
    found = grammar.check()
    report = visible_lines(str(found))
    if as_json:
        extra = _as_json(grammar) if normalize else {}
        write_json({**asdict(found), "mass": finite(found.mass), **extra}, output)
    elif normalize:
        write(str(grammar), output)
        say(report)
    else:
        write(report, output)
    sys.exit(0 if found.ok else 1)


@click.command()
@grammar_argument
@click.option("--steps", is_flag=True, help="Show the grammar after each stage.")
@json_option
@options.output
def cnf(name: str, encoding: str | None, steps: bool, as_json: bool, output: Path | None) -> None:
    """Convert to Chomsky normal form.

    The language and every sentence's probability stay the same.

    \b
    Example:
      treebridge grammar cnf toy.pcfg --steps
    """
    original = load_grammar(name, encoding)
    normal = original.to_cnf()
    if not normal._grammar.size:
        say("warning: this grammar derives no sentence; `treebridge grammar check` shows why")
    if as_json:
        stages = [{"step": title, **_as_json(after)} for title, after in normal.steps if steps]
        write_json({**_as_json(normal), **({"steps": stages} if steps else {})}, output)
    elif steps:
        parts, before = [], original
        for number, (title, after) in enumerate(normal.steps, 1):
            same = (after.start, set(after.rules)) == (before.start, set(before.rules))
            parts.append(f"# {number}. {title}" + (": nothing to do\n" if same else f"\n{after}"))
            before = after
        write("\n".join(parts), output)
    else:
        write(str(normal), output)


@click.command()
@grammar_argument
@click.option(
    "-n",
    "--count",
    type=options.POSITIVE,
    metavar="N",
    default=10,
    show_default=True,
    help="How many sentences.",
)
@click.option(
    "--seed",
    type=int,
    metavar="N",
    default=0,
    show_default=True,
    help="The same seed gives the same sentences.",
)
@click.option(
    "--max-words",
    type=options.POSITIVE,
    metavar="N",
    default=SAMPLE_WORDS,
    show_default=True,
    help="Draw again when a sentence would be longer.",
)
@click.option("--trees", is_flag=True, help="Write each sentence's tree.")
@json_option
@options.output
def sample(
    name: str,
    encoding: str | None,
    count: int,
    seed: int,
    max_words: int,
    trees: bool,
    as_json: bool,
    output: Path | None,
) -> None:
    """Draw random sentences from a grammar, one a line.

    \b
    Example:
      treebridge grammar sample toy.pcfg -n 5 --seed 1
    """

    def sentences(batch: _core.Batch) -> bytes:
        return "".join(visible(" ".join(record.words)) + "\n" for record in batch.take()).encode()

    render = (
        _core.Writer("json" if as_json else "ptb", False).write if as_json or trees else sentences
    )

    def pieces() -> Iterator[bytes]:
        done = 0
        for batch in batches:
            batch.renumber(done + 1)
            done += len(batch)
            yield render(batch)

    batches = load_grammar(name, encoding)._samples(count, seed, max_words)
    write(pieces(), output)


@click.command()
@click.argument("files", nargs=-1, metavar="[TREES]...", type=click.Path(readable=False))
@click.option(
    "--strip/--no-strip",
    default=True,
    help="Remove function tags, indices and traces first.  [default: strip]",
)
@annotation_options(Annotation())
@options.reading
@json_option
@options.output
def induce(
    files: tuple[str, ...], strip: bool, as_json: bool, output: Path | None, **values: Any
) -> None:
    """Estimate a PCFG from trees, by counting their rules.

    \b
    Example:
      treebridge grammar induce treebank.mrg -o treebank.pcfg
    """
    inputs = find_inputs(files)
    report = Report(total_bytes=total_size(inputs))

    def records() -> Iterator[_core.Record]:
        for batch in read_batches(inputs, options.reading_of(values), report):
            report.see(batch)
            yield from (record for record in batch.take() if not record.failed)

    try:
        grammar = induced(records(), strip, annotation_of(values))
    finally:
        report.finish()
    for note in grammar.notes:
        say(f"note: {note}")
    if as_json:
        write_json(_as_json(grammar), output)
    else:
        write(str(grammar), output)
    sys.exit(report.status)
