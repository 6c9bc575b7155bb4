"""A run's pictures, as Matplotlib figures. Points in the plane are complex numbers.

Start at selection.py, which picks the pictures that apply: of the body (geometry.py), the growth (growth.py), the mesh
and stress (field.py), a surface crack (surface.py) and closure (strip_yield.py). figures.py has the style of them all.
"""
