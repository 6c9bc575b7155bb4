"""The surface-crack examples, in small versions."""

from dataclasses import replace
from pathlib import Path

import pytest

import crackfront as cf
from crackfront.app.running import quiet_run
from crackfront.examples import boljanovic_surface as boljanovic
from crackfront.examples import carpinteri_bar as carpinteri
from crackfront.examples import peng_shapes as peng

EXAMPLES = Path(boljanovic.__file__).parent


def test_boljanovics_formulae_and_studies(tmp_path, capsys):
    boljanovic.main(tmp_path, sources=["newman-1973"])
    # Eqs. 1 and 3-9 with Newman's f_φ, integrated apart from this package.
    assert "7.48 ( 7.50)   8.53 ( 8.60)   9.64 ( 9.82)" in capsys.readouterr().out
    assert len(list(tmp_path.glob("*.png"))) == 4
    for test in boljanovic.TESTS:
        assert boljanovic.tested_life("newman-raju", test).steps[-1].c == pytest.approx(test[3], rel=0.1)


def test_a_life_on_the_mesh_is_near_newman_and_rajus():
    case = replace(cf.read_case(EXAMPLES / "surface-crack.toml"), growth={"final_a": 3.5})
    mesh, formula = cf.run(case), quiet_run(replace(case, sif={"source": "handbook"}))
    assert pytest.approx(6.529, rel=0.006) == mesh.steps[0].front[-1].KI  # NGSolve at order 4
    assert mesh.steps[-1].cycles == pytest.approx(formula.steps[-1].cycles, rel=0.05)
    assert mesh.field.nodes.shape[1] == 3


def test_the_weld_shortens_the_life():
    case = cf.read_case(EXAMPLES / "weld-toe.toml")
    welded, plain = quiet_run(case), quiet_run(replace(case, body=case.body.plate))
    assert (welded.stop, welded.warnings) == ("final-size", [])
    assert welded.steps[-1].cycles < plain.steps[-1].cycles / 3
    assert quiet_run(replace(case, growth=None)).stop == "out-of-range"


def test_pengs_shapes_converge_where_yamada_and_hirts_keep_rising(tmp_path):
    models = ("newman-raju", "yamada-hirt", "peng")
    results = peng.evolutions(models, {"tension": (0.2, 0.8)})
    last = {key[1:]: result.steps[-1].a / result.steps[-1].c for key, result in results.items()}
    assert last[0.8, "yamada-hirt"] > 0.9 > last[0.8, "peng"] == pytest.approx(last[0.8, "newman-raju"], abs=0.1)
    assert len(peng.draw(results).axes[0].lines) == 6


def test_carpinteris_notch_raises_k():
    figure = carpinteri.draw_k_against_kt(depths=[0.4], ratios=[1], notches=[0.1, carpinteri.SMOOTH])
    Kt, F = figure.axes[0].lines[0].get_data()
    # Converged values of an independent axisymmetric model, and of NGSolve at order 4.
    assert list(Kt) == pytest.approx([2.193, 1], rel=0.005)
    assert list(F) == pytest.approx([12.178 / 10.027, 10.91 / 11.210], rel=0.006)
    assert len(carpinteri.draw_k_along_front(depths=[0.4], ratios=[1]).axes[0].lines) == 2
