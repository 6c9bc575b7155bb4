"""From K to crack paths and fatigue lives.

Start with `record.py`, which holds what an analysis reports, and `sources/interface.py`, through which growth asks for
K. `paths/` grows 2D cracks step by step, turning them by `criteria.py`. `life/` integrates a fatigue life from the
`laws/`, the `cycles/` and any load `interaction/`. `surface/` runs both for surface cracks, and `fitting/` finds a
law's constants from a test.
"""
