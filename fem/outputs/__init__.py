"""What is read from a solved plate besides K: its `hot_spot.py`, the energy and opening of `compliance.py`, and
the `nodal_model.py` that other programs solve.

The hot spot is the peak of `edge_stress.py`, on a mesh that `edge_refinement.py` rids of its `load_misfits.py`.
"""
