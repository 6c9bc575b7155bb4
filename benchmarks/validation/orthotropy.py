"""Orthotropic plates, beside the closed forms of Sih, Paris and Irwin and of Lekhnitskii."""

import math
from pathlib import Path

import numpy as np

import crackfront as cf

MATERIALS = {
    "Glass ply": (40_000, 10_000, 4000, 0.3),
    "Carbon fabric": (70_000, 70_000, 5000, 0.05),
    "Carbon ply": (140_000, 10_000, 5000, 0.3),
    "High-modulus ply": (300_000, 6000, 4000, 0.3),
}
HALF_WIDTH, STRESS, A = 4000, 100, 10


def wide_plate(constants, angle, cracks=(), holes=()):
    corners = HALF_WIDTH * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    case = cf.Case(
        material=dict(zip(("E1", "E2", "G12", "nu12"), constants), angle=angle),
        body=cf.Plate(outline=corners, holes=holes, thickness=1),
        cracks=cracks,
        loads=[cf.Load(along=side, pressure=-STRESS) for side in (corners[:2], corners[2:])],
    )
    return cf.run(case).steps[0]


def crack_errors(constants, degrees):
    """Of K by each method and of G, for a crack along axis 1."""
    E1, E2, G12, nu12 = constants
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    tip = wide_plate(constants, degrees, cracks=[cf.Crack(points=[[-A * c, -A * s], [A * c, A * s]])]).tips[-1]
    K = STRESS * math.sqrt(math.pi * A / 1000) * c * complex(c, s)
    root = math.sqrt(math.sqrt(E1 / E2) + E1 / (2 * G12) - nu12)
    G = 1000 * root * (K.real**2 / math.sqrt(2 * E1 * E2) + K.imag**2 / (math.sqrt(2) * E1))
    ratios = complex(tip.KI, tip.KII) / K, complex(tip.KI_extrapolation, tip.KII_extrapolation) / K, tip.G / G
    return np.abs(np.array(ratios) - 1)


def rows():
    for name, constants in MATERIALS.items():
        E1, E2, G12, nu12 = constants
        errors = " | ".join(f"{error:.2%}" for error in np.max([crack_errors(constants, own) for own in (0, 40)], 0))
        exact = 1 + math.sqrt(2 * (math.sqrt(E1 / E2) - nu12) + E1 / G12)
        ours = wide_plate(constants, 90, holes=[cf.Hole(center=[0, 0], radius=A)]).hot_spot_stress / STRESS
        yield f"| {name} | {E1 / 1e3:g}, {E2 / 1e3:g}, {G12 / 1e3:g}, {nu12} | {errors} | {exact:.3f} | {ours:.3f} |"


def section(data: Path | None, out: Path) -> str:
    table = "\n".join(rows())
    return f"""## Orthotropic plates

A wide plate in tension, on the default mesh. The errors are the worst of two cracks along axis 1, square to the load
and turned by 40°, against Sih, Paris and Irwin (1965). K there is the isotropic one, but G depends on all four
constants. K_t is that of a round hole under a load along axis 1, beside Lekhnitskii's (1963).

| Material | E1, E2, G12 (GPa), ν12 | K, integral | K, extrapolation | G | Lekhnitskii's K_t | Ours |
|---|---|---|---|---|---|---|
{table}
"""
