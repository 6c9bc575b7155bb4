"""Have gmsh mesh a plate outside its rosettes, from its geometry and size fields.

geometry.py and fields.py describe them as plain data, in which each item is one statement of gmsh's .geo language.
mesher.py gives that to gmsh, and reads the triangles back.
"""
