import dataclasses
import math

import pytest

import nvcore as nv


def test_the_three_ways_to_state_costs():
    assert nv.Costs(holding=1, stockout=2).critical_ratio == 2 / 3
    assert nv.Costs.from_service_level(0.75) == nv.Costs(1, 3)
    assert nv.Costs.from_prices(price=3, cost=1, salvage=0.25) == nv.Costs(0.75, 2)


def test_costs_are_immutable():
    with pytest.raises(dataclasses.FrozenInstanceError):
        nv.Costs(1, 2).holding = 3


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: nv.Costs(0, 1), ValueError, "holding.*0"),
        (lambda: nv.Costs(1, -2), ValueError, "stockout.*-2"),
        (lambda: nv.Costs(math.nan, 1), ValueError, "holding.*nan"),
        (lambda: nv.Costs(1, math.inf), ValueError, "stockout.*inf"),
        (lambda: nv.Costs("1", 1), TypeError, "holding"),
        (lambda: nv.Costs.from_service_level(95), ValueError, "service_level.*95"),
        (lambda: nv.Costs.from_prices(1, 2), ValueError, "price"),
        (lambda: nv.Costs.from_prices(3, 2, 2), ValueError, "salvage"),
        (lambda: nv.BaseStock((1, 2), level=1), TypeError, "costs"),
    ],
)
def test_bad_costs_are_refused_by_name(make, error, message):
    with pytest.raises(error, match=message):
        make()
