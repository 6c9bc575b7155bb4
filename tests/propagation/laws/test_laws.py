"""The growth laws and their tables, against the published forms."""

import math

import numpy as np
import pytest
from fatigue_cases import PARIS, UNITS

import crackfront as cf
from crackfront.propagation.interaction import cycle_loop
from crackfront.propagation.sources.equivalent import equivalent

NASGRO = {"law": "nasgro", "C": 8e-9, "n": 3.2, "p": 0.25, "q": 1, "Kc": 60, "alpha": 2, "stress_over_flow": 0.3}
FANNING = {"Cth_plus": 1.21, "Cth_minus": 0.1, "a0": 0.0381}
WALKER = {"law": "walker", "C": 1e-10, "m": 3.3, "gamma": 0.6}
WALKER_ROWS = [[R, dK, 1e-10 * (dK / (1 - R) ** 0.4) ** 3.3] for R in (0, 0.4, 0.8) for dK in (1 + R, 7, 40 - R)]
LAWS = {
    "paris": PARIS | {"threshold": 3},
    "counted": PARIS | {"compression": "counted"},
    "two-parameter": {"law": "two-parameter", "C": 2e-10},
    "walker": WALKER,
    "forman": {"law": "forman", "C": 7e-9, "m": 2.7, "Kc": 70},
    "nasgro": NASGRO | FANNING | {"DK1": 1.22},
    "table": {"law": "table", "table": WALKER_ROWS},
    "own": {"law": lambda delta_K, R: 1e-10 * delta_K**3 / math.sqrt(1 - R)},
}


def law(keys):
    return cf.Fatigue(**UNITS | keys, R=0).law_at()


def rate(keys, k_max, k_min, a=10.0):
    return float(law(keys)(np.array([k_max], float), np.array([k_min], float), a)[0]) / 1e3


def test_the_textbook_forms():
    assert rate(PARIS, 20, 5) == pytest.approx(1e-10 * 15**3)
    assert rate(LAWS["two-parameter"], 20, 5) == pytest.approx(2e-10 * 20**2 * 15)
    assert rate(WALKER, 20, 5) == pytest.approx(1e-10 * (15 / 0.75**0.4) ** 3.3)
    assert rate(LAWS["forman"], 20, 5) == pytest.approx(7e-9 * 15**2.7 / (0.75 * 70 - 15))
    assert rate(LAWS["own"], 20, -20) == pytest.approx(1e-10 * 40**3 / math.sqrt(2))


@pytest.mark.parametrize("R", [-1, 0, 0.1, 0.7])
def test_nasgro_beside_its_version_4_form(R):
    A0 = (0.825 - 0.68 + 0.2) * math.cos(0.15 * math.pi) ** 0.5
    A1 = (0.415 - 0.142) * 0.3
    A3 = 2 * A0 + A1 - 1
    f = max(R, A0 + A1 * R + (1 - A0 - A1 - A3) * R**2 + A3 * R**3) if R >= 0 else A0 + A1 * R
    own, below = (1.21, (1 - R) * 1.21) if R >= 0 else (0.1, 1.21 - 0.1 * R)
    threshold = 1.22 * math.sqrt(10 / 10.0381) * ((1 - R) / (1 - f)) ** (1 + R * own) / (1 - A0) ** below
    expected = 8e-9 * ((1 - f) * 12) ** 3.2 * (1 - threshold / (12 * (1 - R))) ** 0.25 / (1 - 12 / 60)
    assert rate(LAWS["nasgro"], 12, 12 * R) == pytest.approx(expected, rel=1e-9)
    k_max = threshold / (1 - R)
    assert rate(LAWS["nasgro"], 0.999 * k_max, 0.999 * k_max * R) == 0 < rate(LAWS["nasgro"], 1.001 * k_max, k_max * R)


def test_nasgro_DK0_is_the_threshold_at_R_0():
    keys = NASGRO | {"DK0": 3, "Cth_plus": 2}
    assert rate(keys, 2.999, 0) == 0 < rate(keys, 3.001, 0)


@pytest.mark.parametrize("name", ["paris", "two-parameter", "walker", "forman", "table"])
def test_compression_is_ignored(name):
    assert rate(LAWS[name], 10, -30) == pytest.approx(rate(LAWS[name], 10, 0))


def test_compression_can_be_counted_but_a_shut_crack_never_grows():
    assert rate(LAWS["counted"], 10, -30) == pytest.approx(1e-10 * 40**3)
    assert all(rate(keys, -1, -30) == 0 for keys in LAWS.values())


def test_constants_in_other_units_give_the_same_rate():
    ksi_root_inch = 1.098843
    imperial = {"C": 7e-9 / 0.0254 * ksi_root_inch**1.7, "Kc": 70 / ksi_root_inch, "threshold": 10}
    imperial = LAWS["forman"] | imperial | {"rate_unit": "in/cycle", "k_unit": "ksi*in^0.5"}
    assert rate(imperial, 20, 5) == pytest.approx(rate(LAWS["forman"], 20, 5), rel=1e-5)
    assert rate(imperial, 10.9, 0) == 0 < rate(imperial, 11.1, 0)


@pytest.mark.parametrize("name", LAWS)
def test_the_compiled_law_is_the_same_law(name):
    random = np.random.default_rng(1)
    k_max = random.uniform(0.5, 50, 500)
    k_min = k_max * random.uniform(-2.5, 0.75, 500)
    one = law(LAWS[name])
    assert cycle_loop.compiled_rates(one.packed[None], 0, k_max, k_min, 10.0) == pytest.approx(
        one(k_max, k_min, 10.0), rel=1e-9
    )


@pytest.mark.parametrize(("k_max", "R"), [(10, 0.4), (10, 0.15), (30, 0.65), (0.5, 0.2), (90, 0.2)])
def test_a_table_of_walkers_law_gives_it_back_between_and_past_its_points(k_max, R):
    assert rate(LAWS["table"], k_max, R * k_max) == pytest.approx(rate(WALKER, k_max, R * k_max))


@pytest.mark.parametrize(
    "text",
    [
        "R,delta_K,da/dN\n0,2,1e-9\n0,20,1e-6\n0.5,1,1e-9\n0.5,10,1e-6\n",
        "# A title\n     0.0  0.5\n1e-9  2  1\n1e-6  20  10\n",
        "da/dN (m/cycle);R = 0;R = 0,5\n1e-6;20;10\n1e-9;2;1\n",
        "dK,R=0,R=0.5\n1,,1e-9\n2,1e-9,\n10,,1e-6\n20,1e-6,\n",
        "da/dN (1e-9 m/cycle),ΔK (MPa√m) R=0,ΔK (MPa√m) R=0.5\n1,2,1\n1000,20,10\n",
        "stress_ratio_R,delta_k_mpa_sqrt_m,dadn_m_per_cycle\n0,2,1e-9\n0,20,1e-6\n0.5,1,1e-9\n0.5,10,1e-6\n",
    ],
)
def test_each_layout_of_a_table_gives_the_same_rates(text, tmp_path):
    (tmp_path / "rates.csv").write_text(text)
    keys = {"law": "table", "table": tmp_path / "rates.csv"}
    assert rate(keys, 4, 0) == pytest.approx(8e-9)
    assert rate(keys, 4, 2) == pytest.approx(8e-9)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("R,dK,da/dN\n0,2,1e-9\n0,5,1e-10\n", "line 3.*must rise"),
        ("R,dK,da/dN\n0,2,1e-9\n0,5,0\n", "line 3.*above 0"),
        ("R,dK,da/dN\n0,2,1e-9\n0,5,1e-8\n0.5,5,1e-8\n", "line 4.*two points"),
        ("dK,da/dN (mm/cycle) R=0\n2,1e-9\n5,1e-8\n", "rate_unit.*header says mm/cycle"),
        ("dK,da/dN\n2,1e-9\n5,1e-8\n", "needs the columns R"),
        ("R,dK,da/dN (mm/cycle)\n0,2,1e-9\n0,5,1e-8\n", "rate_unit.*header says mm/cycle"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(text, words, tmp_path):
    (tmp_path / "rates.csv").write_text(text)
    with pytest.raises(cf.InputError, match=words):
        law({"law": "table", "table": tmp_path / "rates.csv"})


def test_the_equivalent_k_in_pure_modes():
    for form, shear in {"tanaka": 8**0.25, "energy": 1, "tangential-stress": 2 / math.sqrt(3)}.items():
        found = equivalent(np.array([5.0, 0, -1e-9, -5]), np.array([0.0, 5, -5, 0]), form)
        assert found == pytest.approx([5, 5 * shear, 5 * shear, -5])


def test_a_K_with_its_own_unit_is_kept_in_k_unit():
    keys = {"law": "forman", "C": 1e-8, "m": 3, "R": 0, "rate_unit": "in/cycle", "k_unit": "ksi*in^0.5"}
    fatigue = cf.Fatigue(**keys, Kc="54.94 MPa√m", threshold="2")
    assert (fatigue.Kc, fatigue.threshold) == pytest.approx((50, 2), rel=1e-4)
    with pytest.raises(cf.InputError, match="Kc: 'MPa' is a unit of stress"):
        cf.Fatigue(**keys, Kc="50 MPa")
