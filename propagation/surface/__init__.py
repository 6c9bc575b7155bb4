"""Every analysis of a surface crack.

Start with `growth.py`, which hands growth to `front_life.py`. With K from the 3D mesh, `sampling.py` first chooses the
crack shapes to solve.
"""
