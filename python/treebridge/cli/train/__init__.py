"""`treebridge train`."""

import click

from .converter import converter
from .parser import parser
from .table import table


@click.group()
def train() -> None:
    """Train a parser or a converter on a treebank.

    \b
    Example:
      treebridge train parser treebank.mrg -o my.model
    """


train.add_command(parser)
train.add_command(table)
train.add_command(converter)
