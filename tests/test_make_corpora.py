"""`make corpora`, on a toy repository in GUM's layout."""

import hashlib
import subprocess

import pytest

import corpora
import sources
import splits

TREE = "(ROOT\n  (S (NP (-NONE- *))\n    (VB {})))\n\n"
ARCS = "# sent_id = {0}\n# speaker = A\n# text = {0}\n1\t{0}\t_\t_\t_\t_\t0\troot\t_\tA=b|SpaceAfter=No\n\n"
#: Each document's split, the words of its trees, and the words of its arcs.
DOCUMENTS = {
    "GUM_news_a": ("train", ["Go", "a) (X b"], ["Go", "ab"]),
    "GUM_news_uneven": ("train", ["Hop"], ["Hop", "Skip"]),
    "GUM_fiction_b": ("train", ["Sit"], ["Sit"]),
    "GUM_fiction_c": ("dev", ["Run"], ["Run"]),
    "GUM_reddit_d": ("dev", ["Post"], ["Post"]),
    "GUM_news_e": ("test", ["Hide"], ["Hide"]),
}
KEPT = "# newdoc id = {1}\n# sent_id = {0}\n# text = {0}\n1\t{0}\t_\t_\t_\t_\t0\troot\t_\tSpaceAfter=No\n\n"
WANTED = {
    "gum/train.ptb": "(ROOT (S (NP (-NONE- *)) (VB Go)))\n",
    "gum/train.conllu": KEPT.format("Go", "GUM_news_a"),
    "gum/dev.ptb": "(ROOT (S (NP (-NONE- *)) (VB Run)))\n",
    "gum/dev.conllu": KEPT.format("Run", "GUM_fiction_c"),
}


def git(folder, *arguments):
    settings = "-c user.name=a -c user.email=a@example.org -c commit.gpgsign=false".split()
    command = ["git", "-C", folder, *settings, *arguments]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode("latin-1").strip()


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    """A folder with the repository `toy/gum`, and a commit of it that is not the newest."""
    clone = (folder := tmp_path_factory.mktemp("host")) / "toy/gum"
    files = {"splits.md": ""}
    for split in "dev", "test", "train":
        names = (name for name, (its, _, _) in DOCUMENTS.items() if its == split)
        files["splits.md"] += f"## {split}\n\n" + "".join(f"  * {name}\n" for name in names)
    for name, (_, trees, arcs) in DOCUMENTS.items():
        files[f"const/{name}.ptb"] = "".join(map(TREE.format, trees))
        files[f"dep/{name}.conllu"] = "".join(map(ARCS.format, arcs))
    for path, text in files.items():
        (clone / path).parent.mkdir(parents=True, exist_ok=True)
        (clone / path).write_bytes(text.encode())
    git(clone, "init")
    git(clone, "config", "uploadpack.allowFilter", "true")
    git(clone, "add", ".")
    git(clone, "commit", "-m", "Pinned")
    pinned = git(clone, "rev-parse", "HEAD")
    git(clone, "rm", "splits.md")
    git(clone, "commit", "-m", "Later")
    return folder, sources.Source("toy/gum", pinned)


@pytest.fixture
def make(host, monkeypatch, tmp_path, capsys):
    """`make(clones)` is whether it succeeded, the files that are there, and what it said."""
    monkeypatch.setattr(sources, "HOST", host[0].as_uri())

    def run(clones, source=host[1], wanted=WANTED):
        sums = {path: hashlib.sha256(text.encode()).hexdigest() for path, text in wanted.items()}
        monkeypatch.setattr(corpora, "checksums", lambda: sums)
        monkeypatch.setitem(splits.CORPORA, "gum", splits.Corpus(splits.gum, [source]))
        succeeded = corpora.prepare(out := tmp_path / "out", ["gum"], clones, None)
        files = {path.relative_to(out).as_posix(): path.read_text() for path in out.glob("*/*")}
        return succeeded, files, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize("clones", [None, ".", "toy"])
def test_train_and_dev_are_cut_from_the_pinned_commit(host, make, clones):
    assert make(clones and host[0] / clones) == (True, WANTED, "gum: ready\n")


def test_a_file_that_is_not_asked_for_is_not_downloaded(host, make):
    with sources.opened(host[1], None) as snapshot:
        dict(splits.gum(snapshot))
        listing = git(snapshot._folder, "cat-file", "--batch-all-objects", "--batch")
    assert "Run" in listing and "Hide" not in listing


def test_a_whole_corpus_is_left_alone_and_a_damaged_one_is_cut_again(host, make, tmp_path):
    make(host[0])
    assert make(tmp_path / "no clones")[0]
    (tmp_path / "out/gum/dev.ptb").write_text("damaged")
    assert make(host[0])[:2] == (True, WANTED)


def test_nothing_is_written_from_a_wrong_source(host, make, tmp_path):
    other = host[1]._replace(commit="1" * 40)
    for arguments, message in (
        ([tmp_path], "clone file:"),
        ([host[0], other], "lacks the pinned commit"),
        ([None, other], "cannot download toy/gum"),
        ([host[0], host[1], WANTED | {"gum/dev.ptb": ""}], "gum/dev.ptb does not match"),
    ):
        succeeded, files, said = make(*arguments)
        assert (succeeded, files) == (False, {}) and message in said


def test_every_corpus_has_checksums_and_no_test_split():
    paths = [path.split("/") for path in corpora.checksums()]
    assert {folder for folder, _ in paths} == set(splits.CORPORA)
    assert {name.split(".")[0] for _, name in paths} == {"train", "dev"}


@pytest.mark.parametrize("name", splits.CORPORA)
def test_the_corpora_in_use_are_the_pinned_ones(corpus, name):
    sums = {p: s for p, s in corpora.checksums().items() if p.startswith(f"{name}/")}
    assert corpora.is_whole(corpus(name).parent, sums)
