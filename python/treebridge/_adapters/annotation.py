"""Writes our analyses into a spaCy doc's own attributes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from .._system.extras import library
from .._trees import DependencyTree


def annotate(doc: Any, sentences: Iterable[tuple[Sequence[int], DependencyTree]]) -> None:
    """Set tags, lemmas, morphology, arcs and so sentences. Each tree comes with its words' tokens.

    Any other token is whitespace, and hangs from the word before it or else from the first root.
    """
    known, strings = library("spacy").parts_of_speech.IDS, doc.vocab.strings
    links: dict[int, tuple[int, str]] = {}
    for places, arcs in sentences:
        columns = arcs.heads, arcs.relations, arcs.tags, arcs.upos, arcs.lemmas, arcs.features
        for at, head, relation, tag, upos, lemma, features in zip(places, *columns, strict=True):
            links[at] = (places[head - 1], relation) if head else (at, "ROOT")
            token = doc[at]
            token.tag_, token.lemma_ = ("" if text == "_" else text for text in (tag, lemma))
            token.pos_ = upos if upos in known else ""
            token.set_morph(features if "=" in features else "")
    if not links:
        return
    before = min(at for at, (head, _) in links.items() if head == at)
    for token in doc:
        if token.i in links:
            before = token.i
        else:
            links[token.i] = before, "dep"
            token.tag_, token.pos_, token.lemma_ = "_SP", "SPACE", token.text
    # Setting heads one by one would take quadratic time. An array holds unsigned distances.
    rows = [((head - at) % 2**64, strings.add(name)) for at, (head, name) in sorted(links.items())]
    doc.from_array(["HEAD", "DEP"], library("numpy").array(rows, dtype="uint64"))
