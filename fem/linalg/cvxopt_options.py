"""Call cvxopt with our own options, and leave the user's as they were.

CHOLMOD and AMD read a global dictionary, their module's `options`, at every call. A script that uses cvxopt itself may
have filled it, so every call of ours goes inside `using_options`.
"""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

CHOLMOD_OPTIONS = {"supernodal": 2, "nmethods": 0, "postorder": True, "dbound": 0.0, "print": 0}
"""All of CHOLMOD's options, at cvxopt's defaults. Only `supernodal` 2 always gives L Lᵀ, rather than L D Lᵀ."""
CHOLMOD_OPTIONS_FOR_GIVEN_ORDER = CHOLMOD_OPTIONS | {"nmethods": 1, "postorder": False}
"""Eliminate the unknowns in exactly the order that is passed."""
AMD_OPTIONS: dict[str, object] = {}
"""AMD's own defaults."""

_LOCK = threading.RLock()


@contextmanager
def using_options(module: Any, options: Mapping[str, object]) -> Iterator[None]:
    """Inside, the cvxopt `module` has these options and no others.

    The user's dictionary is set aside whole, and never edited. The lock keeps our own threads apart; cvxopt offers no
    way to hide our options from a thread of the user's that calls it at the same moment.
    """
    with _LOCK:
        users_options = module.options
        try:
            module.options = dict(options)
            yield
        finally:
            module.options = users_options
