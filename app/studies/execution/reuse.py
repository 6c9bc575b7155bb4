"""Solve a finite-element path once for all the runs that differ only in their law, strength or load level.

K is linear in the loads, and neither the path of one tip nor its K depends on how fast it is travelled. Several
tips share the growth by the law's exponent, so they keep their path only under the same power law.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ....model.bodies.body import NamedBody
from ....model.bodies.solids import Solid
from ....model.errors import AnalysisError, InputError
from ....propagation.record import Log, Step, Tip
from ...analysis import analyse
from ...case import Case
from ...output.description import fingerprint
from ...output.journal import Journal
from ...result import Result
from ...running import Steps
from ..keys import is_proportional, load_pattern

FEWEST_SISTERS = 3
"""The shared path has no strength to stop it early, so it may cost more than one run."""


@dataclass
class SolvedPath(Log):
    """The steps under a unit load level, and each warning with the growth that came before it."""

    steps: list[Step] = field(default_factory=list)
    met: list[tuple[float, str, str]] = field(default_factory=list)

    def warn(self, message: str, topic: str = "") -> None:
        self.met.append((_grown(self.steps[-1]) if self.steps else -1.0, message, topic))

    def follow(self, case: Case) -> Result:
        """Run a sister case on these steps, and on its own where they end."""
        log = Journal(done=[_scaled(step, _level(case)) for step in self.steps])
        growth = Steps(case, None, log)
        try:
            *_, last = growth
        except Exception as error:
            self._pass_on(log, max(map(_grown, growth.result().steps), default=0.0))
            error.result = growth.result()  # type: ignore[attr-defined]
            raise
        self._pass_on(log, _grown(last))
        return growth.result()

    def _pass_on(self, log: Log, reached: float) -> None:
        for grown, message, topic in self.met:
            if grown < reached:
                log.warn(message, topic)


def solve_path(case: Case) -> SolvedPath:
    """As far as it can be solved. A run that gets further meets any failure by itself."""
    path, heard = SolvedPath(), 0
    with suppress(AnalysisError, InputError):
        for step in analyse(case, path):
            path.steps.append(_scaled(step, 1 / _level(case)))
            heard = len(path.met)
    del path.met[heard:]  # these are about how this case's life ended
    return path


def _grown(step: Step) -> float:
    return sum(tip.grown for tip in step.tips)


def may_share(base: Case, keys: Iterable[str]) -> bool:
    """Whether runs that set these keys in `base` could have the same finite-element path."""
    return base.sif.source == "fem" and not all(key.lower().startswith(("crack", "body", "support")) for key in keys)


def sisterhoods(cases: Mapping[int, Case]) -> list[tuple[Case, list[int]]]:
    """The groups of runs that share a path, each with the case that solves it."""
    groups = defaultdict(list)
    for index, case in cases.items():
        if key := _path_key(case):
            groups[key].append(index)
    return [(_pathfinder(cases[group[0]]), group) for group in groups.values() if len(group) >= FEWEST_SISTERS]


def _path_key(case: Case) -> str:
    """The same for cases with the same path, and empty if this one's can't be shared."""
    if case.sif.source != "fem" or isinstance(case.body, Solid) or callable(case.growth and case.growth.criterion):
        return ""
    if not is_proportional(case) or not _level(case) > 0:
        return ""
    fatigue = case.fatigue and (_exponent(case), case.fatigue.equivalent)
    if fatigue and fatigue[0] is None:
        return ""
    solid = case.material.E, case.material.nu, case.body, case.cracks, case.supports
    return fingerprint([*solid, load_pattern(case)[1], case.sif, case.growth, fatigue])


def _pathfinder(case: Case) -> Case:
    """The case with nothing to stop or slow its crack."""
    fatigue = None
    if case.fatigue is not None:
        units = {"rate_unit": "mm/cycle", "k_unit": "MPa*m^0.5"}
        law = {"law": "paris", "C": 1.0, "m": _exponent(case), "R": 0, "equivalent": case.fatigue.equivalent}
        fatigue = type(case.fatigue).parse(law | units)
    return replace(case, material=replace(case.material, toughness=None, yield_stress=None), fatigue=fatigue)


def _exponent(case: Case) -> float | None:
    """A Paris exponent that gives the case's own path, if there is one."""
    fatigue = case.fatigue
    assert fatigue is not None
    if isinstance(case.body, NamedBody) or len(case.layout.tips) == 1:  # a specimen's two tips are alike
        return 3.0
    plain = not (fatigue.threshold or fatigue.interaction or fatigue.overloads)
    return fatigue.m if plain and fatigue.law in ("paris", "walker") else None


def _level(case: Case) -> float:
    """The largest load's size at the peak."""
    return load_pattern(case)[0] * (case.fatigue.span[0] if case.fatigue else 1.0)


def _scaled(step: Step, factor: float) -> Step:
    def tip_scaled(tip: Tip) -> Tip:
        linear = {name: value for name, value in vars(tip).items() if name[0] in "KT" and value is not None}
        return Tip(**vars(tip) | {name: factor * value for name, value in linear.items()})

    return Step(a=step.a, tips=tuple(map(tip_scaled, step.tips)), unknowns=step.unknowns)
