"""Plates with regions, beside the closed forms of Rice and Sih, of Timoshenko and of Lamé."""

import math
from pathlib import Path

import numpy as np

import crackfront as cf

HALF_WIDTH, STRESS, A, NU = 2000, 100, 10, 0.3
STIFF = 200_000


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def interface_row(ratio):
    """A crack under pressure between two half planes, in plane strain."""
    case = cf.Case(
        material={"E": STIFF, "nu": NU},
        body=cf.Plate(outline=box(*HALF_WIDTH * np.array([-1, -1, 1, 1])), thickness=1, plane="strain"),
        regions=[{"outline": box(*HALF_WIDTH * np.array([-1, -1, 1, 0])), "material": {"E": STIFF / ratio, "nu": NU}}],
        cracks=[{"points": [[-A, 0], [A, 0]]}],
        loads=[{"crack_pressure": STRESS}],
    )
    tip = cf.run(case).steps[0].tips[1]
    beta = (ratio - 1) / (ratio + 1) * (1 - 2 * NU) / (2 * (1 - NU))
    epsilon = math.log((1 - beta) / (1 + beta)) / math.tau
    K = STRESS * (1 + 2j * epsilon) * math.sqrt(math.pi * A / 1000) * (2 * A) ** (-1j * epsilon)
    found = complex(tip.KI, tip.KII), complex(tip.KI_extrapolation, tip.KII_extrapolation)
    errors = " | ".join(f"{abs(own / K - 1):.3%}" for own in found)
    return f"| {ratio} | {epsilon:.4f} | {K.real:.3f} + {K.imag:.3f} i | {errors} |"


def delamination():
    """G of a cooled strip of two equal layers, and the energy that its uncracked part stores."""
    h, soft, mismatch = 5, 70_000, 1e-3
    case = cf.Case(
        material={"E": soft, "nu": NU, "expansion": 2e-5},
        body=cf.Plate(outline=box(0, -h, 120, h), thickness=1),
        regions=[{"outline": box(0, -h, 120, 0), "material": {"E": STIFF, "nu": NU, "expansion": 1e-5}}],
        cracks=[{"points": [[0, 0], [40, 0]]}],
        loads=[{"temperature": -100}],
    )
    compliance = 1 / (soft * h) + 1 / (STIFF * h) + 12 / ((soft + STIFF) * h)
    return cf.run(case).steps[0].tips[0].G, mismatch**2 / compliance / 2


def inclusion():
    """The pressure in a heated aluminium disc in a wide steel plate, and Lamé's."""
    case = cf.Case(
        material={"E": STIFF, "nu": NU, "expansion": 1.2e-5},
        body=cf.Plate(outline=box(*HALF_WIDTH * np.array([-1, -1, 1, 1])), thickness=1),
        regions=[{"outline": {"center": [0, 0], "radius": A}, "material": {"E": 7e4, "nu": NU, "expansion": 2.3e-5}}],
        cracks=[{"points": [[2 * A, 0], [2.02 * A, 0]]}],
        loads=[{"temperature": 100}],
    )
    return -next(cf.steps(case)).field.stress_at([[0, 0]])[0, 0], 1.1e-3 / ((1 + NU) / STIFF + (1 - NU) / 7e4)


def section(data: Path | None, out: Path) -> str:
    table = "\n".join(map(interface_row, (2, 10, 100)))
    (G, exact_G), (pressure, exact_pressure) = delamination(), inclusion()
    return f"""## Regions

A crack 20 mm long under 100 MPa, between two half planes with ν = 0.3 in plane strain, on the default mesh. K is for
L = 1 mm, and the errors are of the complex number.

| E₁ / E₂ | ε | Rice and Sih (1965), MPa√m | Error, integral | Error, extrapolation |
|---|---|---|---|---|
{table}

A cooled bimetal strip that delaminates has G = {G:.5f} N/mm, and Timoshenko's (1925) strip stores {exact_G:.5f}. A
heated aluminium disc in a steel plate is under {pressure:.2f} MPa, and Lamé's solution gives {exact_pressure:.2f}.
"""
