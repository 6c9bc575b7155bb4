import re

import pytest

import crackfront as cf
from crackfront.app.cli import main
from crackfront.model.bodies.kinds import KINDS


def written(kind, folder):
    assert main(["new", kind, "--out", str(folder / "case.toml")]) == 0
    return folder / "case.toml"


@pytest.mark.parametrize("kind", KINDS)
def test_each_template_runs_and_opens_its_crack(kind, tmp_path):
    case = cf.read_case(written(kind, tmp_path))
    (step,) = cf.run(case).to_dict()["steps"]
    assert case.body.kind == kind
    assert all(1 < point["KI"] < 35 for point in step.get("tips") or step["front"])


@pytest.mark.parametrize("kind", KINDS)
def test_each_commented_key_is_valid(kind, tmp_path):
    path = written(kind, tmp_path)
    path.write_text(re.sub(r"(?m)^# (?=\w+ = |\[\w+\]$)", "", path.read_text()))
    case = cf.read_case(path)
    assert (case.material.toughness, case.fatigue.R) == (35, 0.1)


def test_it_prints_by_default_and_never_overwrites(tmp_path, capsys):
    assert main(["new", "Center_Crack"]) == 0
    assert 'kind = "centre-crack"' in capsys.readouterr().out
    (tmp_path / "mine.toml").write_text("mine")
    assert main(["new", "sen", "--out", str(tmp_path / "mine.toml")]) == 2
    assert (tmp_path / "mine.toml").read_text() == "mine"


def test_an_unknown_specimen_gets_a_hint(capsys):
    assert main(["new", "arkan"]) == 2
    assert "did you mean 'arcan'" in capsys.readouterr().err
