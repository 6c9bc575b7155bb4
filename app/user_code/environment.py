"""The environment variables of a worker process."""

import os
from collections.abc import Mapping

ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "BLIS_NUM_THREADS": "1",
    "NUMBA_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}
"""Every worker has these, whatever the script has, so that libraries don't compete for cores."""


def set_environment(variables: Mapping[str, str | None]) -> None:
    """Make these the process's only variables. None stands for one that is unset."""
    for name in {*os.environ, *variables}:
        text = variables.get(name)
        if text is None:
            os.environ.pop(name, None)
        elif text != os.environ.get(name):
            os.environ[name] = text
