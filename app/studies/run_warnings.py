"""What a set of runs has to warn of: failures, the runs' own warnings, and keys that were varied to no effect."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from .run import Run, stored_results, warnings_of
from .tables import parameter_table

_ENDS_OF_LIFE = {"fracture", "final-size", "boundary", "arrest", "yield"}
"""Any other stop cuts a life short."""
_DELETE_NUMBERS = str.maketrans("", "", "0123456789.,+-e")


def failure_warnings(runs: Sequence[Run], is_scattered: bool) -> Iterator[str]:
    errors = {number: run.error for number, run in enumerate(runs, 1) if run.error is not None}
    if errors:
        first = min(errors)
        bias = " The percentiles leave them out, and so may be biased." if is_scattered else ""
        yield f"{len(errors)} of {len(runs)} runs failed. Run {first}: {errors[first].rstrip('.')}.{bias}"


def own_warnings(runs: Sequence[Run]) -> Iterator[str]:
    """Each kind of warning that the runs gave, with a count and an example."""
    for by_run in group_by_kind(map(warnings_of, runs)):
        first = min(by_run)
        yield f"{len(by_run)} of {len(runs)} runs warn like run {first + 1}: {by_run[first]}"


def missing_tip_warnings(runs: Sequence[Run], tip: int) -> Iterator[str]:
    lacking = sum(len(result["steps"][0].get("tips", ())) < tip for result in stored_results(runs))
    if lacking:
        yield f"{lacking} of {len(runs)} runs have no tip {tip}, so the table has no K for them."


def cut_short_warnings(runs: Sequence[Run]) -> Iterator[str]:
    lives = [result for result in stored_results(runs) if result["steps"][-1]["cycles"] is not None]
    stops = Counter(result["stop"] for result in lives)
    for stop in sorted(stops.keys() - _ENDS_OF_LIFE):
        yield f"{stops[stop]} of {len(runs)} lives were cut short by '{stop}', so the percentiles are lower bounds."


def group_by_kind(warnings: Iterable[Sequence[str]]) -> list[dict[int, str]]:
    """Sort each run's warnings into kinds, which differ only in their numbers. Each kind is keyed by run index."""
    kinds: dict[str, dict[int, str]] = defaultdict(dict)
    for index, run_warnings in enumerate(warnings):
        for warning in run_warnings:
            by_run = kinds[warning.translate(_DELETE_NUMBERS)]
            if index in by_run:  # such as one for each tip
                by_run[index] += f" {warning}"
            else:
                by_run[index] = warning
    return list(kinds.values())


def keys_without_effect(runs: Sequence[Run]) -> Iterator[str]:
    """The keys that changed nothing, wherever two runs differ in that key alone."""
    successful = [run for run in runs if run.error is None]
    parameters = parameter_table(successful)
    # A life that kept only its ends is integrated in another way, so it is compared with its like.
    ends_only = ["ends_only" in run.outcome for run in successful]
    for key in parameters:
        other_columns = [column for other, column in parameters.items() if other != key]
        if _has_no_effect(key, successful, zip(*other_columns, ends_only)):
            yield key


def _has_no_effect(key: str, runs: Sequence[Run], other_values: Iterable[tuple]) -> bool:
    """Whether some runs differ in `key` and not in their `other_values`, and all such runs give the same result."""
    first_runs: dict[tuple, Run] = {}
    any_compared = False
    for run, others in zip(runs, other_values):
        first = first_runs.setdefault(others, run)
        if first is not run and repr(first.parameters.get(key)) != repr(run.parameters.get(key)):
            if _stop_and_ends(first) != _stop_and_ends(run):
                return False
            any_compared = True
    return any_compared


def _stop_and_ends(run: Run) -> tuple:
    result = run.outcome["result"]
    return result["stop"], _without_g(result["steps"][0]), _without_g(result["steps"][-1])


def _without_g(step: dict) -> dict:
    """G follows the modulus even where K, the path and the life don't, and no table shows it."""
    return step | {"tips": [tip | {"G": None} for tip in step.get("tips", ())]}
