"""Fatigue lives, on any source of K.

Start with `fatigue_crack.py`, the crack's state, and `integrator.py`, which takes it from limit to limit by
`quadrature.py`, `runge_kutta.py` or `cycle_by_cycle.py`. `plane.py` sets up a 2D life, and `path_life.py` keeps one in
step with a path on the mesh.
"""
