"""Limits end the work itself, and leave the other requests alone."""

import asyncio
import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from serving import spin, spin_until, swell
from test_serve import has_ended
from treebridge._serve import workers
from treebridge._serve.requests import Limits, Refusal


async def stays():
    return False


@pytest.fixture
def pooled(monkeypatch):
    """`pooled(test, limits)` gives the test a function that runs jobs in a pool of one place."""
    monkeypatch.setattr(workers, "_SHORT_SECONDS", 0.03)
    monkeypatch.setattr(workers, "_LONG_SECONDS", 0.1)

    def with_pool(test, **limits):
        async def main():
            pool = workers.Pool(1, Limits(**{"seconds": 60, **limits}), os.getpid, True)

            def run(job, *arguments, address="a", has_left=stays):
                return asyncio.ensure_future(pool.run(partial(job, *arguments), address, has_left))

            try:
                await test(run)
            finally:
                pool.close()

        with ThreadPoolExecutor(1) as thread:  # The browser's loop may be running in this one.
            thread.submit(asyncio.run, main()).result()

    return with_pool


@pytest.mark.parametrize(
    ("job", "limits", "message"),
    [(spin, {"seconds": 1}, "1 seconds"), (swell, {"megabytes": 50}, "50 MB")],
)
def test_a_job_past_a_limit_is_ended(pooled, tmp_path, job, limits, message):
    async def test(run):
        worker = psutil.Process(await run(os.getpid))
        runaway, behind = run(job, tmp_path / "id"), run(abs, -1)
        with pytest.raises(Refusal, match=message):
            await runaway
        assert int((tmp_path / "id").read_text()) == worker.pid and has_ended(worker)
        assert await behind == 1

    pooled(test, **limits)


def test_short_jobs_pass_long_ones_of_which_only_a_few_run(pooled, tmp_path):
    async def test(run):
        first, second, third = (run(spin_until, tmp_path / "go", address=name) for name in "bcd")
        assert await run(abs, -1) == 1 and not (first.done() or second.done())
        with pytest.raises(Refusal, match="other long requests"):
            await third
        (tmp_path / "go").touch()
        assert await first == await second == "done"

    pooled(test)


def test_a_short_job_passes_its_own_addresss_heap_of_slow_ones(pooled, tmp_path):
    async def test(run):
        heap = [run(spin_until, tmp_path / "go") for _ in range(12)]
        assert await run(abs, -1) == 1 and not any(job.done() for job in heap)
        (tmp_path / "go").touch()
        await asyncio.gather(*heap, return_exceptions=True)

    pooled(test)


def test_a_job_that_fails_or_dies_harms_no_other(pooled):
    async def test(run):
        failing, dying, sound = run(int, "x"), run(os._exit, 1), run(abs, -1)
        with pytest.raises(Refusal, match="ValueError"):
            await failing
        with pytest.raises(Refusal, match="has ended"):
            await dying
        assert await sound == 1

    pooled(test)


def test_the_queue_is_fair_and_bounded_and_skips_those_who_left(pooled, monkeypatch):
    monkeypatch.setattr(workers, "_OWN_QUEUE", 10)

    async def left():
        return True

    async def test(run):
        flood = [run(abs, -1) for _ in range(11)]
        assert await run(abs, -2, address="b") == 2 and not flood[1].done()
        with pytest.raises(Refusal, match="busy"):
            await flood.pop()
        assert await asyncio.gather(*flood) == [1] * 10
        with pytest.raises(Refusal, match="withdrawn"):
            await run(os._exit, 1, has_left=left)

    pooled(test)
