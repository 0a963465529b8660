"""Parse English, and turn phrase-structure trees into dependency trees and back."""

from ._core import VERSION as __version__  # noqa: F401
from ._core import FormatError, GrammarError, LimitError, ModelError, NoParseError, TreebridgeError

# Type checkers take this name as true. Importing `typing` for it would double our import's time.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._adapters.nltk import from_nltk, to_nltk
    from ._adapters.spacy import from_spacy, to_spacy
    from ._adapters.stanza import from_stanza
    from ._chart import Chart
    from ._extract import extract
    from ._grammar import Grammar
    from ._measure import measure
    from ._parser import Parser
    from ._parser.ambiguity import Contrast, contrast
    from ._score import score
    from ._train import TrainingConfig, train
    from ._trees import DependencyTree, Tree
    from ._trees.dependencies import Phrase
    from ._trees.io import read, write
    from ._trees.meta import Meta
    from ._trees.pictures import draw
else:
    # Each is imported on first use, so that a command pays only for what it runs.
    _MODULES = {
        "from_nltk": "._adapters.nltk",
        "to_nltk": "._adapters.nltk",
        "from_spacy": "._adapters.spacy",
        "to_spacy": "._adapters.spacy",
        "from_stanza": "._adapters.stanza",
        "Contrast": "._parser.ambiguity",
        "contrast": "._parser.ambiguity",
        "Chart": "._chart",
        "draw": "._trees.pictures",
        "extract": "._extract",
        "Grammar": "._grammar",
        "read": "._trees.io",
        "write": "._trees.io",
        "measure": "._measure",
        "Meta": "._trees.meta",
        "Parser": "._parser",
        "score": "._score",
        "TrainingConfig": "._train",
        "train": "._train",
        "DependencyTree": "._trees",
        "Tree": "._trees",
        "Phrase": "._trees.dependencies",
    }

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(_MODULES[name], __name__), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_MODULES})


del TYPE_CHECKING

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
    "Phrase",
    "TrainingConfig",
    "Tree",
    "TreebridgeError",
    "contrast",
    "draw",
    "extract",
    "from_nltk",
    "from_spacy",
    "from_stanza",
    "measure",
    "read",
    "score",
    "to_nltk",
    "to_spacy",
    "train",
    "write",
]
