"""Scarce supply, against enumeration."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nvcore as nv
from helpers.planning import COSTS, daily, poisson
from nvcore._planning.limits.arguments import Limit
from nvcore._planning.limits.sharing import Wanted, share

MEANS = {"north rye": 9, "south rye": 20, "north bun": 30, "south bun": 5}
TABLE = pd.concat(daily(k, sales=poisson(x, 200, x)) for k, x in MEANS.items())
CATALOGUE = pd.DataFrame(
    [(name, *name.split(), 2 if "rye" in name else 0.5) for name in MEANS],
    columns=["item", "store", "product", "cost"],
)


def orders(**options):
    return nv.recommend(TABLE, COSTS, catalogue=CATALOGUE, **options).set_index("item")


class Problem:
    """A few items with Poisson demand, whose expected costs are known exactly."""

    def __init__(self, seed, packs):
        random = np.random.default_rng(seed)
        self.lot = random.choice(packs, 4).astype(float)
        self.min_order = random.choice([0, 0, 4], 4) * (len(packs) > 1)
        self.unit_cost = random.uniform(0.5, 3, 4).round(2)
        spare = np.arange(40)[:, None] - np.arange(80)
        self.cost = np.array([
            np.maximum(spare, -random.uniform(1, 9) * spare) @ stats.poisson.pmf(range(80), mean)
            for mean in random.uniform(3, 8, 4)
        ])  # fmt: skip
        allowed = [
            [q for q in range(0, 16, int(lot)) if q == 0 or q >= least]
            for lot, least in zip(self.lot, self.min_order, strict=True)
        ]
        self.every = np.array(list(itertools.product(*allowed)))
        self.totals = self.total(self.every)
        self.wanted = self.every[self.totals.argmin()].astype(float)

    def total(self, quantities):
        return self.cost[np.arange(4), quantities.astype(int)].sum(axis=-1)

    def best(self, limits):
        fits = np.ones(len(self.every), bool)
        for limit in limits:
            for group, amount in enumerate(limit.amounts):
                fits &= self.every @ (limit.use * (limit.group == group)) <= amount + 1e-9
        return self.totals[fits].min()

    def share(self, limits):
        def savings(item, start, stop):
            return self.cost[item, start.astype(int)] - self.cost[item, stop.astype(int)]

        wanted = Wanted(np.arange(4), np.ones(4, int), self.wanted, self.lot, self.min_order)
        return share(wanted, limits, savings)


def total_limit(amount, use=(1, 1, 1, 1)):
    return Limit("capacity", [""], np.array([amount]), np.zeros(4, int), np.array(use, float))


@pytest.mark.parametrize("seed", range(12))
def test_unequal_packs_and_overlapping_limits_match_enumeration(seed):
    problem = Problem(seed, packs=[1, 2, 3, 5])
    wanted = problem.wanted
    capacity = total_limit(int(0.6 * wanted.sum()))
    budget = total_limit(0.55 * wanted @ problem.unit_cost, problem.unit_cost)
    halves = (0.7 * wanted.reshape(2, 2).sum(axis=1)).round()
    groups = Limit("capacity", ["a", "b"], halves, np.array([0, 0, 1, 1]), np.ones(4))
    for limits in [capacity], [budget], [groups], [capacity, budget], [groups, budget]:
        assert problem.total(problem.share(limits)[0]) == pytest.approx(problem.best(limits))


@pytest.mark.parametrize("seed", range(4))
def test_one_more_unit_is_worth_what_it_saves(seed):
    problem = Problem(seed, packs=[1])
    for amount in 0, 9, int(problem.wanted.sum()) - 1:
        (binding,) = problem.share([total_limit(amount)])[1]
        saved = problem.best([total_limit(amount)]) - problem.best([total_limit(amount + 1)])
        assert binding.worth == pytest.approx(saved, rel=1e-6)


def test_a_capacity_evens_out_the_chance_of_selling_the_last_unit():
    free, cut = orders(), orders(capacity=55)
    assert cut.order.sum() == 55
    assert cut.unlimited_order.equals(free.order.rename("unlimited_order"))
    worth = cut.capacity_worth.iloc[0]
    assert (3 * cut.sell_out_chance - (1 - cut.sell_out_chance) >= worth - 1e-6).all()
    assert any(f"would save {worth:.3g}" in note for note in cut.attrs["notes"])


def test_a_limit_that_is_not_reached_changes_nothing():
    plenty = orders(capacity=1000, budget=np.inf)
    assert plenty.order.equals(orders().order)
    assert (plenty[["capacity_worth", "budget_worth"]] == 0).all(axis=None)


def test_ways_to_limit_groups(tmp_path):
    expected = orders(capacity={"product": {"rye": 20}}).order
    assert expected[["north rye", "south rye"]].sum() == 20
    assert expected["north bun"] == orders().order["north bun"]
    (tmp_path / "limits.csv").write_text("Product;Available\nrye;20\nbun;\n")
    frame = pd.DataFrame({"product": ["rye"], "capacity": [20]})
    for capacity in {"rye": 20}, frame, tmp_path / "limits.csv":
        assert orders(capacity=capacity).order.equals(expected)
    assert orders(budget={"rye": 40}).order.equals(expected)
    by_store = orders(capacity={"store": 24}).order.groupby(lambda name: name.split()[0]).sum()
    assert by_store.tolist() == [24, 24]


def test_each_date_has_the_limit_to_itself():
    assert orders(capacity=50, days=3).groupby("date").order.sum().tolist() == [50] * 3


def test_packs_that_are_all_sure_to_sell_are_shared_in_proportion():
    table = pd.concat([daily("a", sales=[1000] * 60), daily("b", sales=[3000] * 60)])
    assert nv.recommend(table, COSTS, capacity=400).order.tolist() == pytest.approx(
        [100, 300], abs=1
    )


@pytest.mark.parametrize(("scale", "lot"), [(0.37, None), (100_000, 1)])
def test_divisible_and_very_large_orders_use_all_of_the_limit(scale, lot):
    cut = nv.recommend(TABLE.assign(sales=TABLE.sales * scale), COSTS, lot=lot, capacity=55 * scale)
    assert cut.order.sum() == pytest.approx(55 * scale, rel=1e-9)
    assert np.ptp(cut.sell_out_chance) < 0.03


def test_a_budget_takes_the_cost_from_prices():
    cut = nv.recommend(TABLE, nv.Costs.from_prices(price=8, cost=2), budget=101)
    assert cut.order.sum() == 50


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"capacity": -1}, ValueError, "capacity must be at least 0"),
        ({"capacity": np.nan}, ValueError, "capacity must be at least 0"),
        ({"capacity": True}, TypeError, "capacity must be a number"),
        ({"capacity": {"spelt": 3}}, ValueError, "'spelt', which is no group"),
        ({"capacity": {"rye": 3, "north": 4}}, ValueError, "several columns"),
        ({"budget": 9, "catalogue": None}, ValueError, "a budget needs each item's cost"),
    ],
)
def test_bad_limits(options, error, message):
    with pytest.raises(error, match=message):
        nv.recommend(TABLE, COSTS, **{"catalogue": CATALOGUE} | options)
