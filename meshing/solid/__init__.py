"""Structured meshes round a crack front in a solid. Lengths are in mm, and the crack lies in z = 0.

Start at mesher.py, which sweeps one section (section.py) along a surface crack's front into 27-node bricks.
plate.py and bar.py say where the sections lie in each body, and grading.py spaces their grid lines.
axisymmetric.py uses the same section for a ring crack in a round bar, and meshes a notched bar with no crack.
"""
