"""From a model to a mesh with quarter-point elements at the crack. The only place that touches gmsh.

- plane/ meshes a cracked plate in six-node triangles. Start at plane/mesher.py.
- solid/ meshes a surface crack in 27-node bricks, and a round bar's meridian plane in quadrilaterals.
- drawings/ reads a plate's outline and holes from a DXF, STEP, gmsh or mesh file.
- session.py starts and stops gmsh for all three, and leaves the user's process as it was.
"""
