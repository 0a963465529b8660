"""Keeps only the word pieces that a language needs, of a multilingual encoder's.

A treebank is too small to use them all, so each other piece is judged by how common it is in all
languages and by how like the used ones its embedding is. A word whose pieces were dropped is
split into smaller ones. The treebank's own words keep theirs, unless the wanted size leaves no room
for the rarest.
"""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import torch
from torch import Tensor, nn

from ... import _core
from .pretrained import Vocabulary

#: A vocabulary of more pieces than this is taken for a multilingual one, and keeps `KEPT`.
MULTILINGUAL, KEPT = 60_000, 20_000
#: The log odds that a piece is the language's, before its embedding is looked at.
PRIOR = -3.0
#: The weight of a piece's log probability in all languages.
FREQUENCY = 0.5
#: Added to the variances, so that their matrix can be inverted.
RIDGE = 1e-5
#: How many pieces mark a sequence's ends and an unknown word. They are always kept.
MARKERS = 3
#: What SentencePiece puts before a word, and WordPiece before the rest of one.
START, REST = "▁", "##"


def _odds(embeddings: Tensor, used: set[int]) -> Tensor:
    """Each piece's log odds of being like the used ones, by Fisher's linear discriminant."""
    own, every = embeddings[sorted(used)].mean(0), embeddings.mean(0)
    spread = torch.cov(embeddings.T) + RIDGE * torch.eye(len(own))
    direction = torch.linalg.solve(spread, own - every)
    odds: Tensor = embeddings @ direction - (own + every) @ direction / 2
    return odds + PRIOR


def _is_basic(piece: str, characters: set[str]) -> bool:
    """Whether it is one character that any text may need: the treebank's, Latin, or a mark."""
    own = piece.removeprefix(START) or " "
    return len(own) == 1 and (own in characters or own < "\u0250" or "\u2000" <= own < "\u2200")


def _wanted(
    pieces: Sequence[tuple[str, float]],
    embeddings: Tensor,
    characters: set[str],
    used: Sequence[int],
    size: int | None,
) -> list[int]:
    """Each piece comes with its log probability in all languages. The most `used` come first."""
    kept = {at for at, (piece, _) in enumerate(pieces) if _is_basic(piece, characters)}
    others = [at for at in used if at not in kept]
    kept.update(others[: size and max(size - len(kept), MARKERS)])
    worth = nn.functional.logsigmoid(_odds(embeddings[: len(pieces)], set(used)))
    worth += FREQUENCY * torch.tensor([logprob for _, logprob in pieces])
    for at in worth.argsort(descending=True, stable=True).tolist():
        own = pieces[at][0].removeprefix(START)
        if len(kept) < (size or KEPT) and (len(own) == 1 or characters.issuperset(own)):
            kept.add(at)
    return sorted(kept)


def trimmed(
    encoder: Any, vocabulary: Vocabulary, words: Iterable[str], size: int | None
) -> Vocabulary:
    """Cut the encoder's embeddings down in place, to `size` pieces."""
    tokenizer, counts = json.loads(vocabulary.tokenizer), Counter(words)
    model, forms = tokenizer["model"], sorted(counts)
    if model["type"] == "Unigram":
        pieces = [(piece, score) for piece, score in model["vocab"]]
    elif model["type"] == "WordPiece":  # Its pieces are roughly in the order of their frequency.
        ranked = enumerate(sorted(model["vocab"], key=model["vocab"].get), 1)
        pieces = [(p[2:] if p.startswith(REST) else START + p, -math.log(at)) for at, p in ranked]
    elif size is None:
        return vocabulary
    else:
        raise _core.ModelError(f"{model['type']} pieces cannot be dropped; leave out `vocabulary`")
    if len(pieces) <= (size or MULTILINGUAL):
        return vocabulary
    spelled, _ = _core.Pieces(vocabulary.tokenizer, vocabulary.markers[2]).of(forms)
    uses: Counter[int] = Counter()
    for form, own in zip(forms, spelled, strict=True):
        uses.update(dict.fromkeys(own, counts[form]))
    used = list(dict.fromkeys([*vocabulary.markers, *(piece for piece, _ in uses.most_common())]))
    embeddings = encoder.get_input_embeddings().weight.detach()
    kept = _wanted(pieces, embeddings, set("".join(forms)), used, size)
    number = {old: new for new, old in enumerate(kept)}
    if model["type"] == "Unigram":
        model["vocab"] = [pieces[old] for old in kept]
        model["unk_id"] = number[vocabulary.markers[2]]
    else:
        model["vocab"] = {p: number[old] for p, old in model["vocab"].items() if old in number}
    # The parser adds the markers itself.
    tokenizer.update(added_tokens=[], post_processor=None, padding=None)
    rows = embeddings[kept]
    encoder.set_input_embeddings(nn.Embedding.from_pretrained(rows))  # type: ignore[no-untyped-call]
    return Vocabulary(json.dumps(tokenizer), [number[old] for old in vocabulary.markers])
