"""Builds the wheel, installs it into a new environment and runs the main job outside the checkout.

With `--all` the sdist and a git URL are installed too, each of which compiles everything again.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tarfile
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MAX_WHEEL_MB = 60
#: For each pack, a sentence and a phrase of its tree.
PACKS = {
    "french": ("L'enfant lit un livre.", "(NP (DET L') (NC enfant))"),
    "indonesian": ("Ibu menjual rumahnya.", "(NP (NNO rumah) ("),
    "portuguese": ("A menina gosta do livro.", "(NP (DET A) (NOUN menina))"),
    "spanish": ("La niña habla del libro.", "(spec (da0fs0 La)) (grup.nom (ncfs000 niña))"),
}


def run(*command: object, folder: Path = ROOT, given: str = "") -> str:
    arguments = list(map(str, command))
    return subprocess.run(
        arguments, cwd=folder, input=given, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def require(holds: object, fault: str) -> None:
    if not holds:
        sys.exit(f"package check failed: {fault}")


def check_contents(wheel: Path, sdist: Path) -> None:
    require(wheel.stat().st_size < MAX_WHEEL_MB * 1e6, f"the wheel is over {MAX_WHEEL_MB} MB")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    cards = [name.removesuffix(".model") + ".md" for name in names if name.endswith(".model")]
    require(not any("parser.model" in name for name in names), "the wheel holds a pack")
    for needed in (
        "treebridge/py.typed",
        "treebridge/_core.pyi",
        "licenses/LICENSE",
        "licenses/LICENSE-APACHE",
        "licenses/LICENSE-CRATES",
        "licenses/LICENSE-WORDNET",
        "licenses/NOTICE",
        *cards,
    ):
        require(any(name.endswith(needed) for name in names), f"the wheel lacks {needed}")
    with tarfile.open(sdist) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    folders = "python", "rust/core/src", "rust/kernels/src", "rust/bindings"
    sources = run("git", "ls-files", *folders, "Cargo.lock").splitlines()
    require(not set(sources) - packed, f"the sdist lacks {set(sources) - packed}")


def check_notices() -> None:
    tree = "cargo tree --locked -p treebridge-bindings --edges normal,no-proc-macro --prefix none"
    linked = set(re.findall(r"^(?!treebridge)(\S+) v", run(*tree.split()), re.MULTILINE))
    notices = (ROOT / "LICENSE-CRATES").read_text("utf-8")
    lacking = linked - set(re.findall(r"^\* ([\w-]+)", notices, re.MULTILINE))
    require(linked and not lacking, f"LICENSE-CRATES lacks {sorted(lacking)}; run `make notices`")


def check_install(package: object, folder: Path) -> None:
    venv.create(folder, with_pip=True)
    programs = folder / ("Scripts" if sys.platform == "win32" else "bin")
    run(programs / "python", "-m", "pip", "install", "--quiet", package, folder=folder)
    installed = run(programs / "python", "-m", "pip", "freeze").lower()
    require("torch" not in installed, "the package pulls in torch")
    command = programs / "treebridge"
    arcs = run(command, "parse", "--text", "Farmers grew rice.", "--to", "conllu", folder=folder)
    tree = run(command, "convert", folder=folder, given=arcs)
    require(tree == "(ROOT (S (NP (NNS Farmers)) (VP (VBD grew) (NP (NN rice))) (. .)))\n", tree)
    print(f"{Path(str(package)).name} installs and runs")
    run(
        programs / "python", "-m", "pip", "install", "--quiet", *(ROOT / "packs" / p for p in PACKS)
    )
    for pack, (text, phrase) in PACKS.items():
        tree = run(command, "parse", "--model", pack, "--text", text, folder=folder)
        require(phrase in tree, tree)
        print(f"the pack {pack} installs and runs")


def main() -> None:
    check_notices()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        maturin = Path(sys.executable).parent / "maturin"
        run(maturin, "build", "--release", "--locked", "--quiet", "--out", work)
        run(maturin, "sdist", "--out", work)
        (wheel,), (sdist,) = work.glob("*.whl"), work.glob("*.tar.gz")
        check_contents(wheel, sdist)
        subprocess.run(
            [sys.executable, "-m", "twine", "check", "--strict", wheel, sdist], check=True
        )
        others = [sdist, f"git+{ROOT.as_uri()}"] if "--all" in sys.argv else []
        for number, package in enumerate([wheel, *others]):
            check_install(package, work / f"environment-{number}")


if __name__ == "__main__":
    main()
