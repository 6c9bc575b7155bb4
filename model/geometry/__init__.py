"""The plane geometry of a cracked plate. Points are complex numbers, in mm.

Start with `layout.py`, the result that the mesher and the growth loop work on, and `placing.py`, which builds it.
`outline.py` turns the user's corners and holes into `curves.py`'s loops, and `boundary.py` answers questions about
them. `mouths.py` tells tips from mouths, and `locations.py` finds where loads and supports act, with `wedges.py`.
"""
