"""Rainflow counting, against the example of ASTM E1049 and its invariances."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crackfront as cf

E1049 = [-2, 1, -3, 5, -1, 3, -4, 4, -2]


def test_rainflow_of_the_standards_example():
    cycles = cf.rainflow(E1049)
    counts = np.bincount((cycles.peak - cycles.valley).astype(int), cycles.counts)
    assert {size: count for size, count in enumerate(counts) if count} == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


def test_rainflow_of_a_repeating_block_is_in_time_order():
    cycles = cf.rainflow(E1049, repeats=True)
    assert list(zip(cycles.peak, cycles.valley)) == [(1, -2), (5, -4), (3, -1), (4, -3)]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.integers(-5, 5), min_size=1, max_size=30), st.integers(0, 29))
def test_rainflow_keeps_the_distance_travelled_whatever_the_start_or_the_points_between(history, shift):
    def pairs(values):
        return sorted(zip(*cf.rainflow(values, repeats=True)[:2]))

    once, closed = cf.rainflow(history), [*history, history[0]]
    assert 2 * (once.peak - once.valley) @ once.counts == np.abs(np.diff(history)).sum()
    assert 2 * sum(peak - valley for peak, valley in pairs(history)) == np.abs(np.diff(closed)).sum()
    assert pairs(np.roll(history, shift)) == pairs(history)
    assert pairs(np.interp(np.arange(0, len(history), 0.25), range(len(closed)), closed)) == pairs(history)


@pytest.mark.parametrize("repeats", [False, True])
@pytest.mark.parametrize("levels", [4, 10**6])
def test_a_long_history_is_counted_as_the_three_point_rule_alone_counts_it(monkeypatch, repeats, levels):
    history = np.random.default_rng(0).integers(levels, size=5000)
    swept = cf.rainflow(history, repeats)
    monkeypatch.setattr("crackfront.propagation.cycles.rainflow.FEW_REVERSALS", len(history))
    assert np.array_equal(swept, cf.rainflow(history, repeats))
