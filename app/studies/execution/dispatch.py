"""Hand tasks to an executor in batches, and pin each crash on the task that caused it."""

import math
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Any

import cloudpickle

from ....model.errors import AnalysisError
from . import isolation

BATCH_SECONDS = 0.2
"""Quick tasks travel together, but none waits longer than this, plus the next task's time, to be saved."""
MAX_BATCH = 1000


@dataclass(frozen=True)
class Lost:
    """Why a task gave no answer."""

    cause: str


def _work(tasks: list[Callable[[], Any]]) -> tuple[list[Any], float]:
    """The answers to the first tasks, and the seconds that a typical one took."""
    answers, seconds = [], [0.0]
    start = time.perf_counter()
    for task in tasks:
        answers.append(task())
        seconds.append(time.perf_counter() - start)
        if seconds[-1] > BATCH_SECONDS:
            break
    first = 1 if len(answers) > 1 else 0  # the first may have paid for imports
    return answers, (seconds[-1] - seconds[first]) / (len(answers) - first)


class Dispatcher:
    """Runs tasks, which are functions of no arguments, on child processes that last until `close`."""

    def __init__(self, executor: Executor, width: int) -> None:
        self.executor, self.width, self.job = executor, width, uuid.uuid4().hex
        self.flying: dict[Future, list[Any]] = {}

    def close(self) -> None:
        for future in self.flying:
            future.cancel()
        isolation.dismiss(self.job)

    def answers(self, tasks: Mapping[Any, Callable[[], Any]]) -> Iterator[dict[Any, Any]]:
        """Yield the answers under the tasks' keys, a batch at a time. A task that crashes twice is `Lost`."""
        waiting, suspects, crashed, size = deque(tasks), deque[Any](), set[Any](), 1
        finished: dict[Any, Any] = {}
        while True:
            while (waiting or suspects) and len(self.flying) < self.width:
                share = min(size, math.ceil(len(waiting) / self.width))
                keys = [suspects.popleft()] if suspects else [waiting.popleft() for _ in range(share)]
                try:
                    payload = cloudpickle.dumps(partial(_work, [tasks[key] for key in keys]))
                except Exception as error:
                    if len(keys) > 1:
                        suspects.extend(keys)
                    else:
                        finished[keys[0]] = Lost(f"the case can't be sent to a worker: {error}")
                    continue
                try:
                    self.flying[self.executor.submit(isolation.call_isolated, self.job, payload)] = keys
                except (RuntimeError, OSError) as error:
                    yield finished
                    raise AnalysisError(f"the executor takes no more runs: {error}") from None
            yield finished  # only now, so that no worker idles while these are saved
            if not self.flying:
                return
            finished, broken = {}, None
            for future in wait(self.flying, return_when=FIRST_COMPLETED).done:
                keys = self.flying.pop(future)
                try:
                    found, seconds = future.result()
                except (BrokenExecutor, CancelledError) as error:
                    broken = error
                except Exception as error:
                    # Alone and on a new process: the cause may have been another task, or a signal from outside.
                    if len(keys) == 1 and keys[0] in crashed:
                        finished[keys[0]] = Lost(_cause(error))
                    else:
                        crashed.update(keys if len(keys) == 1 else ())
                        suspects.extend(keys)
                else:
                    finished.update(zip(keys, found))
                    waiting.extendleft(reversed(keys[len(found) :]))
                    size = max(1, min(int(0.8 * BATCH_SECONDS / (seconds + 1e-9)), MAX_BATCH))
            if broken is not None:
                yield finished
                raise AnalysisError(f"the executor has gone ({type(broken).__name__}: {broken})")


def _cause(error: Exception) -> str:
    if isinstance(error, isolation.Crash):
        return f"the run crashed its worker, twice ({error})"
    if isinstance(error, isolation.ChildError):
        return f"the worker could not run the case: {error}"
    return f"the worker was lost: {type(error).__name__}: {error}"
