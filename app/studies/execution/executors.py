"""Where a study's runs go: this machine's cores, the user's executor, or a Dask cluster."""

import math
import os
import sys
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from ....model.errors import InputError
from ....model.fields import short_repr, under_key, whole_number

MAX_JOBS = 1024
"""More than this is taken for a typing mistake."""
_DEFAULT_SLOTS = 256
"""Calls kept in an executor of unknown size: a cluster that grows on demand needs to see a backlog."""
_CONNECT_SECONDS = 5
"""Short, so that a mistyped address is soon reported."""


class WorkerPool(NamedTuple):
    """An executor, and how many calls to keep in it."""

    executor: Executor
    slots: int


def usable_cores() -> int:
    """The cores that this process may use, which a batch system or a container may have limited."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


@contextmanager
def open_pool(jobs: int | None, executor: Any, scheduler: Any) -> Iterator[WorkerPool]:
    """The pool for the arguments of `Study.run`. An executor or a client that the user passed is left open."""
    if jobs is not None:
        with under_key("jobs"):
            jobs = whole_number(1, MAX_JOBS)(jobs)
    if executor is not None and scheduler is not None:
        raise InputError("scheduler", "give a scheduler's address or an executor, not both")
    with ExitStack() as stack:
        if isinstance(scheduler, str):
            executor = stack.enter_context(_connect(scheduler))
        elif scheduler is not None:
            executor = scheduler

        if executor is None:
            jobs = jobs or usable_cores()
            threads = ThreadPoolExecutor(jobs)  # each thread only waits for its child process
            stack.callback(threads.shutdown, wait=False, cancel_futures=True)
            yield WorkerPool(threads, jobs)
        elif hasattr(executor, "get_executor"):
            yield _dask_pool(executor, jobs)
        elif isinstance(executor, Executor):
            yield WorkerPool(executor, jobs or _DEFAULT_SLOTS)
        else:
            cause = f"expected a concurrent.futures executor or a Dask client, not {short_repr(executor)}"
            raise InputError("executor", cause)


def _dask_pool(client: Any, jobs: int | None) -> WorkerPool:
    threads = sum(client.nthreads().values())
    if not threads:
        print("crackfront: waiting for the cluster's first worker", file=sys.stderr)
    slots = jobs or max(2 * threads, _DEFAULT_SLOTS)  # a call running and a call waiting for each thread
    return WorkerPool(client.get_executor(pure=False), slots)


def _connect(address: str) -> Any:
    """A Dask client for the scheduler at this address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("scheduler", "needs Dask: pip install distributed") from None
    if not address.strip():
        raise InputError("scheduler", "is empty; give the address that `dask scheduler` prints")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError("scheduler", f"can't connect to {short_repr(address)}: {error}") from None
