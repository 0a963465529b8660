"""Trees to and from other libraries. Each library is imported only when it is needed."""

from .nltk import from_nltk, to_nltk
from .spacy import from_spacy, to_spacy
from .stanza import from_stanza

__all__ = ["from_nltk", "from_spacy", "from_stanza", "to_nltk", "to_spacy"]
