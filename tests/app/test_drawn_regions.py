"""Regions that a drawing's layers give."""

import ezdxf
import pytest
from pytest import approx

import crackfront as cf


def bonded_strip(tmp_path, layer):
    drawing = ezdxf.new(units=ezdxf.units.MM)
    for name, left in (("skin", 0), ("steel", 40)):
        corners = [[left, -150], [100, -150], [100, 150], [left, 150]]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": name})
    drawing.saveas(tmp_path / "strip.dxf")
    return cf.Case(
        material={"E": 70000, "nu": 0.33},
        body=cf.Plate(file=tmp_path / "strip.dxf", layer="skin", thickness=1, plane="strain"),
        regions=[{"layer": layer, "material": {"E": 210000, "nu": 0.3}}],
        cracks=[{"points": [[0, 0], [50, 0]]}],
        loads=[{"along": [[0, y], [100, y]], "pressure": -100} for y in (150, -150)],
    )


def test_a_layer_is_a_region(tmp_path):
    """K and G are from an independent hp solver."""
    tip = cf.run(bonded_strip(tmp_path, "steel")).steps[0].tips[0]
    assert approx((108.79, 51.285), rel=1e-3) == (tip.KI, tip.G)


def test_an_unknown_layer_is_named(tmp_path):
    with pytest.raises(cf.InputError, match=r"region\[1\].layer.*'stele'"):
        bonded_strip(tmp_path, "stele")
