"""Crack growth laws: da/dN from a cycle's highest and lowest K.

Start with `equations`, which has the formulae and `Law`, a law in our own units. `keys` checks the constants as the
user states them and builds a `Law`. `rate_table` interpolates measured rates, which `rate_rows` reads and checks.
`compiled` evaluates a `Law` inside numba's loops.
"""
