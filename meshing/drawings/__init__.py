"""Read a plate's outline, holes and named places from the user's own drawing or mesh.

Start at plate.py, which runs reader.py in a child process. That takes two steps:

1. The file's own reader gives loose curves, a `Drawing` (drawing.py): dxf.py, cad.py for STEP and gmsh scripts,
   or mesh_file.py, which finds a mesh's boundary (mesh_boundary.py) and fits curves to it (boundary_fitting.py).
2. contours.py joins those curves into closed loops, by way of chains.py.

curve_fitting.py and curve_edits.py hold the geometry that these share. Points are complex numbers, x + iy.
"""
