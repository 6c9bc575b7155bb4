"""Which way a crack turns in an orthotropic plate, when it runs, and what is refused or warned of."""

import math
from dataclasses import replace

import meshio
import numpy as np
import pytest
from pytest import approx

import crackfront as cf
from crackfront.app.output.fields import vtu_bytes
from crackfront.propagation.orthotropic_tips import tangential_peak

PLY = {"E1": 140000, "E2": 10000, "G12": 5000, "nu12": 0.3}
GLASS = {"E1": 30000, "E2": 15000, "G12": 6000, "nu12": 0.3}
NEARLY_ISOTROPIC = {"E1": 70007, "E2": 70000, "G12": 28000, "nu12": 0.25, "angle": 20}
PARIS = {"law": "paris", "C": 1e-11, "m": 3, "R": 0, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}


def strip(material, **keys):
    body = cf.EdgeCrack(width=100, thickness=1)
    return cf.Case(material=material, body=body, cracks=[{"a": 20}], loads=[{"tension": 50}], **keys)


def peak(material, KI, KII, direction=0.0):
    return tangential_peak(cf.Material(**material), cf.Tip(0, 0, KI, KII, direction=direction))


def last_point(case):
    tip = cf.run(case).steps[-1].tips[-1]
    return complex(tip.x, tip.y)


def test_nearly_isotropic_shear_kinks_as_erdogan_and_sih_found():
    assert peak(NEARLY_ISOTROPIC, 0, 1)[:2] == approx((-math.acos(1 / 3), 2 / math.sqrt(3)), rel=2e-4)


def test_the_peak_is_that_of_the_stresses_of_sih_paris_and_irwin():
    """Their σ_xx, σ_yy and σ_xy, resolved round a crack along axis 1."""
    mu = np.roots([1 / 140, 0, 1 / 5 - 0.6 / 140, 0, 1 / 10])
    m1, m2 = mu[mu.imag > 0]
    angle = np.linspace(-2, 2, 40001)
    c, s = np.cos(angle), np.sin(angle)
    f1, f2 = ((c + m * s) ** -0.5 / (m1 - m2) for m in (m1, m2))
    xx = 3 * m1 * m2 * (m2 * f2 - m1 * f1) + m2**2 * f2 - m1**2 * f1
    yy = 3 * (m1 * f2 - m2 * f1) + f2 - f1
    xy = 3 * m1 * m2 * (f1 - f2) + m1 * f1 - m2 * f2
    hoop = (xx * s**2 + yy * c**2 - 2 * xy * s * c).real
    assert peak(PLY | {"angle": 50}, 3, 1, direction=50)[:2] == approx((angle[hoop.argmax()], hoop.max()), abs=1e-4)


def test_a_crack_along_stiff_fibres_has_two_ways_to_go_unless_they_split():
    assert peak(PLY, 1, 0).has_rival
    assert peak(PLY | {"toughness1": 2, "toughness2": 40}, 1, 0) == approx((0, 1, False), abs=1e-6)


def test_a_nearly_isotropic_path_is_the_isotropic_one():
    keys = {"body": cf.SEN(width=50, thickness=5), "cracks": [{"a": 15}], "loads": [{"force": 8000, "angle": 30}]}
    materials = NEARLY_ISOTROPIC, {"E": 70000, "nu": 0.25}
    ours, plain = (last_point(cf.Case(material=material, growth={"final_a": 20}, **keys)) for material in materials)
    assert ours == approx(plain, abs=2e-3)


def test_a_crack_follows_a_weak_axis():
    material = GLASS | {"angle": 30, "toughness1": 20, "toughness2": 2000}
    result = cf.run(strip(material, growth={"increment": 2, "max_steps": 3}))
    assert [step.tips[0].direction for step in result.steps[1:]] == approx([30] * 3, abs=1)


@pytest.mark.parametrize(("angle", "toughness"), [(0, 20), (90, 25)])
def test_the_critical_factor_takes_the_toughness_of_the_crack_s_direction(angle, toughness):
    step = cf.run(strip(NEARLY_ISOTROPIC | {"angle": angle, "toughness1": 20, "toughness2": 25})).steps[0]
    assert step.critical_factor == approx(toughness / step.tips[0].KI, rel=1e-4)


def test_a_life_ends_at_the_lesser_toughness_and_says_what_it_assumes():
    material = GLASS | {"toughness1": 25, "toughness2": 40, "yield_stress": 900}
    result = cf.run(strip(material, fatigue=PARIS, sif={"source": "handbook"}))
    assert (result.stop, result.steps[-1].tips[0].KI) == ("fracture", approx(25))
    for words in ("Formulae and weight functions", "lesser toughness", "The growth law", "the limit load"):
        assert any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("material", "message"),
    [
        (PLY | {"nu12": 3.75}, "nu12.*positive definite"),
        (PLY | {"G12": 0}, "G12.*above 0"),
        (PLY | {"G12": 5}, "G12.*units"),
        (PLY | {"E": 70000}, "E.*doesn't apply"),
        ({"E": 70000, "nu": 0.3, "angle": 10}, "angle.*doesn't apply"),
        ({"E1": 1, "E2": 1, "nu12": 0.3}, "G12.*missing"),
        (PLY | {"toughness1": 3}, "toughness2.*missing"),
        (PLY | {"expansion": 1e-5, "expansion1": 0, "expansion2": 0}, "expansion.*together"),
    ],
)
def test_bad_constants_are_refused(material, message):
    with pytest.raises(cf.InputError, match=message):
        strip(material)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"body": cf.EdgeCrack(width=100, thickness=1, plane="strain")}, "body.plane"),
        ({"body": cf.RoundBar(diameter=100, length=400)}, "3D"),
        ({"growth": {"criterion": "merr", "max_steps": 1}}, "growth.criterion"),
        ({"fatigue": PARIS | {"interaction": {"model": "strip-yield", "constants": "effective"}}}, "isotropic"),
    ],
)
def test_isotropic_models_are_refused(change, message):
    with pytest.raises(cf.InputError, match=message):
        replace(strip(PLY | {"yield_stress": 500}), **change)


def test_the_sketch_and_the_vtu_show_each_region_s_axis(tmp_path):
    case = cf.Case(
        material={"E": 70000, "nu": 0.3},
        body=cf.Plate(outline=[[0, -50], [100, -50], [100, 50], [0, 50]], thickness=1),
        regions=[{"outline": [[50, -50], [100, -50], [100, 50], [50, 50]], "material": GLASS | {"angle": 30}}],
        cracks=[{"points": [[0, 0], [20, 0]]}],
        loads=[{"crack_pressure": 10}],
    )
    strokes = np.array(cf.run(case).sketch["axes"]) @ [1, 1j]
    assert strokes.real.min() > 50
    assert np.angle(strokes[:, 1] - strokes[:, 0], deg=True) == approx(30, abs=0.1)
    (tmp_path / "field.vtu").write_bytes(vtu_bytes(next(iter(cf.steps(case))).field))
    cells = meshio.read(tmp_path / "field.vtu").cell_data
    assert cells["material_axis_1"][0] == approx(np.outer(cells["region"][0], [math.sqrt(0.75), 0.5, 0]))


def test_a_grown_crack_has_the_k_of_one_that_is_typed():
    """Growth keeps parts of the stiffness from step to step, while the tip turns."""
    case = strip(GLASS | {"angle": 30}, growth={"increment": 0.5, "max_steps": 4}, sif={"refine": 1.2})
    tips = [step.tips[0] for step in cf.run(case).steps]
    points = [[0, 0], *([tip.x, tip.y] for tip in tips)]
    plate = {key: getattr(case.expanded, key) for key in ("material", "body", "loads", "supports")}
    typed = cf.run(cf.Case(cracks=[{"points": points}], **plate)).steps[0].tips[0]
    assert complex(tips[-1].KI, tips[-1].KII) == approx(complex(typed.KI, typed.KII), rel=1e-3)
