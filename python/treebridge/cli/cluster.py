"""`--scheduler`: the shards of `--output-dir`, written by Dask workers that share our files."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import Any

from .._core import TreebridgeError
from .._stages.pipeline import thread_count
from .job import Job, Running
from .shards import Outcome, Shard, write_shard

_CONNECT_SECONDS = 10


def _write_from(directory: str, job: Job, shard: Shard, running: Running) -> Outcome:
    """Relative paths, in the options and in messages, mean what they do in a plain run."""
    os.chdir(directory)
    return write_shard(job, shard, running)


def on_dask(address: str, job: Job, shards: Sequence[Shard], running: Running) -> Iterator[Outcome]:
    try:
        import distributed
    except ImportError:
        raise TreebridgeError("--scheduler needs Dask: pip install 'treebridge[dask]'") from None
    dask: Any = distributed
    with ExitStack() as stack:
        target = address
        if address == "local":
            target = stack.enter_context(
                dask.LocalCluster(
                    n_workers=min(thread_count(running.threads), len(shards)),
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address=None,
                    silence_logs=logging.ERROR,
                )
            )
        try:
            client = stack.enter_context(dask.Client(target, timeout=_CONNECT_SECONDS))
        except (OSError, ValueError) as error:
            raise TreebridgeError(
                f"no Dask scheduler answers at {address} ({error}); start one with `dask "
                "scheduler`, or use --scheduler local"
            ) from None
        # Dask gives each task one of a worker's threads.
        each = running._replace(threads=1)
        futures = [
            client.submit(_write_from, os.getcwd(), job, shard, each, pure=False)
            for shard in shards
        ]
        for shard, future in zip(shards, futures, strict=True):
            try:
                yield future.result()
            except dask.KilledWorker:
                cause = "its worker died each time; give the workers more memory, and run again"
                yield Outcome({"unread": 1}, [(f"error: {shard.source.path}: {cause}", None)])
            except (OSError, ImportError) as error:
                raise TreebridgeError(
                    f"a worker cannot run this job ({error}); workers need the same treebridge, "
                    "and these files at the same paths"
                ) from None
            except dask.client.CancelledError:
                raise TreebridgeError("the scheduler went away; run again to go on") from None
