"""A case whose K and life have closed forms, for the tests of studies."""

import math
import sysconfig
import tomllib
from pathlib import Path

import crackfront as cf

CASES = Path(__file__).parent / "cases"
COMMAND = str(Path(sysconfig.get_path("scripts")) / "crackfront")

# So wide that K = σ √(πa) to nine figures.
WIDE_PLATE = """
title = "Wide plate"
material = { E = 70000, nu = 0.3 }
body = { kind = "centre-crack", width = 4e6, length = 2e7, thickness = 2 }
crack = [{ a = 5 }]
load = [{ tension = 100 }]
sif = { source = "handbook", formula = "secant" }
growth = { final_a = 40 }
fatigue = { law = "paris", C = 1e-11, m = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5", R = 0 }
"""


def wide_plate(**tables):
    return cf.Case.parse(tomllib.loads(WIDE_PLATE) | tables)


def exact_k(a=5, stress=100):
    return stress * math.sqrt(math.pi * a / 1000)


def exact_life(a=5, stress=100, C=1e-11, m=3, final_a=40):
    power = 1 - m / 2
    return ((final_a / 1000) ** power - (a / 1000) ** power) / (power * C * (stress * math.sqrt(math.pi)) ** m)


def k_once(a, source):
    return wide_plate(crack=[{"a": a}], sif={"source": source}, growth=None, fatigue=None)


def with_law(law):
    return wide_plate(fatigue={"law": law, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5", "R": 0})
