"""Parse English, and turn phrase-structure trees into dependency trees and back."""

from ._adapters import from_nltk, from_spacy, from_stanza, to_nltk, to_spacy
from ._ambiguity import Contrast, contrast
from ._chart import Chart
from ._core import VERSION as __version__  # noqa: F401
from ._core import FormatError, GrammarError, LimitError, ModelError, NoParseError, TreebridgeError
from ._draw import draw
from ._grammar import Grammar
from ._io import read, write
from ._meta import Meta
from ._parser import Parser
from ._score import score
from ._trees import DependencyTree, Tree

__all__ = [
    "Chart",
    "Contrast",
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
    "contrast",
    "draw",
    "from_nltk",
    "from_spacy",
    "from_stanza",
    "read",
    "score",
    "to_nltk",
    "to_spacy",
    "write",
]
