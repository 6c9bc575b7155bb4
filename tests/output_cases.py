"""Small cases for the tests of the command, the results folder and the report."""

from pathlib import Path

import pytest

import crackfront as cf

CASES = Path(__file__).parent / "cases"
STORED = Path(__file__).parent / "stored"
HOSTILE = "=1+1 <script>document.title='run'</script> <img src=x onerror=alert(1)> $\\nonsense$ \x1b[2J 裂纹"


def strip(**changes):
    """An edge crack of a/W = 0.5 under 100 MPa, which grows straight by 2 mm a step."""
    keys = {
        "material": cf.Material(E=70000, nu=0.3),
        "body": cf.EdgeCrack(width=100, length=400, thickness=1),
        "cracks": [cf.Crack(a=50)],
        "loads": [cf.Load(tension=100)],
        "growth": cf.Growth(increment=2, max_steps=4),
    }
    return cf.Case(**keys | changes)


def disturbed(monkeypatch, at, error, warning=None):
    """Make the analysis raise `error` in place of step `at`, having given `warning` before its first."""
    from crackfront.app import analysis, running

    def analyse(case, log, *rest):
        if warning:
            log.warn(warning, "a topic")
        for index, step in enumerate(analysis.analyse(case, log, *rest)):
            if index == at:
                raise error
            yield step

    monkeypatch.setattr(running, "analyse", analyse)


@pytest.fixture
def undrawn(monkeypatch):
    """Pictures take most of a small run's time."""
    monkeypatch.setattr(cf.Result, "figures", lambda result: {})
