"""`crackfront verify`: a formula, a table or a function of K, compared with finite elements.

Start with `verify.py`; `cross_check.py` is its one-crack version for a run's report. The steps, in order:

- `sweeps.py` chooses the cracks, with `resizing.py` and `table_rows.py`. Each crack is a sample (`samples.py`).
- `fem_reference.py` solves each one.
- `scoring.py` finds the differences (`comparison.py`), and `checks.py` words the warnings.
- `result.py` prints and saves them, with `plots.py`.
"""
