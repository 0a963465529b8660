"""The sentences that a parser is trained on, and its scores on those that it is checked on."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from .. import _core
from .._score import Figures, Rules, score_records
from .._stages import pipeline
from .._stages.bridge import Conversion, head_rules_named
from .._stages.models import loaded
from .._system.files import StrPath, read_text, shown
from .._trees.io import readers

Records = list[_core.Record]
Report = Callable[[str], None]


def read_files(
    path: StrPath, format: str | None = None, encoding: str | None = None
) -> Iterator[tuple[str, Records]]:
    """The name and records of the file, of each file in the folder, or for `-` of standard input.

    Any fault is an error."""
    reading = pipeline.Reading(format=format, encoding=encoding)
    piped = path == "-" and [_core.Reader(sys.stdin.buffer.read, "stdin", reading, 0, None)]
    for reader in piped or readers(path, reading):
        batches = pipeline.batches_of(reader, pipeline.CONVERT_WORDS, pipeline.warn)
        if records := list(pipeline.records_of(batches, "raise")):
            yield records[0].meta()["source"], records


def read_treebank(path: StrPath, encoding: str | None = None) -> list[tuple[str, Records]]:
    files = list(read_files(path, encoding=encoding))
    for _, records in files:
        has = "has_tree" if records[0].has_tree else "has_arcs"
        if wrong := [record for record in records if not getattr(record, has)]:
            raise _core.FormatError(
                f"{wrong[0].place}this sentence has no tree; give a treebank in brackets or CoNLL-U"
            )
    if not files:
        raise _core.FormatError(f"{shown(path)}: there are no trees; give brackets or CoNLL-U")
    return files


def read_all(paths: Iterable[StrPath], encoding: str | None = None) -> Records:
    files = (file for path in paths for file in read_treebank(path, encoding))
    return [record for _, records in files for record in records]


def read_lexicon(path: StrPath) -> list[tuple[str, str, str]]:
    entries = []
    for number, line in enumerate(read_text(path)[0].split("\n"), 1):
        match [field.strip() for field in line.strip().split("\t")]:
            case [form, tag, lemma] if tag:
                entries.append((form, tag, lemma))
            case [""]:
                pass
            case fields:
                raise _core.FormatError(
                    f"{shown(path)}:{number}: this line has {len(fields)} fields; give a word, its "
                    "tag and its lemma, with a tab between them"
                )
    return entries


def converted(records: Records, *stages: _core.Stage) -> Records:
    batches = pipeline.run(pipeline.batched(records, 100), stages, None)
    return list(pipeline.records_of(batches, "raise"))


@dataclass
class Treebanks:
    """The files of trees and those of arcs, each by its name."""

    trees: dict[str, Records]
    arcs: dict[str, Records]

    @classmethod
    def read(
        cls, files: Sequence[StrPath], dependencies: Sequence[StrPath], encoding: str | None = None
    ) -> Treebanks:
        treebanks = cls({}, {})
        for name, records in (file for path in files for file in read_treebank(path, encoding)):
            (treebanks.trees if records[0].has_tree else treebanks.arcs)[name] = records
        for path in dependencies:
            records = read_all([path], encoding)
            if wrong := [record for record in records if not record.has_arcs]:
                raise _core.FormatError(f"{wrong[0].place}these are not dependencies; give CoNLL-U")
            treebanks.arcs[shown(path)] = records
        return treebanks

    @property
    def all_trees(self) -> Records:
        return [record for records in self.trees.values() for record in records]

    @property
    def all_arcs(self) -> Records:
        return [record for records in self.arcs.values() for record in records]

    @cached_property
    def pairs(self) -> dict[str, tuple[str, Records]]:
        """For each file of arcs that has the sentences of a file of trees: that file's name, and
        each version of each sentence."""
        pairs: dict[str, tuple[str, Records]] = {}
        for name, arcs in self.arcs.items():
            taken = {other for other, _ in pairs.values()}
            for other in (other for other in self.trees if other not in taken):
                if versions := _core.paired(_core.Batch(self.trees[other]), _core.Batch(arcs)):
                    pairs[name] = other, versions
                    break
        return pairs

    @property
    def merged(self) -> dict[str, Records]:
        """Each file's sentences, with both layers where they are paired."""
        alone = {name: arcs for name, arcs in self.arcs.items() if name not in self.pairs}
        return self.trees | dict(self.pairs.values()) | alone

    def for_rules(self, renames: Mapping[str, str], head_rules: StrPath) -> _core.Treebank:
        """Raw text is split as the dependencies are, so a grammar must know their words too."""
        trees = self.all_trees
        given = {tuple(record.words) for record in trees} if self.pairs else set()
        for _, versions in self.pairs.values():
            trees += [each for each in versions if each.has_tree and tuple(each.words) not in given]
        return _core.Treebank(trees, dict(renames), head_rules_named(head_rules))


def parsed(model: bytes, records: Records, threads: int | None) -> Iterator[_core.Record]:
    stage = loaded((model, "the new model")).stage(_core.MAX_PARSE_WORDS, None)
    batches = pipeline.run(pipeline.batched(records, pipeline.PARSE_SENTENCES), [stage], threads)
    return pipeline.records_of(batches, "keep")


def scored(dev: Records, parses: Iterable[_core.Record]) -> Figures:
    """The figures of `score`, and `speed` in sentences to a second of processor time."""
    began = time.process_time()
    done = list(parses)
    seconds = max(time.process_time() - began, 1e-6)
    figures = score_records(dev, done, Rules(), pipeline.warn)
    return figures | {"speed": round(len(dev) / seconds, 1)}


def summary(model: bytes, dev: Records, threads: int | None) -> str:
    """How well a model parses the sentences' words, by each layer that they have."""
    parts = []
    if trees := [record.only(arcs=False) for record in dev if record.has_tree]:
        figures = scored(trees, (own.only(arcs=False) for own in parsed(model, trees, threads)))
        parts.append(
            "F1 {f1:.2f}, exact match {exact:.2f}, tagging {tagging:.2f}".format(**figures)
        )
    if arcs := [record.only(arcs=True) for record in dev if record.has_arcs]:
        stage = Conversion(arcs=True).stage()
        parses = (stage.apply(own)[0].only(arcs=True) for own in parsed(model, arcs, threads))
        parts.append("UAS {uas:.2f}, LAS {las:.2f}".format(**scored(arcs, parses)))
    return ", ".join(parts)
