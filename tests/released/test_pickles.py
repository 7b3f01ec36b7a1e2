"""Pickles and copies of every public class. Those of policies are in the conformance suite too."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nvcore as nv
from cases import COSTS
from released.saved_samples import DEMAND, behaviour, new_samples, public_classes


def pickled(value, protocol=None):
    return pickle.loads(pickle.dumps(value, protocol))


DUPLICATES = pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy, copy.copy])


@pytest.mark.parametrize("class_name", sorted(public_classes()))
def test_it_survives_pickle_and_deepcopy(class_name):
    for value in new_samples(class_name).values():
        twins = [pickled(value, protocol) for protocol in range(2, pickle.HIGHEST_PROTOCOL + 1)]
        twins.append(copy.deepcopy(value))
        expected = behaviour(value)
        for twin in twins:
            assert type(twin) is type(value)
            np.testing.assert_equal(behaviour(twin), expected)


@pytest.mark.parametrize("class_name", sorted(public_classes()))
def test_a_pickle_names_no_private_module(class_name):
    for value in new_samples(class_name).values():
        assert b"nvcore._" not in pickle.dumps(value)


@DUPLICATES
def test_a_copied_demand_gives_the_same_paths(duplicate):
    demand = nv.Piecewise([(9, stats.poisson(4)), (9, nv.Pmf([0.1, 0.9]))])
    policy, twin = nv.EmpiricalQuantile(COSTS), duplicate(demand)
    found, expected = (nv.simulate(policy, each, replications=5) for each in (twin, demand))
    assert found.final_regret.tolist() == expected.final_regret.tolist()
    assert not twin.pieces[1][1].probabilities.flags.writeable


@DUPLICATES
def test_a_backtest_survives(duplicate):
    table = pd.DataFrame({"date": pd.date_range("2026-01-01", periods=40), "demand": DEMAND[:40]})
    result = nv.backtest(table, COSTS)
    twin = duplicate(result)
    assert (type(twin), repr(twin)) == (nv.Backtest, repr(result))
    pd.testing.assert_frame_equal(twin.to_frame(), result.to_frame())


class Capped(nv.EmpiricalQuantile):
    def __init__(self, shelf):
        super().__init__(COSTS)
        self.shelf, self.notes, self.itself = shelf, ["new"], self

    def order(self, on_hand=0):
        return min(super().order(on_hand), self.shelf)


class Slotted(nv.BaseStock):
    __slots__ = ("label",)


@DUPLICATES
def test_a_subclass_keeps_its_methods_and_attributes(duplicate):
    policy = Capped(shelf=7).fit([3, 9, 9])
    twin = duplicate(policy)
    assert (type(twin), twin.order(), twin.notes) == (Capped, 7, ["new"])
    assert (twin.notes is policy.notes) == (duplicate is copy.copy)
    assert twin.itself is (policy if duplicate is copy.copy else twin)
    assert twin.fit([1] * 9).order() == 1
    assert policy.order() == 7


@DUPLICATES
def test_a_subclass_keeps_its_slots(duplicate):
    policy = Slotted(COSTS, level=3)
    policy.label = "rolls"
    assert duplicate(policy).label == "rolls"
    assert nv.Batch([policy])[0].label == "rolls"


def test_json_holds_the_policy_that_a_subclass_is_built_on():
    restored = nv.from_json(Capped(shelf=7).fit([3, 9, 9]).to_json())
    assert (type(restored), restored.order()) == (nv.EmpiricalQuantile, 9)


def test_a_damaged_pickle_is_refused():
    data = pickle.dumps(nv.BaseStock(COSTS, level=31))
    with pytest.raises(ValueError, match="checksum"):
        pickle.loads(data.replace(b'"level":31', b'"level":32'))
    with pytest.raises(ValueError, match="a saved BaseStock cannot be restored as a UpAndDown"):
        pickle.loads(data.replace(b"BaseStock", b"UpAndDown", 1))
