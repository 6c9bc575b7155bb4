"""Our pictures don't depend on the user's Matplotlib settings, and leave them as they were."""

import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest
from output_cases import CASES, STORED, strip

import crackfront as cf
from crackfront.app.output.plots.figures import default_style, new_figure, png_bytes
from crackfront.app.running import quiet_run

USER_SETTINGS = {
    "text.usetex": True,
    "text.latex.preamble": r"\undefined",  # so that LaTeX fails even where it is installed
    "font.family": "serif",
    "font.size": 22,
    "mathtext.fontset": "cm",
    "lines.linewidth": 7,
    "axes.facecolor": "black",
    "axes.unicode_minus": False,
    "xtick.minor.visible": True,
    "legend.shadow": True,
    "figure.autolayout": True,
    "path.simplify_threshold": 1.0,
    "savefig.dpi": 20,
    "savefig.bbox": "tight",
    "savefig.format": "pgf",
    "savefig.transparent": True,
}

RESULTS = {
    "plate": lambda: cf.run(strip(growth=cf.Growth(increment=2, max_steps=1))),
    "surface crack": lambda: cf.read_result(STORED / "format-1-surface-life.json"),
    "strip yield": lambda: quiet_run(cf.read_case(CASES / "strip-yield.toml")),
}


def settings():
    """A copy, since reading the backend from the original would choose one."""
    return dict(matplotlib.rcParams.copy())


def saved(figure, **options):
    file = io.BytesIO()
    figure.savefig(file, **options)
    return file.getvalue()


@pytest.mark.parametrize("kind", RESULTS)
def test_every_picture_is_the_same_under_the_users_settings(kind):
    result = RESULTS[kind]()
    expected = {name: png_bytes(figure, dpi=30) for name, figure in result.figures().items()}
    with matplotlib.rc_context(USER_SETTINGS):
        before = settings()
        assert {name: png_bytes(figure, dpi=30) for name, figure in result.figures().items()} == expected
        assert settings() == before


def drawn_as_by_ipython(figure):
    file = io.BytesIO()
    figure.canvas.print_figure(file, format="png", dpi=50, bbox_inches="tight", facecolor=figure.get_facecolor())
    return file.getvalue()


@pytest.mark.parametrize("show", [saved, drawn_as_by_ipython, lambda figure: figure._repr_png_()])
def test_a_returned_figure_keeps_its_style_when_the_user_shows_it(show):
    result = cf.read_result(STORED / "format-1-path.json")
    expected = show(result.figures()["k"])
    with matplotlib.rc_context(USER_SETTINGS):
        assert show(result.figures()["k"]) == expected


def test_a_pdf_embeds_its_fonts_as_the_user_has_set():
    figure, _ = new_figure()
    with matplotlib.rc_context(USER_SETTINGS | {"pdf.fonttype": 42}):
        assert b"CIDFontType2" in saved(figure, format="pdf")  # the PDF standard's name for an embedded TrueType font


def test_threads_and_errors_leave_the_settings_as_found():
    @default_style()
    def draw_and_fail(_):
        new_figure()
        raise ValueError

    with matplotlib.rc_context(USER_SETTINGS), ThreadPoolExecutor(4) as pool:
        before = settings()
        failures = [pool.submit(draw_and_fail, index) for index in range(8)]
        assert {type(failure.exception()) for failure in failures} == {ValueError}
        assert settings() == before


def test_a_matplotlibrc_changes_no_saved_picture(tmp_path):
    lines = [f"{key}: {value}" for key, value in USER_SETTINGS.items()]
    (tmp_path / "matplotlibrc").write_text("\n".join([*lines, "backend: module://not_installed"]))
    stored = STORED / "format-1-path.json"
    script = "import sys, crackfront as cf; cf.read_result(sys.argv[1]).save('out'); print(*sys.modules)"
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    command = [sys.executable, "-c", script, stored]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert "matplotlib.pyplot" not in done.stdout.split()
    assert (tmp_path / "out/k.png").read_bytes() == png_bytes(cf.read_result(stored).figures()["k"])
