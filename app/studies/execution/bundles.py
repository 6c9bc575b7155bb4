"""Put the tasks that `vectorised_lives.py` can do into bundles, each of which one worker integrates at once."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from ...._version import __version__
from ....model.errors import InputError
from .task import Task
from .vectorised_lives import can_vectorise, vectorised_results

_BUNDLE_SIZE = 200
"""Larger bundles spread NumPy's overhead over more lives; smaller ones are shared more evenly among the workers."""


def bundle_tasks(tasks: Mapping[int, Task]) -> dict[tuple[int, ...], Callable[[], str | list[str]]]:
    """Calls for the workers, by the indices of their runs. A lone task returns its outcome, and a bundle a list."""
    ends_only = {index: task for index, task in tasks.items() if not task.keeps_all_steps}
    distinct_cases = {id(task.case): task.case for task in ends_only.values()}  # thousands may share one
    suitable_ids = {case_id for case_id, case in distinct_cases.items() if can_vectorise(case)}
    bundled = [index for index, task in ends_only.items() if id(task.case) in suitable_ids]

    calls: dict[tuple[int, ...], Callable[[], str | list[str]]] = {}
    for index in sorted(tasks.keys() - set(bundled)):
        calls[(index,)] = tasks[index]
    for start in range(0, len(bundled), _BUNDLE_SIZE):
        indices = tuple(bundled[start : start + _BUNDLE_SIZE])
        calls[indices] = partial(_run_bundle, [tasks[index] for index in indices])
    return calls


def _run_bundle(tasks: Sequence[Task]) -> list[str]:
    """The tasks' outcomes. Each that can't be done with the others is done alone."""
    cases = {}
    for index, task in enumerate(tasks):
        if task.version == __version__:
            with suppress(InputError):
                case = task.restore().case
                if can_vectorise(case):
                    cases[index] = case
    results = dict(vectorised_results(cases))
    return [task.success_json(results[index]) if index in results else task() for index, task in enumerate(tasks)]
