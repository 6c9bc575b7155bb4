"""Memory that a series of 3D solves shares: getting fresh pages is a fifth of a solve's time."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

import numpy as np

HEADROOM = 3
"""How many times the size asked for is reserved. Pages cost nothing until touched, and deeper cracks need more."""


@dataclass
class _SharedMemory:
    array: np.ndarray


_SHARED: ContextVar[_SharedMemory | None] = ContextVar("workspace", default=None)


@contextmanager
def shared_workspace() -> Iterator[None]:
    """Let the solves inside share one workspace."""
    token = _SHARED.set(_SharedMemory(np.empty(0)))
    try:
        yield
    finally:
        _SHARED.reset(token)


def workspace(size: int) -> np.ndarray:
    """An array that is not initialised. Inside `shared_workspace`, the next call gives out the same memory."""
    shared = _SHARED.get()
    if shared is None:
        return np.empty(size)
    if len(shared.array) < size:
        shared.array = np.empty(HEADROOM * size)
    return shared.array[:size]
