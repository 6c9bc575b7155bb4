"""Solids: surface cracks in 3D, and round bars by axisymmetry. Both are built on elements.py.

For 3D, start at solver.py. It takes the bricks' matrices from stiffness.py, its forces from loading.py, K from ../sif/
and its warnings from accuracy.py. solution.py holds the result, and field.py the stresses.

For round bars, start at the public functions in axisymmetric.py. axisymmetric_solver.py solves for them.
"""
