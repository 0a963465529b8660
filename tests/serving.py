"""A server for the tests, and jobs that misbehave in its workers."""

import http.client
import itertools
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

GRAMMAR = """S -> NP VP [1.0]
VP -> 'spot' NP [0.7] | VP PP [0.3]
NP -> NP PP [0.4] | 'pilots' [0.2] | 'boats' [0.2] | 'radar' [0.2]
PP -> 'with' NP [1.0]
"""
AMBIGUOUS = "pilots spot boats with radar"
#: Every symbol rewrites as every pair, so this takes minutes.
ENDLESS = {
    "text": "a " * 100,
    "grammar": "\n".join(
        [f"{a} -> {b} {c}" for a, b, c in itertools.product("SABCDEFGHIJK", repeat=3)]
        + [f"{a} -> 'a'" for a in "SABCDEFGHIJK"]
    ),
}


class Server:
    """It listens on the loopback address, and must stop without a traceback."""

    def __init__(self, *flags):
        self._said = tempfile.TemporaryFile("w+")  # noqa: SIM115
        command = [sys.executable, "-m", "treebridge", "serve", "--port", "0", *map(str, flags)]
        # Tests that a shell runs in the background ignore Ctrl-C, and so would their children.
        heed = None if os.name == "nt" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=self._said, text=True, preexec_fn=heed
        )
        self.url = self.process.stdout.readline().strip()
        self.port = urlsplit(self.url).port

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate(timeout=60)
        with self._said as said:
            said.seek(0)
            assert "Traceback" not in (text := said.read()), text

    def send(self, path, body=None, **headers):
        """The status, the body and the headers of the answer."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            headers = {"Content-Type": "application/json", **headers}
            connection.request("GET" if body is None else "POST", path, body, headers)
            with connection.getresponse() as response:
                return response.status, response.read(), response.headers
        finally:
            connection.close()

    def ask(self, status=200, **fields):
        """The analysis, or for another status the error."""
        found, body, _ = self.send("/api/analysis", json.dumps(fields))
        assert found == status, body
        return json.loads(body) if status == 200 else json.loads(body)["error"]


def spin(path):
    """Note the worker's id in the file, and never end."""
    Path(path).write_text(str(os.getpid()))
    while True:
        pass


def swell(path):
    Path(path).write_text(str(os.getpid()))
    held = []
    for _ in range(100):
        held.append(b"x" * (4 << 20))
        time.sleep(0.005)
    time.sleep(60)


def spin_until(path):
    while not os.path.exists(path):
        pass
    return "done"
