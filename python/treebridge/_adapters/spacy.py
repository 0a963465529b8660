"""spaCy's docs, and spaCy as an outside parser."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from typing import Any

from .. import _core
from .._stages.languages import main_part
from .._stages.pipeline import warn
from .._system.extras import library
from .._trees import DependencyTree, Tree, _arcs, record_of
from .annotation import annotate
from .foreign import one_root, text_of

DEFAULT = "en_core_web_sm"
#: In `Doc.user_data`, the scheme and the language of the arcs that `to_spacy` put there.
_SCHEME, _LANGUAGE = "treebridge.scheme", "treebridge.language"
#: spaCy's English models have none of these. One sentence is too little to detect more from.
_ONLY_UD = {"cop", "discourse", "fixed", "flat", "iobj", "list", "obj", "obl", "orphan", "vocative"}


def from_spacy(sentence: Any) -> DependencyTree:
    """The arcs of a parsed `Span`, or of a `Doc` of one sentence, without whitespace tokens.

    Offsets count from the start of the doc's text.
    """
    tokens = library("spacy").tokens
    if not isinstance(sentence, tokens.Doc | tokens.Span):
        raise _core.FormatError(f"expected a spaCy Doc or Span, not {type(sentence).__name__}")
    span = sentence[:]
    if len(span) and not span.doc.has_annotation("DEP"):
        raise _core.FormatError(f"this doc has no arcs; parse it with a model such as {DEFAULT}")
    count = sum(token.head == token and not _is_blank(token.subtree) for token in span)
    if count > 1:
        raise _core.FormatError(
            f"this text has {count} sentences; use [from_spacy(sent) for sent in doc.sents]"
        )
    arcs = arcs_of(span)._record
    return _arcs(_core.adopted(located(arcs, span), [arcs]))


def _is_blank(tokens: Iterable[Any]) -> bool:
    return all(token.text.isspace() for token in tokens)


def words_in(span: Any) -> list[Any]:
    return [token for token in span if not token.text.isspace()]


def places_in(span: Any) -> list[int]:
    return [token.i for token in words_in(span)]


def trimmed(span: Any) -> Any:
    """The span without whitespace tokens at its ends, or None if it has nothing else."""
    words = words_in(span)
    return span.doc[words[0].i : words[-1].i + 1] if words else None


def located(record: _core.Record, span: Any) -> _core.Record:
    span = trimmed(span)
    return _core.located(record, span.text, span.start_char)


def language_of(code: str) -> str:
    """spaCy's `xx` stands for any language, and a user's own class may have any name."""
    return code if re.fullmatch("[a-z]{2,3}", code) and code != "xx" else "und"


def _scheme_of(relations: Sequence[str], language: str) -> str:
    if not _core.is_english(language):
        return _core.scheme_with(relations)
    return "ud" if any(":" in name or name in _ONLY_UD for name in relations) else "spacy"


def pipeline_scheme(nlp: Any) -> str | None:
    """The scheme of all that a pipeline for another language than English parses."""
    labels = [name for pipe in _parsers_in(nlp) for name in nlp.pipe_labels.get(pipe, ())]
    return _core.scheme_with(labels) if labels and nlp.lang != "en" else None


def _parsers_in(nlp: Any) -> list[str]:
    return [pipe for pipe in nlp.pipe_names if "token.dep" in nlp.get_pipe_meta(pipe).assigns]


def arcs_of(span: Any, scheme: str | None = None) -> DependencyTree:
    words = words_in(span)
    if not words:
        raise _core.FormatError("this text has no words")
    numbers = {token.i: number for number, token in enumerate(words, 1)}
    heads, relations = [], []
    for token in words:
        # A word that hangs from a whitespace token hangs from that token's own head.
        above = next((up for up in token.ancestors if not up.text.isspace()), None)
        heads.append(0 if above is None else numbers.get(above.i, 0))
        relations.append(token.dep_ or "dep")
    one_root(heads, relations)
    language = span.doc.user_data.get(_LANGUAGE) or language_of(span.doc.lang_)
    scheme = span.doc.user_data.get(_SCHEME) or scheme or _scheme_of(relations, language)
    relations[heads.index(0)] = "ROOT" if scheme in ("spacy", "tiger", "other") else "root"
    return DependencyTree(
        [token.text.strip() for token in words],
        heads,
        relations,
        [token.tag_ for token in words],
        upos=[token.pos_ for token in words],
        lemmas=[token.lemma_ for token in words],
        features=[str(token.morph) for token in words],
        scheme=scheme,
        language=language,
    )


def to_spacy(
    trees: Tree | DependencyTree | Iterable[Tree | DependencyTree], vocab: Any = None
) -> Any:
    """A `Doc` with a sentence for each tree, and with the whitespace of their source.

    Arcs keep their scheme, and English ones have `noun_chunks` in any. A `Tree` gives arcs, in
    spaCy's scheme if it is English, and is the sentence's `._.tree`.
    """
    if vocab is not None and not isinstance(vocab, library("spacy").vocab.Vocab):
        raise _core.TreebridgeError(f"vocab is a {type(vocab).__name__}; give `nlp.vocab`")
    spacy = library("spacy")
    given = list(trees) if isinstance(trees, Iterable) else [trees]
    words: list[str] = []
    spaces: list[bool] = []
    sentences: list[tuple[list[int], DependencyTree]] = []
    for number, tree in enumerate(given, 1):
        record_of(tree)
        arcs = _converted(tree) if isinstance(tree, Tree) else tree
        sentences.append(([], arcs))
        gaps = _gaps(arcs)
        if number == len(given):
            gaps[-1] = ""
        for word, gap in zip(arcs.words, gaps, strict=True):
            sentences[-1][0].append(len(words))
            words.append(word)
            spaces.append(gap.startswith(" "))
            if rest := gap.removeprefix(" "):
                words.append(rest)
                spaces.append(False)
    doc = spacy.tokens.Doc(spacy.blank("en").vocab if vocab is None else vocab, words, spaces)
    annotate(doc, sentences)
    schemes = {arcs.scheme for _, arcs in sentences}
    if schemes - {"spacy"} and doc.lang_ == "en":
        if schemes <= {"ud", "stanford", "spacy"} and all(a._arcs.is_english for _, a in sentences):
            doc.noun_chunks_iterator = _noun_chunks
        else:
            warn("spaCy's English noun_chunks need its own scheme, so this doc's are incomplete")
    if len(schemes) == 1:
        doc.user_data[_SCHEME] = schemes.pop()
    if len(languages := {arcs.meta.language for _, arcs in sentences}) == 1:
        doc.user_data[_LANGUAGE] = languages.pop()
    for tree, (places, _) in zip(given, sentences, strict=True):
        if isinstance(tree, Tree):
            from . import extensions

            extensions.register()
            extensions.set_tree(doc[places[0] : places[-1] + 1], tree)
    return doc


def _converted(tree: Tree) -> DependencyTree:
    is_english = tree._record.settled().labels == "english"
    return tree.to_dependencies("spacy" if is_english else None)


def _gaps(arcs: DependencyTree) -> list[str]:
    """The whitespace after each word: as MISC or the source has it, or else the usual."""
    record, gaps = arcs._record, []
    for misc, gap, space in zip(
        arcs._arcs.misc, record.gaps(), _core.spaces_after(record), strict=True
    ):
        if marked := re.search(r"(?:^|\|)SpacesAfter=([^|]*)", misc):
            gap = re.sub(r"\\([stnr]|u[0-9A-Fa-f]{4})", _unescaped, marked[1])
        gaps.append(gap if gap and gap.isspace() else " " * (space and gap != ""))
    return gaps


def _unescaped(escape: re.Match[str]) -> str:
    return {"s": " ", "t": "\t", "n": "\n", "r": "\r"}.get(escape[1]) or chr(int(escape[1][1:], 16))


def _noun_chunks(part: Any) -> Any:
    """spaCy's rules know only its own labels, so they are run on a copy that has those."""
    doc = part.doc
    copy = type(doc)(doc.vocab, [t.text for t in doc], [bool(t.whitespace_) for t in doc])
    spoken = (sentence for sentence in doc.sents if words_in(sentence))
    annotate(copy, [(places_in(span), arcs_of(span).to_scheme("spacy")) for span in spoken])
    return doc.vocab.get_noun_chunks(copy if part is doc else copy[part.start : part.end])


def _default_model(language: str | None) -> str:
    """The language's installed pipeline, the smallest first, or else the name of one to install."""
    code = main_part(language or "en")
    if code == "en":
        return DEFAULT
    installed = library("spacy").util.get_installed_models()
    names = [name for name in installed if name.startswith(f"{code}_")]
    usual = f"{code}_core_{'web' if code == 'zh' else 'news'}_sm"
    return usual if usual in names else min(names, default=usual)


class SpacyParser:
    def __init__(self, model: str | None, own_tokens: bool, language: str | None = None) -> None:
        spacy, name = library("spacy"), model or _default_model(language)
        if not (os.path.exists(name) or name.startswith("blank:") or spacy.util.is_package(name)):
            cure = "check the path" if os.sep in name else f"run: python -m spacy download {name}"
            raise _core.ModelError(f"spaCy has no model {name!r}; {cure}")
        try:
            self._nlp = spacy.load(name, exclude=["ner"])
        except (OSError, ValueError, ImportError) as error:
            raise _core.ModelError(f"spaCy cannot load the model {name!r}: {error}") from error
        if not _parsers_in(self._nlp):
            raise _core.ModelError(f"spaCy's model {name!r} has no parser; use one like {DEFAULT}")
        self.language = language_of(self._nlp.lang)
        if language and self.language not in ("und", main_part(language)):
            raise _core.ModelError(
                f"spaCy's model {name!r} is for {self.language!r}, not {language!r}; name another, "
                "or leave out `language`"
            )
        self._scheme = pipeline_scheme(self._nlp)
        self._sentencizer = spacy.pipeline.Sentencizer()
        self._doc, self._own_tokens = spacy.tokens.Doc, own_tokens
        meta = self._nlp.meta
        self.description = (
            f"spaCy {spacy.__version__}, {meta['lang']}_{meta['name']} {meta['version']}"
        )

    def parse(self, sentences: Sequence[_core.Record]) -> list[list[_core.Record]]:
        docs = self._nlp.pipe(map(self._unparsed, sentences))
        return [[arcs_of(doc[:], self._scheme)._record] for doc in docs]

    def split(self, text: str) -> list[list[tuple[int, int, list[str]]]]:
        """The pipeline's tokens, which keep abbreviations whole, broken at final punctuation."""
        doc = self._sentencizer(self._nlp.tokenizer(text))
        return [[(w.idx, w.idx + len(w), []) for w in words_in(span)] for span in doc.sents]

    def _unparsed(self, sentence: _core.Record) -> Any:
        if self._own_tokens:
            doc = self._nlp.make_doc(text_of(sentence))
        else:
            doc = self._doc(self._nlp.vocab, sentence.words, _core.spaces_after(sentence))
        for token in doc:  # It is one sentence, whatever spaCy would think.
            token.is_sent_start = token.i == 0
        return doc
