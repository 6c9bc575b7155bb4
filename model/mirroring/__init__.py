"""A half or quarter model is solved as the whole body that its mirror planes imply. Start at whole.py.

That costs the unknowns that a half model would save. In return every tip has a whole rosette, and K, its checks,
growth and limit loads need no second form.
"""
