"""`treebridge train`."""

import click

from .parser import parser


@click.group()
def train() -> None:
    """Train a parser or a converter on a treebank.

    \b
    Example:
      treebridge train parser treebank.mrg -o my.model
    """


train.add_command(parser)
