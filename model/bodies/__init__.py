"""The kinds of body. A body checks the cracks, loads and supports that it is given, and knows nothing of `Part`.

Start with `base.py`; `kinds.py` lists them all. `plate.py` is the general 2D body. `specimen.py` is the base of the
standard specimens in `strips.py`, `bending.py` and `inclined.py`. `solids.py` and `welds.py` have a surface crack.
`ligament.py` and `net_section.py` give plastic limit loads, for through cracks and for surface cracks.
"""
