"""A solved step's K in each load state, and its tips in the states that open them or steer them."""

from dataclasses import dataclass, replace

import numpy as np

from ...model.load_cases import LoadStates
from ...model.part import Part
from ..orthotropic_tips import faces_overlap, orthotropic_material_at
from ..record import Step, Tip, first_highest
from .equivalent import in_chosen_states, in_states
from .opening_state import is_closed, opening_states, steering_shares

METHODS = ("interaction", "extrapolation")
"""The last axis of a step's `load_case_k` holds K by each of these, and then T."""


@dataclass(frozen=True)
class TipStates:
    """Weighs a step's `load_case_k` by the load states."""

    part: Part
    loading: LoadStates
    method: str
    is_for_life: bool

    def case_k(self, step: Step) -> np.ndarray:
        """K by the case's method, (load cases, tips). It is zero at a tip that has reached a boundary."""
        if step.load_case_k is None:
            return np.zeros((self.loading.weights.shape[1], len(step.tips)), complex)
        return step.load_case_k[:, :, METHODS.index(self.method)]

    def k_in_states(self, step: Step) -> np.ndarray:
        return in_states(self.loading.weights, self.case_k(step))

    def with_tips_opened(self, step: Step) -> Step:
        """A solved step, with each tip's K in the load state that opens it most."""
        if step.load_case_k is None:
            return step
        states = opening_states(self.k_in_states(step))
        return replace(step, tips=self._tips_under(step, self.loading.weights[states]))

    def steering_tips(self, step: Step) -> tuple[Tip, ...]:
        """The step's tips, with the K by which they turn."""
        if step.load_case_k is None or len(self.loading.weights) == 1:
            return step.tips
        return self._tips_under(step, steering_shares(self.k_in_states(step)).T @ self.loading.weights)

    def opening_factors(self, step: Step) -> np.ndarray:
        """The channels' factors in the state that opens the leading tip most."""
        K = self.k_in_states(step)
        states = opening_states(K)
        leading = first_highest(in_chosen_states(K, states).real.tolist())
        return self.loading.factors[states[leading]]

    def _tips_under(self, step: Step, weights: np.ndarray) -> tuple[Tip, ...]:
        """With a row of the load cases' weights for each tip."""
        assert step.load_case_k is not None
        in_state = np.einsum("nc,cnk->nk", weights, step.load_case_k).tolist()
        steady = (self.loading.steady_weights @ self.case_k(step)).tolist()
        return tuple(
            tip if tip.clearance is None else self._with_k(tip, values, own_steady)
            for tip, values, own_steady in zip(step.tips, in_state, steady)
        )

    def _with_k(self, tip: Tip, values: list[complex], steady: complex) -> Tip:
        interaction, extrapolation, T = values
        chosen = interaction if self.method == "interaction" else extrapolation
        has_steady = self.loading.cases.has_steady_loads
        return replace(
            tip,
            KI=chosen.real,
            KII=chosen.imag,
            T=T.real,
            KI_interaction=interaction.real,
            KII_interaction=interaction.imag,
            KI_extrapolation=extrapolation.real,
            KII_extrapolation=extrapolation.imag,
            KI_steady=steady.real if has_steady else None,
            KII_steady=steady.imag if has_steady else None,
            closed=self._is_closed(tip, chosen),
        )

    def _is_closed(self, tip: Tip, K: complex) -> bool:
        """A life goes by K_I alone, as its cycles do."""
        if not is_closed(np.array(K)):
            return False
        material = None if self.is_for_life else orthotropic_material_at(self.part, tip)
        return material is None or faces_overlap(material, tip, K)
