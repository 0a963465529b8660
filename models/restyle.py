"""Edits that bring the corpora to one style, or teach a style that they lack."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import treebridge as tb
from sentences import Sentence, Word, below, category

_NOMINAL = {"compound", "flat", "amod", "nummod", "nmod:desc", "conj", "cc", "punct"}
#: The tags that the manual lists.
_PENN_TAGS = {
    *"CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP".split(),
    *"SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB . , : `` '' $ -LRB- -RRB-".split(),
    *"HYPH NFP ADD AFX GW XX".split(),
}
_CLAUSES, _BESIDE_CLAUSES = {"S", "SQ", "SBARQ", "SINV"}, {"FRAG", "INTJ", "PRN"}
_QUOTE_TAGS = "``", "''"
#: The marks that the Penn Treebank tags as a colon, and the newer corpora by their use.
_COLONS = {";", "-", "--", "---", "–", "—", "...", "…"}


def _retag_quotes(words: list[Word]) -> None:
    """A straight quote opens a sentence or closes it, and between those they take turns."""
    for mark in "\"'":
        places = [
            at
            for at, word in enumerate(words)
            if word.form == mark and word.tag in ('"', "'", *_QUOTE_TAGS)
        ]
        is_late = bool(places) and not any(word.form[-1].isalnum() for word in words[places[-1] :])
        follows_mark = bool(places) and places[0] > 0 and words[places[0] - 1].form in ",.?!"
        closes_first = len(places) % 2 and places[0] > 0 and (is_late or follows_mark)
        for count, at in enumerate(places):
            words[at].tag = _QUOTE_TAGS[(count + bool(closes_first)) % 2]


def in_one_style(sentences: Iterable[Sentence]) -> list[Sentence]:
    """With GUM's tags for *to* and for punctuation. A sentence with a faulty tag is dropped."""
    kept = []
    for sentence in sentences:
        words = sentence.words
        for word in words:
            word.form = word.form.replace("$$", "/")
            if word.form == "/" and word.tag in ("SU", "HYPH"):
                word.tag = "SYM"
            elif word.form in _COLONS and word.tag in (",", "."):
                is_final = word is words[-1] and word.form in ("...", "…")
                word.tag = "." if is_final else ":"
        for phrase in sentence.phrases():
            for child in below(phrase) if category(phrase) in ("PP", "WHPP", "QP") else ():
                if child.label == "TO":
                    sentence.words_of(child)[0].tag = "IN"
        if words[0].relation == "_":
            _retag_quotes(words)
        for word in words:
            word.tag = {'"': "''", "'": "''"}.get(word.tag, word.tag)
        if all(word.tag in _PENN_TAGS for word in words):
            if sentence.tree:
                sentence.take_tree(sentence.tree)
            kept.append(sentence)
    return kept


def _takes_complement(phrase: tb.Tree) -> bool:
    """Whether it is a head's own phrase and then a complement, which is no comparison."""
    head, *rest = below(phrase)
    if head.label != category(phrase) or not head.words or not rest:
        return False
    if not (rest[0].words and below(rest[0]) and below(head)):
        return False
    kind, opener = category(rest[0]), below(rest[0])[0]
    if head.label == "NP":
        is_stated = opener.label == "-NONE-" or opener.words in (["that"], ["whether"])
        is_clause = kind == "S" or (
            kind == "SBAR" and opener.label in ("IN", "-NONE-") and is_stated
        )
        return is_clause and rest[0].label == kind and below(head)[-1].label.startswith("NN")
    is_comparison = rest[0].words[0].lower() in ("than", "as")
    is_plain = "CC" not in (child.label for child in below(head))
    is_modifier = head.label in ("ADJP", "ADVP")
    return is_modifier and is_plain and kind in ("PP", "S", "SBAR") and not is_comparison


def with_penn_brackets(node: tb.Tree) -> tb.Tree:
    """The tree without the habits that the later part of MASC has and the other corpora lack."""
    if not below(node):
        return node
    label, children = node.label, [with_penn_brackets(child) for child in below(node)]
    first, *rest = children
    kinds = {category(child) for child in children if below(child)}
    if _takes_complement(tb.Tree(label, children)):
        # (ADJP (ADJP able) (S to go)), (NP (NP the chance) (S to go))
        children = [*below(first), *rest]
    elif category(node) == "UCP" and kinds & _CLAUSES and kinds <= _CLAUSES | _BESIDE_CLAUSES:
        # A statement that is joined to an order or a question.
        label = "S" + label.removeprefix("UCP")
    elif category(node) == "NP" and first.label == "QP" and rest and rest[0].words:
        # (NP (QP one of) his aides)
        *amount, of = below(first)
        if amount and of.words == ["of"] and not below(of):
            whole = rest[0] if [child.label for child in rest] == ["NP"] else tb.Tree("NP", rest)
            children = [tb.Tree("NP", amount), tb.Tree("PP", [of, whole])]
    return tb.Tree(label, children)


class _Part(NamedTuple):
    """A child of a phrase that is being rebuilt."""

    tree: tb.Tree
    words: list[Word]


def add_nml(sentence: Sentence) -> None:
    """Bracket each left-branching modifier of a flat noun phrase, as the newer Penn style does."""

    def rebuilt(node: tb.Tree) -> tb.Tree:
        parts = [_Part(rebuilt(child), sentence.words_of(child)) for child in below(node)]
        if category(node) in ("NP", "NML"):
            parts = _group_modifiers(sentence, parts)
        return tb.Tree(node.label, [part.tree for part in parts]) if parts else node

    if sentence.tree:
        sentence.tree = rebuilt(sentence.tree)


def add_whnp(sentence: Sentence) -> None:
    """GUM labels a relative or interrogative pronoun NP where it is the subject."""
    if sentence.tree:
        pattern = "/^SBAR/ <, (@NP=subject <<, (/^W/ < (__ !< __)))"
        sentence.tree = sentence.tree.edit(pattern, "relabel subject WHNP")


def split_small_clauses(sentence: Sentence) -> None:
    """Move an object out of `(S him to stay)`, where UD has it depend on the verb above.

    No arcs license that S, so without this the rest of it would be learned as a bare VP.
    """

    def holds_object(clause: tb.Tree) -> bool:
        children = below(clause)
        if category(clause) != "S" or len(children) < 2 or category(children[-1]) != "VP":
            return False
        inside, subject = sentence.words_of(clause), sentence.words_of(children[0])
        return children[-1].tags[0] == "TO" and any(
            word.relation in ("obj", "iobj") and word.head not in inside for word in subject
        )

    def rebuilt(node: tb.Tree, may_split: bool) -> list[tb.Tree]:
        """The node, after its first child if that moves out."""
        if not (children := below(node)):
            return [node]
        moved = rebuilt(children.pop(0), False) if may_split and holds_object(node) else []
        kept = [part for child in children for part in rebuilt(child, True)]
        return [*moved, tb.Tree(node.label, kept)]

    if sentence.tree:
        [sentence.tree] = rebuilt(sentence.tree, False)


def _group_modifiers(sentence: Sentence, given: list[_Part]) -> list[_Part]:
    def subtree(word: Word) -> set[Word]:
        return {word}.union(*map(subtree, sentence.dependents(word)))

    children, inside = list(given), [word for part in given for word in part.words]
    for child in reversed(given):
        if below(child.tree) or not child.words or child not in children:
            continue
        [word] = child.words
        is_modifier = word.relation in ("compound", "nmod:desc") and word.tag.startswith("NN")
        if not is_modifier or word.head not in inside:
            continue
        group = subtree(word)
        if not {other.relation for other in sentence.dependents(word)} <= _NOMINAL:
            continue
        places = [i for i, part in enumerate(children) if group & set(part.words)]
        parts = children[places[0] : places[-1] + 1]
        covered = {other for part in parts for other in part.words}
        if covered == group and sum(other.relation != "punct" for other in group) > 1:
            while parts[-1].tree.label == "HYPH":
                parts.pop()
            nested = tb.Tree("NML", [part.tree for part in _group_modifiers(sentence, parts)])
            words = [other for part in parts for other in part.words]
            children[places[0] : places[0] + len(parts)] = [_Part(nested, words)]
    return children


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


def _replaced(node: tb.Tree, new: tb.Tree) -> tb.Tree:
    """The sentence's tree, with another node in the place of one that has words."""
    while parent := node.parent:
        new = tb.Tree(parent.label, [new if c.span == node.span else c for c in below(parent)])
        node = parent
    return new


def _join(sentence: Sentence, start: int, end: int) -> bool:
    parts = sentence.words[start:end]
    tops = [word for word in parts if word.head not in parts]
    has_arcs = parts[0].relation != "_"
    if has_arcs and len(tops) > 1:
        return False
    kept, label = tops[-1], ""
    if sentence.tree:
        holder = [p for p in sentence.phrases() if p.span[0] <= start and end <= p.span[1]][-1]
        children = below(holder)
        places = [i for i, c in enumerate(children) if set(parts) & set(sentence.words_of(c))]
        before, after = children[: places[0]], children[places[-1] + 1 :]
        if (children[places[0]].span[0], children[places[-1]].span[1]) != (start, end):
            return False
        label = "" if before or after else category(holder)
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
    if sentence.tree:
        joined, parent = tb.Tree(kept.tag, kept.form), holder.parent
        is_inner = parent and (
            label in ("NML", "QP") or (label == "ADJP" and category(parent) in ("NP", "NML"))
        )
        new = joined if is_inner else tb.Tree(holder.label, [*before, joined, *after])
        sentence.tree = _replaced(holder, new)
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
        _raise_copula(sentence, copula)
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


def _raise_copula(sentence: Sentence, copula: Word) -> None:
    predicate = copula.head
    assert predicate
    holders = [
        phrase
        for phrase in sentence.phrases()
        if predicate in sentence.words_of(phrase) and copula not in sentence.words_of(phrase)
    ]
    inside = sentence.words_of(holders[0]) if holders else [predicate]
    copula.head, copula.relation = predicate.head, predicate.relation
    for word in sentence.dependents(predicate):
        if word not in inside:
            word.head = copula
    is_adjective = predicate.tag.startswith(("J", "VB")) or any(
        category(p) == "ADJP" for p in holders[:1]
    )
    predicate.head, predicate.relation = copula, "acomp" if is_adjective else "attr"
