"""Stored results, their pictures, and the report in a real browser."""

import json
import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from output_cases import CASES, HOSTILE, STORED, strip

import crackfront as cf
from crackfront.app.output.pages.report import report_html
from crackfront.app.output.plots.figures import png_bytes
from crackfront.app.output.polylines import to_complex
from crackfront.app.output.sketch import sketch

# The files in stored/ were written by the first release. Never regenerate them: they must open for ever.
PATH, OVERLOAD, SURFACE = (STORED / f"format-1-{name}.json" for name in ("path", "overload", "surface-life"))


def curves(figure, panel=0):
    return [line.get_xydata() for line in figure.axes[panel].lines]


def test_a_stored_path_opens_and_plots_its_own_numbers():
    result = cf.read_result(PATH)
    k = [step["tips"][0]["KI"] for step in json.loads(PATH.read_text())["steps"]]
    figures = result.figures()
    assert k[0] == pytest.approx(111.9, rel=2e-3)
    assert set(figures) == {"path", "k", "case"}
    assert curves(figures["k"])[0] == pytest.approx(np.c_[[50, 52, 54], k])
    assert curves(figures["path"], -1)[-1] == pytest.approx(np.c_[[50, 52, 54], [0, 0, 0]], abs=1e-3)


@pytest.mark.parametrize(("file", "first", "last"), [(OVERLOAD, 17.75, 31.2), (SURFACE, 1, 8)])
def test_a_stored_life_opens_and_plots_its_own_numbers(file, first, last):
    steps, figures = json.loads(file.read_text())["steps"], cf.read_result(file).figures()
    assert curves(figures["life"])[0][[0, -1]] == pytest.approx(np.array([[0, first], [steps[-1]["cycles"], last]]))
    assert curves(figures["rate"])[0].tolist() == [[step["delta_K"], step["rate"]] for step in steps]
    assert figures["rate"].axes[0].get_yscale() == "log"


def test_a_surface_cracks_table_tells_the_deepest_point_from_the_surface():
    front = {point["phi"]: point["KI"] for point in json.loads(SURFACE.read_text())["steps"][0]["front"]}
    table = cf.read_result(SURFACE).table()
    assert (table["KI_deepest"][0], table["KI_surface"][0]) == (front[90], front[0])


def test_the_least_document_opens_as_does_one_with_later_keys_or_in_utf16(tmp_path):
    tips = [{"x": 50.0, "y": 0.0, "KI": 111.9, "KII": 0.0}, {"x": 60.0, "y": 0.0, "KI": None, "KII": None, "new": "x"}]
    steps = [{"cycles": None, "tips": [tip], "new": []} for tip in tips]
    document = {"format": 1, "stop": "boundary", "warnings": [], "steps": steps, "new": 1}
    (tmp_path / "saved.json").write_text(json.dumps(document), encoding="utf-16")
    result = cf.read_result(tmp_path / "saved.json")
    assert result.table()["KI"] == pytest.approx([111.9, math.nan], nan_ok=True)
    assert "111.9" in result.save(tmp_path / "again").read_text(encoding="utf-8")


def test_a_straight_front_is_stored_as_strict_json():
    result = cf.Result(steps=(cf.Step(a=1.0, c=math.inf),), stop="done")
    assert cf.Result.from_dict(json.loads(result.to_json(), parse_constant=pytest.fail)) == result


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "can't be read"),
        ('{"format": 1, "sto', "not JSON"),
        ("[]", "not a result"),
        ('{"format": 2}', "upgrade"),
        ('{"format": 1, "stop": "done", "steps": [{"tips": [{"x": "a"}]}]}', "damaged"),
    ],
)
def test_a_file_that_is_no_result_is_bad_input(tmp_path, text, cause):
    if text:
        (tmp_path / "result.json").write_text(text)
    with pytest.raises(cf.InputError, match=cause):
        cf.read_result(tmp_path)


def test_the_sketch_points_each_load_the_way_it_acts():
    plate = cf.Plate(outline=[(0, 0), (40, 0), (40, 20), (0, 20)], thickness=1)
    loads = [
        cf.Load(along=[(40, 20), (0, 20)], traction=(0, 10), traction_end=(0, 50)),
        cf.Load(along=[(40, 0), (40, 20)], pressure=7),
    ]
    held = cf.Support(along=[(0, 0), (40, 0)], fix="xy")
    drawn = sketch(strip(body=plate, cracks=[cf.Crack(points=[(0, 10), (5, 10)])], loads=loads, supports=[held]))
    top, side = drawn["loads"]
    assert to_complex(top["arrows"]) == pytest.approx(1j * (50 - to_complex(top["at"]).real), abs=1e-3)
    assert to_complex(side["arrows"]) == pytest.approx(-7)
    assert to_complex(drawn["supports"][0]["outward"]) == pytest.approx(-1j)


@pytest.mark.parametrize("name", ["edge-crack", "surface-semicircle"])
def test_the_field_is_drawn_deformed_and_in_proportion(name):
    result = cf.run(cf.read_case(CASES / f"{name}.toml"))
    figures = result.figures()
    assert {"mesh", "stress", "case"} <= set(figures)
    whole, near = figures["stress"].axes[:2]
    remote = result.input["load"][0].get("tension", 100)
    assert remote < near.collections[0].get_clim()[1] < 10 * remote
    assert "×" in whole.get_title()
    assert figures["mesh"]._repr_png_().startswith(b"\x89PNG")


def test_a_title_stays_text_in_a_picture_and_a_notebook():
    result = replace(cf.read_result(PATH), title=HOSTILE, warnings=[HOSTILE], sketch={})
    html = result._repr_html_()  # which draws, and so would fail on the title as mathematics
    assert "$\\nonsense$" in result.figures()["k"].get_suptitle()
    assert "<script" not in html
    assert "<img src=x" not in html
    assert "<table" in html
    assert "data:image/png" in html


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium on the PATH")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, timeout=300_000)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report, alone in its folder and offline, and checks that it fetched nothing and raised no complaint."""
    page, troubles = browser.new_page(offline=True), []
    page.set_default_timeout(120_000)
    page.on("request", lambda request: request.url.endswith("report.html") or troubles.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, troubles.append)

    def open_report(result):
        html = report_html(result, {"k": png_bytes(result.figures()["k"], dpi=40)})
        (tmp_path / "report.html").write_text(html, encoding="utf-8")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_report
    page.close()
    assert not troubles


def grown(page):
    return page.locator(".grown").first.evaluate("path => path.getTotalLength()")


def test_the_report_tells_the_run_and_its_slider_steps_the_path(opened):
    result = replace(cf.read_result(PATH), title=HOSTILE, warnings=[HOSTILE], reason=HOSTILE)
    page = opened(result)
    assert page.locator("h1").text_content() == page.locator(".warnings li").text_content() == HOSTILE
    assert page.title().startswith("=1+1 <script>")
    assert page.locator("img").evaluate_all("images => images.map(image => image.naturalWidth > 0)") == [True]
    text = page.locator("body").inner_text()
    for words in ("max-steps", "Cross-check", "Tada", "body.width", "crackfront 0.1.0"):
        assert words in text
    whole = grown(page)
    page.locator("#slider").press("ArrowLeft")
    assert grown(page) == pytest.approx(whole / 2, rel=0.01)
    assert page.locator("#step").inner_text() == "Step 1 of 2"
    assert f"{result.steps[1].tips[0].KI:.5g}" in page.locator("#readout").inner_text()


def test_the_slider_steps_a_surface_cracks_front(opened):
    result = cf.read_result(SURFACE)
    page = opened(result)
    for index in (0, len(result.steps) - 1):
        page.locator("#slider").fill(str(index))
        shape = page.locator(".grown").first.evaluate("path => path.getBBox().height / path.getBBox().width")
        assert shape == pytest.approx(result.steps[index].a / (2 * result.steps[index].c), rel=0.01)
