import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nvcore as nv
from cases import COSTS

DEMANDS = st.lists(st.integers(0, 3), min_size=1, max_size=6)
LEVELS = st.none() | st.lists(st.integers(0, 5), min_size=1, max_size=3, unique=True)


def cost(levels, demand):
    return sum(max(y - d, 2 * (d - y)) for y, d in zip(levels, demand, strict=True))


@given(DEMANDS, LEVELS)
def test_best_fixed_equals_brute_force(demand, levels):
    least, level = min((cost([y] * len(demand), demand), y) for y in levels or range(4))
    assert nv.best_fixed(demand, COSTS, levels) == (level, least)


@given(DEMANDS, st.integers(0, 6), LEVELS)
def test_best_switching_equals_brute_force(demand, switches, levels):
    allowed = [
        path
        for path in itertools.product(levels or range(4), repeat=len(demand))
        if sum(a != b for a, b in itertools.pairwise(path)) <= switches
    ]
    path, least = nv.best_switching(demand, COSTS, switches, levels)
    assert tuple(path) in allowed
    assert least == cost(path, demand) == min(cost(each, demand) for each in allowed)


def test_real_and_huge_demand():
    assert nv.best_fixed([0.5, 1.5, 1e12], COSTS)[0] == 1.5
    assert nv.best_switching([0.5, 0.5, 1e12], COSTS, 1)[0].tolist() == [0.5, 0.5, 1e12]


def test_bad_arguments_are_refused_by_name():
    with pytest.raises(ValueError, match=r"demand.*empty"):
        nv.best_fixed([], COSTS)
    with pytest.raises(ValueError, match=r"levels.*empty"):
        nv.best_fixed([1], COSTS, [])
    with pytest.raises(ValueError, match="switches"):
        nv.best_switching([1], COSTS, -1)
    with pytest.raises(ValueError, match="fewer levels"):
        nv.best_switching(np.arange(10**6), COSTS, 3)
