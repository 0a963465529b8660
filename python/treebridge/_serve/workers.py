"""Processes that do the requests' work, one request each at a time.

Only the end of a process stops any work and frees its memory, on every system. So the server
watches each worker from outside, and ends one that passes a limit. No other request is in it.

A request that turns out to be long gives up its place to a spare worker, and later its priority, so
the short ones behind it need not wait for its limit. An address's latest request goes first, so a
heap of its slow ones holds up no later one.
"""

from __future__ import annotations

import asyncio
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeVar

import psutil

from .requests import Limits, Refusal

Result = TypeVar("Result")

#: Both count processor time, so a busy machine makes no request long. After the first a request
#: leaves its place if there is room among the long ones. After the second, or as soon as another
#: request waits, it must or be refused.
_SHORT_SECONDS, _LONG_SECONDS = 0.2, 1.0
_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5)
_WATCH_SECONDS = 0.01
#: How long a new worker may take to load its models.
_START_SECONDS = 300
#: How many requests may wait: from one address, and in all.
_OWN_QUEUE, _QUEUE = 200, 2000
_MEGABYTE = 1 << 20
_BUSY = "the server is busy; try again in a moment"
#: A server with threads must not fork. On Linux a helper that has our modules forks for it, so an
#: ended worker is replaced at once.
_STARTER: Any = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
_STARTER.set_forkserver_preload([f"{__package__}.answers", __name__])


def _work(pipe: Any, prepare: Callable[[], object], megabytes: int) -> None:
    """A worker's life. It answers each job, and first `prepare`, with a result or a `Refusal`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends us.
    # The core refuses what it can foresee, before any of that memory is taken.
    os.environ["TREEBRIDGE_MAX_MEMORY_MB"] = str(megabytes)
    threading.Thread(target=_leave_with_server, daemon=True).start()
    job = prepare
    with suppress(EOFError, OSError):
        while True:
            try:
                outcome = job()
            except Refusal as refusal:
                outcome = refusal
            except BaseException as error:  # A panic in Rust is no `Exception`.
                outcome = Refusal(500, f"treebridge failed on this input: {error!r:.300}")
            pipe.send(outcome)
            job = pipe.recv()


def _leave_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


class _Worker:
    """`begin` and `wait` block, so they are called from a thread."""

    def __init__(self, prepare: Callable[[], object], limits: Limits) -> None:
        self._pipe, theirs = _STARTER.Pipe()
        self._process = _STARTER.Process(
            target=_work, args=(theirs, prepare, limits.megabytes), daemon=True
        )
        self._process.start()
        theirs.close()
        self._watched, self._limits = psutil.Process(self._process.pid), limits
        #: Its memory once it was ready.
        self._rested: int | None = None
        self._began = 0.0, 0.0, 0
        self._has_yielded = False
        self.outcome: object = None

    def _spent(self) -> tuple[float, float, int]:
        """The clock, its processor time and its memory."""
        return time.monotonic(), sum(self._watched.cpu_times()[:2]), self._watched.memory_info().rss

    def get_ready(self) -> None:
        if self._rested is None:
            if not self._pipe.poll(_START_SECONDS):
                raise Refusal(503, _BUSY)
            if isinstance(outcome := self._pipe.recv(), Refusal):
                raise outcome
            self._rested = self._spent()[2]

    def begin(self, job: Callable[[], object]) -> bool:
        """Whether the job was short, so that its outcome is there."""
        self.get_ready()
        self._began = self._spent()
        self._pipe.send(job)
        return self.wait(_SHORT_SECONDS)

    def wait(self, patience: float = float("inf")) -> bool:
        seconds, megabytes = self._limits.seconds, self._limits.megabytes
        while not self._pipe.poll(_WATCH_SECONDS):
            clock, busy, memory = (a - b for a, b in zip(self._spent(), self._began, strict=True))
            if clock > seconds or memory > megabytes * _MEGABYTE:
                passed = f"{seconds:g} seconds" if clock > seconds else f"{megabytes} MB of memory"
                raise Refusal(
                    413,
                    f"this needs more than {passed}, which is the server's limit; try a shorter "
                    "sentence or a smaller grammar",
                )
            if busy > patience:
                return False
        self.outcome = self._pipe.recv()
        return True

    def give_way(self) -> None:
        """Most systems let no process regain its priority, so this job is the worker's last."""
        self._has_yielded = True
        with suppress(psutil.Error):
            self._watched.nice(_LOW_PRIORITY)

    @property
    def is_fit(self) -> bool:
        """Whether it lives, and has not kept more memory than a request may take."""
        if self._has_yielded:
            return False
        try:
            kept = 0 if self._rested is None else self._spent()[2] - self._rested
        except psutil.Error:
            return False
        return self._process.is_alive() and kept <= self._limits.megabytes * _MEGABYTE

    def stop(self) -> None:
        self._process.kill()


class _LatestFirst:
    """A semaphore that gives a free place to whoever has waited least."""

    def __init__(self, places: int) -> None:
        self._free = places
        self._waiting: list[asyncio.Event] = []

    async def __aenter__(self) -> None:
        if self._free:
            self._free -= 1
            return
        self._waiting.append(turn := asyncio.Event())
        try:
            await turn.wait()
        except asyncio.CancelledError:
            if turn.is_set():
                await self.__aexit__()
            else:
                self._waiting.remove(turn)
            raise

    async def __aexit__(self, *_: object) -> None:
        if self._waiting:
            self._waiting.pop().set()
        else:
            self._free += 1


class Pool:
    """Runs `size` short requests at once, and as many long ones. Use it from one event loop."""

    def __init__(
        self, size: int, limits: Limits, prepare: Callable[[], object], has_spare: bool
    ) -> None:
        self._size, self._limits, self._prepare = size, limits, prepare
        self._has_spare = has_spare
        #: The last is used next. New workers go first, so that they have time to load.
        self._idle: list[_Worker] = []
        self._short: set[_Worker] = set()
        self._long: set[_Worker] = set()
        self._most_long = max(size, 2)
        self._threads = ThreadPoolExecutor(size + self._most_long)
        self._places = asyncio.Semaphore(size)
        self._own_places: dict[str, _LatestFirst] = {}
        self._waiting: Counter[str] = Counter()
        self._closed = False

    def _balance(self) -> None:
        """Leave an idle worker for each free place. With a spare, more stay once they exist."""
        wanted = 0 if self._closed else self._size - len(self._short) + self._has_spare
        while len(self._idle) > wanted and (self._closed or not self._has_spare):
            self._idle.pop(0).stop()
        while len(self._idle) < wanted:
            self._idle.insert(0, _Worker(self._prepare, self._limits))

    async def start(self) -> None:
        """Wait for the workers' models. Without this, the first request starts the workers."""
        self._balance()
        for worker in self._idle[-self._size :]:
            await self._blocking(worker.get_ready)

    def close(self) -> None:
        self._closed = True
        self._balance()
        for worker in self._short | self._long:
            worker.stop()

    async def _blocking(self, call: Callable[..., Result], *arguments: object) -> Result:
        try:
            return await asyncio.get_running_loop().run_in_executor(self._threads, call, *arguments)
        except (EOFError, OSError, psutil.Error):
            raise Refusal(503, "the process that worked on this has ended; try again") from None

    @asynccontextmanager
    async def _place(self, address: str) -> AsyncIterator[None]:
        """Each address queues by itself first, so one that sends much delays others little."""
        if self._waiting[address] >= _OWN_QUEUE or self._waiting.total() >= _QUEUE:
            raise Refusal(503, _BUSY)
        self._waiting[address] += 1
        try:
            own = self._own_places.setdefault(address, _LatestFirst(self._size))
            async with own, self._places:
                yield
        finally:
            self._waiting[address] -= 1
            if not self._waiting[address]:
                del self._waiting[address], self._own_places[address]

    def _take(self) -> _Worker:
        if self._closed:
            raise Refusal(503, "the server is stopping")
        for worker in [worker for worker in self._idle if not worker.is_fit]:
            self._idle.remove(worker)
            worker.stop()
        self._balance()
        self._short.add(worker := self._idle.pop())
        return worker

    def _give_back(self, worker: _Worker, is_done: bool) -> None:
        self._short.discard(worker)
        self._long.discard(worker)
        if is_done and worker.is_fit:
            self._idle.append(worker)
        else:
            worker.stop()
        self._balance()

    async def run(
        self, job: Callable[[], Result], address: str, has_left: Callable[[], Awaitable[bool]]
    ) -> Result:
        """What the job gives. It must pickle, and is skipped if its user `has_left` the queue."""
        worker, is_done = None, False
        try:
            async with self._place(address):
                if await has_left():
                    raise Refusal(400, "the request was withdrawn")
                worker = self._take()
                is_done = await self._blocking(worker.begin, job)
                patience = _SHORT_SECONDS
                while not is_done and len(self._long) >= self._most_long:
                    if patience >= _LONG_SECONDS or self._waiting.total() > len(self._short):
                        break
                    patience += _SHORT_SECONDS / 2
                    is_done = await self._blocking(worker.wait, patience)
                if not is_done:
                    if len(self._long) >= self._most_long:
                        raise Refusal(503, "the server is busy with other long requests; try again")
                    self._short.remove(worker)
                    self._long.add(worker)
                    self._balance()
            is_done = is_done or await self._blocking(worker.wait, _LONG_SECONDS)
            if not is_done:
                worker.give_way()
                is_done = await self._blocking(worker.wait)
        finally:
            if worker:
                self._give_back(worker, is_done)
        outcome, worker.outcome = worker.outcome, None
        if isinstance(outcome, Refusal):
            raise outcome
        return outcome  # type: ignore[return-value]
