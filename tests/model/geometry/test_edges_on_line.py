"""`along` covers a whole edge that wavers within the tolerance, and warns of one that strays further."""

import numpy as np
import pytest

import crackfront as cf
from crackfront.model.geometry.placing import lay_out


def laid_out(*bottom):
    """A plate 100 wide, loaded along its bottom edge, which runs through these points."""
    plate = cf.Plate(outline=[(0, 0), *bottom, (100, 0), (100, 50), (0, 50)], thickness=1)
    load = cf.Load(along=[(0, 0), (100, 0)], pressure=1)
    layout = lay_out(plate.shape(), cf.Material(E=1e5, nu=0.3), [], [load], [])
    covered = sum(abs(np.diff(span.points(layout.boundary))[0]) for span in layout.loads[0].spans)
    return covered, layout.warnings


def test_an_edge_that_wavers_by_its_rounding_is_covered_whole():
    covered, warnings = laid_out(*[(x, 0.015 * (x % 2)) for x in range(10, 100)])
    assert covered == pytest.approx(100, rel=1e-3)
    assert not warnings


def test_an_edge_that_strays_a_little_is_warned_of():
    covered, (warning,) = laid_out((10, 0), (50, 0.2))
    assert covered == pytest.approx(10)
    assert warning.startswith("load[1].along")
    assert "leaves out 90 mm" in warning


@pytest.mark.parametrize("notch", [[(40, 0), (40, 5), (60, 5), (60, 0)], [(40, 0), (50, 10), (60, 0)]])
def test_a_notch_is_left_out_without_a_warning(notch):
    assert laid_out(*notch) == (pytest.approx(80), ())
