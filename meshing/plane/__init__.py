"""Mesh a cracked plate in six-node triangles. Points and vectors are complex numbers, x + iy, in mm.

Start at mesher.py, which takes these steps:

1. rosette.py fits a disc of regular elements round each tip.
2. features.py finds what else needs small elements, and gives a size field (size_field.py).
3. pieces.py cuts the boundary and cracks where there must be a node, and edges.py divides the pieces into edges.
4. linear_mesh.py fills the plate with straight triangles: nodes from interior.py, joined by triangulation.py.
   With `mesher = "gmsh"`, geo/ has gmsh divide the pieces and fill the plate instead.
5. plate_mesh.py adds the rosettes and mid-side nodes, opens the cracks, and runs checks.py on the result.

borders.py finds each element's region. far_field.py keeps most of a large mesh from one growth step to the next.
"""
