"""Gets the public treebanks, cuts their train and dev splits, and checks the result.

    python models/corpora.py FOLDER [CORPUS...] [--clones FOLDER] [--corenlp CLASSPATH]

Each file is held against its checksum in `corpora.sha256` before it is written, and a corpus whose
files are already right is left alone. Without --corenlp this needs only Python and git.
"""

from __future__ import annotations

import argparse
import gzip
import hashlib
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

from sources import SourceError, opened
from splits import CORPORA, SPLITS, Files, words_of

HERE = Path(__file__).resolve().parent
#: The corpora whose conversion by CoreNLP teaches the `stanford` and `spacy` converters.
WITH_STANFORD = "gum", "masc"


def checksums() -> dict[str, str]:
    rows = map(str.split, (HERE / "corpora.sha256").read_text("utf-8").splitlines())
    return {path: digest for digest, path in rows}


def is_whole(folder: Path, sums: Mapping[str, str]) -> bool:
    return all(
        (folder / path).is_file() and _digest(_content(folder / path)) == digest
        for path, digest in sums.items()
    )


def _content(path: Path) -> bytes:
    """A checksum is that of the text, because versions of zlib compress differently."""
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def write_checked(folder: Path, name: str, files: Files, sums: Mapping[str, str]) -> None:
    """Writes all of the corpus's files, or none."""
    made = {f"{name}/{file}": text.encode() for file, text in files}
    for path in sorted({*made, *sums}):
        if path not in made or _digest(made[path]) != sums.get(path):
            raise SourceError(
                f"{path} does not match its checksum; "
                "if you changed how it is cut, change models/corpora.sha256 too"
            )
    (folder / name).mkdir(parents=True, exist_ok=True)
    for path, data in made.items():
        (folder / path).write_bytes(gzip.compress(data) if path.endswith(".gz") else data)


def cut(name: str, clones: Path | None) -> Files:
    with ExitStack() as stack:
        sources = [stack.enter_context(opened(each, clones)) for each in CORPORA[name].sources]
        yield from CORPORA[name].cut(*sources)


def stanford(trees: Path, classpath: str) -> str:
    """CoreNLP's basic Stanford dependencies for the bare trees.

    Its builds differ in a few arcs, so the result has no checksum, and is held against the trees.
    """
    sys.path.append(str(HERE.parent / "benchmarks"))
    from corpus import bare

    program = "edu.stanford.nlp.trees.EnglishGrammaticalStructure"
    java = "java", "-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-cp", classpath, program
    with tempfile.TemporaryDirectory() as work:
        (given := Path(work, "bare.ptb")).write_text(text := bare(trees), "utf-8")
        command = [*java, "-basic", "-keepPunct", "-conllx", "-treeFile", str(given)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise SourceError(f"CoreNLP failed; check its classpath\n{done.stderr[-2000:]}")
    sizes = [len(re.findall(r"(?m)^\d+\t", block)) for block in done.stdout.strip().split("\n\n")]
    if sizes != [len(words_of(tree)) for tree in text.splitlines()]:
        raise SourceError(f"CoreNLP's sentences are not those of {trees}; use CoreNLP 4.5.10")
    return done.stdout


def prepare(folder: Path, names: Iterable[str], clones: Path | None, corenlp: str | None) -> bool:
    """Says how each corpus fared, and returns whether all are there."""
    every, succeeded = checksums(), True
    for name in names:
        sums = {path: digest for path, digest in every.items() if path.startswith(f"{name}/")}
        try:
            if not is_whole(folder, sums):
                write_checked(folder, name, cut(name, clones), sums)
            for split in SPLITS if corenlp and name in WITH_STANFORD else ():
                if not (arcs := folder / name / f"{split}.stanford.conllu").exists():
                    arcs.write_bytes(stanford(folder / name / f"{split}.ptb", corenlp).encode())
        except (SourceError, OSError) as error:
            print(f"{name}: {error}", file=sys.stderr)
            succeeded = False
        else:
            print(f"{name}: ready", flush=True)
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
