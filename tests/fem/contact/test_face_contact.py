"""Contact of a crack's faces, against closed forms and an independent hp solver with exact contact."""

import cmath
import math
from dataclasses import replace

import meshio
import numpy as np
import pytest
from plates import STEEL, box, pairs, plate, root, run, stressed, wide

import crackfront as cf
from crackfront.fem.contact import active_set

ALUMINIUM = cf.Material(E=70_000, nu=0.33)
SLANTED = [-8 - 6j, 8 + 6j]
SLIDING_K = -(48 - 0.3 * 64) * root(10)
"""Under 100 MPa of compression along y, that crack has 48 MPa of shear and 64 of pressure: (τ - μ p) √(π a)."""


def first_step(case):
    return next(cf.steps(case))


def k_of(step):
    return [complex(tip.KI, tip.KII) for tip in step.tips]


def bent(crack, left, right, friction, turn=1, shift=0):
    """A strip 100 by 300 mm, whose stress along its length goes from `left` to `right`."""
    corners = shift + turn * np.array([-150j, 100 - 150j, 100 + 150j, 150j])
    loads = [
        cf.Load(along=pairs(corners[ends]), traction=pairs([left * up])[0], traction_end=pairs([right * up])[0])
        for ends, up in (([3, 2], 1j * turn), ([0, 1], -1j * turn))
    ]
    cracks = [shift + turn * np.array(crack)]
    return plate(pairs(corners), cracks, loads, material=ALUMINIUM, contact=cf.Contact(friction=friction))


@pytest.mark.parametrize("mesh", [{}, {"element": "quadratic"}])
def test_closed_crack_slides_against_coulomb_friction(mesh):
    run = cf.steps(wide([SLANTED], yy=-100, contact={"friction": 0.3}, mesh=mesh))
    step = next(run)
    for tip in step.tips:
        assert pytest.approx(0, abs=1e-9) == tip.KI and not tip.closed
        assert [tip.KII, tip.KII_extrapolation] == pytest.approx([SLIDING_K] * 2, rel=3e-3)
        assert pytest.approx(-36, rel=5e-3) == tip.T  # the stress along the crack
    on_faces = step.field.contact_pressure[step.field.mesh.faces]
    assert np.median(on_faces) == pytest.approx(64, rel=2e-3)
    assert not run.warnings


def test_stuck_crack_has_no_k_and_does_not_grow():
    result = cf.run(wide([SLANTED], yy=-100, contact={"friction": 0.8}, growth={"final_a": 20}))
    assert k_of(result.steps[0]) == [0, 0]
    assert result.stop == "arrest"


def test_partly_closed_crack_in_bending():
    """Bowie and Freese (1976): K = (2/3)^1.5 σ √(π a), where σ is the stress at the open tip."""
    loads = [cf.Load(along=[[-2000, y], [2000, y]], traction=[0, -y], traction_end=[0, y]) for y in (2000, -2000)]
    shut, opened = k_of(first_step(wide([[-10, 10]], loads=loads, contact={})))
    assert opened == pytest.approx((2 / 3) ** 1.5 * 10 * root(10), rel=2e-3)
    assert shut == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("crack", "left", "right", "friction", "expected"),
    [
        ([-15j, 40 + 15j], -100, 400, 0.0, [9.733 + 4.447j]),
        ([-15j, 40 + 15j], -100, 400, 0.5, [10.353 + 6.678j]),
        ([-15j, 40 + 15j], -100, -100, 0.3, [-14.277j]),
        ([30 - 8j, 70 + 8j], -200, 150, 0.25, [-2.156j, 4.506 + 1.334j]),
    ],
)
def test_against_the_hp_solver_turned_and_shifted(crack, left, right, friction, expected):
    step = first_step(bent(crack, left, right, friction, cmath.rect(1, 2.2), 900 - 4000j))
    assert k_of(step) == pytest.approx(expected, abs=3e-3 * np.abs(expected).max())


def test_open_crack_is_as_without_contact():
    case = wide([SLANTED], yy=100)
    assert k_of(first_step(replace(case, contact={"friction": 0.5}))) == pytest.approx(k_of(first_step(case)))


def test_overlap_on_an_interface_does_not_name_the_table():
    soft = cf.Region(outline=box(-2000, 0, 2000, 2000), material=cf.Material(E=70_000, nu=0.3))
    squeeze = cf.Load(residual_stress=[[-3, 100], [-2, -300], [2, -300], [3, 100]])
    warnings = run(wide([[-10, 10]], loads=[squeeze], regions=[soft])).warnings
    assert any("pass through each other" in warning for warning in warnings)
    assert not any("[contact]" in warning for warning in warnings)


def test_overlap_without_contact_names_the_table():
    with pytest.warns(UserWarning, match=r"\[contact\]"):
        cf.run(replace(bent([-15j, 40 + 15j], -100, 600, 0), contact=None))


def test_wing_cracks_leave_at_70_degrees_and_turn_to_the_compression():
    """Erdogan and Sih's angle in pure shear is acos(1/3)."""
    growth = {"increment": 1.5, "max_steps": 3}
    steps = cf.run(wide([SLANTED], yy=-100, contact={"friction": 0.3}, growth=growth)).steps
    first, kinked, *_, last = (step.tips[1] for step in steps)
    assert kinked.direction - first.direction == pytest.approx(math.degrees(math.acos(1 / 3)), abs=0.1)
    assert 90 < last.direction < kinked.direction and 0 < last.KI < kinked.KI


def test_residual_stress_and_crack_pressure_count_in_the_contact():
    """By superposition, the faces bear 64 + 30 - 14 MPa."""
    loads = stressed(box(-2000, -2000, 2000, 2000), yy=-100)
    loads += [cf.Load(residual_stress=lambda x, y: (-30 + 0 * x, -30 + 0 * x, 0 * x)), cf.Load(crack_pressure=14)]
    case = wide([SLANTED], loads=loads, contact={"friction": 0.3}, material=replace(STEEL, toughness=30))
    step = first_step(case)
    assert k_of(step) == pytest.approx([-1j * (48 - 0.3 * 80) * root(10)] * 2, rel=3e-3)
    assert step.critical_factor is None


def test_tip_in_a_thicker_region_has_its_own_stress():
    region = cf.Region(outline=box(-3000, -3000, 3000, 3000), thickness=2)
    loads = [cf.Load(along=[[-2000, y], [2000, y]], force=[0, -400 * y]) for y in (2000, -2000)]
    step = first_step(wide([SLANTED], loads=loads, regions=[region], contact={"friction": 0.3}))
    assert k_of(step) == pytest.approx([1j * SLIDING_K] * 2, rel=3e-3)
    assert np.median(step.field.contact_pressure[step.field.mesh.faces]) == pytest.approx(64, rel=2e-3)


def test_shut_crack_off_the_axes_of_an_orthotropic_plate():
    """Sliding would part its faces too, so it has the K_I that undoes that (Sih, Paris and Irwin 1965)."""
    E1, E2, G12, nu12, angle = 140_000, 10_000, 5_000, 0.3, math.radians(30)
    on_axes = np.roots([1 / E1, 0, 1 / G12 - 2 * nu12 / E1, 0, 1 / E2])
    mu = on_axes[on_axes.imag > 0]
    mu = (mu * math.cos(angle) + math.sin(angle)) / (math.cos(angle) - mu * math.sin(angle))
    KII = 40 * root(10)
    KI = -KII * (1 / mu.prod()).imag / (mu.sum() / mu.prod()).imag
    material = cf.Material(E1=E1, E2=E2, G12=G12, nu12=nu12, angle=30)
    step = first_step(wide([[-10, 10]], yy=-100, xy=40, material=material, contact={}))
    assert abs(KI) > KII / 10
    assert k_of(step) == pytest.approx([complex(KI, KII)] * 2, rel=5e-3)


def test_tip_on_an_interface_is_refused():
    region = cf.Region(outline=box(-3000, 0, 3000, 3000), material=ALUMINIUM)
    with pytest.raises(cf.InputError, match="on an interface"):
        first_step(wide([[-10, 10]], yy=-100, xy=40, regions=[region], contact={}))


def test_heated_plate_between_walls_shuts_its_crack():
    """The walls give it a stress of -E α ΔT along y, which is 100 MPa."""
    supports = [cf.Support(along=[[-2000, y], [2000, y]], fix="y") for y in (2000, -2000)]
    loads = [cf.Load(temperature=100 / (STEEL.E * STEEL.expansion))]
    step = first_step(wide([SLANTED], loads=loads, supports=supports, contact={"friction": 0.3}))
    assert k_of(step) == pytest.approx([1j * SLIDING_K] * 2, rel=3e-3)


def test_shut_crack_between_grips_leaves_the_strip_whole():
    loads = [cf.Load(along=[[0, y], [100, y]], force=[0, -50 * y], grip="pinned") for y in (200, -200)]
    material = cf.Material(E=200_000, nu=0)
    step = first_step(plate(box(0, -200, 100, 200), [[0, 40]], loads, material=material, contact={}))
    assert step.energy == pytest.approx(100**2 / (2 * 200_000) * 100 * 400, rel=1e-6)
    assert k_of(step) == [0]


def test_crack_on_a_mirror_plane_cannot_pass_through_it():
    loads = [cf.Load(along=[[-2000, 2000], [2000, 2000]], traction=[0, -2000], traction_end=[0, 2000])]
    supports = [cf.Support(along=[[-2000, 0], [2000, 0]], fix="symmetry")]
    step = first_step(plate(box(-2000, 0, 2000, 2000), [[-10, 10]], loads, supports=supports, contact={}))
    assert pytest.approx((2 / 3) ** 1.5 * 10 * root(10), rel=2e-3) == step.tips[1].KI


def test_contact_that_does_not_settle_is_an_error_with_the_steps_so_far(monkeypatch):
    run = cf.steps(wide([SLANTED], yy=-100, contact={"friction": 0.3}, growth={"max_steps": 2}))
    next(run)
    monkeypatch.setattr(active_set, "MOST_ITERATIONS", 1)
    with pytest.raises(cf.AnalysisError, match="didn't settle") as error:
        next(run)
    assert len(error.value.result.steps) == 1


def test_results_show_the_pressure(tmp_path):
    cf.run(wide([SLANTED], yy=-100, contact={}), out=tmp_path)
    pressure = meshio.read(tmp_path / "fields" / "step-00000.vtu").point_data["contact_pressure"]
    assert np.median(pressure[pressure > 0]) == pytest.approx(64, rel=2e-3)
    assert (tmp_path / "contact.png").is_file()


def test_study_solves_each_friction_by_itself():
    study = cf.Study(wide([SLANTED], yy=-100, contact={}), vary={"contact.friction": [0.0, 0.3, 0.5]})
    found = [run.result.steps[0].tips[0].KII for run in study.run(jobs=1).runs]
    assert found == pytest.approx([-(48 - friction * 64) * root(10) for friction in (0, 0.3, 0.5)], rel=2e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sif": {"source": "handbook"}}, "needs sif.source = 'fem'"),
        ({"contact": {"friction": -0.1}}, "friction"),
        ({"loads": [{"tension": 50, "clearance": 0}]}, "clearance"),
        (
            {"body": cf.SurfaceCrackPlate(width=100, thickness=30, length=200), "cracks": [{"a": 2, "c": 4}]},
            "only to 2D",
        ),
    ],
)
def test_refusals(changes, message):
    keys = {"body": cf.EdgeCrack(width=100, thickness=5), "cracks": [{"a": 20}], "loads": [{"tension": 50}]}
    with pytest.raises(cf.InputError, match=message):
        cf.Case(material=STEEL, **{"contact": {}} | keys | changes)
