"""Parse English, and turn phrase-structure trees into dependency trees and back."""

import importlib as _importlib
import typing as _typing

from ._adapters import from_nltk, from_spacy, from_stanza, to_nltk, to_spacy
from ._core import VERSION as __version__  # noqa: F401
from ._core import FormatError, GrammarError, LimitError, ModelError, NoParseError, TreebridgeError
from ._draw import draw
from ._grammar import Grammar
from ._io import read, write
from ._meta import Meta
from ._parser import Parser
from ._score import score
from ._trees import DependencyTree, Tree

#: These are imported on first use, so that every other command starts sooner.
_LAZY = {"Chart": "._chart", "Contrast": "._ambiguity", "contrast": "._ambiguity"}

if _typing.TYPE_CHECKING:
    from ._ambiguity import Contrast, contrast
    from ._chart import Chart
else:

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_importlib.import_module(_LAZY[name], __name__), name)

    def __dir__():
        return [*globals(), *_LAZY]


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
