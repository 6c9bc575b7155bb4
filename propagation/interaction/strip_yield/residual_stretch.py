"""The residual stretch that yielding has left along a crack's line: a bar's unstressed length against its position."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class ResidualStretch:
    """`lengths` at rising `nodes`, in mm. It is fixed to the material, so what doesn't yield is never resampled."""

    nodes: np.ndarray
    lengths: np.ndarray

    def at(self, x: np.ndarray) -> np.ndarray:
        """Interpolate by a Hermite cubic, since the kinks of straight lines would show as stresses."""
        nodes, lengths = self.nodes, self.lengths
        widths = nodes[1:] - nodes[:-1]
        secants = (lengths[1:] - lengths[:-1]) / widths
        slopes = _monotone_slopes(widths, secants)
        interval = nodes[1:-1].searchsorted(x)
        width, secant = widths[interval], secants[interval]
        t = np.minimum((x - nodes[interval]) / width, 1)
        cubic_part = (1 - t) * (slopes[interval] - secant) - t * (slopes[interval + 1] - secant)
        return lengths[interval] + width * t * (secant + (1 - t) * cubic_part)

    def with_nodes(self, nodes: np.ndarray, lengths: np.ndarray) -> "ResidualStretch":
        """With more nodes, which take the place of any that they coincide with."""
        all_nodes, first_seen = np.unique(np.concatenate((nodes, self.nodes)), return_index=True)
        all_lengths = np.concatenate((lengths, self.lengths))
        return ResidualStretch(all_nodes, all_lengths[first_seen])

    def coarsened(self, tip: float, max_nodes: int) -> "ResidualStretch":
        """With at most `max_nodes` behind the tip. Those go that matter least to it, being flat or far away."""
        nodes, lengths = self.nodes, self.lengths
        while (wake_nodes := int(nodes.searchsorted(tip))) > max_nodes:
            # Every other node is a candidate, so that each keeps its neighbours. Half of them go in one round.
            candidates = np.arange(1, wake_nodes - 1, 2)
            left_width = nodes[candidates] - nodes[candidates - 1]
            right_width = nodes[candidates + 1] - nodes[candidates]
            left_rise = lengths[candidates] - lengths[candidates - 1]
            right_rise = lengths[candidates + 1] - lengths[candidates]
            area_lost = np.abs(left_rise * right_width - right_rise * left_width)
            # An area of stretch changes K in proportion to its distance to the power -3/2.
            effect_on_k = area_lost / (tip - nodes[candidates]) ** 1.5
            dropped = candidates[np.argsort(effect_on_k)[: wake_nodes // 4]]
            nodes, lengths = np.delete(nodes, dropped), np.delete(lengths, dropped)
        return ResidualStretch(nodes, lengths)


def _monotone_slopes(widths: np.ndarray, secants: np.ndarray) -> np.ndarray:
    """The slope at each node: a parabola's, limited so that the cubic doesn't overshoot at a step."""
    left, right = secants[:-1], secants[1:]
    parabolic = (left * widths[1:] + right * widths[:-1]) / (widths[1:] + widths[:-1])
    is_monotone = left * right > 0
    limit = 3 * np.minimum(np.abs(left), np.abs(right)) * is_monotone
    inner = np.minimum(np.maximum(parabolic, -limit), limit)
    return np.concatenate((secants[:1], inner, [0]))
