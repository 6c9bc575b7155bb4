"""Take a study from its parameters to its result: plan the runs, pass over the saved ones, and do the rest."""

import hashlib
import json
import math
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from ...._version import __version__
from ....model.bodies.solids import Solid
from ....model.errors import InputError
from ....model.fields import shown
from ...case import Case
from ...output.description import describe, versions
from ...output.files import Folder
from ...output.terminal import progress_bar
from ...user_code import snapshot as user_code
from .. import cautions
from ..keys import is_numbers, with_values
from ..result import FILES, Run, StudyResult
from ..sampling import in_words
from ..study import Study
from . import executors, journal, reuse
from .dispatch import Dispatcher, Lost
from .task import Task, do_together, failure, is_plain_life

WHOLE_SAMPLES = 20
"""Where K needs no mesh, only this many samples of each combination keep all their steps."""
MOST_WHOLE = 1000
"""If more runs than this would, about a hundred do."""
MOST_DESCRIBED = 500
"""In a larger study, only the first run holds its input and its sketch."""
_MOST_PROBES = 200
_BUNDLE = 200
_SCHEME = 3
"""Part of every fingerprint: raise it when saved runs can no longer be trusted."""


def run_all(
    study: Study, out: str | Path | None, jobs: int | None, executor: Any, scheduler: Any, note: Callable[[str], None]
) -> StudyResult:
    """`note` hears of saved runs that no longer apply."""
    rows = study.parameters()
    snapshots = user_code.Snapshots()
    with snapshots.making_cases():
        first = first_case(study, rows)
        _check_tip(study, rows)
    with executors.opened(jobs, executor, scheduler) as (pool, width), closing(Dispatcher(pool, width)) as dispatcher:
        folder = None if out is None else Folder(out, "study")
        if folder:
            folder.check(*FILES)
        saved = journal.saved_runs(folder) if folder else {}
        with snapshots.making_cases():
            tasks, keys, outcomes = _plan(study, rows, snapshots)
        kept = {index: outcome for index, key in keys.items() if (outcome := saved.get(key))}
        outcomes |= kept
        if (stale := saved.keys() - {keys[index] for index in kept}) and len(outcomes) < len(rows):
            cause = _why_stale(snapshots, is_same_case=not stale.isdisjoint(keys.values()))
            note(f"{cause}: {len(stale)} of the {len(saved)} runs saved in {out} don't apply to it.")
        if folder and len(outcomes) < len(rows):
            folder.remove(*set(folder.names()) - {journal.NAME})  # or they might pass for this study's
        with progress_bar(len(rows)) as progress:
            progress.update(len(outcomes))
            for finished in _outcomes(dispatcher, tasks, outcomes.keys()):
                if folder:
                    journal.save_runs(folder, {keys[index]: outcome for index, outcome in finished.items()})
                outcomes |= finished
                progress.update(len(finished))
        runs = [Run(row, json.loads(outcomes[index])) for index, row in enumerate(rows)]
        for run in runs:
            run.outcome.pop(journal.READ, None)
        check = _cross_check(dispatcher, tasks, runs) if folder else {}
    about: dict[str, Any] = {
        "title": first.title,
        "input": describe(first),
        "versions": versions(),
        "cross_check": check,
        "cautions": cautions.unfelt_loads(tasks, rows, isinstance(study.case, Case)),
        "tip": study.tip,
    }
    scatter = {key: in_words(law) for key, law in (study.scatter or {}).items()}
    result = StudyResult(
        runs=runs, scatter=scatter, samples=study.samples or 1, seed=study.seed or 0, resumed=len(kept), **about
    )
    if folder:
        result.save(folder.path)
    return result


def _why_stale(snapshots: user_code.Snapshots, is_same_case: bool) -> str:
    if doubts := sorted({doubt for snapshot in snapshots.taken.values() for doubt in snapshot.doubts}):
        return f"The case may have changed, since it depends on {' and '.join(doubts)}"
    if is_same_case:
        return "The case has changed, or may have, in something that your functions read"
    return "The case has changed"


def _check_tip(study: Study, rows: list[dict[str, Any]]) -> None:
    """A tip that some runs lack leaves gaps in the table. One that all lack is bad input."""
    if study.tip is None:
        return
    most = 0
    for row in rows:
        with suppress(Exception):  # such a run fails by itself
            case = _built(study, row)
            most = max(most, 0 if isinstance(case.body, Solid) else len(case.layout.tips))
        if most >= study.tip:
            return
    cause = f"no run has more than {most} tip{'s' * (most > 1)}" if most else "a surface crack has no tips"
    raise InputError("study.tip", f"is {study.tip}, but {cause}")


def _cross_check(dispatcher: Dispatcher, tasks: dict[int, Task], runs: list[Run]) -> dict[str, Any]:
    """For the report: the first good run's formula beside finite elements."""
    index, result = next(((index, run.result) for index, run in enumerate(runs) if run.result), (0, None))
    if result is None or callable(tasks[index].case.sif.source):
        return {}
    *_, last = dispatcher.answers({index: partial(tasks[index].cross_check, result.steps[0])})
    check = last[index]
    return {"note": f"The check failed: {check.cause}", "columns": {}} if isinstance(check, Lost) else check


def first_case(study: Study, rows: list[dict[str, Any]]) -> Case:
    """A value that doesn't fit fails its own run. A key that is unknown, or that no value fits, is bad input."""
    by_keys: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for row in rows:
        by_keys.setdefault(tuple(row), []).append(row)
    cases, errors = [], []
    for alike in by_keys.values():
        for row in alike[:: len(alike) // _MOST_PROBES + 1]:
            try:
                cases.append(_built(study, row))
                break
            except Exception as error:
                if isinstance(error, InputError) and error.cause.startswith("unknown key"):
                    raise
                errors.append(error)
    if not cases:
        raise errors[0]
    return cases[0]


def _built(study: Study, row: dict[str, Any]) -> Case:
    if isinstance(study.case, Case):
        return with_values(study.case, row)
    case = study.case(**row)
    if not isinstance(case, Case):
        raise InputError("case", f"the function must return a Case, not {shown(case)}")
    return case


def _plan(
    study: Study, rows: list[dict[str, Any]], snapshots: user_code.Snapshots
) -> tuple[dict[int, Task], dict[int, str], dict[int, str]]:
    """By each run's index: its task and its fingerprint, or else the failure to make its case."""
    tasks, keys, failures = {}, {}, {}
    samples = study.samples or 1
    wanted = len(rows) // samples * min(samples, WHOLE_SAMPLES)
    stride = 1 if wanted <= MOST_WHOLE else math.ceil(wanted / 100)
    base = study.case if isinstance(study.case, Case) else None
    frozen = cache(lambda: snapshots.frozen(_built(study, {})))
    base_key = cache(lambda: user_code.identity(frozen()))
    for index, row in enumerate(rows):
        numbers = base is not None and is_numbers(row.values())
        try:
            # Workers make their own cases where they can, since that is a good part of a quick run's time.
            later = base and numbers and not reuse.may_share(base, row)
            case, values = (frozen(), row) if later else (snapshots.frozen(_built(study, row)), {})
        except Exception as error:
            failures[index] = failure(error)
            continue
        combination, sample = divmod(index, samples)
        whole = case.sif.source == "fem" or (sample < WHOLE_SAMPLES and combination % stride == 0)
        described = whole and (len(rows) <= MOST_DESCRIBED or index == 0)
        tasks[index] = Task(case, values, whole, described, __version__)
        identity = (base_key(), row) if numbers else user_code.identity(case)
        keys[index] = hashlib.sha256(repr((_SCHEME, identity, whole, described)).encode()).hexdigest()[:32]
    return tasks, keys, failures


def _outcomes(dispatcher: Dispatcher, tasks: dict[int, Task], done: Any) -> Iterator[dict[int, str]]:
    """Solve the shared paths, and then yield the runs that aren't `done` as they finish."""
    waiting = {index: task for index, task in tasks.items() if index not in done}
    groups = reuse.sisterhoods({index: task.case for index, task in tasks.items() if not task.values})
    paths = {n: partial(reuse.solve_path, case) for n, (case, group) in enumerate(groups) if waiting.keys() & group}
    for solved in dispatcher.answers(paths):
        for n, path in solved.items():
            if not isinstance(path, Lost):
                waiting |= {index: replace(waiting[index], path=path) for index in waiting.keys() & groups[n][1]}
    for finished in dispatcher.answers(_bundled(waiting)):
        outcomes: dict[int, str] = {}
        for indices, answer in finished.items():
            answers = [failure(answer.cause)] * len(indices) if isinstance(answer, Lost) else answer
            outcomes |= dict(zip(indices, [answers] if isinstance(answers, str) else answers))
        yield outcomes


def _bundled(tasks: dict[int, Task]) -> dict[tuple[int, ...], Callable[[], Any]]:
    """Plain lives go in bundles, and every other task alone."""
    cases = {id(task.case): task.case for task in tasks.values() if not task.whole}
    plain = {key for key, case in cases.items() if is_plain_life(case)}
    quick = [index for index, task in tasks.items() if not task.whole and id(task.case) in plain]
    bundles = [tuple(quick[start : start + _BUNDLE]) for start in range(0, len(quick), _BUNDLE)]
    together = {bundle: partial(do_together, [tasks[index] for index in bundle]) for bundle in bundles}
    return {**{(index,): tasks[index] for index in sorted(tasks.keys() - set(quick))}, **together}
