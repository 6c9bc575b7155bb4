"""Many runs of one case: sweeps, scatter and convergence.

Start at `study.py`. A `Study` lists its runs' parameters (`sampling.py`), and each set of them makes a case
(`cases.py`, `keys.py`). `execution/` does the runs. Their outcomes (`run.py`) make up a `StudyRecord` (`record.py`),
which `output/` writes and draws, and which the user gets as a `StudyResult` (`result.py`).
`convergence/` is a study of the mesh and the growth step.
"""
