"""What the recipes take from WordNet: a lexicon of inflection, and each word's broad sense."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

#: Where Debian's `wordnet-base` puts WordNet 3.0's `index.*` and `*.exc` files.
FOLDER = Path("/usr/share/wordnet")

#: A word, its Penn tag and its lemma.
Entry = tuple[str, str, str]


#: The lexicographer file `noun.location`.
_PLACES = 15


def _index(folder: Path, part: str) -> Iterator[list[str]]:
    rows = (line.split() for line in (folder / f"index.{part}").read_text().splitlines())
    return (row for row in rows if row[0].isalpha() and len(row[0]) > 1 and row[1].isalpha())


def _lemmas(folder: Path, part: str) -> dict[str, int]:
    """The single words of a part of speech, each with how many of its senses were seen in text."""
    return {row[0]: int(row[5 + int(row[3])]) for row in _index(folder, part)}


def _exceptions(folder: Path, part: str) -> Iterator[tuple[str, str]]:
    for line in (folder / f"{part}.exc").read_text().splitlines():
        form, *lemmas = line.split()
        yield from ((form, lemma) for lemma in lemmas if (form + lemma).isalpha())


def _with_s(word: str) -> str:
    if re.search("[^aeiou]y$", word):
        return word[:-1] + "ies"
    return word + ("es" if re.search("(s|x|z|ch|sh)$", word) else "s")


def _with_ending(word: str, ending: str) -> str:
    """For `ed`, `er`, `est` and `ing`. WordNet lists the forms that double their consonant."""
    if ending == "ing":
        return re.sub("(?<![eoy])e$", "", word) + ending
    return (
        re.sub("(?<=[^aeiou])y$", "i", word.removesuffix("e") if word[-1] == "e" else word) + ending
    )


def _verb_tags(form: str, lemma: str) -> tuple[str, ...]:
    if form.endswith("ing") and form != lemma:
        return ("VBG",)
    return ("VBZ",) if form.endswith("s") and form != "was" else ("VBD", "VBN")


def _verbs(folder: Path, lemmas: dict[str, int]) -> Iterator[Entry]:
    listed = set()
    for form, lemma in _exceptions(folder, "verb"):
        if lemma != "be" and form != lemma:
            listed.update((lemma, tag) for tag in _verb_tags(form, lemma))
            yield from ((form, tag, lemma) for tag in _verb_tags(form, lemma))
    for lemma in lemmas.keys() - {"be"}:
        past, gerund = _with_ending(lemma, "ed"), _with_ending(lemma, "ing")
        regular = {"VBZ": _with_s(lemma), "VBG": gerund, "VBD": past, "VBN": past}
        yield from (
            (form, tag, lemma) for tag, form in regular.items() if (lemma, tag) not in listed
        )
        # A past that is spelled like its verb, as "spread" and "cast" are, is not listed.
        if re.search("(ead|[aeiou]t|st|rt|hed|id)$", lemma) and lemmas[lemma]:
            yield from ((lemma, tag, lemma) for tag in ("VBD", "VBN"))


def _nouns(folder: Path, lemmas: dict[str, int]) -> Iterator[Entry]:
    yield from ((form, "NNS", lemma) for form, lemma in _exceptions(folder, "noun"))
    for lemma, senses in lemmas.items():
        if lemma.endswith("man"):
            yield lemma[:-2] + "en", "NNS", lemma
        elif senses or lemma.endswith(("ie", "che", "use", "oe")):
            yield _with_s(lemma), "NNS", lemma


def _adjectives(folder: Path, lemmas: dict[str, int]) -> Iterator[Entry]:
    listed = list(_exceptions(folder, "adj"))
    for form, lemma in listed:
        if form != lemma:
            yield form, "JJS" if form.endswith("st") else "JJR", lemma
    short = {lemma for lemma, senses in lemmas.items() if senses and len(lemma) <= 6}
    for lemma in short - {lemma for _, lemma in listed}:
        yield _with_ending(lemma, "er"), "JJR", lemma
        yield _with_ending(lemma, "est"), "JJS", lemma


def entries(folder: Path) -> Iterator[Entry]:
    """A form that two lemmas share goes to the commoner. Each is also given with a capital."""
    irregular = defaultdict(set)
    for form, lemma in _exceptions(folder, "noun"):
        if form.endswith("ves") and lemma.endswith(("f", "fe")):
            irregular[form].add(lemma)
    for part, inflect in (("verb", _verbs), ("noun", _nouns), ("adj", _adjectives)):
        lemmas, rivals = _lemmas(folder, part), defaultdict(set)
        for form, tag, lemma in inflect(folder, lemmas):
            rivals[form, tag].add(lemma)
        for (form, tag), found in sorted(rivals.items()):
            # A plural in -ves is of the noun in -f, however common the noun in -ve is.
            found = (found & irregular[form] if tag == "NNS" else None) or found
            lemma = max(sorted(found), key=lambda own: (own != form, lemmas.get(own, -1)))
            yield from ((spelled, tag, lemma) for spelled in (form, form.capitalize()))


def senses(folder: Path) -> list[tuple[str, bool, int]]:
    """Common nouns and verbs in all their forms: whether each is a verb, and the number of the
    lexicographer file of its first sense, such as that of places or of motion."""
    found = {}
    for part, inflect in (("verb", _verbs), ("noun", _nouns)):
        rows = (line.split(maxsplit=2) for line in (folder / f"data.{part}").open(encoding="utf-8"))
        files = {row[0]: int(row[1]) for row in rows if len(row[0]) == 8 and row[0].isdigit()}
        first = {row[0]: files[row[6 + int(row[3])]] for row in _index(folder, part)}
        lemmas = _lemmas(folder, part)
        common = {
            lemma: count for lemma, count in lemmas.items() if count or first[lemma] == _PLACES
        }
        for form, _, lemma in sorted(inflect(folder, common)):
            if lemma in common:
                found[form, part == "verb"] = first[lemma]
        found |= {(lemma, part == "verb"): first[lemma] for lemma in common}
    return [(word, is_verb, kind) for (word, is_verb), kind in sorted(found.items())]


def write_lexicon(folder: Path, output: Path) -> None:
    output.write_text("".join("\t".join(entry) + "\n" for entry in entries(folder)), "utf-8")
