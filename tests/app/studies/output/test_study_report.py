"""A study's folder, its page, and loading it again; and the examples."""

import csv
import json
import shutil
from dataclasses import replace
from importlib.resources import files

import pytest
from study_cases import WIDE_PLATE, exact_k, exact_life, wide_plate

import crackfront as cf
from crackfront.app.cli import main
from crackfront.examples import life_scatter

TITLE = "<script>alert(1)</script> $x^$"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    vary = f'[study]\nvary = {{ "crack.a" = [5, 10, 50], title = ["{TITLE}", "=1+1"] }}'
    (folder / "case.toml").write_text(WIDE_PLATE.replace("4e6", "4e4").replace("2e7", "8e4") + vary)
    assert main(["run", str(folder / "case.toml"), "--out", str(folder / "out"), "--jobs", "1"]) == 1
    return folder / "out"


def test_the_folder_holds_the_table_and_text_stays_text(folder):
    rows = list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))
    assert [row["title"] for row in rows] == [TITLE, "'=1+1"] * 3
    assert [float(row["life"]) for row in rows[:4:2]] == pytest.approx([exact_life(5), exact_life(10)], 1e-5)
    assert [row["stop"] for row in rows[3:5]] == ["final-size", "failed"]
    assert "<script>alert" not in (folder / "report.html").read_text()


def test_the_first_run_is_checked_against_finite_elements(folder):
    assert "Cross-check of run 1" in (folder / "report.html").read_text()
    assert cf.read_result(folder).cross_check["columns"]["FEM\nMPa√m"][0] == pytest.approx(exact_k(5), 1e-3)


def test_a_saved_study_loads_plots_and_shows_in_jupyter(folder):
    result = cf.read_result(folder)
    assert result.to_dict() == json.loads((folder / "result.json").read_text())
    curves = result.figures()["growth"].axes[0].lines
    assert [line.get_xdata()[-1] for line in curves] == pytest.approx([exact_life(a) for a in (5, 5, 10, 10)], 1e-5)
    html = result._repr_html_()
    assert "<table" in html and "data:image/png" in html and "2 of 6 runs failed" in html and "<script" not in html


def test_the_report_works_offline_in_a_browser(folder):
    playwright = pytest.importorskip("playwright.sync_api")
    if not (program := next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)):
        pytest.skip("needs Chromium on the PATH")
    with playwright.sync_playwright() as tools:
        browser = tools.chromium.launch(executable_path=program, timeout=300_000)
        page, events = browser.new_context(offline=True).new_page(), []
        page.on("dialog", events.append)
        page.on("console", events.append)
        page.goto((folder / "report.html").as_uri())
        assert page.inner_text("h1") == TITLE
        assert "4 final-size, 2 failed" in page.inner_text(".verdict")
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 300)") == [True] * 3
        assert "40" in page.inner_text("#readout").split()
        page.locator("#slider").press("Home")
        assert "5" in page.inner_text("#readout").split() and "40" not in page.inner_text("#readout").split()
        assert not events


def test_a_file_of_the_users_is_never_overwritten(tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    with pytest.raises(cf.InputError, match=r"runs\.csv"):
        cf.Study(wide_plate(), vary={"crack.a": [5]}).run(tmp_path)
    assert (tmp_path / "runs.csv").read_text() == "mine"


def test_the_scatter_example_has_its_nominal_case_near_the_median():
    result = life_scatter.study(100).run(jobs=1)
    assert result.percentiles()["p50"][1] == pytest.approx(cf.run(life_scatter.PANEL).steps[-1].cycles, rel=0.06)
    assert len(result.figures()["life"].axes[0].lines) == 3


def test_the_path_example_fans_out_from_its_notches():
    study = cf.Study.read(files("crackfront.examples") / "path-fan.toml")
    result = replace(study, vary={"crack.offset": [120, 170], "growth.max_steps": [2]}).run(jobs=1)
    assert [line.get_xdata()[0] for line in result.figures()["paths"].axes[0].lines] == pytest.approx([-120, -170])
