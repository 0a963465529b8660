"""Stanza's sentences, and Stanza as an outside parser."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from .. import _core
from .._stages.languages import in_language, main_part
from .._stages.pipeline import Reading, Split
from .._system.arguments import checked_text
from .._system.extras import library
from .._trees import DependencyTree, Tree, _arcs, _tree
from .foreign import one_root, text_of, tree_of

#: The processors that each kind of tree needs, after the tokeniser.
_NEEDS = {"tree": ("pos", "constituency"), "arcs": ("pos", "lemma", "depparse")}


def from_stanza(sentence: Any) -> Any:
    """The arcs of a Stanza sentence, or its tree if it has only that.

    `from_stanza(sentence.constituency)` is its tree in any case.
    """
    if hasattr(sentence, "is_preterminal") and hasattr(sentence, "children"):
        return _tree_of(sentence)
    if hasattr(sentence, "sentences"):
        if len(sentence.sentences) != 1:
            raise _core.FormatError(
                f"this document has {len(sentence.sentences)} sentences; use "
                "[from_stanza(sentence) for sentence in document.sentences]"
            )
        sentence = sentence.sentences[0]
    if not hasattr(sentence, "tokens") or not hasattr(sentence, "words"):
        raise _core.FormatError(f"expected a Stanza sentence, not {type(sentence).__name__}")
    has_arcs = all(word.head is not None for word in sentence.words)
    if not has_arcs and sentence.constituency is None:
        raise _core.FormatError(
            "this sentence has no parse; add the processor depparse or constituency"
        )
    language = _code(getattr(sentence.doc, "lang", None))
    if has_arcs:
        reading = Reading(format="conllu", scheme="ud", language=language)
        reader = _core.Reader(checked_text(_conllu(sentence)), None, reading, 0, None)
        parse = reader.read(1).take()[0]
        parse.check()
    else:
        parse = in_language(_tree_of(sentence.constituency)._record, language)
    if sentence.text:
        parse = _core.located(parse, sentence.text, sentence.tokens[0].start_char)
    return (_arcs if has_arcs else _tree)(parse)


def _code(name: object) -> str | None:
    """Stanza's name for a language, if it is a code."""
    is_code = isinstance(name, str) and re.fullmatch(r"[a-z]{2,3}(-[a-z]{2,8})?", name)
    return str(name) if is_code else None


def _conllu(sentence: Any) -> str:
    """Stanza's own CoNLL-U, with one root, and with offsets under the name that we give them."""
    arcs = _arcs_of(sentence)
    comments = [" ".join(comment.splitlines()) for comment in sentence.comments]
    rows = [line.split("\t") for line in f"{sentence:c}".split("\n")]
    if any(len(row) != 10 for row in rows):  # A word holds a tab or a line break.
        return str(arcs)
    words = (row for row in rows if row[0].isdigit())
    for row, head, relation in zip(words, arcs.heads, arcs.relations, strict=True):
        row[6:8] = str(head), relation
    for row in rows:
        if "TokenRange=" not in row[9]:
            row[9] = re.sub(r"start_char=(\d+)\|end_char=(\d+)", r"TokenRange=\1:\2", row[9])
    return "\n".join([*comments, *map("\t".join, rows), "", ""])


def _tree_of(top: Any) -> Tree:
    return tree_of(
        top, lambda node: (node.label or "", node.children) if node.children else node.label
    )


def _arcs_of(sentence: Any) -> DependencyTree:
    words, relations, tags, upos, lemmas, features = (
        [getattr(word, key) or "_" for word in sentence.words]
        for key in ("text", "deprel", "xpos", "upos", "lemma", "feats")
    )
    heads = [word.head for word in sentence.words]
    one_root(heads, relations)
    return DependencyTree(
        words, heads, relations, tags, upos=upos, lemmas=lemmas, features=features, scheme="ud"
    )


class Model(NamedTuple):
    """Where a pipeline's files are: in a package, in a folder that Stanza downloaded to, or in a
    folder of files named after their processors."""

    language: str
    package: str | None = None
    downloads: str | None = None
    files: str | None = None


@lru_cache(maxsize=1)
def located_model(model: str | None, language: str | None) -> Model:
    """Without a `language`, the model's name or its files show which it is."""
    lcode2lang = library("stanza").models.common.constant.lcode2lang
    code = language and (
        language.lower() if language.lower() in lcode2lang else main_part(language)
    )
    if model is None or not os.path.isdir(model):
        if model and os.sep in model:
            raise _core.ModelError(f"there is no folder {model!r} of Stanza models; check the path")
        # Packages have three letters and more, and so do the codes of rarer languages.
        if model and not code and model in lcode2lang and (len(model) == 2 or "-" in model):
            return Model(model)
        return Model(code or "en", package=model)
    held = [name for name in sorted(os.listdir(model)) if name in lcode2lang]
    if not held:
        return Model(code or _trained_language(model), files=model)
    if not code and len(held) > 1 and "en" not in held:
        raise _core.ModelError(
            f"{model}: this folder has {', '.join(held)}; choose with `language`"
        )
    return Model(code or ("en" if "en" in held else held[0]), downloads=model)


def _trained_language(folder: str) -> str:
    try:
        saved = library("torch").load(os.path.join(folder, "pos.pt"), "cpu", weights_only=True)
        return _code(saved["config"]["lang"]) or "en"
    except Exception:  # Loading the pipeline will say what is wrong with the file.
        return "en"


def _pipeline(model: Model, needed: Sequence[str], **settings: Any) -> Any:
    """Nothing is ever downloaded."""
    import tempfile

    name = model.package or model.downloads or model.files or "default"
    where = {"model_dir": model.downloads, "package": model.package}
    where = {key: value for key, value in where.items() if value}
    arguments = "".join(f", {key}={value!r}" for key, value in where.items())
    cure = f"""run: python -c "import stanza; stanza.download({model.language!r}{arguments})\""""
    settings |= {"processors": ",".join(["tokenize", *needed]), **where}
    with tempfile.TemporaryDirectory() as scratch:
        if model.files:
            cure = "check its files"
            splits = not settings.get("tokenize_pretokenized")
            has_mwt = splits and os.path.exists(os.path.join(model.files, "mwt.pt"))
            first = ["tokenize", *["mwt"] * has_mwt]
            settings["processors"] = ",".join([*first, *needed])
            settings |= _own_files(model.files, [*first * splits, *needed], scratch)
        try:
            nlp = library("stanza").Pipeline(
                model.language, download_method=None, verbose=False, **settings
            )
        except Exception as error:  # Stanza's, torch's and pickle's have no common base.
            cause = " ".join(str(error).split())[:200]
            if isinstance(error, FileNotFoundError):
                cause = "a file is missing"
            elif "not in the zipfile format" in f"{error} {error.__cause__}":
                cause = "this torch refuses the format that Stanza saves in"
                cure = "run: pip install 'torch<2.16'"
            raise _core.ModelError(
                f"Stanza cannot load the model {name!r}: {cause}; {cure}"
            ) from error
    # Stanza passes over a processor that the package lacks.
    if lacking := [processor for processor in needed if processor not in nlp.processors]:
        raise _core.ModelError(
            f"Stanza's package {name!r} has no {lacking[0]} model; choose another package, or "
            "the other --via"
        )
    return nlp


@lru_cache(maxsize=1)
def splitter(model: str | None, language: str | None) -> Split:
    """The pipeline's sentences and tokens, with the words of each multiword token."""
    nlp = _pipeline(located_model(model, language), [])

    def found(token: Any) -> tuple[int, int, list[str]]:
        words = [word.text for word in token.words]
        return token.start_char, token.end_char, words if len(words) > 1 else []

    return lambda text: [list(map(found, sentence.tokens)) for sentence in nlp(text).sentences]


class StanzaParser:
    def __init__(
        self, model: str | None, kinds: Sequence[str], own_tokens: bool, language: str | None = None
    ) -> None:
        stanza, located = library("stanza"), located_model(model, language)
        self._kinds, self._own_tokens = kinds, own_tokens
        needed = list(dict.fromkeys(name for kind in kinds for name in _NEEDS[kind]))
        setting = "tokenize_no_ssplit" if own_tokens else "tokenize_pretokenized"
        self._nlp = _pipeline(located, needed, **{setting: True})
        self._document, self.language = stanza.Document, located.language
        self.description = f"Stanza {stanza.__version__}, {model or 'default'}"

    def parse(self, sentences: Sequence[_core.Record]) -> list[list[_core.Record]]:
        if self._own_tokens:
            texts = [self._document([], text=text_of(sentence)) for sentence in sentences]
            parsed = [document.sentences[0] for document in self._nlp(texts)]
        else:
            parsed = self._nlp([sentence.words for sentence in sentences]).sentences
        return [[self._record(sentence, kind) for kind in self._kinds] for sentence in parsed]

    def _record(self, sentence: Any, kind: str) -> _core.Record:
        parse = _tree_of(sentence.constituency) if kind == "tree" else _arcs_of(sentence)
        return parse._record.in_language(self.language)


def _own_files(folder: str, needed: Sequence[str], scratch: str) -> dict[str, Any]:
    """The pipeline's settings for `pos.pt`, `depparse.pt` and so on."""
    # Stanza always reads an index of its published models. An empty one makes it use ours alone.
    with open(os.path.join(scratch, "resources.json"), "w") as index:
        index.write("{}")
    settings: dict[str, Any] = {"dir": scratch, "allow_unknown_language": True}
    for processor in needed:
        path = os.path.join(folder, f"{processor}.pt")
        if not os.path.exists(path):
            raise _core.ModelError(
                f"{folder}: this folder has no {processor}.pt; add it, or fill the folder with: "
                f"""python -c "import stanza; stanza.download('en', model_dir={folder!r})\""""
            )
        settings[f"{processor}_model_path"] = path
        for shared in ("pretrain", "forward_charlm", "backward_charlm"):
            if os.path.exists(path := os.path.join(folder, f"{shared}.pt")):
                settings[f"{processor}_{shared}_path"] = path
    return settings
