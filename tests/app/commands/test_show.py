"""`crackfront show` on bare drawings, and its JSON. The right values are those of the shapes that are drawn here."""

import json
import math
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from pytest import approx

import crackfront as cf
from crackfront.app import cli

START = "material = { E = 200000, nu = 0.3 }\n"


@pytest.fixture
def show(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CRACKFRONT_DEBUG", raising=False)
    return lambda *arguments: (cli.main(["show", *arguments]), *capsys.readouterr())


def draw_lug():
    """In inches: 5 by 2, with a half circle on its end and a bore of radius 0.4."""
    document = ezdxf.new(units=1)
    space = document.modelspace()
    space.add_lwpolyline([(0, 0, 0), (5, 0, 1), (5, 2, 0), (0, 2, 0)], format="xyb", close=True)
    space.add_circle((5, 1), 0.4, dxfattribs={"layer": "bore $x$"})
    document.saveas("lug.dxf")


def draw_disc():
    document = ezdxf.new(units=4)
    document.modelspace().add_circle((1e4, 0), 30)
    document.saveas("disc.dxf")


def test_a_drawing_as_json_writes_no_file(show):
    draw_lug()
    status, out, _ = show("lug.dxf", "--json")
    facts = json.loads(out)
    assert status == 0
    assert facts["area"] == approx((10 + math.pi / 2 - math.pi * 0.16) * 25.4**2)
    assert np.array(facts["bounds"]) == approx(np.array([[0, 0], [152.4, 50.8]]), abs=1e-4)
    (hole,) = facts["holes"]
    assert [*hole["center"], hole["radius"]] == approx([127, 25.4, 10.16])
    assert "bore $x$" in facts["names"]
    assert not Path("lug-results").exists()


def test_the_options_choose_the_layer_and_the_unit(show):
    draw_lug()
    facts = json.loads(show("lug.dxf", "--json", "--layer", "0", "--unit", "cm")[1])
    assert facts["area"] == approx((10 + math.pi / 2) * 100)


@pytest.mark.parametrize(("draw", "name"), [(draw_lug, "lug"), (draw_disc, "disc")])
def test_the_case_that_is_printed_runs(show, draw, name):
    draw()
    status, out, _ = show(f"{name}.dxf")
    assert status == 0
    assert Path(f"{name}-results/drawing.png").read_bytes().startswith(b"\x89PNG")
    Path("part.toml").write_text(out[out.index("# A case") :], encoding="utf-8")
    assert cf.run(cf.read_case("part.toml")).stop == "done"


def test_a_case_gives_its_warnings(show):
    Path("part.toml").write_text(
        START
        + 'body = { kind = "plate", thickness = 1, outline = [[0, 0], [40, 0], [40, 80], [0, 80]] }\n'
        + "crack = { points = [[-0.05, 40], [10, 40]] }\nload = { crack_pressure = 1 }"
    )
    assert "taken as a mouth" in show("part.toml")[2]
    facts = json.loads(show("part.toml", "--json")[1])
    assert facts["area"] == approx(3200)
    assert "taken as a mouth" in facts["warnings"][0]
    status, _, error = show("part.toml", "--unit", "in")
    assert status == 2
    assert "[body] unit" in error


@pytest.mark.parametrize(
    ("body", "area"),
    [
        ('"edge-crack", width = 20, length = 100, thickness = 1', 2000),
        ('"round-bar", diameter = 20, length = 90', None),
    ],
)
def test_a_specimen_has_an_area_and_a_solid_has_none(show, body, area):
    sizes = "a = 2" if area else "a = 2, c = 3"
    Path("part.toml").write_text(f"{START}body = {{ kind = {body} }}\ncrack = {{ {sizes} }}\nload = {{ tension = 1 }}")
    assert json.loads(show("part.toml", "--json")[1])["area"] == approx(area)
