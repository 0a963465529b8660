"""Gets the public treebanks, cuts their train and dev splits, and checks the result.

    python models/corpora.py FOLDER [CORPUS...] [--clones FOLDER] [--corenlp CLASSPATH]

Each file is held against its checksum in `corpora.sha256` before it is written, and a corpus whose
files are already right is left alone. Without --corenlp this needs only Python and git.
"""

from __future__ import annotations

import argparse
import hashlib
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

from sources import SourceError, opened
from splits import CORPORA, SPLITS, Files

HERE = Path(__file__).resolve().parent


def checksums() -> dict[str, str]:
    rows = map(str.split, (HERE / "corpora.sha256").read_text("utf-8").splitlines())
    return {path: digest for digest, path in rows}


def is_whole(folder: Path, sums: Mapping[str, str]) -> bool:
    return all(
        (folder / path).is_file() and _digest((folder / path).read_bytes()) == digest
        for path, digest in sums.items()
    )


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def write_checked(
    folder: Path, name: str, files: Files, sums: Mapping[str, str], cure: str
) -> None:
    """Writes all of the corpus's files, or none."""
    made = {f"{name}/{file}": text.encode() for file, text in files}
    for path in sorted({*made, *sums}):
        if path not in made or _digest(made[path]) != sums.get(path):
            raise SourceError(f"{path} does not match its checksum in corpora.sha256; {cure}")
    (folder / name).mkdir(parents=True, exist_ok=True)
    for path, data in made.items():
        (folder / path).write_bytes(data)


def cut(name: str, clones: Path | None) -> Files:
    with ExitStack() as stack:
        sources = [stack.enter_context(opened(each, clones)) for each in CORPORA[name].sources]
        yield from CORPORA[name].cut(*sources)


def stanford(folder: Path, classpath: str) -> Files:
    """CoreNLP's basic Stanford dependencies for the bare trees of a corpus."""
    sys.path.append(str(HERE.parent / "benchmarks"))
    from corpus import bare

    program = "edu.stanford.nlp.trees.EnglishGrammaticalStructure"
    java = "java", "-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-cp", classpath, program
    for split in SPLITS:
        with tempfile.TemporaryDirectory() as work:
            (trees := Path(work, "bare.ptb")).write_text(bare(folder / f"{split}.ptb"), "utf-8")
            command = [*java, "-basic", "-keepPunct", "-conllx", "-treeFile", str(trees)]
            done = subprocess.run(command, capture_output=True, encoding="utf-8")
        if done.returncode:
            raise SourceError(f"CoreNLP failed; check its classpath\n{done.stderr[-2000:]}")
        yield f"{split}.stanford.conllu", done.stdout


def prepare(folder: Path, names: Iterable[str], clones: Path | None, corenlp: str | None) -> bool:
    """Says how each corpus fared, and returns whether all are there."""
    every, succeeded = checksums(), True
    for name in names:
        own = {path: digest for path, digest in every.items() if path.startswith(f"{name}/")}
        converted = {path: own.pop(path) for path in list(own) if ".stanford." in path}
        try:
            if not is_whole(folder, own):
                cure = "if you changed how it is cut, change that too"
                write_checked(folder, name, cut(name, clones), own, cure)
            if corenlp and not is_whole(folder, converted):
                files = stanford(folder / name, corenlp)
                write_checked(folder, name, files, converted, "use CoreNLP 4.5.10")
        except (SourceError, OSError) as error:
            print(f"{name}: {error}", file=sys.stderr)
            succeeded = False
            continue
        lacking = "" if is_whole(folder, converted) else ", but for CoreNLP's conversion"
        print(f"{name}: ready{lacking}", flush=True)
    return succeeded


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("folder", type=Path)
    options.add_argument("names", nargs="*", metavar="CORPUS", help=f"of {', '.join(CORPORA)}")
    options.add_argument("--clones", type=Path, help="a folder of clones, in place of downloads")
    options.add_argument("--corenlp", metavar="CLASSPATH", help="of CoreNLP 4.5.10")
    given = options.parse_args()
    if unknown := set(given.names) - set(CORPORA):
        options.error(f"there is no corpus {unknown.pop()}; use {', '.join(CORPORA)}")
    if not prepare(given.folder, given.names or CORPORA, given.clones, given.corenlp):
        sys.exit(1)


if __name__ == "__main__":
    main()
