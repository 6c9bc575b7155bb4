"""CHOLMOD against NumPy's dense algebra, whatever options the user's script has given cvxopt."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
import pytest
from cvxopt import amd, cholmod
from plates import k, strip, tips
from scipy import sparse

import crackfront as cf
from crackfront.fem.linalg.cholesky import factorise, schur_complement
from crackfront.fem.linalg.cvxopt_options import using_options

USERS_OPTIONS = [
    (cholmod, {"supernodal": 0}),
    (cholmod, {"supernodal": 1}),
    (cholmod, {"nmethods": 1, "postorder": False}),
    (cholmod, {"supernodal": 0, "dbound": 1e9, "print": 5}),
    (cholmod, {"misspelt": 1}),
    (amd, {"AMD_DENSE": 0.0, "AMD_AGGRESSIVE": 0}),
]
SIDE = 12
LINE = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(SIDE, SIDE))
LAPLACIAN = sparse.csc_array(sparse.kronsum(LINE, LINE))
LOADS = np.random.default_rng(0).normal(size=(SIDE**2, 2))
ELIMINATED = SIDE**2 - SIDE


def solution_and_complement():
    return factorise(LAPLACIAN)(LOADS), schur_complement(sparse.tril(LAPLACIAN, format="csc"), ELIMINATED)


def test_solution_and_schur_complement_match_dense_algebra():
    solution, complement = solution_and_complement()
    dense, n = LAPLACIAN.toarray(), ELIMINATED
    assert solution == pytest.approx(np.linalg.solve(dense, LOADS))
    assert complement == pytest.approx(dense[n:, n:] - dense[n:, :n] @ np.linalg.solve(dense[:n, :n], dense[:n, n:]))


@pytest.mark.parametrize(("module", "options"), USERS_OPTIONS)
def test_the_users_options_change_no_bit_and_are_put_back(module, options, monkeypatch, capfd):
    expected = solution_and_complement()
    theirs = dict(options)
    monkeypatch.setattr(module, "options", theirs)
    assert all(map(np.array_equal, solution_and_complement(), expected))
    assert module.options is theirs and theirs == options
    assert not capfd.readouterr().out


def test_k_does_not_depend_on_the_users_options(monkeypatch):
    expected = k(*tips(strip([[0, 40]])))
    monkeypatch.setitem(cholmod.options, "supernodal", 0)
    assert k(*tips(strip([[0, 40]]))) == expected
    assert cholmod.options == {"supernodal": 0}


def test_the_users_options_are_put_back_after_an_error(monkeypatch):
    monkeypatch.setitem(cholmod.options, "supernodal", 0)  # whose L D Lᵀ would accept this matrix
    with pytest.raises(cf.AnalysisError, match="singular"):
        factorise(-LAPLACIAN)
    assert cholmod.options == {"supernodal": 0}


def test_a_second_thread_waits_until_the_first_has_put_the_options_back(monkeypatch):
    monkeypatch.setitem(cholmod.options, "supernodal", 0)
    entered = Event()

    def options_seen():
        with using_options(cholmod, {"nmethods": 2}):
            entered.set()
            return dict(cholmod.options)

    with ThreadPoolExecutor(1) as pool, using_options(cholmod, {"nmethods": 1}):
        second = pool.submit(options_seen)
        assert not entered.wait(0.1)
        assert cholmod.options == {"nmethods": 1}
    assert second.result() == {"nmethods": 2}
    assert cholmod.options == {"supernodal": 0}
