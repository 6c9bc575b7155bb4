"""The growth of 2D cracks, step by step.

Start with `tracker.py`. For each step it takes a `direction.py` and a `step_size.py`, moves the tips with `advance.py`
and solves again, while `stability.py` watches the path. `straight.py` does without a mesh.
"""
