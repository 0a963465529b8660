"""`treebridge train`."""

import click

from .converter import converter
from .parser import parser
from .table import table


@click.group(commands=[parser, table, converter])
def train() -> None:
    """Train a parser or a converter on a treebank.

    \b
    Example:
      treebridge train parser treebank.mrg -o my.model
    """
