"""A plate's loads as nodal forces. Start at loading.py, which calls the rest.

edge_loads.py       tractions, totals and pins on the edges
edge_functions.py   tractions and displacements that a user's function gives
crack_faces.py      wedge forces, and a pressure that varies along the cracks
profile_tables.py   tables of residual stress and temperature
face_quadrature.py  integration between the places where a profile bends
"""
