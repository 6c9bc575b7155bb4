"""A finished study as text, files, pictures and a page. Everything here takes a `StudyRecord`.

Start at `folder.py`, which names the files and writes the numbers, and then `report.py`. `summary.py` is the text.
`plots.py` chooses the pictures: the runs' curves from `overlays.py`, and one number a run from `response.py`.
"""
