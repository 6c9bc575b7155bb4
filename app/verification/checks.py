"""The warnings of a comparison: another tip is more open, K_II is missing or reversed, or FEM itself warned."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...propagation.record import first_highest
from .fem_reference import ReferenceK
from .samples import Sample

SIGNIFICANT_MODE_TWO = 0.05
"""A K_II above this share of K_I turns a crack by over 5 degrees. A run with a formula warns at the same."""

TIP_MARGIN = 0.01
"""How much more open another tip may be, as a share of K, before the user is told: well above the mesh's error."""

_COORDINATES = re.compile(r"\[[-+.e\d]+, [-+.e\d]+\]")


@dataclass(frozen=True)
class SolvedSample:
    """One crack: the source's two values of K, of which the second may be NaN, and FEM's at each tip."""

    sample: Sample
    K: tuple[float, float]
    fem: ReferenceK

    @property
    def relative_opening(self) -> np.ndarray:
        """For each tip, 1 less the shortfall of its K_I from the highest.

        The shortfall is a share of the largest |K| of either mode, since K_I alone can be mere noise.
        """
        KI = self.fem.K[:, 0]
        scale = np.abs(self.fem.K).max() or 1
        return 1 - (KI.max() - KI) / scale


def tip_warnings(group: Sequence[SolvedSample], tip_index: int) -> Iterator[str]:
    """A warning if, at some size, another tip is clearly more open than the one that is compared."""
    worst = min(group, key=lambda solved: solved.relative_opening[tip_index])
    if worst.relative_opening[tip_index] < 1 - TIP_MARGIN:
        KI = worst.fem.K[:, 0]
        other = first_highest(worst.relative_opening.tolist())
        yield (
            f"Tip {tip_index + 1} is compared throughout, but at a = {worst.sample.a:g} mm tip {other + 1} has the "
            f"higher K_I: {KI[other]:.4g} against {KI[tip_index]:.4g} MPa√m."
        )


def mode_two_warnings(group: Sequence[SolvedSample], tip_index: int) -> Iterator[str]:
    """Where FEM's K_II matters, a warning if the source has none, or has it with the other sign."""
    if group[0].sample.is_surface_crack:
        return
    source_name = group[0].sample.source_name

    def is_mixed_mode(solved: SolvedSample) -> bool:
        KI, KII = solved.fem.K[tip_index]
        return abs(KII) > SIGNIFICANT_MODE_TWO * abs(KI)

    def mode_two_share(solved: SolvedSample) -> float:
        KI, KII = solved.fem.K[tip_index]
        return abs(KII) / np.hypot(KI, KII)

    mixed_mode = [solved for solved in group if is_mixed_mode(solved)]
    unscored = [solved for solved in mixed_mode if math.isnan(solved.K[1])]
    if unscored:
        worst = max(unscored, key=mode_two_share)
        KI, KII = worst.fem.K[tip_index]
        yield (
            f"K_II is not scored, since {source_name} gives K_I alone. But at a = {worst.sample.a:g} mm FEM has "
            f"K_II = {KII:.4g} beside K_I = {KI:.4g} MPa√m, which would turn the crack."
        )
    elif mixed_mode and all(solved.K[1] * solved.fem.K[tip_index, 1] < 0 for solved in mixed_mode):
        yield (
            f"K_II by {source_name} has the opposite sign to FEM's. It may be that of a mirror tip, or follow another "
            "convention: here a positive K_II turns the crack clockwise."
        )


def solver_warnings(all_solved: Sequence[SolvedSample]) -> Iterator[str]:
    """Every solve's warnings, with its size. Only those that differ in nothing but their coordinates are merged."""
    has_several_series = len({solved.sample.description for solved in all_solved}) > 1
    alike: dict[tuple[str, str], dict[float, str]] = {}
    for solved in all_solved:
        series = f" ({solved.sample.description})" if has_several_series else ""
        for message in solved.fem.warnings:
            by_size = alike.setdefault((series, _COORDINATES.sub("", message)), {})
            by_size.setdefault(solved.sample.a, message)
    for (series, _), by_size in alike.items():
        first, *others = by_size
        other_sizes = ", ".join(f"{a:g}" for a in others)
        likewise = f" (Likewise at a = {other_sizes} mm.)" if others else ""
        yield f"FEM at a = {first:g} mm{series}: {by_size[first]}{likewise}"
