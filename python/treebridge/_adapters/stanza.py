"""Stanza's sentences, and Stanza as an outside parser."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any

from .. import _core
from .._stages.pipeline import Reading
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
    if has_arcs:
        reading = Reading(format="conllu", scheme="ud")
        reader = _core.Reader(checked_text(_conllu(sentence)), None, reading, 0, None)
        parse = reader.read(1).take()[0]
        parse.check()
    else:
        parse = _tree_of(sentence.constituency)._record
    if sentence.text:
        parse = _core.located(parse, sentence.text, sentence.tokens[0].start_char)
    return (_arcs if has_arcs else _tree)(parse)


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


class StanzaParser:
    """Its model is a package's name, a folder that Stanza downloaded to, or a folder of files
    named after their processors. Nothing is ever downloaded."""

    def __init__(self, model: str | None, kinds: Sequence[str], own_tokens: bool) -> None:
        import tempfile

        stanza = library("stanza")
        self._kinds, self._own_tokens = kinds, own_tokens
        needed = list(dict.fromkeys(name for kind in kinds for name in _NEEDS[kind]))
        settings: dict[str, Any] = {
            "processors": ",".join(["tokenize", *needed]),
            "tokenize_no_ssplit" if own_tokens else "tokenize_pretokenized": True,
        }
        name = model or "default"
        is_folder = os.path.isdir(name)
        if not is_folder and os.sep in name:
            raise _core.ModelError(f"there is no folder {name!r} of Stanza models; check the path")
        where = {"model_dir": name} if is_folder else {"package": name} if model else {}
        arguments = "".join(f", {key}={value!r}" for key, value in where.items())
        cure = f"""run: python -c "import stanza; stanza.download('en'{arguments})\""""
        with tempfile.TemporaryDirectory() as scratch:
            if is_folder and not os.path.isdir(os.path.join(name, "en")):
                cure = "check its files"
                settings |= _own_files(name, ["tokenize"] * own_tokens + needed, scratch)
            else:
                settings |= where
            try:
                self._nlp = stanza.Pipeline("en", download_method=None, verbose=False, **settings)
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
        if lacking := [name for name in needed if name not in self._nlp.processors]:
            raise _core.ModelError(
                f"Stanza's package {name!r} has no {lacking[0]} model; choose another package, or "
                "the other --via"
            )
        self._document = stanza.Document
        self.description = f"Stanza {stanza.__version__}, {name}"

    def parse(self, sentences: Sequence[_core.Record]) -> list[list[_core.Record]]:
        if self._own_tokens:
            texts = [self._document([], text=text_of(sentence)) for sentence in sentences]
            parsed = [document.sentences[0] for document in self._nlp(texts)]
        else:
            parsed = self._nlp([sentence.words for sentence in sentences]).sentences
        return [
            [
                (_tree_of(sentence.constituency) if kind == "tree" else _arcs_of(sentence))._record
                for kind in self._kinds
            ]
            for sentence in parsed
        ]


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
