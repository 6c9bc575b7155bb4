"""What the user describes: material, body, cracks, loads, supports and settings, each frozen and checked when made.

Start with `part.py`, which puts the descriptions together, and `fields.py`, which turns what the user wrote into them.
`bodies/` has the kinds of body, `geometry/` locates everything on a plate, `mirroring/` makes a half model whole,
and `tables/` reads the user's tables. Nothing here imports the rest of crackfront.
"""
