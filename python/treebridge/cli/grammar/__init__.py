"""`treebridge grammar`."""

import click

from . import rules, sentences


@click.group(
    commands=[
        rules.check,
        rules.cnf,
        rules.sample,
        rules.induce,
        sentences.count,
        sentences.probability,
        sentences.chart,
        sentences.trace,
        sentences.ambiguity,
    ]
)
def grammar() -> None:
    """Check, transform and explore a CFG or PCFG.

    GRAMMAR is a file of rules in NLTK's text format, english-pcfg, or a model of --kind pcfg.
    To parse with one, use `treebridge parse --grammar`.

    \b
    Examples:
      treebridge grammar check toy.pcfg
      treebridge grammar chart toy.pcfg --text "pilots spot the boat with radar"
    """
