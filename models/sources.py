"""Reads files from public git repositories, each at a pinned commit.

A repository is either a clone that the user already has, or a temporary one into which only the
files that are asked for are downloaded. Files are read from the commit and never from a work tree,
so the state of a clone does not matter.
"""

from __future__ import annotations

import io
import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

HOST = "https://github.com"


class SourceError(Exception):
    """A repository, its commit or one of its files cannot be had."""


class Source(NamedTuple):
    #: As `owner/name`.
    repository: str
    commit: str


class Snapshot:
    """The files of one commit. `partial` says that their contents are yet to be downloaded."""

    def __init__(self, source: Source, folder: Path, partial: bool = False) -> None:
        self._source, self._folder, self._partial = source, folder, partial
        listing = _git(folder, "ls-tree", "-r", "-z", source.commit).decode().split("\0")
        entries = (entry.split("\t", 1) for entry in listing if entry)
        self._blobs = {path: about.split()[2] for about, path in entries}

    @property
    def paths(self) -> list[str]:
        return list(self._blobs)

    def read(self, path: str) -> str:
        return self.read_all([path])[0]

    def read_all(self, paths: Sequence[str]) -> list[str]:
        if absent := [path for path in paths if path not in self._blobs]:
            raise SourceError(f"{self._source.repository} has no file {absent[0]}")
        wanted = "".join(f"{self._blobs[path]}\n" for path in paths)
        if self._partial:  # Left to itself, git would make a request for each file.
            fetch = "fetch", "--quiet", "--no-tags", "--filter=blob:none", "--stdin", "origin"
            _git(self._folder, "-c", "fetch.negotiationAlgorithm=noop", *fetch, given=wanted)
        answer, texts = io.BytesIO(_git(self._folder, "cat-file", "--batch", given=wanted)), []
        for path in paths:
            size = answer.readline().split()[-1]
            if not size.isdigit():
                raise SourceError(f"the clone {self._folder} lacks {path}; clone it again in full")
            texts.append(answer.read(int(size)).decode())
            answer.readline()
        return texts


@contextmanager
def opened(source: Source, clones: Path | None) -> Iterator[Snapshot]:
    """The source from a folder of clones, or else downloaded for as long as it is in use."""
    if clones:
        yield _in_clone(source, clones)
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _git(folder, "init", "--quiet", "--bare")
        _git(folder, "remote", "add", "origin", f"{HOST}/{source.repository}")
        try:
            _git(folder, "fetch", "-q", "--depth=1", "--filter=blob:none", "origin", source.commit)
        except SourceError as error:
            raise SourceError(
                f"cannot download {source.repository}; give a folder of clones instead\n{error}"
            ) from None
        yield Snapshot(source, folder, partial=True)


def _in_clone(source: Source, clones: Path) -> Snapshot:
    places = clones / source.repository, clones / source.repository.partition("/")[2]
    folder = next((place for place in places if place.is_dir()), None)
    if folder is None:
        raise SourceError(f"there is no {places[1]}; clone {HOST}/{source.repository} there")
    try:
        return Snapshot(source, folder)
    except SourceError:
        raise SourceError(
            f"{folder} lacks the pinned commit; run `git fetch origin {source.commit}` in it"
        ) from None


def _git(folder: Path, *arguments: str, given: str = "") -> bytes:
    try:
        done = subprocess.run(
            ["git", "-C", str(folder), *arguments],
            input=given.encode(),
            capture_output=True,
            env={**os.environ, "GIT_TERMINAL_PROMPT": "0"},
        )
    except FileNotFoundError:
        raise SourceError("git is not installed, and the corpora are read with it") from None
    if done.returncode:
        raise SourceError(done.stderr.decode(errors="replace").strip())
    return done.stdout
