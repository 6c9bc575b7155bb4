"""What a file says about its columns is either applied, or named in a warning or a refusal."""

import pytest
from fatigue_cases import PARIS, wide_plate

import crackfront as cf
from crackfront.app.readings import readings_of
from crackfront.model.tables.k_table import KTable
from crackfront.propagation.fitting.measured_growth import read_specimens


@pytest.fixture
def saved(tmp_path):
    def save(header, columns=2):
        rows = [",".join(map(str, row[:columns])) for row in ((4, 2000, 7, 3), (8, 5000, 9, 1))]
        (tmp_path / "data.csv").write_text("\n".join([header, *rows]), "utf-8")
        return tmp_path / "data.csv"

    return save


@pytest.mark.parametrize("heading", ['a (")', 'a ["]', 'a"', "a″"])
def test_the_mark_for_inches(saved, heading):
    assert KTable.parse(saved(f"{heading},K")).a == pytest.approx((101.6, 203.2))


@pytest.mark.parametrize("header", ["a,K (-)", "a,K (normalised)", "a,K (dimensionless)", "a [-],K", "a,K\nmm,-"])
def test_a_size_or_k_said_to_have_no_unit_is_refused(saved, header):
    with pytest.raises(cf.InputError, match="is said to have no unit"):
        KTable.parse(saved(header))


@pytest.mark.parametrize(
    ("remark", "said"),
    [
        ("# K in MPa*mm^0.5", "MPa*mm^0.5"),
        ("# a in mm, K in ksi sqrt(in)", "ksi sqrt(in)"),
        ("All lengths in inches.", "inches"),
        ("Length units,in\n", "in"),
        ("# a in m, K in MPa m^0.5", "m"),
        ("Units: N mm MPa", "MPa"),
        ("# W = 4 in", "in"),
        ("# K x 1000", "x 1000"),
        ("# scale factor: 0.1", "scale factor: 0.1"),
        ("# the length is 2a", "2a"),
    ],
)
def test_a_remark_that_names_another_unit_is_a_warning(saved, remark, said):
    table = KTable.parse(saved(f"{remark}\nCrack length,K"))
    (warning,) = table.reading.warnings
    assert table.a == (4, 8) and "line 1" in warning and f"names '{said}'" in warning


@pytest.mark.parametrize(
    "header",
    [
        "# a in mm, K in MPa m^0.5\na,K",
        "# M(T) 5 in air, round bar, 100 x 1000 mm, m = 3, C = 1e-10, 100 MPa, notch 2a = 10 mm\nCrack length,K",
        "%% Test 2a-1 in 1000 flights, 50% humidity\na,K",
        "# W = 4 in\na (mm),K",
        "Width,2\n\na,K",
    ],
)
def test_other_remarks_are_not(saved, header):
    table = KTable.parse(saved(header))
    assert (table.a, table.reading.warnings) == ((4, 8), ())


@pytest.mark.parametrize(("rate_unit", "count"), [("m/cycle", 1), ("mm/cycle", 0)])
@pytest.mark.parametrize("remark", ["da/dN in mm/cycle, a in m", "# Units: dadn (mm)"])
def test_a_remark_on_rates_is_held_against_the_laws_unit(tmp_path, remark, rate_unit, count):
    (tmp_path / "rates.csv").write_text(f"{remark}\nR,dK,da/dN\n0,1,1e-9\n0,100,1e-3\n")
    law = {"law": "table", "table": tmp_path / "rates.csv", "rate_unit": rate_unit, "k_unit": "MPa√m", "R": 0}
    assert len(readings_of(wide_plate(law))[0].warnings) == count


def test_a_header_over_two_rows(saved):
    (specimen,), reading = read_specimens(saved("2a,N\nCrack length,Cycles"))
    assert (specimen.a.tolist(), reading.warnings) == ([2, 4], ())


@pytest.mark.parametrize("header", ["a,x,y,K_eq", "a,F,delta K", "crack length,K,total crack length"])
def test_a_heading_that_is_not_understood_may_be_a_rival(saved, header):
    names = header.split(",")
    (warning,) = KTable.parse(saved(header, len(names))).reading.warnings
    assert f"'{names[-1]}' could be meant" in warning


@pytest.mark.parametrize("header", ["a (mm),F (N),beta", "a (mm),F (kN),K (MPa√m)", "a,Net stress,K"])
def test_a_force_is_no_rival(saved, header):
    table = KTable.parse(saved(header, 3))
    assert (table.KI or table.factor, table.reading.warnings) == ((7, 9), ())


def test_row_numbers_as_cycles_are_doubted_and_so_is_their_exponent(tmp_path):
    (tmp_path / "test.csv").write_text("n,Lastwechsel,a\n1,0,5\n2,9000,6\n3,16000,7.01\n4,21000,8.03\n")
    rival, *_, exponent = cf.fit_law(wide_plate(PARIS | {"R": 0}), tmp_path / "test.csv").warnings
    assert "'n' is used, though 'Lastwechsel'" in rival and "outside the usual" in exponent
