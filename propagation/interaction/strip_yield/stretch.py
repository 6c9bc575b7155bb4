"""The stretch that yielding has left along a crack's line: each bar's unstressed length against its place."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Stretch:
    """`lengths` at rising `nodes`, in mm. It is fixed to the material, so what doesn't yield is never resampled."""

    nodes: np.ndarray
    lengths: np.ndarray

    def at(self, x: np.ndarray) -> np.ndarray:
        """A cubic through the nodes, since kinks would show as stresses. Its slopes are limited, to keep steps."""
        nodes, lengths = self.nodes, self.lengths
        h = nodes[1:] - nodes[:-1]
        chords = (lengths[1:] - lengths[:-1]) / h
        left, right = chords[:-1], chords[1:]
        limit = 3 * np.minimum(np.abs(left), np.abs(right)) * (left * right > 0)
        inner = np.minimum(np.maximum((left * h[1:] + right * h[:-1]) / (h[1:] + h[:-1]), -limit), limit)
        slopes = np.concatenate((chords[:1], inner, [0]))
        i = nodes[1:-1].searchsorted(x)
        t, chord = np.minimum((x - nodes[i]) / h[i], 1), chords[i]
        bend = (1 - t) * (slopes[i] - chord) - t * (slopes[i + 1] - chord)
        return lengths[i] + h[i] * t * (chord + (1 - t) * bend)

    def updated(self, kept: np.ndarray | slice, nodes: np.ndarray, lengths: np.ndarray) -> "Stretch":
        """The `kept` nodes, and new ones, which take the place of any that they coincide with."""
        nodes, first = np.unique(np.concatenate((nodes, self.nodes[kept])), return_index=True)
        return Stretch(nodes, np.concatenate((lengths, self.lengths[kept]))[first])

    def merged(self, tip: float, most: int) -> "Stretch":
        """At most `most` nodes behind the tip: those go that matter least to it, being flat or far away."""
        nodes, lengths = self.nodes, self.lengths
        while (behind := int(nodes.searchsorted(tip))) > most:
            i = np.arange(1, behind - 1, 2)
            before, after = nodes[i] - nodes[i - 1], nodes[i + 1] - nodes[i]
            area = np.abs((lengths[i] - lengths[i - 1]) * after - (lengths[i + 1] - lengths[i]) * before)
            # An area of stretch changes K in proportion to its distance to the power -3/2.
            least = i[np.argsort(area / (tip - nodes[i]) ** 1.5)[: behind // 4]]
            nodes, lengths = np.delete(nodes, least), np.delete(lengths, least)
        return Stretch(nodes, lengths)
