"""Samples of Adaptive. A restored one keeps its held order and forecasts, and may learn better."""

import numpy as np

import nvcore as nv

WEEK = np.array([0.7, 0.8, 0.9, 1, 1.4, 1.9, 0.3])
LOTS = {"units": 1, "packs": 6, "fractional-packs": 0.5, "divisible": None}
# In these many days, steady demand wins the steady table its trust, and the others do not.
HISTORIES = {"young": (5, WEEK), "old": (400, WEEK), "steady": (900, np.ones(7))}


def demand(days, pattern, lot):
    """Spelled out, because NumPy's random streams may change."""
    noise = np.array([pow(16_807, day + 9, 2**31 - 1) % 1000 for day in range(days)]) / 1000
    wanted = np.resize(pattern, days) * (14 + 12 * noise)
    return wanted if lot in (None, 0.5) else wanted.round()


def seasonal_samples():
    def new(lot=1):
        return nv.Adaptive(nv.Costs(1, 3), season=7, lot=lot)

    samples = {}
    for unit, lot in LOTS.items():
        for history, (days, pattern) in HISTORIES.items():
            policy = samples[f"{history}-{unit}"] = new(lot).fit(demand(3, pattern, lot))
            policy.run(demand(days, pattern, lot)[3:])
            policy.order(2)
    samples["unused"] = new()
    samples["nothing-sold"] = new().fit([0] * 9)
    samples["always-sold-out"] = new().fit([10] * 30, stock=10)
    samples["often-sold-out"] = new().fit(np.minimum(demand(60, WEEK, 1), 18), stock=18)
    known = {"offer": np.arange(200) % 5 == 0, "price": 2 - np.arange(200) % 3 / 10}
    known["event"] = np.where(np.arange(200) % 11 == 0, "fair", "")
    wanted = (demand(200, WEEK, 1) * (1 + known["offer"]) * 2 / known["price"]).round()
    samples["features"] = new().fit(wanted, features=known)
    samples["features"].order(features={"offer": [True, False], "price": 1.8, "event": "fair"})
    return samples


def knowledge(policy):
    forecasts = [
        {
            "quantiles": policy.quantile([0.05, 0.5, 0.75, 0.99], ahead=ahead).tolist(),
            "mean": policy.expected_demand(ahead=ahead),
            "sell_out": policy.sell_out_probability([1, 15, 24], ahead=ahead).tolist(),
            "level": policy.planned_level(ahead=ahead),
        }
        for ahead in (*range(7), 30)
    ]
    return {"periods": policy.periods, "order": policy.order(), "forecasts": forecasts}
