"""Setting dotted keys in a case."""

from dataclasses import replace

import pytest
from study_cases import CASES, wide_plate

import crackfront as cf
from crackfront.app.studies.keys import with_values


def test_keys_are_set_together_and_reach_into_lists():
    narrow = with_values(wide_plate(), {"body.width": 8, "crack.a": 1})
    assert narrow == wide_plate(body=replace(narrow.body, width=8), crack=[{"a": 1}])
    with pytest.raises(cf.InputError, match="doesn't fit"):
        with_values(wide_plate(), {"body.width": 8})
    plate = cf.read_case(CASES / "speed-path.toml")
    moved = with_values(plate, {"crack.points[2][2]": "2 in", "body.holes[5].radius": 3, "load_factor": 0.5})
    assert moved.cracks[0].points == ((-152.4, 0), (-152.4, 50.8))
    assert [hole.radius for hole in moved.body.holes] == [6.35] * 4 + [3, 6.35]
    assert moved.loads[0].force == (0, -2224)
