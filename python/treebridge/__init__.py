"""Parse English, and turn phrase-structure trees into dependency trees and back."""

from ._core import VERSION as __version__  # noqa: F401
from ._core import FormatError, GrammarError, LimitError, ModelError, NoParseError, TreebridgeError
from ._grammar import Grammar
from ._io import read, write
from ._meta import Meta
from ._parser import Parser
from ._trees import DependencyTree, Tree

__all__ = [
    "DependencyTree",
    "FormatError",
    "Grammar",
    "GrammarError",
    "LimitError",
    "Meta",
    "ModelError",
    "NoParseError",
    "Parser",
    "Tree",
    "TreebridgeError",
    "read",
    "write",
]
