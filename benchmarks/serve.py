"""Thirty clients at once must all get their trees, while another sends over-long input.

python benchmarks/serve.py [--rounds N] [options of treebridge serve]

The server and its clients share two cores. The same clients are first timed alone. The run fails if
one of them gets an error, a wrong tree or a slow answer, or if over-long input is not refused.
"""

from __future__ import annotations

import argparse
import http.client
import itertools
import json
import os
import statistics
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from urllib.parse import urlsplit

import psutil

import treebridge as tb
from corpus import corpus
from measure import TREEBRIDGE, finish, positive, processor, table

CLIENTS = 30
#: No student should wait longer for a tree.
PATIENCE_SECONDS = 5.0
_SYMBOLS = "SABCDEFGHIJK"
_DENSE = [f"{a} -> {b} {c}" for a, b, c in itertools.product(_SYMBOLS, repeat=3)]
OVER_LONG = {
    "a body of 5 MB": {"text": "word " * 1_000_000},
    "a sentence of 15,000 words": {"text": "w/NN " * 15_000},
    "a tree 20,000 phrases deep": {"text": "(X " * 20_000 + "a" + ")" * 20_000},
    "a grammar that takes minutes": {
        "text": "a " * 100,
        "grammar": "\n".join([*_DENSE, *(f"{a} -> 'a'" for a in _SYMBOLS)]),
    },
}


def ask(port: int, fields: dict[str, str]) -> tuple[int, dict, float]:
    """The status, the answer and the seconds. The status is 0 if no answer came."""
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    start = time.perf_counter()
    try:
        headers = {"Content-Type": "application/json"}
        connection.request("POST", "/api/analysis", json.dumps(fields), headers)
        response = connection.getresponse()
        return response.status, json.loads(response.read()), time.perf_counter() - start
    except (OSError, http.client.HTTPException) as error:
        return 0, {"error": repr(error)}, time.perf_counter() - start
    finally:
        connection.close()


def lesson(
    port: int, trees: list[tb.Tree], rounds: int, goes_on: Callable[[], bool], faults: list[str]
) -> list[float]:
    """Each answer's seconds. In each round, all the clients send a sentence at the same moment."""

    def client(tree: tb.Tree) -> float:
        status, answer, seconds = ask(port, {"text": tree.text})
        if status != 200 or answer["readings"][0]["tree"] != str(tree) or not answer["svg"]:
            faults.append(f"a client got no tree, or a wrong one: {status} {answer.get('error')}")
        return seconds

    times: list[float] = []
    sentences = itertools.cycle(trees)
    with ThreadPoolExecutor(CLIENTS) as threads:
        while len(times) < rounds * CLIENTS or goes_on():
            times += threads.map(client, itertools.islice(sentences, CLIENTS))
    return times


def pester(port: int, name: str, over: threading.Event, refusals: dict[str, list]) -> None:
    while not over.is_set():
        refusals[name].append(ask(port, OVER_LONG[name]))
        time.sleep(0.2)


def watch(server: psutil.Process, over: threading.Event) -> float:
    """The peak of the memory of the server and its workers together, in MB."""
    peak = 0
    while not over.wait(0.2):
        try:
            peak = max(peak, sum(p.memory_info().rss for p in [server, *server.children(True)]))
        except psutil.Error:  # A worker has just been ended.
            continue
    return peak / 2**20


def sentences() -> list[tb.Tree]:
    """The trees of 300 sentences of 5 to 25 words."""
    parser, texts = tb.Parser.load(), []
    for tree in tb.read(corpus("gum/dev.ptb")):
        text = " ".join(tree.words)
        if 5 <= len(tree.words) <= 25 and text[0].isalpha() and len(parser.parse_text(text)) == 1:
            texts.append(text)
        if len(texts) == 300:
            break
    return [parser.kbest(text, 8)[0] for text in texts]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--rounds", type=positive, default=10)
    given, flags = options.parse_known_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    trees, faults, over = sentences(), [], threading.Event()
    refusals: dict[str, list] = {name: [] for name in OVER_LONG}
    command = [*TREEBRIDGE, "serve", "--port", "0", "--workers", "2", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            port = urlsplit(server.stdout.readline()).port or sys.exit("the server did not start")
            run = partial(lesson, port, trees, given.rounds, faults=faults)
            alone = run(lambda: False)
            with ThreadPoolExecutor(1 + len(OVER_LONG)) as threads:
                peak = threads.submit(watch, psutil.Process(server.pid), over)
                for name in OVER_LONG:
                    threads.submit(pester, port, name, over, refusals)
                try:  # The lesson lasts until each kind of input has been answered twice.
                    pestered = run(lambda: min(map(len, refusals.values())) < 2)
                finally:
                    over.set()
        finally:
            server.terminate()

    def row(name: str, times: list[float]) -> list[object]:
        median = statistics.median(times)
        return [name, len(times), median, max(times), median / statistics.median(alone)]

    print(f"Wall-clock time on two cores of {processor()}.\n")
    table(
        [f"{CLIENTS} clients", "requests", "median seconds", "slowest", "median against alone"],
        [row("alone", alone), row("beside over-long input", pestered)],
    )
    table(
        ["over-long input", "sent", "refused", "slowest refusal, in seconds"],
        [
            [name, len(found), sum(a[0] in (413, 503) for a in found), max(a[2] for a in found)]
            for name, found in refusals.items()
        ],
    )
    print(f"The server and its workers held at most {peak.result():,.0f} MB together.\n")
    for name, found in refusals.items():
        faults += [f"{name} got the status {a[0]}" for a in found if a[0] not in (413, 503)]
    if faults:
        sys.exit("\n".join(f"{count} times: {fault}" for fault, count in Counter(faults).items()))
    finish({f"no client waits over {PATIENCE_SECONDS:g} s": max(pestered) <= PATIENCE_SECONDS})


if __name__ == "__main__":
    main()
