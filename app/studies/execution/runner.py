"""Take a study from its parameters to its result: plan the runs, pass over the saved ones, and do the rest."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ....propagation.record import Step
from ...case import Case
from ...output.description import describe, versions
from ...output.files import ResultsFolder
from ...output.progress import progress_bar
from ...output.stored import to_json_types
from ...user_code.freeze import CaseFreezer
from ...verification.cross_check import cross_check
from ..cases import CaseSource, Parameters, check_tip, first_case
from ..output.folder import JOURNAL_FILE, open_study_folder
from ..result import StudyResult
from ..run import Run
from . import journal
from .bundles import bundle_tasks
from .dispatch import Dispatcher, LostTask
from .executors import open_pool
from .load_check import ignored_load_warnings
from .planning import RunPlan, plan_runs
from .shared_paths import path_groups, solve_path
from .task import FILES_READ, Task, failure_json


@dataclass(frozen=True)
class ExpandedStudy:
    """A study with its combinations listed and its samples drawn: `rows` has each run's parameters."""

    case: CaseSource
    rows: list[Parameters]
    scatter: dict[str, str] = field(default_factory=dict)
    """The distribution of each scattered key, in words."""
    samples: int = 1
    seed: int = 0
    tip: int | None = None


def run_all(
    study: ExpandedStudy,
    out: str | Path | None = None,
    *,
    jobs: int | None = None,
    executor: Any = None,
    scheduler: Any = None,
    notify: Callable[[str], None] = print,
) -> StudyResult:
    """Do what `Study.run` describes. `notify` is told of saved runs that no longer apply."""
    freezer = CaseFreezer()
    with freezer.making_cases():
        first = first_case(study.case, study.rows)
        check_tip(study.case, study.rows, study.tip)

    with open_pool(jobs, executor, scheduler) as pool, closing(Dispatcher(pool.executor, pool.slots)) as dispatcher:
        folder = None if out is None else open_study_folder(out)
        saved = journal.saved_runs(folder) if folder else {}
        with freezer.making_cases():
            plan = plan_runs(study.case, study.rows, study.samples, freezer)
        resumed = {index: outcome for index, key in plan.fingerprints.items() if (outcome := saved.get(key))}
        outcomes = plan.failures | resumed

        if folder and len(outcomes) < len(study.rows):
            stale = saved.keys() - {plan.fingerprints[index] for index in resumed}
            if stale:
                cause = _why_stale(stale, plan, freezer)
                notify(f"{cause}: {len(stale)} of the {len(saved)} runs saved in {out} don't apply to it.")
            folder.remove(*set(folder.own_files()) - {JOURNAL_FILE})  # or they might pass for this study's

        outcomes |= _run_missing(dispatcher, plan, outcomes, folder)
        runs = [_parse_run(row, outcomes[index]) for index, row in enumerate(study.rows)]
        check = _cross_check_first_result(dispatcher, plan.tasks, runs) if folder else {}

    result = StudyResult(
        runs=runs,
        title=first.title,
        scatter=study.scatter,
        samples=study.samples,
        seed=study.seed,
        input=describe(first),
        versions=versions(),
        cross_check=check,
        tip=study.tip,
        cautions=ignored_load_warnings(plan.tasks, study.rows, keys_are_dotted=isinstance(study.case, Case)),
        resumed=len(resumed),
    )
    if folder:
        result.save(folder.path)
    return result


def _why_stale(stale: set[str], plan: RunPlan, freezer: CaseFreezer) -> str:
    """Why the saved runs that have these fingerprints can't be used."""
    if freezer.untracked:
        return f"The case may have changed, since it depends on {' and '.join(freezer.untracked)}"
    if not stale.isdisjoint(plan.fingerprints.values()):
        return "The case has changed, or may have, in something that your functions read"
    return "The case has changed"


def _run_missing(
    dispatcher: Dispatcher, plan: RunPlan, known: dict[int, str], folder: ResultsFolder | None
) -> dict[int, str]:
    """The outcomes of the runs that aren't `known`. Each goes into the folder's journal as it comes."""
    pending = {index: task for index, task in plan.tasks.items() if index not in known}
    outcomes: dict[int, str] = {}
    with progress_bar(len(known) + len(pending)) as progress:
        progress.update(len(known))
        pending = _with_shared_paths(dispatcher, plan.tasks, pending)
        for finished in _run_tasks(dispatcher, pending):
            if folder:
                journal.save_runs(folder, {plan.fingerprints[index]: outcome for index, outcome in finished.items()})
            outcomes |= finished
            progress.update(len(finished))
    return outcomes


def _with_shared_paths(dispatcher: Dispatcher, tasks: dict[int, Task], pending: dict[int, Task]) -> dict[int, Task]:
    """The `pending` tasks, each with its shared path solved if it has one.

    Groups are formed from all the `tasks`, so that a resumed study gives the same numbers as an unbroken one.
    """
    groups = path_groups({index: task.case for index, task in tasks.items() if not task.values})
    solves = {
        number: partial(solve_path, group.path_case)
        for number, group in enumerate(groups)
        if pending.keys() & group.run_indices
    }
    updated = dict(pending)
    for solved in dispatcher.run(solves):
        for number, path in solved.items():
            if not isinstance(path, LostTask):
                for index in pending.keys() & groups[number].run_indices:
                    updated[index] = replace(pending[index], shared_path=path)
    return updated


def _run_tasks(dispatcher: Dispatcher, tasks: dict[int, Task]) -> Iterator[dict[int, str]]:
    """Yield the tasks' outcomes by index, as they come."""
    for finished in dispatcher.run(bundle_tasks(tasks)):
        outcomes: dict[int, str] = {}
        for indices, returned in finished.items():
            if isinstance(returned, LostTask):
                outcomes |= dict.fromkeys(indices, failure_json(returned.cause))
            elif isinstance(returned, str):
                outcomes[indices[0]] = returned
            else:
                outcomes.update(zip(indices, returned))
        yield outcomes


def _parse_run(parameters: Parameters, outcome_json: str) -> Run:
    outcome = json.loads(outcome_json)
    outcome.pop(FILES_READ, None)
    return Run(parameters, outcome)


def _cross_check_first_result(dispatcher: Dispatcher, tasks: dict[int, Task], runs: list[Run]) -> dict[str, Any]:
    """For the report: a formula beside finite elements, for the first run that gave a result."""
    index, result = next(((index, run.result) for index, run in enumerate(runs) if run.result), (0, None))
    if result is None or callable(tasks[index].case.sif.source):
        return {}
    *_, finished = dispatcher.run({index: partial(_cross_check_in_worker, tasks[index], result.steps[0])})
    check = finished[index]
    if isinstance(check, LostTask):
        return {"note": f"The check failed: {check.cause}", "columns": {}}
    return check


def _cross_check_in_worker(task: Task, first_step: Step) -> dict[str, Any]:
    return to_json_types(cross_check(task.restore().case, first_step) or {})
