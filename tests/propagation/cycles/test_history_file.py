"""A file's right reading is the same numbers typed in."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from fatigue_cases import PARIS, wide_plate

import crackfront as cf

BLOCKS = (cf.Block(cycles=20, peak=0.5, R=0.5), cf.Block(cycles=1, peak=1, R=-0.25))
TWO_CHANNELS = [{"tension": 50, "channel": "N"}, {"tension": 20, "channel": "wing bending"}]


@pytest.fixture
def read(tmp_path):
    def fatigue_of(text, loads=({"tension": 100},), columns=None, **keys):
        file = tmp_path / "loads.csv"
        file.write_text(text, "utf-8")
        history = {"file": file, "columns": columns} if columns else file
        return wide_plate(PARIS | {"history": history} | keys, loads=loads).fatigue

    return fatigue_of


@pytest.mark.parametrize(
    "text",
    [
        "max,min,cycles\n0.5,0.25,20\n0.7,0,0\n1,-0.25,1\n",
        "Block;n;S_min (%);S_max (%)\n1;20;25;50\n2;1;-25;100\n",
        "Load (max),Load (min),Count\n0.5,0.25,20\n1,-0.25,1\n",
        "Max stress   Min stress   No. of cycles\n0.5 0.25 20\n1 -0.25 1\n",
        "peak,R,cycles\n0.5,0.5,20\n1,-0.25,1\n",
        "range,mean,count\n0.25,0.375,20\n1.25,0.375,1\n",
        "Level,Amplitude,R,Cycles\n1,0.125,0.5,20\n2,0.625,-0.25,1\n",
        "Level,Range,R,Cycles\n10,0.25,0.5,20\n20,1.25,-0.25,1\n",
        "Level,Mean,R,Cycles\n1,0.375,0.5,20\n2,0.375,-0.25,1\n",
        "Level,Stress,R,Cycles\n1,0.5,0.5,20\n2,1,-0.25,1\n",
        "f,mean,amplitude,R,cycles\n5,0.375,0.125,0.5,20\n2,0.375,0.625,-0.25,1\n",
        "Max,Min,No. of\nload,load,cycles\n0.5,0.25,20\n1,-0.25,1\n",
        "Load,A,B\nmax,min,cycles\n0.5,0.25,20\n1,-0.25,1\n",
        "mean,amplitude,kcycles\n0.375,0.125,0.02\n0.375,0.625,0.001\n",
    ],
)
def test_a_table_of_blocks_is_those_blocks(read, text):
    fatigue = read(text)
    assert (fatigue.history, fatigue.blocks, fatigue.origin.reading.warnings) == (None, BLOCKS, ())


def test_rows_without_a_count_are_one_cycle_each(read):
    blocks = read("Cycle,Min,Max\n0,1,2\n1,2,4\n2,0,3\n").blocks
    assert [(block.cycles, block.peak, block.R) for block in blocks] == [(1, 2, 0.5), (1, 4, 0.5), (1, 3, 0)]


def test_rows_in_compression_are_written_out(read):
    assert read("max,min,n\n1,0,1\n-0.1,-0.5,2\n").history == (0, 1, -0.5, -0.1, -0.5, -0.1)


def test_levels_and_counts_are_peaks_from_zero_with_a_warning(read):
    fatigue = read("S,n\n0.4,20\n1,1\n")
    assert fatigue.blocks == (cf.Block(cycles=20, peak=0.4, R=0), cf.Block(cycles=1, peak=1, R=0))
    assert "from zero" in fatigue.origin.reading.warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time (s),stress (ksi)\n0,0\n1,14\n", "'ksi'.*not applied"),
        ("time,force\nsec,kN\n0,0\n1,14\n", "'kN'.*not applied"),
        ("# all of the stresses are in ksi\n0\n14\n", "'ksi'.*not applied"),
        ("0.4 0\n0.6 14\n", "column 1 always rises.*time, and column 2 as the loads"),
        ("% of max load\n0\n14\n", "line 1, '% of max load', names '%'"),
        ("% DLL\n0\n14\n", "line 1, '% DLL', names '%'"),
        ("Spectrum in percent of limit load\nload\n0\n14\n", "line 1.*'load' is taken as factors"),
        ("Level,Anzahl\n1,0\n2,14\n", "'Level' always rises"),
        ("max\n0\n14\n", "blocks need max and min"),
    ],
)
def test_what_had_to_be_chosen_is_a_warning(read, text, words):
    case = wide_plate(read(text), loads=[{"tension": 5}])
    assert case.fatigue.history == (0, 14)
    with pytest.warns(UserWarning, match=words):
        next(cf.steps(case))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max,min,Anzahl\n1,0,5\n2,0,9\n", "'Anzahl'.*`columns`"),
        ("max,min,cycles\n1,0,\n2,0,\n", "'cycles' holds no numbers"),
        ("amplitude,count\n1,5\n2,9\n", "max, min and cycles"),
        ("Level,Peak tension,R,Cycles\n1,1,0,5\n2,0.8,0,9\n", "'Peak tension'.*max, min and cycles"),
        ("mean,R,n\n1,0,5\n0,-1,9\n", "line 3: .*don't settle the max"),
        ("max,min,n\n1,0,5\n2,3,9\n", "line 3: the min is above the max"),
        ("max,min,n\n1,0,0.5\n2,0,9\n", "line 2: .*whole number"),
        ("max (MPa),min (ksi)\n10,1\n20,1\n", "same unit"),
        ("time,stroke,load\n0,1,0\n1,5,1\n", "any of 'stroke', 'load'.*`column`"),
    ],
)
def test_what_is_unclear_is_refused(read, text, words):
    with pytest.raises(cf.InputError, match=f"fatigue.history: .*loads.csv: .*{words}"):
        read(text)


def test_a_plain_level_beside_an_unknown_column_is_a_doubt(read):
    text = "Level,Oben,R,Cycles\n10,0.5,0.5,20\n20,1,-0.25,1\n"
    assert "'Level' is used, though 'Oben' could be meant" in read(text).origin.reading.warnings[0]
    named = read(text, columns={"Oben": "max"})
    assert (named.blocks, named.origin.reading.warnings) == (BLOCKS, ())


@pytest.mark.parametrize("row", ["Sec\tkN\tmm", "s\tkN\tsegments", "s\tN\tsegments", "s\tkN\tcount"])
def test_a_row_of_units_keeps_the_names_above_it(read, row):
    assert read(f"Time\tAxial Force\tCount\n{row}\n0\t0\t5\n1\t2\t6\n", column="Axial Force").history == (0, 2)


@pytest.mark.parametrize("text", ["T,b\n1,0\n0,2\n", "time,t,b\n0,1,0\n1,0,2\n", "t,T,b\n0,1,0\n1,0,2\n", "T\n1\n0\n"])
def test_a_channel_may_be_called_t(read, text):
    name = "T" if "T" in text else "t"
    assert read(text, [{"tension": 50, "channel": name}]).history == {name: (1, 0)}


def test_the_user_names_the_columns(read):
    rig = "Time (s),Stroke (mm),Load,Gauge\n0,5,0,#N/A\n1,7,1,3\n"
    assert read(rig, column="load").history == read(rig, column=3).history == (0, 1)
    assert replace(read(rig, column="load"), column="stroke").history == (5, 7)
    assert read("20 0.25 0.5\n1 -0.25 1\n", columns={1: "cycles", 2: "min", 3: "max"}).blocks == BLOCKS
    assert read("stress (ksi)\n0\n1\n", columns={"stress": "factor (-)"}).origin.reading.warnings == ()
    with pytest.raises(cf.InputError, match="line 2: '#N/A' is not a number"):
        read(rig, column="Gauge")
    with pytest.raises(cf.InputError, match=r"no column of numbers 'force'; it has 'Time \(s\)'"):
        read(rig, column="force")
    with pytest.raises(cf.InputError, match="column: applies only to a history from a file"):
        cf.Fatigue(**PARIS, history=[0, 1], column=1)


@pytest.mark.parametrize(
    "text",
    [
        "Wing_Bending (%),time,spare,N\n50,0,,0\n-100,1,7,1\n",
        "N   wing bending\n0 0.5\n1 -1\n",
    ],
)
def test_channels_take_the_columns_of_their_names(read, text):
    fatigue = pickle.loads(pickle.dumps(read(text, TWO_CHANNELS)))
    assert fatigue.history == {"N": (0, 1), "wing bending": (0.5, -1)}
    assert "as channel wing bending" in fatigue.origin.reading.note


def test_channels_that_look_like_blocks_and_settings_that_cases_share(read, tmp_path):
    loads = [{"tension": 50, "channel": name} for name in ("upper", "lower")]
    assert read("lower,upper\n0,1\n1,2\n", loads).history == {"upper": (1, 2), "lower": (0, 1)}
    (tmp_path / "both.csv").write_text("left,right\n0,1\n1,3\n")
    shared = cf.Fatigue(**PARIS, history=tmp_path / "both.csv")
    for name, factors in {"left": (0, 1), "right": (1, 3)}.items():
        assert wide_plate(shared, loads=[{"tension": 1, "channel": name}]).fatigue.history == {name: factors}
    with pytest.raises(cf.InputError, match=r"no column of numbers 'wing bending'.*Each channel"):
        read("N,M\n0,1\n1,0\n", TWO_CHANNELS)


@pytest.mark.parametrize("history", [[True, False], [0, True, 0.5], np.array([1, 0], bool), {"N": [False, True]}])
def test_truth_values_are_no_factors(history):
    with pytest.raises(cf.InputError, match="not True or False"):
        cf.Fatigue(**PARIS, history=history)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("4\n0\n1\n0.2\n0.8\n", "counts the points"),
        ("2\n0\n1\n0.2\n0.8\n", "counts the points"),
        ("4\n0\n5\n0.2\n0.8\n", None),
        ("Cycle Count,Max,Min\n100,1,0\n200,0.8,0.2\n300,1,0\n400,0.8,0.2\n", "running total"),
        ("Cycle Count,Max,Min\n1,1,0\n10,0.8,0.2\n100,0.6,0\n1000,0.4,0.2\n", None),
    ],
)
def test_a_count_that_may_be_something_else_is_doubted(read, text, doubt):
    warnings = read(text).origin.reading.warnings
    assert [doubt in warning for warning in warnings] == [True] if doubt else not warnings
