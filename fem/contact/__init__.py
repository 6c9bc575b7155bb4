"""Contact of a plate's crack faces, and of rigid pins in its holes. Start at `solver.py`.

`points.py` finds where contact can occur, `active_set.py` finds the forces there from the plate's compliance, and
`tips.py` gives their share in K.
"""
