"""Fitting a growth law's constants to tests that measured crack size against cycles.

Start with `fit.py`. It takes growth rates from `measured_growth.py` and the K of each from `specimen_k.py`, and
`least_squares.py` finds the constants.
"""
