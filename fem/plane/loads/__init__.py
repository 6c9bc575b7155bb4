"""Loads that need more than one rule on each edge. ../loading.py and ../supports/holds.py call them.

crack_faces.py      wedge forces, and a pressure that varies along the cracks
edge_functions.py   tractions and displacements that a user's function gives
"""
