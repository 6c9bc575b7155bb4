"""A 2D model in other programs' formats: `abaqus.py` for a deck, `msh.py` for a mesh and `geo.py` for a gmsh script."""
