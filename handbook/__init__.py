"""Closed-form K, each formula with its source and its valid range.

Start with `formula.py`, which says what a formula is, and `catalogue.py`, which finds one by name or by body.

- Through cracks: `edge_cracks.py`, `centre_crack.py`, `cracked_hole.py` and `astm_specimens.py`, built on
  `through_cracks.py`.
- Surface cracks: `surface_plate.py`, `round_bar.py` and `weld_joint.py`, built on `surface_cracks.py`. Their longer
  equations are in `surface_factors.py` and `weld_factors.py`.

To add a formula, write its geometry factor as a function and list it in its module's `FORMULAE`.
"""
