"""Lives with strip-yield closure."""

import math
import subprocess
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import crackfront as cf
from crackfront.app.output.plots.figures import png_bytes
from crackfront.app.running import quiet_run
from crackfront.examples import machida_closure
from crackfront.propagation.interaction.strip_yield import bars as strip_yield_bars
from crackfront.propagation.interaction.strip_yield import stepper as strip_yield

PATH = Path(__file__).parents[3] / "cases" / "strip-yield.toml"
CASE = cf.read_case(PATH)
STEEL = CASE.material


def varied(case=CASE, refine=1, final_a=25, closure=None, **fatigue):
    interaction = replace(case.fatigue.interaction, **closure or {})
    if "history" in fatigue:
        fatigue["R"] = None
    fatigue = replace(case.fatigue, **{"interaction": interaction} | fatigue)
    return replace(case, growth=cf.Growth(final_a=final_a, refine=refine), fatigue=fatigue)


def run(case=CASE, **changes):
    return quiet_run(varied(case, **changes))


def life(case=CASE, **changes):
    result = run(case, **changes)
    assert result.stop == "final-size"
    return result.steps[-1].cycles


def columns(result, *names):
    return [np.array([getattr(step, name) for step in result.steps]) for name in names]


@cache
def spiked(ratio=1, valley=None, R=0):
    """The lengths from a spike at 14 mm on, the rates there over those without it, and the life over the plain one."""
    plain, result = (run(R=R, overloads=loads) for loads in ((), [cf.Overload(at_a=14, ratio=ratio, valley=valley)]))
    a, rate = columns(result, "a", "rate")
    share = rate / np.interp(a, *columns(plain, "a", "rate"))
    return a[a > 14 + 1e-7], share[a > 14 + 1e-7], result.steps[-1].cycles / plain.steps[-1].cycles


@pytest.mark.parametrize(
    "changes", [{}, {"R": -1}, {"R": 0.5}, {"R": 0.7}, {"overloads": [cf.Overload(at_a=14, ratio=1.5)]}], ids=str
)
def test_life_changes_under_two_percent_with_half_the_step_and_twice_the_bars(changes):
    coarse, fine = (run(refine=refine, **changes) for refine in (1, 2))
    assert len(fine.details["strip_yield"]["lengths"]) >= 2 * len(coarse.details["strip_yield"]["lengths"]) - 1
    assert coarse.steps[-1].cycles == pytest.approx(fine.steps[-1].cycles, rel=0.02)


@pytest.mark.parametrize("name", ["consuming", "opening"])
def test_life_is_the_integral_of_the_law_on_the_chosen_range(name):
    result = run(closure={"range_from": name, "precracked": True})
    a, level, rate = columns(result, "a", name, "rate")
    effective = (1 - level) * 91.2 * np.sqrt(math.pi * a / 1e3 / np.cos(math.pi * a / 2000))
    assert rate == pytest.approx(1e-8 * effective**3, rel=1e-3)
    assert result.steps[-1].cycles == pytest.approx(np.trapezoid(1 / rate, a), rel=2e-3)


def test_closure_builds_up_from_a_cut_and_then_holds():
    a, opening, consuming = columns(run(), "a", "opening", "consuming")
    assert opening[0] < 0.1 and np.ptp(opening[a > 15]) < 0.005
    assert 0.44 < opening[-1] < 0.56 and (consuming > opening).all()


def test_an_overload_accelerates_then_retards_with_a_delay_then_recovers():
    lowest = []
    for ratio in (1.25, 1.5):
        a, share, longer = spiked(ratio)
        zone = 14 / math.cos(math.pi / 2 * 0.3 * ratio) - 14
        assert share[0] > 2 and share.min() < 0.7 and longer > 1.02
        assert 0.1 * zone < a[share.argmin()] - 14 < zone
        assert share[-1] == pytest.approx(1, abs=0.03)
        assert np.abs(np.diff(np.log(share))).max() < 0.5, "the steps must show the whole transient"
        lowest.append((share.min(), a[share.argmin()], longer))
    small, large = lowest
    assert large[0] < small[0] and large[1] > small[1] and large[2] > small[2]


def test_an_under_spike_accelerates_and_matters_less_than_an_over_spike_of_the_same_size():
    _, share, under = spiked(valley=0, R=0.3)
    assert share[0] > 1.1 and share[-1] == pytest.approx(1, abs=0.01)
    assert 0 < 1 - under < (spiked(ratio=1.3, R=0.3)[2] - 1) / 5


def test_an_underload_takes_back_retardation_only_if_it_comes_second():
    over, under = cf.Overload(at_a=14, ratio=1.5), cf.Overload(at_a=14, ratio=1, valley=-1)
    alone = life(overloads=[over])
    assert life(overloads=[replace(over, valley=-1)]) == pytest.approx(alone, rel=0.02)
    assert life(overloads=[over, under]) < 0.9 * alone


def test_a_large_overload_arrests_the_crack_inside_its_zone():
    result = run(overloads=[cf.Overload(at_a=14, ratio=2.2)])
    assert result.stop == "arrest" and "consuming stress has reached the peak" in result.reason
    assert 14 < result.steps[-1].a < 14 / math.cos(math.pi / 2 * 0.66)
    assert any("all but stops" in warning for warning in result.warnings)


@pytest.mark.parametrize("R", [-1, 0.1, 0.6])
def test_nominal_constants_give_back_their_own_test(R):
    result = run(R=R, closure={"constants": "nominal", "test_R": R})
    paris = 2 * (10**-0.5 - 25**-0.5) / (1e-8 * ((1 - max(R, 0)) * 91.2 * math.sqrt(math.pi / 1e3)) ** 3)
    assert result.steps[-1].cycles == pytest.approx(paris, rel=0.015)
    assert not result.warnings


def test_a_curve_measured_at_one_ratio_predicts_another():
    """The "measurements" are the model's own at R = 0, from a known effective curve, given as a user's law.

    A stiff material and a fine tip element give them the bars that nominal constants have.
    """
    precracked, stiff = {"precracked": True, "tip_element": 2e-4}, replace(CASE, material=replace(STEEL, E=2e7))
    delta_K, rate = columns(run(replace(stiff, cracks=[cf.Crack(a=2)]), closure=precracked), "delta_K", "rate")

    def measured(delta, R):
        return 1e-3 * np.exp(np.interp(np.log(delta), np.log(delta_K), np.log(rate)))

    nominal = {"constants": "nominal", "test_R": 0, "test_stress": 91.2, "tip_element": 2e-4}
    predicted = life(R=0.4, law=measured, C=None, m=None, closure=nominal)
    assert predicted == pytest.approx(life(stiff, R=0.4, closure=precracked), rel=0.02)


def test_the_test_ratio_is_never_assumed_in_silence():
    assert "test_R" in run(final_a=11, closure={"constants": "nominal"}).warnings[0]
    with pytest.raises(cf.InputError, match=r"fatigue\.interaction\.test_R"):
        varied(history=[0, 1], closure={"constants": "nominal"})
    with pytest.raises(cf.InputError, match="constants"):
        cf.Interaction(model="strip-yield")
    with pytest.raises(cf.InputError, match="test_R"):
        cf.Interaction(model="strip-yield", constants="effective", test_R=0)


def test_a_history_or_a_steady_load_can_be_constant_amplitude():
    expected = life(R=0.5)
    assert life(history=[0.5, 1, 0.5, 0.7, 1]) == pytest.approx(expected, rel=1e-6)
    halves = [cf.Load(tension=45.6), cf.Load(tension=45.6, steady=True)]
    assert life(replace(CASE, loads=halves)) == pytest.approx(expected, rel=1e-4)


def test_a_spike_in_a_history_is_the_declared_one_and_keeps_its_transient():
    declared = run(C=1e-10, final_a=16, overloads=[cf.Overload(at_a=12, ratio=1.4)])
    a, cycles = columns(declared, "a", "cycles")
    history = [0, 1] * round(cycles[a >= 12 - 1e-9][0]) + [0, 1.4] + [0, 1] * 150_000
    result = run(C=1e-10, final_a=16, history=history)
    assert result.steps[-1].cycles == pytest.approx(cycles[-1], rel=0.01)
    rates, expected = (columns(each, "rate")[0] for each in (result, declared))
    assert (rates.min(), rates.max()) == pytest.approx((expected.min(), expected.max()), rel=0.1)


@pytest.mark.parametrize("precracked", [True, False])
def test_an_overload_that_never_comes_does_not_retard(precracked):
    changes = {"C": 1e-9, "closure": {"precracked": precracked}}
    assert life(history=[0, 1] * 30_000 + [0, 2], **changes) == pytest.approx(life(**changes), rel=1e-3)


def test_a_step_down_retards_and_a_step_up_accelerates():
    result = run(C=1e-10, final_a=22, history=[0, 1] * 30_000 + [0, 0.8] * 150_000)
    cycles, rate, consuming = columns(result, "cycles", "rate", "consuming")
    low = (cycles > 30_000) & (cycles < 180_000)
    steady = run(replace(CASE, loads=[cf.Load(tension=0.8 * 91.2)]), final_a=12).steps[-1].consuming
    assert consuming[low].max() / 0.8 > steady + 0.1
    assert rate[np.abs(cycles - 180_000) < 100].max() > 1.5 * rate[np.abs(cycles - 200_000).argmin()]


def test_mixed_blocks_agree_with_cycle_by_cycle(monkeypatch):
    random = np.random.default_rng(1)
    history = [0, 1, *np.column_stack([random.uniform(0, 0.45, 40), random.uniform(0.55, 1, 40)]).ravel()]
    changes = {"history": history, "C": 5e-10, "final_a": 10.05, "closure": {"precracked": True}}
    in_blocks = life(**changes)
    monkeypatch.setattr(strip_yield, "RECURRENCE_GROWTH", 0)
    monkeypatch.setattr(strip_yield, "MIN_RECURRENCE", (0, 0))
    assert in_blocks == pytest.approx(life(**changes), rel=0.1)


def test_a_history_breaks_the_part_at_its_own_cycle():
    brittle = replace(CASE, material=replace(STEEL, toughness=20))
    result = run(brittle, history=[0, 1, 0.2, 0.9] * 250 + [0, 1.5])
    assert (result.stop, result.steps[-1].cycles) == ("fracture", pytest.approx(500))


@pytest.mark.parametrize(
    ("changes", "words", "a"),
    [
        ({"loads": [cf.Load(tension=304)]}, "reached the yield stress", 10),
        ({"body": replace(CASE.body, width=60)}, "plastic zone reached the edge", 30 * (1 - 0.3)),
    ],
)
def test_yielding_ends_with_its_reason(changes, words, a):
    result = run(replace(CASE, **changes))
    assert result.stop == "yield" and words in result.reason
    assert result.steps[-1].a == pytest.approx(a, rel=1e-3)


def test_a_crack_below_the_models_threshold_stops_and_says_what_that_rests_on():
    result = run(replace(CASE, loads=[cf.Load(tension=8)]))
    assert result.stop == "arrest" and any("tip_element" in warning for warning in result.warnings)


def test_a_tip_element_that_fills_the_ligament_is_refused():
    with pytest.raises(cf.InputError, match="tip_element"):
        run(replace(CASE, body=replace(CASE.body, width=22)), closure={"tip_element": 1})


def test_a_failed_contact_iteration_is_an_error_not_a_life(monkeypatch):
    solve = strip_yield_bars.solve_contact
    monkeypatch.setattr(strip_yield_bars, "solve_contact", lambda *arguments: solve(*arguments[:-1], 1))
    with pytest.raises(cf.AnalysisError, match="did not converge"):
        run()


def test_other_sources_work_through_the_equivalent_centre_crack():
    """A crack at the edge of a wide sheet has the K of a centre crack under 1.1215 times its stress."""
    wide = {"width": 4000, "length": 16000, "thickness": 2}
    edge = replace(CASE, body=cf.EdgeCrack(**wide), loads=[cf.Load(tension=91.2 / 1.1215)], sif=cf.Sif())
    assert life(edge, final_a=14) == pytest.approx(life(final_a=14), rel=0.02)
    narrow = replace(CASE, body=cf.CentreCrack(width=100, length=300, thickness=2))
    assert life(replace(narrow, sif=cf.Sif()), final_a=14) == pytest.approx(life(narrow, final_a=14), rel=0.02)


def test_threshold_goes_as_the_root_of_the_tip_element_and_rises_with_fast_shedding():
    """In small-scale yielding the tip element is the only length, if the shedding is scaled with it."""
    test = cf.threshold_test(STEEL, a=50, delta_K=6)
    scaled = cf.threshold_test(STEEL, a=200, delta_K=12, tip_element=0.02, gradient=-0.02)
    assert scaled.delta_K == pytest.approx(2 * test.delta_K, rel=0.01)
    assert test.steps[-1].consuming == pytest.approx(1, abs=0.005) and test.steps[-2].consuming < 1
    # The tip bar can't yield in reverse before Dugdale's reversed zone reaches its middle.
    assert test.delta_K > 2 * 304 * math.sqrt(8 / math.pi * 0.0025e-3)
    assert cf.threshold_test(STEEL, a=50, delta_K=6, gradient=-2).delta_K > 1.05 * test.delta_K


@pytest.mark.parametrize("settings", [{"delta_K": 1}, {"delta_K": 60}, {"gradient": 0.1}, {"R": 1}, {"drops": 0.1}])
def test_a_threshold_test_that_cannot_run_names_its_key(settings):
    with pytest.raises(cf.InputError, match=next(iter(settings))):
        cf.threshold_test(STEEL, **settings)


def test_the_command_needs_no_compiler_or_mesher():
    heavy = "{'numba', 'scipy', 'gmsh', 'matplotlib'} & set(sys.modules)"
    code = f"import sys, crackfront as cf; cf.run(cf.read_case(sys.argv[1])); sys.exit(str({heavy}) if {heavy} else 0)"
    subprocess.run([sys.executable, "-c", code, PATH], check=True)


def test_the_example_case_draws_its_pictures():
    result = quiet_run(cf.read_case(Path(machida_closure.__file__).with_name("strip-yield.toml")))
    figures = cf.Result.from_dict(result.to_dict()).figures()
    consuming = figures["closure"].axes[0].lines[0].get_ydata()
    assert list(consuming) == [step.consuming for step in result.steps]
    assert all(png_bytes(figures[name], dpi=40) for name in ("closure", "effective-range", "strip"))
    bars = result.details["strip_yield"]
    assert (max(bars["peak_stress"]), min(bars["valley_stress"])) == pytest.approx((304, -304))


def test_the_papers_examples(tmp_path, capsys):
    """As in its Fig. 7, the rate at one ΔK rises with R."""
    machida_closure.main(tmp_path)
    assert "CCT-4" in capsys.readouterr().out and len(list(tmp_path.glob("*.png"))) == 3
    results = [machida_closure.specimen(name) for name in ("CCT-1", "CCT-6", "CCT-9")]
    rates = [result.steps[-1].rate / result.steps[-1].delta_K ** 3 for result in results]
    assert rates == sorted(rates)
