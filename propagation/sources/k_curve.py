"""K against the size of a straight crack, from a formula, a table or the user's function."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

import numpy as np

from ...handbook.catalogue import formula_for
from ...handbook.formula import CrackSizes, Formula, KPair
from ...model.bodies.ligament import ChannelFactors
from ...model.bodies.plate import Plate
from ...model.bodies.specimen import Specimen, TipLine, has_own_limit_load
from ...model.errors import InputError
from ...model.loads import Load
from ...model.part import Part
from ...model.settings import Sif
from ..record import Log, Tip
from .user_k import InterpolatedTable, from_function, require_one_load_case

NOTABLE_SHEAR = 0.05
"""K_II over K_I. At this ratio a real crack would turn by about 6 degrees."""


@dataclass(frozen=True)
class StraightPath:
    """Where a crack's tips go, from the size `a0` to the size at the `edge`, where one reaches a boundary."""

    tip_lines: tuple[TipLine, ...]
    a0: float
    edge: float

    @classmethod
    def of(cls, part: Part) -> Self:
        """On a plate, the size is the crack's length: half of it with two tips."""
        body, crack = part.body, part.cracks[0]
        if isinstance(body, Specimen) and crack.a is not None:
            return cls(body.tip_lines(crack), crack.a, body.largest_a(crack))
        if len(part.cracks) > 1:
            raise InputError("crack", f"your own K serves one [[crack]], not {len(part.cracks)}")
        layout = part.layout
        a0 = float(np.abs(np.diff(layout.cracks[0].points)).sum()) / layout.tip_count(0)
        tips = [(layout.position(tip), layout.direction(tip)) for tip in layout.tips]
        far = 3 * layout.boundary.size
        to_edge = far * min(float(layout.boundary.crossings(z, z + far * direction)[0]) for z, direction in tips)
        tip_lines = tuple(TipLine(z - a0 * direction, direction) for z, direction in tips)
        return cls(tip_lines, a0, a0 + to_edge)


@dataclass(frozen=True, kw_only=True)
class KCurve(StraightPath):
    """K in MPa√m for sizes in mm from `a0` to `a_max`. All tips have the same K."""

    name: str
    part: Part
    log: Log
    evaluate: Callable[[np.ndarray, Sequence[Load]], KPair]
    last_known: float = math.inf
    """The largest size that the source knows."""
    knees: np.ndarray = field(default_factory=lambda: np.empty(0))
    """The sizes at which K bends, as at a table's rows."""
    formula: Formula | None = None
    warning_between: Callable[[float, float], str] | None = None
    """What the source has to warn of, for growth between two sizes."""

    @property
    def a_max(self) -> float:
        return min(self.edge, self.last_known)

    @property
    def ending(self) -> tuple[str, str]:
        """The stop and the reason for a crack that reaches `a_max`."""
        if self.last_known < self.edge:
            return "out-of-range", f"The crack reached the end of {self.name}, at a = {self.last_known:g} mm."
        return "boundary", f"The crack reached a boundary, at a = {self.edge:g} mm."

    def k(self, a: Any, loads: Sequence[Load]) -> KPair:
        """K_I and K_II under some of the part's loads. It never warns, and is finite at the edge."""
        return self.evaluate(self._inside(a), loads)

    def ligament(self, a: Any) -> np.ndarray:
        """The uncracked distance ahead of the tips, in mm."""
        return self.edge - np.asarray(a, float)

    def limit_factor(self, a: Any, factors: ChannelFactors | None) -> np.ndarray:
        """The factor on the cycling loads at which the ligament collapses; inf where that isn't known."""
        body = self.part.body
        if has_own_limit_load(body, self.part.loads):
            return body.limit_factor(self.part, a, factors)
        return np.full(np.shape(a), math.inf)

    def tips(self, a: float, K: complex, steady: complex | None) -> tuple[Tip, ...]:
        """The tips of a crack that has really reached `a`, so this warns if `a` is outside the valid range."""
        self._check_range(a)
        values: dict[str, Any] = {"grown": a - self.a0}
        if a < self.edge:
            KI, KII = K.real, K.imag
            values |= {"KI": KI, "KII": KII, "closed": KI < 0}
            if a > self.a0 and abs(KII) > NOTABLE_SHEAR * abs(KI):
                self.log.warn(
                    f"With K from {self.name} the crack stays straight, but K_II would turn a real one. "
                    "source = 'fem' follows the curved path."
                )
            if steady is not None:
                values |= {"KI_steady": steady.real, "KII_steady": steady.imag}
        return tuple(
            Tip(*line.at(a), direction=math.degrees(cmath.phase(line.direction)), **values) for line in self.tip_lines
        )

    def _check_range(self, a: float) -> None:
        if self.formula is not None:
            for topic, message in self.formula.range_warnings(self.part.body, CrackSizes.of(self.part, a)).items():
                self.log.warn(message, f"range of {topic}")
        message = self.warning_between(self.a0, a) if self.warning_between else ""
        if message:
            self.log.warn(message, "K source")

    def _inside(self, a: Any) -> np.ndarray:
        return np.minimum(np.asarray(a, float), self.edge * (1 - 1e-9))


def k_curve(part: Part, sif: Sif, log: Log) -> KCurve:
    """The curve of a 2D part whose `sif.source` isn't "fem"."""
    formula = formula_for(part, sif.formula) if sif.source == "handbook" else None
    path = StraightPath.of(part)
    if isinstance(part.body, Plate):
        for warning in part.layout.warnings:
            log.warn(warning)
    curve = partial(KCurve, path.tip_lines, path.a0, path.edge, part=part, log=log)
    if formula is not None:
        if formula.caveat and formula.needs_caveat(part):
            log.warn(formula.caveat)
        return curve(
            name=f"the formula {formula.full_name}",
            evaluate=lambda a, loads: formula.total_k(part.body, CrackSizes.of(part, a), loads),
            formula=formula,
        )
    if callable(sif.source):
        require_one_load_case(part)
        return curve(name="your function", evaluate=from_function(sif.source))
    assert sif.table is not None
    table = InterpolatedTable(sif.table, part)
    table.check_covers(path.a0)
    return curve(
        name=table.name,
        evaluate=table,
        last_known=float(table.sizes[-1]),
        warning_between=table.warning_between,
        knees=table.knees,
    )
