"""What `crackfront export` writes, judged by the programs that read it: CalculiX, gmsh and meshio."""

import re
import shutil
import subprocess
import sys

import meshio
import numpy as np
import pytest
from pytest import approx

import crackfront as cf
from crackfront.app.cli import main

MATERIAL = "material = { E = 70000, nu = 0.33, expansion = 2e-5, density = 2700 }\n"
OUTLINE = "outline = [[0, -60], [50, -60], [50, 60], [0, 60]]"
CRACK = "crack = [{ points = [[0, 0], [15, 0], [20, 3]] }]\n"
HELD = '{ along = [[0, -60], [50, -60]], fix = "xy" }'


def plate(loads="", supports="", keys="", outline=OUTLINE):
    body = f'body = {{ kind = "plate", thickness = 12, {outline}{keys} }}\n'
    return f"{MATERIAL}{body}{CRACK}load = [{loads}]\nsupport = [{supports}]\n"


CASES = {
    "thick and pinned": MATERIAL + 'body = { kind = "compact-tension", width = 50, thickness = 25 }\n'
    "crack = [{ a = 25 }]\nload = [{ force = 10000 }]",
    "sheared in plane strain": plate(
        "{ along = [[0, 60], [50, 60]], traction = [10, 30] }", HELD, ', plane = "strain"'
    ),
    "stretched": plate("", HELD + ', { along = [[0, 60], [50, 60]], fix = "y", displacement = [0, 0.1] }'),
    "heated": plate("{ temperature = [[0, -200], [3, 0], [50, 40]] }", HELD),
    "orthotropic and heated": plate("{ temperature = [[0, -200], [3, 0], [50, 40]] }", HELD).replace(
        "E = 70000, nu = 0.33, expansion = 2e-5",
        "E1 = 40000, E2 = 12000, G12 = 5000, nu12 = 0.3, angle = 30, expansion1 = 5e-6, expansion2 = 3e-5",
    ),
    "heated in plane strain": plate("{ temperature = [[0, -200], [50, 40]] }", HELD, ', plane = "strain"'),
    "pressed and spun": plate("{ crack_pressure = 20 }, { rotation = 9000, at = [25, -300] }", HELD),
    "gripped": plate('{ along = [[0, 60], [50, 60]], force = [0, 9000], grip = "pinned" }', HELD),
    "on a slanted roller": plate(
        supports=HELD + ', { along = [[0, 60], [50, 80]], fix = "normal", displacement = [0, 0.1] }',
        outline="outline = [[0, -60], [50, -60], [50, 80], [0, 60]]",
    ),
}


def export(tmp_path, text, name, *options):
    (tmp_path / "case.toml").write_text(text, encoding="utf-8")
    return main(["export", str(tmp_path / "case.toml"), "--out", str(tmp_path / name), *options])


def frd_displacements(file):
    block = file.read_text().split("-4  DISP")[1].split("\n -3")[0]
    rows = [line for line in block.splitlines() if line.startswith(" -1")]
    return {int(row[3:13]): complex(float(row[13:25]), float(row[25:37])) for row in rows}


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
@pytest.mark.parametrize("name", CASES)
def test_calculix_runs_the_deck_and_gets_our_displacements(tmp_path, name):
    assert export(tmp_path, CASES[name], "plate.inp") == export(tmp_path, CASES[name], "plate.vtu") == 0
    solved = subprocess.run(["ccx", "plate"], cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert "ERROR" not in solved.stdout, solved.stdout
    ours = meshio.read(tmp_path / "plate.vtu").point_data["displacement"] @ [1, 1j, 0]
    by_node = frd_displacements(tmp_path / "plate.frd")
    theirs = np.array([by_node[number] for number in range(1, len(ours) + 1)])
    assert np.abs(theirs - ours).max() < 2e-3 * np.abs(ours).max()


@pytest.mark.parametrize("name", ["plate.msh", "plate.inp", "plate.vtu"])
def test_a_mesh_is_read_back_as_the_same_cracked_plate(tmp_path, name):
    text = CASES["sheared in plane strain"]
    assert export(tmp_path, text, name) == 0
    case = cf.read_case(tmp_path / "case.toml")
    drawn = cf.Case(
        material=case.material,
        body=cf.Plate(file=tmp_path / name, thickness=12, plane="strain"),
        cracks=[cf.Crack(drawn="seams")],
        loads=case.loads,
        supports=case.supports,
    )
    typed, read = (cf.run(one).steps[0].tips[0] for one in (case, drawn))
    assert complex(read.KI, read.KII) == approx(complex(typed.KI, typed.KII), rel=2e-3)


HOLED = plate("{ at = [40, 30], force = [0, 100] }", HELD, ", holes = [{ center = [30, -30], radii = [8, 4] }]")
INNER = CASES["stretched"].replace("[0, 0], [15, 0], [20, 3]", "[15, 0], [30, 5]")


@pytest.mark.parametrize("is_open", [0, 1])
@pytest.mark.parametrize(
    ("text", "area", "length"), [(HOLED, 6000 - 32 * np.pi, 15 + 34**0.5), (INNER, 6000, 250**0.5)]
)
def test_gmsh_meshes_the_script_by_itself(tmp_path, text, area, length, is_open):
    assert export(tmp_path, text, "plate.geo") == 0
    options = ["-setnumber", "open", "1", "-save"] if is_open else ["-2"]
    run_gmsh = "import sys, gmsh; gmsh.initialize(sys.argv, run=True)"
    command = [sys.executable, "-c", run_gmsh, *options, "-format", "msh22", "plate.geo"]
    meshed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert not re.search("Error|Warning", meshed.stdout + meshed.stderr), meshed.stdout + meshed.stderr
    mesh = meshio.read(tmp_path / "plate.msh", "gmsh")
    z = mesh.points @ [1, 1j, 0]
    triangles = mesh.get_cells_type("triangle6")
    first, second, third = z[triangles[:, :3].T]
    areas = ((second - first).conj() * (third - first)).imag / 2
    assert areas.min() > 0 and areas.sum() == approx(area, rel=1e-3)
    # A side of one triangle alone is on an edge, or on a face of an open crack.
    sides = np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2))
    unique, counts = np.unique(sides, axis=0, return_counts=True)
    start, end = z[unique[counts == 1].T]
    is_on_crack = (np.abs((start + end).imag / 2 - 2.5) < 2.6) & (np.abs((start + end).real / 2 - 25) < 24.99)
    assert np.abs(end - start)[is_on_crack].sum() == approx(2 * length * is_open, rel=1e-3)


def test_a_title_stays_text(tmp_path):
    title = 'title = "Lug\\n*INCLUDE, INPUT=other.inp"\n'
    assert export(tmp_path, title + CASES["stretched"], "plate.inp") == 0
    assert not any(line.startswith("*INCLUDE") for line in (tmp_path / "plate.inp").read_text().splitlines())


def test_a_file_that_is_there_is_kept_unless_forced(tmp_path, capsys):
    (tmp_path / "plate.inp").write_text("mine")
    assert export(tmp_path, CASES["stretched"], "plate.inp") == 2
    assert "--force" in capsys.readouterr().err and (tmp_path / "plate.inp").read_text() == "mine"
    assert export(tmp_path, CASES["stretched"], "plate.inp", "--force") == 0


def test_what_cannot_be_exported_is_refused(tmp_path, capsys):
    assert export(tmp_path, CASES["stretched"], "plate.step") == 2
    bar = 'body = { kind = "round-bar", diameter = 10, length = 50 }\n'
    bar += "crack = [{ a = 1, c = 2 }]\nload = [{ tension = 1 }]"
    assert export(tmp_path, MATERIAL + bar, "bar.inp") == 2
    assert "only 2D models" in capsys.readouterr().err
