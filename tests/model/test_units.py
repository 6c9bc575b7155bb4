import pytest

from crackfront import InputError
from crackfront.model.units import UNITS, canonical_name, convert, factor

# Conversion factors from NIST Special Publication 811.
SPELLINGS = {
    ("stress intensity", 1): "MPa√m|MPa m^0.5|MPa*m^(1/2)|mpa sqrt(m)|MPa·m½|MPa.m1/2|MPa-m^1/2|MPa m**.5|MN m^-3/2"
    "|MN/m^1.5|MPa m^0,5|MPa root m|MPa m⁰·⁵|MPa m¹ᐟ²",
    ("stress intensity", 0.0316228): "MPa√mm|N/mm^1.5|N/mm^(3/2)|N mm^-1.5|N/mm² √mm",
    ("stress intensity", 1.098843): "ksi*in^0.5|ksi√in|KSI-sqrt(inch)|ksi in.^1/2",
    ("stress", 1): "MPa|N/mm²|N/mm2|N·mm⁻²|megapascals",
    ("stress", 6.894757): "ksi|kip/in^2",
    ("length", 25.4): 'in|in.|Inches|"',
    ("length", 1e-3): "µm|μm|um|microns",
    ("force", 4.448222): "lbf|lb|lbs",
    ("growth rate", 1e3): "m/cycle|m/cyc|m per cycle|metres/cycle|m cycle^-1|M / Cycle",
    ("angle", 1): "°|deg|Degrees",
    ("density", 1e3): "g/cm³",
}


@pytest.mark.parametrize(("kind", "size"), SPELLINGS)
def test_usual_spellings(kind, size):
    for unit in SPELLINGS[kind, size].split("|"):
        assert factor(unit, kind) == pytest.approx(size, rel=1e-6), unit


def test_no_unit_is_respelled_as_another():
    assert [name for known in UNITS.values() for name in known if canonical_name(name) != name] == []


@pytest.mark.parametrize("written", ["38.1", "38,1 mm", "1.5in", "3/2 in", " +3.81E1  MM ", "0.0381\u00a0m"])
def test_a_quantity_is_read_however_it_is_typed(written):
    assert convert(written, "length") == pytest.approx(38.1)


@pytest.mark.parametrize(
    ("written", "kind", "message"),
    [
        ("5 MPa", "length", "unit of stress, not of length"),
        ("30 MPa", "stress intensity", "unit of stress, not of stress intensity"),
        ("30 MPa/m^0.5", "stress intensity", "not a known unit"),
        ("30 MPa?m", "stress intensity", "character was lost"),
        ("73,100 MPa", "stress", "write 73.100 or 73100"),
        ("1 1/2 in", "length", "not a number"),
        ("5 mN", "force", "milli- or meganewtons"),
        ("0.3 mm", "", "plain number"),
    ],
)
def test_a_wrong_quantity_is_refused_with_its_cause(written, kind, message):
    with pytest.raises(InputError, match=message):
        convert(written, kind)
