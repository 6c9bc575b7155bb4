"""Hand tasks to an executor in batches, and trace each crash to the task that caused it."""

import math
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import cloudpickle

from ....model.errors import AnalysisError
from . import isolation

BATCH_SECONDS = 0.2
"""Quick tasks are sent together, but none waits longer than this, plus the next task's time, to be saved."""
_BATCH_FILL = 0.8
"""A batch is sized for this share of its time, since tasks that don't fit must be sent again."""
_MAX_BATCH_SIZE = 1000
"""Bounds a batch's pickle, however quick its tasks seem."""


@dataclass(frozen=True)
class LostTask:
    """Stands for the return value of a task that gave none."""

    cause: str


class _BatchResult(NamedTuple):
    """The return values of as many of a batch's tasks as there was time for."""

    values: list[Any]
    seconds_per_task: float


def _run_batch(tasks: list[Callable[[], Any]]) -> _BatchResult:
    values = []
    elapsed = [0.0]
    start = time.perf_counter()
    for task in tasks:
        values.append(task())
        elapsed.append(time.perf_counter() - start)
        if elapsed[-1] > BATCH_SECONDS:
            break
    untimed = 1 if len(values) > 1 else 0  # the first may have paid for imports
    return _BatchResult(values, (elapsed[-1] - elapsed[untimed]) / (len(values) - untimed))


class _Backlog:
    """The keys of the tasks that are still to be sent."""

    def __init__(self, keys: Iterable[Any]) -> None:
        self._waiting = deque(keys)
        self._to_send_alone: deque[Any] = deque()
        self._crashed_alone: set[Any] = set()
        self._batch_size = 1

    def __bool__(self) -> bool:
        return bool(self._waiting or self._to_send_alone)

    def next_batch(self, slots: int) -> list[Any]:
        """A task to be tried alone, or else a batch small enough to leave work for each of the `slots`."""
        if self._to_send_alone:
            return [self._to_send_alone.popleft()]
        size = min(self._batch_size, math.ceil(len(self._waiting) / slots))
        return [self._waiting.popleft() for _ in range(size)]

    def record_success(self, keys: list[Any], result: _BatchResult) -> None:
        """Take back the tasks that the batch had no time for, and size the next batches by its speed."""
        self._waiting.extendleft(reversed(keys[len(result.values) :]))
        fitting = int(_BATCH_FILL * BATCH_SECONDS / (result.seconds_per_task + 1e-9))
        self._batch_size = max(1, min(fitting, _MAX_BATCH_SIZE))

    def retry_alone(self, keys: list[Any]) -> None:
        self._to_send_alone.extend(keys)

    def retry_after_crash(self, keys: list[Any]) -> bool:
        """Try each task again alone, and return True, unless this is one task's second crash on its own.

        The cause of a first crash may have been another task, or a signal from outside.
        """
        if len(keys) == 1:
            if keys[0] in self._crashed_alone:
                return False
            self._crashed_alone.add(keys[0])
        self.retry_alone(keys)
        return True


class Dispatcher:
    """Runs tasks, which are functions of no arguments, on child processes that last until `close`.

    At most `slots` batches are in the executor at a time.
    """

    def __init__(self, executor: Executor, slots: int) -> None:
        self._executor = executor
        self._slots = slots
        self._job = uuid.uuid4().hex
        self._submitted: dict[Future, list[Any]] = {}

    def close(self) -> None:
        for future in self._submitted:
            future.cancel()
        isolation.end_job(self._job)

    def run(self, tasks: Mapping[Any, Callable[[], Any]]) -> Iterator[dict[Any, Any]]:
        """Yield the return values under the tasks' keys, as they come. A task that crashes twice gives a `LostTask`."""
        backlog = _Backlog(tasks)
        finished: dict[Any, Any] = {}
        while True:
            try:
                self._submit(tasks, backlog, finished)
                yield finished  # only now, so that no worker idles while these are saved
                if not self._submitted:
                    return
                finished = {}
                self._collect(backlog, finished)
            except AnalysisError:
                yield finished  # the executor has failed, but these can still be saved
                raise

    def _submit(self, tasks: Mapping[Any, Callable[[], Any]], backlog: _Backlog, finished: dict[Any, Any]) -> None:
        """Fill the free slots. A task that can't be pickled goes straight into `finished`."""
        while backlog and len(self._submitted) < self._slots:
            keys = backlog.next_batch(self._slots)
            try:
                payload = cloudpickle.dumps(partial(_run_batch, [tasks[key] for key in keys]))
            except Exception as error:
                if len(keys) > 1:
                    backlog.retry_alone(keys)
                else:
                    finished[keys[0]] = LostTask(f"the case can't be sent to a worker: {error}")
                continue
            try:
                future = self._executor.submit(isolation.call_isolated, self._job, payload)
            except (RuntimeError, OSError) as error:
                raise AnalysisError(f"the executor takes no more runs: {error}") from None
            self._submitted[future] = keys

    def _collect(self, backlog: _Backlog, finished: dict[Any, Any]) -> None:
        """Wait for at least one batch, and put its return values into `finished`."""
        broken = None
        for future in wait(self._submitted, return_when=FIRST_COMPLETED).done:
            keys = self._submitted.pop(future)
            try:
                result = future.result()
            except (BrokenExecutor, CancelledError) as error:
                broken = error
            except Exception as error:
                if not backlog.retry_after_crash(keys):
                    finished[keys[0]] = LostTask(_crash_cause(error))
            else:
                finished.update(zip(keys, result.values))
                backlog.record_success(keys, result)
        if broken is not None:
            raise AnalysisError(f"the executor has gone ({type(broken).__name__}: {broken})")


def _crash_cause(error: Exception) -> str:
    if isinstance(error, isolation.ChildCrash):
        return f"the run crashed its worker, twice ({error})"
    if isinstance(error, isolation.ChildError):
        return f"the worker could not run the case: {error}"
    return f"the worker was lost: {type(error).__name__}: {error}"
