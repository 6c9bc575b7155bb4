"""Extrapolation of sequences whose limits are known."""

import numpy as np
import pytest

from crackfront.app.studies.convergence.richardson import extrapolate


@pytest.mark.parametrize("order", [1, 2, 4])
def test_a_pure_power_gives_its_order_and_its_limit(order):
    limit = extrapolate(np.array([[7 + 3 * h**order, -(h**order)] for h in (1, 1 / 2, 1 / 4, 1 / 8)]), 2)
    assert limit.order == pytest.approx(order)
    assert limit.value == pytest.approx([7, 0], abs=1e-12)


@pytest.mark.parametrize("ratio", [1.25, 2**0.5, 2])
def test_the_bar_holds_under_mixed_orders_and_mesh_scatter(ratio):
    random, sizes, held = np.random.default_rng(0), ratio ** -np.arange(4.0), []
    for _ in range(2000):
        order = random.uniform(1.5, 5)
        scatter = random.choice([0.02, 0.2, 1]) * random.normal(size=4)
        limit = extrapolate((sizes**order * (1 + random.uniform(-0.5, 1) * sizes + scatter))[:, None], ratio)
        held.append(abs(limit.value[0]) <= limit.error)
    assert np.mean(held) > 0.95


def test_a_sequence_with_no_limit_is_called_so():
    assert extrapolate(np.log([[1], [2], [4], [8]]), 2).diverges
    assert extrapolate(np.ones((4, 1)), 2).error == 0
