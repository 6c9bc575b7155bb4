"""Lines in the plane: complex points to compute with, and rows of [x, y] to store."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...model.geometry.similarity import Similarity
from ...propagation.record import Step

_STORED_FIGURES = 6
"""Enough for any picture, and it keeps the JSON short."""


def to_rows(z: Any, scale: float = 0.0) -> list[list[float]]:
    """Complex points as [x, y], rounded to about a millionth of `scale` if there is one."""
    rows = np.column_stack([np.real(z), np.imag(z)])
    if scale:
        rows = rows.round(_STORED_FIGURES - math.floor(math.log10(scale)))
    return rows.tolist()


def to_complex(rows: Any) -> np.ndarray:
    """Rows of [x, y] as complex points."""
    return np.reshape(rows, (-1, 2)) @ np.array([1, 1j])


def tip_paths(steps: Sequence[Step]) -> list[np.ndarray]:
    """For each tip, where it is at each step."""
    tip_histories = zip(*(step.tips for step in steps))
    return [np.array([complex(tip.x, tip.y) for tip in history]) for history in tip_histories]


def mirror_images(lines: Sequence[np.ndarray], sketch: Mapping[str, Any]) -> list[np.ndarray]:
    """The lines' images in the sketch's mirror planes, if it has any."""
    stored = sketch.get("mirrors", {}).get("images", [])
    images = [Similarity(complex(*factor), complex(*shift), reflects) for factor, shift, reflects in stored]
    return [image.point(line) for image in images for line in lines]


def front_line(step: Step) -> np.ndarray:
    """The points of a surface crack's front at which the step has K."""
    return np.array([complex(point.x, point.y) for point in step.front])


def whole_front(front: np.ndarray) -> np.ndarray:
    """From the points of a front, or of half of one, the whole front from left to right."""
    half = np.unique(np.abs(front.real) + 1j * front.imag)
    return np.r_[-half[::-1].conj(), half]
