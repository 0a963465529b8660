import os
import signal
import subprocess
import sys
import time

import pytest

pytestmark = [
    pytest.mark.heavy,
    pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning"),
]


@pytest.fixture
def dask(need):
    import importlib.util

    need(importlib.util.find_spec("distributed"), "dask[distributed]")
    return importlib.import_module("distributed")


@pytest.fixture
def texts(tmp_path):
    (folder := tmp_path / "texts").mkdir()
    for number in range(4):
        sentences = (
            f"The {number} owls saw {n} mice in the old barn near the river." for n in range(400)
        )
        (folder / f"{number}.txt").write_text(" ".join(sentences))
    return folder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


PARSE = ["parse", "--model", "english-pcfg", "--to", "conllu"]


def test_a_local_cluster_writes_what_a_plain_run_does(cli, dask, tmp_path):
    (folder := tmp_path / "trees").mkdir()
    for name, text in (
        ("a", "(S (NP dogs) (VP bark))\n"),
        ("b", "(S (NP cats)\n(S (NP owls) (VP hoot))\n"),
    ):
        (folder / name).write_text(text)
    plain = cli("convert", "trees", "--output-dir", "plain", cwd=tmp_path, status=1)
    spread = cli(
        "convert", "trees", "--output-dir", "spread", "--scheduler", "local", cwd=tmp_path, status=1
    )
    assert contents(tmp_path / "spread") == contents(tmp_path / "plain") != {}
    assert plain.stderr.splitlines()[0] in spread.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_worker_that_is_killed_midway_changes_nothing(cli, dask, texts, tmp_path):
    cli(*PARSE, texts, "--output-dir", tmp_path / "plain")
    spread = tmp_path / "spread"
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with dask.LocalCluster(n_workers=2, **settings) as cluster, dask.Client(cluster) as client:
        workers = list(client.run(os.getpid).values())
        options = [texts, "--output-dir", spread, "--scheduler", cluster.scheduler_address]
        with subprocess.Popen([sys.executable, "-m", "treebridge", *PARSE, *options]) as run:
            while len(list(spread.glob(".*.partial"))) < 2:  # Both workers are writing.
                assert run.poll() is None
                time.sleep(0.005)
            os.kill(workers[0], signal.SIGKILL)
            assert run.wait(300) == 0
    assert contents(spread) == contents(tmp_path / "plain")
