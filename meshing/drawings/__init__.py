"""Read a plate's outline, holes and named places from the user's own drawing or mesh.

Start at plate.py, which runs reader.py in a child process. That takes three steps:

1. The file's own reader gives loose curves, a `Drawing` (drawing.py): dxf/, cad.py for STEP and gmsh scripts,
   or mesh_file.py, which lays a mesh from ../formats/ flat (mesh_plane.py), finds its boundary and seams
   (mesh_boundary.py, mesh_seams.py) and fits curves to them (mesh_curves.py, boundary_fitting.py).
2. contours.py joins those curves into closed loops, by way of chains.py, and sets stray lines aside (strays.py).
3. nesting.py sorts the loops into an outline and holes, and open_lines.py finds the lines that may be cracks.

curve_fitting.py and curve_edits.py hold the geometry that these share. Points are complex numbers, x + iy.
"""
