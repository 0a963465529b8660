"""Edits that bring the corpora to one style, or teach a style that they lack."""

from __future__ import annotations

from sentences import Phrase, Sentence, Word, words_of

_NOMINAL = {"compound", "flat", "amod", "nummod", "nmod:desc", "conj", "cc", "punct"}


def add_nml(sentence: Sentence) -> None:
    """Bracket each left-branching modifier of a flat noun phrase, as the newer Penn style does."""
    for phrase in sentence.tree.phrases() if sentence.tree else ():
        if phrase.category in ("NP", "NML"):
            _group_modifiers(sentence, phrase)


def add_whnp(sentence: Sentence) -> None:
    """GUM labels a relative or interrogative pronoun NP where it is the subject."""
    for phrase in sentence.tree.phrases() if sentence.tree else ():
        first = phrase.children[0]
        is_noun = phrase.category.startswith("SBAR") and getattr(first, "category", "") == "NP"
        if is_noun and isinstance(first, Phrase) and words_of(first)[0].tag.startswith("W"):
            first.label = "WHNP"


def split_small_clauses(sentence: Sentence) -> None:
    """Move an object out of `(S him to stay)`, where UD has it depend on the verb above.

    No arcs license that S, so without this the rest of it would be learned as a bare VP.
    """
    for phrase in sentence.tree.phrases() if sentence.tree else ():
        for clause in [child for child in phrase.children if isinstance(child, Phrase)]:
            first, last = clause.children[0], clause.children[-1]
            if clause.category != "S" or first is last or getattr(last, "category", "") != "VP":
                continue
            inside, subject = words_of(clause), words_of(first)
            is_infinitive = words_of(last)[0].tag == "TO"
            if is_infinitive and any(
                w.relation in ("obj", "iobj") and w.head not in inside for w in subject
            ):
                phrase.children.insert(phrase.children.index(clause), clause.children.pop(0))


def _group_modifiers(sentence: Sentence, phrase: Phrase) -> None:
    def below(word: Word) -> set[Word]:
        return {word}.union(*map(below, sentence.dependents(word)))

    inside = words_of(phrase)
    for word in [child for child in reversed(phrase.children) if isinstance(child, Word)]:
        is_modifier = word.relation in ("compound", "nmod:desc") and word.tag.startswith("NN")
        if not is_modifier or word.head not in inside or word not in phrase.children:
            continue
        group = below(word)
        if not {other.relation for other in sentence.dependents(word)} <= _NOMINAL:
            continue
        places = [i for i, child in enumerate(phrase.children) if group & set(words_of(child))]
        parts = phrase.children[places[0] : places[-1] + 1]
        covered = {other for part in parts for other in words_of(part)}
        if covered == group and sum(other.relation != "punct" for other in group) > 1:
            while isinstance(last := parts[-1], Word) and last.tag == "HYPH":
                parts.pop()
            phrase.children[places[0] : places[0] + len(parts)] = [nested := Phrase("NML", parts)]
            _group_modifiers(sentence, nested)


def join_hyphens(sentence: Sentence) -> None:
    """Make `well - known` one word, as the older Penn Treebank has it, wherever the trees allow."""
    words, at = sentence.words, 1

    def is_joint(at: int) -> bool:
        is_hyphen = at + 1 < len(words) and (words[at].form, words[at].tag) == ("-", "HYPH")
        return is_hyphen and words[at - 1].form[-1].isalnum() and words[at + 1].form[0].isalnum()

    while at < len(words):
        end = at
        while is_joint(end):
            end += 2
        if end > at and not _join(sentence, at - 1, end):
            at = end
        at += 1


def _join(sentence: Sentence, start: int, end: int) -> bool:
    parts = sentence.words[start:end]
    tops = [word for word in parts if word.head not in parts]
    has_arcs = parts[0].relation != "_"
    if has_arcs and len(tops) > 1:
        return False
    kept, label = tops[-1], ""
    if sentence.tree:
        phrases = sentence.tree.phrases()
        holder = [phrase for phrase in phrases if set(parts) <= set(words_of(phrase))][-1]
        places = [i for i, child in enumerate(holder.children) if set(parts) & set(words_of(child))]
        children = holder.children[places[0] : places[-1] + 1]
        if [word for child in children for word in words_of(child)] != parts:
            return False
        holder.children[places[0] : places[-1] + 1] = [kept]
        label = holder.category if holder.children == [kept] else ""
        for parent in phrases:
            is_inner = label in ("NML", "QP") or (
                label == "ADJP" and parent.category in ("NP", "NML")
            )
            if is_inner and holder in parent.children:
                parent.children[parent.children.index(holder)] = kept
    modifies = label in ("ADJP", "NML") or kept.relation in ("amod", "compound")
    is_usual = kept.tag.startswith(("NN", "VB")) or kept.tag in ("JJ", "RB", "CD")
    if label == "NP" and not is_usual:
        kept.tag, kept.upos, kept.features = "NN", "NOUN", "Number=Sing"
    elif not kept.tag.startswith("NNP") and (modifies or not is_usual):
        kept.tag, kept.upos, kept.features = "JJ", "ADJ", "Degree=Pos"
        kept.relation = "amod" if kept.relation in ("compound", "nn") else kept.relation
    lemmas = [word.lemma if word is parts[-1] and kept.tag != "JJ" else word.form for word in parts]
    kept.form = "".join(word.form for word in parts)
    kept.lemma = "".join(lemmas) if kept.tag.startswith("NNP") else "".join(lemmas).lower()
    sentence.words[start:end] = [kept]
    for word in sentence.words:
        if word.head in parts:
            word.head = kept
    return True


_SPACY_NAMES = {
    "discourse": "intj",
    "iobj": "dative",
    "mwe": "advmod",
    "nn": "compound",
    "num": "nummod",
    "number": "compound",
    "possessive": "case",
    "rcmod": "relcl",
    "tmod": "npadvmod",
}


def stanford_to_spacy(sentence: Sentence) -> bool:
    """Rewrite Stanford arcs in spaCy's scheme. False if some do not carry over.

    CRAFT, the only corpus in that scheme, has almost no questions, speech or everyday verbs.
    """
    words = sentence.words
    if not sentence.tree or any(word.relation in ("dep", "mwe") for word in words):
        return False
    for copula in [word for word in words if word.relation == "cop"]:
        _raise_copula(sentence, sentence.tree, copula)
    for head in words:
        dependents = sentence.dependents(head)
        relations = {word.relation for word in dependents}
        previous = head
        for word in dependents[len([w for w in words[: words.index(head)] if w in dependents]) :]:
            later = dependents[dependents.index(word) :]
            if word.relation in ("conj", "cc", "punct") and any(
                w.relation == "conj" for w in later
            ):
                word.head = previous if word.relation != "punct" or word.tag == "," else head
                previous = word if word.relation == "conj" else previous
        for word in dependents:
            if word.relation == "vmod":
                word.relation = "advcl" if head.tag.startswith(("V", "J")) else "acl"
                is_infinitive = any(other.tag == "TO" for other in sentence.dependents(word))
                if word.relation == "acl" and is_infinitive:
                    return False
            elif word.form.lower() == "by" and word.relation == "prep" and head.tag == "VBN":
                has_object = any(other.relation == "pobj" for other in sentence.dependents(word))
                word.relation = "agent" if has_object and "dobj" not in relations else "prep"
            elif word.relation == "xcomp" and not word.tag.startswith("V"):
                has_subject = any(other.relation == "nsubj" for other in sentence.dependents(word))
                linked = "acomp" if word.tag.startswith("J") else "attr"
                own = linked if head.lemma in ("become", "remain") else "oprd"
                word.relation = "ccomp" if has_subject else own
            elif word.relation == "nsubj" and "expl" in relations:
                word.relation = "attr"
    for word in words:
        word.relation = _SPACY_NAMES.get(word.relation, word.relation) if word.head else "ROOT"
    return True


def _raise_copula(sentence: Sentence, tree: Phrase, copula: Word) -> None:
    predicate = copula.head
    assert predicate
    holders = [p for p in tree.phrases() if predicate in words_of(p) and copula not in words_of(p)]
    inside = words_of(holders[0]) if holders else [predicate]
    copula.head, copula.relation = predicate.head, predicate.relation
    for word in sentence.dependents(predicate):
        if word not in inside:
            word.head = copula
    is_adjective = predicate.tag.startswith(("J", "VB")) or any(
        p.category == "ADJP" for p in holders[:1]
    )
    predicate.head, predicate.relation = copula, "acomp" if is_adjective else "attr"
