"""Makes the grammar and the sentences on which exact Viterbi parsing is measured.

    python benchmarks/grammar.py FOLDER

The grammar is induced from the bare trees of gum/train and masc/train, with vertical and horizontal
Markov order 2, and with `UNK` for the words that are seen once. It is written in NLTK's format,
which treebridge and `plain_cky.cpp` read, and in BitPar's. The sentences are those of gum/dev that
have up to 40 words. NLTK makes the rules, so that they owe nothing to the code that is measured.
"""

from __future__ import annotations

import argparse
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

import nltk

from corpus import bare, corpus

MOST_WORDS = 40
#: Tags that NLTK's format does not allow as symbols.
_SYMBOLS = {
    **{",": "COMMA", ":": "COLON", ".": "PERIOD", "$": "DOLLAR", "``": "LQUOTE", "''": "RQUOTE"},
    **{"-LRB-": "LRB", "-RRB-": "RRB", "PRP$": "PRP_S", "WP$": "WP_S"},
}

#: A left side and a right side, with how often they were seen.
Counts = Counter[tuple[str, ...]]


def _trees(*paths: Path) -> list[nltk.Tree]:
    return [nltk.Tree.fromstring(line) for path in paths for line in bare(path).splitlines()]


def _symbol(label: str) -> str:
    return _SYMBOLS.get(label) or re.sub(r"^\W", lambda first: f"_{ord(first[0]):x}", label)


def _counted(trees: list[nltk.Tree]) -> tuple[Counts, Counts]:
    """The rules of phrases, and those of tags."""
    seen = Counter(word for tree in trees for word in tree.leaves())
    rules, lexicon = Counts(), Counts()
    for tree in trees:
        for node in tree.subtrees():
            node.set_label(_symbol(node.label()))
        tree.chomsky_normal_form(horzMarkov=2, vertMarkov=1, childChar="/")
        for node in tree.subtrees():
            if isinstance(node[0], str):
                lexicon[node.label(), node[0] if seen[node[0]] > 1 else "UNK"] += 1
            else:
                rules[(node.label(), *(child.label() for child in node))] += 1
    return rules, lexicon


def _in_order(counts: Counts) -> list[tuple[tuple[str, ...], int]]:
    """The first rule names the start symbol."""
    return sorted(counts.items(), key=lambda item: (item[0][0] != "ROOT", item[0]))


def _as_pcfg(rules: Counts, lexicon: Counts) -> Iterable[str]:
    totals = Counter[str]()
    for (left, *_), count in (*rules.items(), *lexicon.items()):
        totals[left] += count
    for counts in rules, lexicon:
        for (left, *right), count in _in_order(counts):
            quote = "" if counts is rules else '"' if "'" in right[0] else "'"
            # Fifteen digits, with no exponent, which NLTK does not read.
            probability = count / totals[left]
            places = 14 - math.floor(math.log10(probability))
            yield f"{left} -> {quote}{' '.join(right)}{quote} [{probability:.{places}f}]"


def _as_bitpar_lexicon(lexicon: Counts) -> Iterable[str]:
    tags = defaultdict(list)
    for (tag, word), count in sorted(lexicon.items()):
        tags[word].append(f"{tag} {count}")
    return ("\t".join([word, *tags[word]]) for word in sorted(tags))


def write_benchmark(folder: Path, training: Iterable[Path], dev: Path) -> None:
    rules, lexicon = _counted(_trees(*training))
    known = {word for _, word in lexicon}
    sentences = (tree.leaves() for tree in _trees(dev) if len(tree.leaves()) <= MOST_WORDS)
    files = {
        "grammar.pcfg": _as_pcfg(rules, lexicon),
        "bitpar.gram": ("\t".join([str(count), *rule]) for rule, count in _in_order(rules)),
        "bitpar.lex": _as_bitpar_lexicon(lexicon),
        "sentences.txt": (" ".join(w if w in known else "UNK" for w in each) for each in sentences),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        (folder / name).write_bytes("".join(f"{line}\n" for line in lines).encode())


def make(folder: Path) -> Path:
    training = corpus("gum/train.ptb"), corpus("masc/train.ptb")
    write_benchmark(folder, training, corpus("gum/dev.ptb"))
    return folder


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("folder", type=Path)
    make(options.parse_args().folder)
