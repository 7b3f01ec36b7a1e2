"""Features for one Adaptive, and for a batch of them."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import nvcore as nv
from helpers.warehouse import resealed
from reference.effects import learn_coefficients

COSTS = nv.Costs(holding=1, stockout=3)


def history(periods=300, seed=0):
    rng = np.random.default_rng(seed)
    features = pd.DataFrame(
        {
            "offer": rng.random(periods) < 0.25,
            "price": rng.choice([2, 2, 1.8, 1.5], periods),
            "event": rng.choice(["", "", "", "fair"], periods),
        }
    )
    mean = (
        50 * 1.4 ** features["offer"] * (2 / features["price"]) * 1.3 ** (features["event"] != "")
    )
    return rng.poisson(mean), features


def step(policy, demand, features):
    orders = []
    for wanted, row in zip(demand, features.to_dict("records"), strict=True):
        orders.append(policy.order(features=row))
        policy.observe(min(wanted, orders[-1]))
    return orders


@pytest.mark.parametrize("seed", range(3))
def test_coefficients_match_the_plain_reference(seed):
    demand, features = history(seed=seed)
    sales = np.minimum(demand, 90)
    policy = nv.Adaptive(COSTS).fit(sales, stock=90, features=features[["offer", "price"]])
    learned = json.loads(policy.to_json())["state"]["effects"]["learned"]["coefficients"]
    expected = learn_coefficients(sales, sales == 90, features["offer"], features["price"])
    assert expected[0] > 0.2
    assert learned == pytest.approx(expected, rel=1e-6, abs=1e-12)


def test_effects_are_learned_from_its_own_sales():
    policy = nv.Adaptive(COSTS, season=7)
    step(policy, *history(600))
    policy.set_features({"offer": [False, True, False], "price": [2, 2, 1.6], "event": "fair"})
    expected = [policy.expected_demand(ahead=ahead) for ahead in range(4)]
    usual = 50 * 1.4**0.25 * 2 / 1.81 * 1.3**0.25
    assert expected == pytest.approx([65, 91, 81.25, usual], rel=0.08)


def test_a_saved_policy_continues_with_the_same_orders():
    demand, features = history()
    policy = nv.Adaptive(COSTS, season=7).fit(demand[:150], features=features[:150])
    held = policy.order(features={"offer": True, "price": None, "event": "new"})
    copies = pickle.loads(pickle.dumps(policy)), nv.from_json(policy.to_json())
    assert [each.order() for each in copies] == [held, held]
    assert copies[0].to_json() == policy.to_json()
    first, *others = (step(each, demand[150:], features[150:]) for each in (policy, *copies))
    assert others == [first, first]


def test_other_features_give_another_order_in_the_same_period():
    demand, features = history()
    policy = nv.Adaptive(COSTS).fit(demand, features=features[["offer"]])
    assert policy.order(features={"offer": True}) > 1.2 * policy.order(features={"offer": False})


def test_an_order_for_an_inventory_reads_the_features_of_its_arrival():
    demand, features = history()
    policy = nv.Adaptive(COSTS).fit(demand, features=features[["offer"]])
    inventory = nv.Inventory(lead_time=2, shelf_life=1)
    early, late = (policy.order(inventory, features={"offer": on}) for on in ([1, 1, 0], [0, 0, 1]))
    assert late > 1.2 * early


def test_a_batch_equals_its_policies_stepped_one_by_one():
    items = [history(60, seed) for seed in range(3)]
    batch, orders = nv.Batch([nv.Adaptive(COSTS, initial=60)] * 3), []
    for period in range(60):
        orders.append(batch.order(features=pd.DataFrame([f.iloc[period] for _, f in items])))
        batch.observe(np.minimum([demand[period] for demand, _ in items], orders[-1]))
    singly = [step(nv.Adaptive(COSTS, initial=60), *item) for item in items]
    assert np.transpose(orders).tolist() == singly


def test_a_bad_entry_leaves_a_batch_as_it_was():
    batch = nv.Batch([nv.Adaptive(COSTS), nv.BaseStock(COSTS, level=3)])
    with pytest.raises(ValueError, match="item 1: only Adaptive takes features"):
        batch.order(features={"offer": True})
    assert batch[0].to_json() == nv.Adaptive(COSTS).to_json()
    assert list(batch.order(features={"offer": True}, mask=[True, False])) == [1, 0]


@pytest.mark.parametrize(
    ("features", "error", "message"),
    [
        (None, ValueError, "needs the coming period's"),
        ({"price": 1}, ValueError, '"event" is missing'),
        ({"price": 1, "event": "", "colour": 1}, ValueError, '"colour" was not among'),
        ({"price": 0, "event": ""}, ValueError, "above 0"),
        ({"price": np.inf, "event": ""}, ValueError, "finite"),
        ({"price": "low", "event": ""}, TypeError, "began as a number"),
        ({"price": 1, "event": 2}, TypeError, "is a category"),
        ({"price": [1, 2], "event": [""]}, ValueError, "one length"),
        ({"price": 1j, "event": ""}, TypeError, "a number, a flag or text"),
        ([], ValueError, "number of periods"),
        (3, TypeError, "features must be a dict"),
    ],
)
def test_bad_features_are_refused_and_change_nothing(features, error, message):
    policy = nv.Adaptive(COSTS).fit([5, 6], features={"price": [1, 2], "event": ""})
    before = policy.to_json()
    with pytest.raises(error, match=message):
        policy.order(features=features)
    assert policy.to_json() == before


def test_only_adaptive_takes_features():
    with pytest.raises(TypeError, match="only Adaptive takes features"):
        nv.BaseStock(COSTS, level=1).order(features={"offer": True})
    with pytest.raises(ValueError, match="length of features"):
        nv.Adaptive(COSTS).fit([1, 2, 3], features={"offer": [1, 0]})


@pytest.mark.parametrize("key", ["sums", "usual", "level_weights", "category_sums_0"])
def test_a_damaged_state_is_refused(key):
    demand, features = history(30)
    policy = nv.Adaptive(COSTS).fit(demand, features=features)
    damaged = resealed(policy, lambda saved: saved["state"]["effects"]["learned"][key].pop())
    with pytest.raises(ValueError, match=key):
        nv.from_json(damaged)
