"""Error bars for a case's K, path and life, from runs on finer meshes and with finer growth steps.

Start at `converge.py`. `levels.py` makes the refined cases, `quantities.py` picks what to compare from their results,
and `error_bars.py` extrapolates it by `richardson.py`. `record.py` holds the numbers, and `report.py` and `plots.py`
show them.
"""
