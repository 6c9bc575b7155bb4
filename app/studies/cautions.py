"""What a set of runs has to warn of: the runs' own warnings, and keys that were varied to no effect."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from .output import tables

if TYPE_CHECKING:
    from .execution.task import Task
    from .result import Run

_NO_NUMBERS = str.maketrans("", "", "0123456789.,+-e")


def by_kind(warnings: Iterable[Sequence[str]]) -> list[dict[int, str]]:
    """Each run's warnings, sorted into those that differ only in their numbers. Each kind is keyed by run index."""
    kinds: dict[str, dict[int, str]] = defaultdict(dict)
    for index, of_run in enumerate(warnings):
        for warning in of_run:
            runs = kinds[warning.translate(_NO_NUMBERS)]
            runs[index] = f"{runs[index]} {warning}" if index in runs else warning  # such as one for each tip
    return list(kinds.values())


def idle_keys(runs: Sequence["Run"]) -> Iterator[str]:
    """The keys that changed nothing, wherever two runs differ in that key alone."""
    good = [run for run in runs if run.error is None]
    parameters = tables.parameter_table(good)
    for key in parameters:
        # A life that kept only its ends is integrated in another way, so it is compared with its like.
        others = zip(*(cells for other, cells in parameters.items() if other != key), map(_ends_only, good))
        firsts: dict[tuple, Run] = {}
        compared = False
        for run, rest in zip(good, others):
            first = firsts.setdefault(rest, run)
            if first is not run and repr(first.parameters.get(key)) != repr(run.parameters.get(key)):
                compared = True
                if _answer(first) != _answer(run):
                    break
        else:
            if compared:
                yield key


def _ends_only(run: "Run") -> bool:
    return "ends_only" in run.outcome


def _answer(run: "Run") -> tuple:
    result = run.outcome["result"]
    return result["stop"], result["steps"][0], result["steps"][-1]


def unfelt_loads(tasks: Mapping[int, "Task"], rows: Sequence[dict], of_a_case: bool) -> list[str]:
    """A warning if the load varies over a K that doesn't follow it. `of_a_case` says that keys are a case's own."""
    loads: dict[object, object] = {}
    for index, task in tasks.items():
        sif, row = task.case.sif, rows[index]
        if callable(sif.source):
            name, source = "your own function", sif.source.checksum  # type: ignore[attr-defined]
        elif sif.source == "table" and sif.table.factor is None:
            name, source = "a table of K", (sif.table.KI, sif.table.KII)
        else:
            continue
        is_set = of_a_case and "sif" not in _heads(row) and _heads(row) & {"load", "load_factor"}
        load = task.case.loads, {key: value for key, value in task.values.items() if key.lower().startswith("load")}
        if is_set or loads.setdefault(source, load) != load:
            return [
                f"The load has no effect on K or on the rate of growth: K comes from {name}, which doesn't follow "
                "the load. Give a table of the geometry factor F, or make K for each load in a function that "
                "returns the case."
            ]
    return []


def _heads(row: dict) -> set[str]:
    return {key.lower().replace("[", ".").partition(".")[0] for key in row}
