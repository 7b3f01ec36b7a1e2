"""The exact values on the paper's grid of 160 settings, beside vectorised SciPy."""

import pytest
from numpy.testing import assert_allclose

from peers import bayes as peers

SETTINGS = peers.grid()


def test_the_peers_agree():
    assert_allclose(peers.with_nvcore(SETTINGS), peers.with_scipy(SETTINGS), rtol=1e-10)


@pytest.mark.parametrize("solve", [peers.with_nvcore, peers.with_scipy])
def test_grid(benchmark, solve):
    benchmark.group = "Bayesian values: 160 settings, horizons to 100"
    _, myopic, optimal = benchmark.pedantic(solve, (SETTINGS,), rounds=5)
    assert (myopic / optimal - 1).max() == pytest.approx(0.0955, abs=5e-5)
