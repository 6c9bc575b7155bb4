"""Small fatigue cases whose lives are known in closed form."""

import math

import numpy as np

import crackfront as cf
from crackfront.app.running import quiet_run

UNITS = {"rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
PARIS = {"law": "paris", "C": 1e-10, "m": 3} | UNITS


def griffith(a, stress=100.0):
    return stress * np.sqrt(np.pi * a / 1e3)


def size_at(k, stress=100.0):
    return 1e3 * (k / stress) ** 2 / math.pi


def paris_life(first, last, stress=100.0, C=1e-10, m=3):
    """In an infinite plate, for a stress range."""
    power = 1 - m / 2
    return ((last / 1e3) ** power - (first / 1e3) ** power) / (power * C * (stress * math.sqrt(math.pi)) ** m)


def wide_plate(fatigue, *, a=5, final_a=20, material=(), loads=({"tension": 100},), growth=(), sif=None, width=1e6):
    """A centre crack in a plate so wide that K is Griffith's."""
    return cf.Case(
        material={"E": 70e3, "nu": 0.3, **dict(material)},
        body=cf.CentreCrack(width=width, length=4 * width, thickness=1),
        cracks=[cf.Crack(a=a)],
        loads=loads,
        sif=sif or {"source": "handbook", "formula": "secant"},
        growth=cf.Growth(final_a=final_a, **dict(growth)),
        fatigue=fatigue,
    )


def run(case):
    return quiet_run(case, described=False)


def life(case):
    return run(case).steps[-1].cycles


def warned(result, words):
    return any(words in warning for warning in result.warnings)
