"""Where a study's runs go: this machine's cores, the user's executor, or a Dask cluster."""

import math
import os
import sys
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from ....model.errors import InputError
from ....model.fields import shown, under, whole

MAX_JOBS = 1024
_QUEUED = 256
"""Calls kept in an executor of unknown size: a cluster that grows on demand needs to see a backlog."""
_CONNECT_SECONDS = 5


def usable_cores() -> int:
    """The cores that this process may use, which a batch system or a container may have limited."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


@contextmanager
def opened(jobs: int | None, executor: Any, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many calls to keep in it. What the user passed is left open."""
    if jobs is not None:
        with under("jobs"):
            jobs = whole(1, MAX_JOBS)(jobs)
    if executor is not None and scheduler is not None:
        raise InputError("scheduler", "give a scheduler's address or an executor, not both")
    with ExitStack() as stack:
        if scheduler is not None:
            executor = stack.enter_context(_connected(scheduler)) if isinstance(scheduler, str) else scheduler
        if executor is None:
            jobs = jobs or usable_cores()
            executor = ThreadPoolExecutor(jobs)  # each thread only waits for its child process
            stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        elif hasattr(executor, "get_executor"):
            threads = sum(executor.nthreads().values())
            jobs = jobs or max(2 * threads, _QUEUED)
            if not threads:
                print("crackfront: waiting for the cluster's first worker", file=sys.stderr)
            executor = executor.get_executor(pure=False)
        elif not isinstance(executor, Executor):
            raise InputError(
                "executor", f"expected a concurrent.futures executor or a Dask client, not {shown(executor)}"
            )
        yield executor, jobs or _QUEUED


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("scheduler", "needs Dask: pip install distributed") from None
    if not address.strip():
        raise InputError("scheduler", "is empty; give the address that `dask scheduler` prints")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError("scheduler", f"can't connect to {shown(address)}: {error}") from None
