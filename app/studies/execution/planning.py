"""Make a task of each of a study's runs, and the fingerprint by which it is known when it is saved."""

import hashlib
import math
from dataclasses import dataclass, field
from functools import cache

from ...._version import __version__
from ...case import Case
from ...user_code.freeze import CaseFreezer, frozen_fingerprint
from ..cases import CaseSource, Parameters, make_case
from ..keys import are_bare_numbers
from .shared_paths import may_share_path
from .task import Task, failure_json

# Steps and inputs make up most of a result's size, so a large study keeps them for only some of its runs.
_SAMPLES_WITH_ALL_STEPS = 20
"""Where K needs no mesh, only this many samples of each combination keep all their steps."""
_MAX_RUNS_WITH_ALL_STEPS = 1000
"""If more runs than this would keep them, they are thinned."""
_THINNED_RUNS_WITH_ALL_STEPS = 100
"""About this many are then left."""
_MAX_RUNS_WITH_INPUT = 500
"""In a larger study, only the first run holds its input and its sketch."""

_FINGERPRINT_VERSION = 3
"""Part of every fingerprint: raise it when saved runs can no longer be trusted."""


@dataclass
class RunPlan:
    """By its index, each run has a task and a fingerprint, or else the outcome of failing to make its case."""

    tasks: dict[int, Task] = field(default_factory=dict)
    fingerprints: dict[int, str] = field(default_factory=dict)
    failures: dict[int, str] = field(default_factory=dict)


def plan_runs(source: CaseSource, rows: list[Parameters], samples: int, freezer: CaseFreezer) -> RunPlan:
    """`rows` has each run's parameters, with the `samples` of each combination next to one another."""
    plan = RunPlan()
    stride = _combination_stride(len(rows) // samples, samples)
    base = source if isinstance(source, Case) else None
    frozen_base = cache(lambda: freezer.freeze(make_case(source, {})))
    base_fingerprint = cache(lambda: frozen_fingerprint(frozen_base()))
    for index, row in enumerate(rows):
        only_sets_numbers = base is not None and are_bare_numbers(row.values())
        try:
            # Workers make their own cases where they can, since that is a good part of a quick run's time.
            if base and only_sets_numbers and not may_share_path(base, row):
                case, values = frozen_base(), row
            else:
                case, values = freezer.freeze(make_case(source, row)), {}
        except Exception as error:
            plan.failures[index] = failure_json(error)
            continue
        combination, sample = divmod(index, samples)
        is_chosen = sample < _SAMPLES_WITH_ALL_STEPS and combination % stride == 0
        keeps_all_steps = is_chosen or case.sif.source == "fem"
        keeps_input = keeps_all_steps and (len(rows) <= _MAX_RUNS_WITH_INPUT or index == 0)
        task = Task(case, values, keeps_all_steps, keeps_input, __version__)
        case_identity = (base_fingerprint(), row) if only_sets_numbers else frozen_fingerprint(case)
        plan.tasks[index] = task
        plan.fingerprints[index] = _run_fingerprint(case_identity, task)
    return plan


def _combination_stride(combinations: int, samples: int) -> int:
    """One combination in this many has runs that keep all their steps."""
    candidates = combinations * min(samples, _SAMPLES_WITH_ALL_STEPS)
    if candidates <= _MAX_RUNS_WITH_ALL_STEPS:
        return 1
    return math.ceil(candidates / _THINNED_RUNS_WITH_ALL_STEPS)


def _run_fingerprint(case_identity: object, task: Task) -> str:
    text = repr((_FINGERPRINT_VERSION, case_identity, task.keeps_all_steps, task.keeps_input))
    return hashlib.sha256(text.encode()).hexdigest()[:32]
