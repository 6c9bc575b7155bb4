"""The sources of K. Start with `interface.py`: growth asks a `KSource`, and doesn't care what answers.

| `KSource` | For | Its K comes from |
|---|---|---|
| `straight_crack.py` | a straight 2D crack | `k_curve.py`: a formula, or the table or function of `user_k.py` |
| `path_segment.py` | a 2D path on the mesh | `plate_fem.py`, checked by `k_checks.py` and weighed by `tip_states.py` |
| `surface_crack.py` | a surface crack | `front_k.py`: a formula or a function; `surface_fem.py`: the 3D mesh |
"""
