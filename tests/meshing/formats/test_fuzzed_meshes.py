"""A damaged file gives a part or an InputError, and nothing else."""

import random
import re

import pytest
from test_abaqus import COPY, INSTANCE, PART, RING, UNTIDY
from test_msh_and_vtu import appended_vtu
from test_nastran import CHAIN, FIELDS, GRIDS, QUAD

from crackfront import InputError
from crackfront.meshing.drawings.mesh_file import read_mesh

ROUNDS = 150
TURNED = INSTANCE.format("One", "10, 0, 0\n1, 0, 0, 1, 0, 1, 90\n")
SEEDS = [
    ("part.inp", UNTIDY.encode()),
    ("part.inp", (PART + TURNED + "*Nset, nset=B, instance=One\nTop, 1\n").encode()),
    ("part.inp", ("*System\n1, 1\n" + RING + "*System\n" + COPY.format("reflect=line\n1, 0, 0, 1, 1, 0")).encode()),
    ("part.bdf", FIELDS.encode()),
    ("part.bdf", (GRIDS + QUAD + CHAIN).encode()),
    ("part.vtu", appended_vtu([0, 4, 4 + 2j, 2j], 9)),
]
WORDS = b'0 -1 2 3 1e29 1e999 nan 99999999999999999999 1e-320 , " * = . <w> \xb2 \xff \n'.split(b" ")


def damaged(data, rng):
    tokens = re.findall(rb"[\w.]+|.", data, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        index = rng.randrange(len(tokens))
        tokens[index] = rng.choice([b"", rng.choice(WORDS), rng.choice(tokens), tokens[index] * 2])
    lines = b"".join(tokens).split(b"\n")
    if rng.random() < 0.3:
        lines[rng.randrange(len(lines))] = rng.choice(lines)
    return b"\n".join(lines)


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_damage(tmp_path, seed):
    name, data = SEEDS[seed]
    rng = random.Random(seed)
    refused = 0
    for _ in range(ROUNDS):
        (tmp_path / name).write_bytes(damaged(data, rng))
        try:
            assert read_mesh(tmp_path / name, ()).curves
        except InputError:
            refused += 1
    assert 0 < refused < ROUNDS
