"""States and pickles written by earlier releases, which every later one must go on reading.

There is a folder for each version of the format. A sample has a pickle, a `.json` if it has
`to_json`, and an `.expected.json` of what it must do once opened. `add_missing.py` writes those of
the current version. Never change one that is there: what a release may improve is in `golden/`.
"""

import dataclasses
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd

import nvcore as nv
from cases import COSTS, all_cases, step
from released.saved_samples import adaptive

ROOT = Path(__file__).parent
CURRENT = ROOT / f"v{json.loads(nv.BaseStock(COSTS, level=1).to_json())['version']}"

# Spelled out, because NumPy's random streams may change.
DEMAND = [(7 * day * day + 3 * day) % 19 + 6 for day in range(60)]


def part_way(policy):
    """Return the policy with some periods behind it, between order and observe."""
    policy.run(DEMAND[::-1][:25])
    policy.order(2)
    return policy


def two_policies():
    return {
        "walk": nv.UpAndDown(COSTS, max_order=30, seed=1),
        "quantile": nv.EmpiricalQuantile(COSTS, initial=9),
    }


def pmf():
    return nv.Pmf([0.25, 0, 0.5, 0.25])


def warehouse():
    return nv.Warehouse([nv.Retailer(COSTS, 3), nv.Retailer(nv.Costs(1, 4))], 30, holding=0.2)


def warehouse_policy():
    policy = nv.WarehouseExpWeights(warehouse(), levels=range(0, 25, 4), horizon=100, seed=1)
    policy.run(np.reshape(DEMAND[::-1], (-1, 2)))
    policy.order()
    return policy


def backtest():
    table = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=24), "demand": DEMAND[:24]})
    return nv.backtest(table, COSTS, two_policies())


# Each public class but the single-item policies, whose samples come from their conformance cases.
BUILDERS = {
    "Backtest": backtest,
    "Batch": lambda: nv.Batch(map(part_way, two_policies().values())),
    "BayesValues": lambda: nv.bayes_values(nv.GammaWeibull(a=3), COSTS, horizon=3),
    "Comparison": lambda: nv.compare(two_policies(), pmf(), 20, 3, checkpoints=2),
    "Costs": lambda: nv.Costs(0.1, 2.5),
    "FinitePrior": lambda: nv.FinitePrior([pmf(), nv.Pmf([0.5, 0.25, 0.25])], [3, 1]),
    "GammaWeibull": lambda: nv.GammaWeibull(a=3, S=1.5, shape=2),
    "Inventory": lambda: nv.Inventory(2, 3, "newest", True, [0, 1, 1], 2, [4, 5.5], [3, 0, 6]),
    "Period": lambda: nv.Inventory(shelf_life=1).step(5, 3),
    "Piecewise": lambda: nv.Piecewise([(2, pmf()), (3, nv.Pmf([0, 1]))]),
    "Pmf": pmf,
    "Result": lambda: nv.simulate(two_policies()["walk"], pmf(), 20, 3, checkpoints=2),
    "Retailer": lambda: nv.Retailer(COSTS, fixed_cost=3),
    "Solution": lambda: nv.solve(nv.Inventory(), pmf(), COSTS),
    "Study": lambda: nv.simulate_many(two_policies()["walk"], [pmf()] * 2, 20, 3, checkpoints=2),
    "Warehouse": warehouse,
    "WarehouseExpWeights": warehouse_policy,
}


def public_classes():
    found = {name: getattr(nv, name) for name in nv.__all__}
    return {name for name, kind in found.items() if isinstance(kind, type)} - {"Policy"}


def sample_files():
    return sorted(path for path in ROOT.glob("v*/*") if ".expected" not in path.name)


def class_of(path):
    return path.stem.split("-")[0]


def opened(path):
    return (nv.from_json if path.suffix == ".json" else pickle.loads)(path.read_bytes())


def new_samples(class_name):
    """Return, by file name, the objects to save of one class."""
    if class_name in BUILDERS:
        return {class_name: BUILDERS[class_name]()}
    if class_name == "BayesMyopic":  # its cases hold SciPy's objects, which make large pickles
        flat, rising = nv.Pmf(np.ones(25) / 25), nv.Pmf(np.arange(25) / 300)
        priors = {"weibull": nv.GammaWeibull(2, 400, 2), "finite": nv.FinitePrior([flat, rising])}
        return {
            f"{class_name}-{name}": part_way(nv.BayesMyopic(COSTS, prior=prior))
            for name, prior in priors.items()
        }
    cases = [case for case in all_cases() if type(case.build(1)).__name__ == class_name]
    if not cases:
        raise LookupError(f"{class_name} needs an entry in BUILDERS, or a conformance case")
    samples = {case.name: part_way(case.build(1)) for case in (cases[0], cases[-1])}
    if class_name == "Adaptive":
        samples |= adaptive.seasonal_samples()
    return {f"{class_name}-{name}": policy for name, policy in samples.items()}


def behaviour(value):
    """Return what every release must show of an object, as JSON values. It uses a policy up."""
    if isinstance(value, nv.Adaptive):
        return adaptive.knowledge(value)
    if isinstance(value, nv.Policy):
        return {"periods": value.periods, "orders": step(value, DEMAND)}
    if isinstance(value, nv.WarehouseExpWeights):
        return {"periods": value.periods, "orders": value.run(np.reshape(DEMAND, (-1, 2))).tolist()}
    if isinstance(value, nv.Inventory):
        return [list(value.step(12 * value.can_order, demand)) for demand in DEMAND]
    if isinstance(value, nv.FinitePrior):
        return behaviour([value.weights, value.update(2, censored=True).weights])
    if isinstance(value, nv.Backtest):
        return value.to_frame(by="day").astype({"date": str}).to_dict("list")
    if isinstance(value, nv.Pmf):
        return value.probabilities.tolist()
    if isinstance(value, nv.Piecewise):
        return behaviour(value.pieces)
    if dataclasses.is_dataclass(value):
        fields = [field.name for field in dataclasses.fields(value)]
        return behaviour({name: getattr(value, name) for name in fields if name[0] != "_"})
    if isinstance(value, dict):
        return {key: behaviour(member) for key, member in value.items()}
    if isinstance(value, list | tuple | nv.Batch):
        return [behaviour(member) for member in value]
    return np.asarray(value).tolist()
