"""The grid of Besbes, Chaneton and Moallemi, solved by nvcore and by vectorised SciPy."""

import itertools

import numpy as np
from scipy import special

import nvcore as nv

HORIZON = 100
SHAPES = (1, 2, 3, 7)
UNCERTAINTY_RATIOS = (2, 3, 5, 7)
SERVICE_LEVELS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)


def grid():
    """The 160 pairs of prior and costs."""
    return [
        (nv.GammaWeibull.from_uncertainty_ratio(ratio, shape), nv.Costs.from_service_level(level))
        for shape, ratio, level in itertools.product(SHAPES, UNCERTAINTY_RATIOS, SERVICE_LEVELS)
    ]


def with_nvcore(settings, horizon=HORIZON):
    """The observed, myopic and optimal values, as [policy, setting, horizon]."""
    solved = [nv.bayes_values(prior, costs, horizon) for prior, costs in settings]
    return np.array([[v.observed, v.myopic, v.optimal] for v in solved]).swapaxes(0, 1)


def with_scipy(settings, horizon=HORIZON):
    """The same recursions, for S = 1 and holding cost 1, on all settings and all a at once.

    Newton's method starts from the previous horizon's order, and works only on the entries that
    still move. An order y is held as t = log(1 + y^shape).
    """
    first_a = np.array([prior.a for prior, _ in settings])
    a = np.arange(horizon)[:, None] + first_a
    power = np.broadcast_to([1 / prior.shape for prior, _ in settings], a.shape).copy()
    odds = np.broadcast_to([costs.stockout for _, costs in settings], a.shape).copy()
    mean = special.gamma(1 + power) / special.poch(a - power, power)
    growth = a / (a - power)

    def loss(t):
        n = len(t)
        y = np.expm1(t) ** power[:n]
        sales = mean[:n] * special.betainc(power[:n], a[:n] - power[:n], -np.expm1(-t))
        return y - sales + odds[:n] * (mean[:n] - sales)

    t = np.log1p(odds) / a
    least, myopic_carry = loss(t), np.exp((power - a) * t)
    observed = myopic = optimal = np.zeros((horizon + 1, len(settings)))
    values = []
    for n in range(horizon, 0, -1):
        observed = least[:n] + growth[:n] * observed[1:]
        informed = growth[:n] * myopic[1:]
        myopic = least[:n] + informed + myopic_carry[:n] * (myopic[:-1] - informed)
        informed = growth[:n] * optimal[1:]
        delta = optimal[:-1] - informed
        t = _best_order(t[:n], a[:n], power[:n], odds[:n], (a[:n] / power[:n] - 1) * delta)
        optimal = loss(t) + informed + np.exp((power[:n] - a[:n]) * t) * delta
        values.append([observed[0], myopic[0], optimal[0]])
    return np.array(values).transpose(1, 2, 0)


def _best_order(start, *parameters):
    t, moving = start.ravel().copy(), np.arange(start.size)
    a, power, odds, weight = (array.ravel() for array in parameters)
    while len(moving):
        now = t[moving]
        x = -np.expm1(-now)
        gain = weight * x ** (1 - power)
        slope = a - gain * (1 - power) * (1 - x) / (x * (1 + odds + gain))
        step = (a * now - np.log1p(odds + gain)) / slope
        t[moving] = now - step
        again = np.abs(step) > 1e-5 * now  # what is left is about the square of the step
        moving, a, power, odds, weight = (v[again] for v in (moving, a, power, odds, weight))
    return t.reshape(start.shape)
