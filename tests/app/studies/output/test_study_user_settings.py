"""Studies print on any console, and their pictures don't follow the user's Matplotlib settings."""

import io
from contextlib import redirect_stdout

import matplotlib
import pytest
from study_cases import wide_plate

import crackfront as cf
from crackfront.app.output.plots.figures import png_bytes

CASE = wide_plate(title="Δσ")


@pytest.fixture(scope="module")
def study():
    return cf.Study(CASE, vary={"crack.a": [5, 10]}).run(jobs=1)


@pytest.fixture(scope="module")
def convergence():
    return cf.converge(CASE, levels=3, jobs=1)


def test_results_print_on_an_ascii_console(study, convergence):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), "ascii")):
        texts = [str(study), repr(study), str(convergence), repr(convergence), repr(convergence.estimates["life"])]
    assert all(text.isascii() and "?" not in text for text in texts)


def test_pictures_ignore_the_users_settings(study, convergence):
    def pictures():
        return [png_bytes(study.figures()["growth"], 40), png_bytes(convergence.figure(), 40)]

    expected = pictures()
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9, "legend.handlelength": 6}):
        assert pictures() == expected
