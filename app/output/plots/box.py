"""The bounding box that a picture, or the report's slider, looks at."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np


@dataclass(frozen=True)
class Box:
    """A rectangle along the axes, by its lower left and upper right corners."""

    low: complex
    high: complex

    @classmethod
    def around(cls, z: Any) -> Self:
        return cls(complex(np.real(z).min(), np.imag(z).min()), complex(np.real(z).max(), np.imag(z).max()))

    @classmethod
    def centred(cls, centre: complex, width: float, height: float) -> Self:
        return cls(centre - complex(width, height) / 2, centre + complex(width, height) / 2)

    @property
    def centre(self) -> complex:
        return (self.low + self.high) / 2

    @property
    def width(self) -> float:
        return (self.high - self.low).real

    @property
    def height(self) -> float:
        return (self.high - self.low).imag

    @property
    def size(self) -> float:
        return max(self.width, self.height)

    def padded(self, share: float) -> Self:
        """With a margin of `share` times its size all round. A box of no size becomes 1 mm wide."""
        margin = 2 * share * self.size or 1.0
        return self.centred(self.centre, self.width + margin, self.height + margin)

    def at_least(self, size: float) -> Self:
        return self.centred(self.centre, max(self.width, size), max(self.height, size))

    def with_aspect_ratio(self, ratio: float) -> Self:
        """Enlarged until its width is `ratio` times its height."""
        return self.centred(self.centre, max(self.width, ratio * self.height), max(self.height, self.width / ratio))
