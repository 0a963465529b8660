"""What the treebanks show of words, which limits the network's choice of their morphology.

The result is the fields of `Morphology` in `rust/core/src/parse/neural/morphology.rs`.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ... import _core
from .examples import MANY_WORDS, Classes, Example

#: A lexicon's entry outweighs a corpus's slip or two, but not what the corpus usually has.
LISTED = 2
#: A word's lemma is taken for a slip if it is so many times rarer than its commonest.
SLIP = 20

NONE: dict[str, Any] = {"by_tag": {}, "edits": [], "endings": [], "lexicon": []}


def _by_tag(
    examples: Sequence[Example], classes: Classes, base: Mapping[str, Any]
) -> dict[str, list[tuple[int, int]]]:
    numbers = [
        {name: at for at, name in enumerate(own)} for own in (classes.upos, classes.features)
    ]
    seen: Counter[tuple[Any, ...]] = Counter()
    for labels in (example.labels for example in examples if "upos" in example.labels):
        seen.update(zip(labels["tag"], labels["upos"], labels["features"], strict=True))
    by_tag = defaultdict(set, {tag: set(map(tuple, own)) for tag, own in base["by_tag"].items()})
    is_large = seen.total() > MANY_WORDS
    for (tag, upos, features), count in seen.most_common():
        if tag and upos and features in numbers[1] and (count > is_large or not by_tag[tag]):
            by_tag[tag].add((numbers[0][upos], numbers[1][features]))
    return {tag: sorted(own) for tag, own in by_tag.items() if own}


def morphology(
    examples: Sequence[Example],
    listed: Iterable[tuple[str, str, str]],
    classes: Classes,
    base: Mapping[str, Any] = NONE,
) -> dict[str, Any]:
    """`listed` has more words, each with its tag and lemma. What `base` has is kept."""
    words: Counter[tuple[Any, ...]] = Counter(
        dict.fromkeys(listed if classes.edits else (), LISTED)
    )
    forms, lemmas = {entry[:2] for entry in words}, {entry[2].lower() for entry in words}
    for example in (example for example in examples if example.lemmas):
        words.update(zip(example.words, example.labels["tag"], example.lemmas, strict=True))
    endings = defaultdict(set, zip(base["edits"], map(set, base["endings"]), strict=False))
    known: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for (form, tag, lemma), count in words.items():
        # A corpus's lemma that is no word at all loses to the lexicon, however often it occurs.
        if tag and lemma and ((form, tag) not in forms or lemma.lower() in lemmas or lemma == form):
            edit, ending, key = _core.lemma_edit(form, tag, lemma)
            known[key][edit] += count
            endings[edit].add(ending)
    entries = [
        (key, edit)
        for key, counts in known.items()
        for edit, count in counts.most_common()
        if count * SLIP > max(counts.values())
    ]
    entries += [(key, base["edits"][edit]) for key, edit in base["lexicon"]]
    edits = {
        edit: at
        for at, edit in enumerate(dict.fromkeys([*classes.edits, *(e for _, e in entries)]))
    }
    lexicon = dict.fromkeys((key, edits[edit]) for key, edit in entries)
    return {
        "upos": classes.upos,
        "features": classes.features,
        "by_tag": _by_tag(examples, classes, base),
        "edits": list(edits),
        "endings": [sorted(endings[edit]) for edit in classes.edits],
        "lexicon": sorted(lexicon, key=lambda entry: entry[0]),
    }
