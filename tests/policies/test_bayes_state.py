"""Saved Bayesian policies that were edited, with the checksum put right."""

import re

import numpy as np
import pytest
from scipy import stats

import nvcore as nv

COSTS = nv.Costs(holding=1, stockout=2)
WEIBULL = nv.GammaWeibull(a=3, S=40, shape=2)
# In the form that the core writes, since the checksum is of that form.
ODD_VALUES = ["0", "-1", "0.5", "7", "9999", "1e+300", "5e-324", '"inf"', '"-inf"', '"nan"', "[]"]
NUMBER = re.compile(r"(?<=[:,\[])-?\d[\d.e+-]*")


def finite(*distributions):
    return nv.BayesMyopic(COSTS, prior=nv.FinitePrior(distributions))


POLICIES = {
    "myopic": lambda: nv.BayesMyopic(COSTS, prior=WEIBULL),
    "optimal": lambda: nv.BayesOptimal(COSTS, prior=WEIBULL, horizon=12),
    "inflated": lambda: nv.BayesInflated(COSTS, prior=WEIBULL, horizon=12, rho=0.01),
    "listed": lambda: finite(nv.Pmf([0.2] * 5), stats.rv_discrete(values=([2, 3.5], [0.5, 0.5]))),
    "discrete": lambda: finite(stats.geom(0.2), stats.binom(9, 0.5)),
    "continuous": lambda: finite(stats.uniform(0, 9), stats.uniform(1, 5)),
}


def content_of(policy):
    return re.sub(r'"checksum":"\d+",', "", policy.to_json())


def sealed(content):
    checksum = 0xCBF29CE484222325
    for byte in content.encode():
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    return f'{{"checksum":"{checksum}",{content[1:]}'


@pytest.mark.parametrize("name", POLICIES)
def test_an_edited_policy_is_refused_or_gives_valid_orders(name):
    content = content_of(POLICIES[name]().fit([2, 2]))
    assert nv.from_json(sealed(content)).periods == 2
    numbers = list(NUMBER.finditer(content))
    generator = np.random.default_rng(0)
    named = [number for number in numbers if content[number.start() - 1] == ":"]
    accepted, errors = 0, []
    for number in [*named, *generator.choice(numbers, 8)]:
        for value in ODD_VALUES:
            edited = content[: number.start()] + value + content[number.end() :]
            try:
                levels = nv.from_json(sealed(edited)).run([2, 1, 4, 3] * 4)
            except ValueError as error:
                errors.append(str(error))
                continue
            assert np.all(np.isfinite(levels) & (levels >= 0)), edited
            accepted += 1
    assert accepted > 0
    assert not [error for error in errors if "checksum" in error]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("optimal", '"horizon":12', '"horizon":123456789', "horizon"),
        ("optimal", '"uncensored":2', '"uncensored":3', "uncensored"),
        ("inflated", '"a":5', '"a":6', "update of the prior"),
        ("listed", '"values":[2,3.5]', '"values":[3.5,2]', "values"),
        ("listed", '"log_weights":[0,0]', '"log_weights":[0]', "weights"),
        ("listed", '"log_weights":[0,0]', '"log_weights":["-inf","-inf"]', "weights"),
    ],
)
def test_an_inconsistent_state_is_refused_by_name(name, old, new, message):
    content = content_of(POLICIES[name]().fit([2, 2]))
    with pytest.raises(ValueError, match=message):
        nv.from_json(sealed(content.replace(old, new)))
