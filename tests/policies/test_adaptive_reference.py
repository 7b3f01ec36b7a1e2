"""The compiled Adaptive beside the plain Python one."""

import numpy as np
import pytest

import nvcore as nv
from cases import visible
from reference.adaptive import Adaptive

WEEK = [0.7, 0.8, 0.9, 1, 1.4, 1.9, 0]


def demand_paths():
    generator = np.random.default_rng(3)
    shifting = np.repeat([40, 0, 12, 300, 3], [70, 50, 60, 60, 60])
    return {
        "steady": generator.binomial(30, 0.5, 500),
        "weekly": generator.poisson(25 * np.resize(WEEK, 250)),
        "shifting": generator.poisson(shifting),
        "lumpy": generator.poisson(6, 300) * (generator.random(300) < 0.3),
        "fractional": generator.gamma(4, 2, 400),
    }


@pytest.mark.parametrize("path", demand_paths())
@pytest.mark.parametrize(
    ("ratio", "season", "initial", "lot", "feedback"),
    [
        (0.67, 1, 20, 1, "sales"),
        (0.23, 7, 1, 1, "sales"),
        (0.93, 7, 0.7, None, "sales"),
        (0.77, 3, 6, 6, "stockout"),
        (0.41, 1, 0, 0.5, 3),
        (0.97, 7, 900, None, "demand"),
    ],
)
def test_it_steps_like_the_reference(path, ratio, season, initial, lot, feedback):
    costs = nv.Costs.from_service_level(ratio)
    policy = nv.Adaptive(costs, season=season, initial=initial, lot=lot, feedback=feedback)
    plain = Adaptive(ratio, season, initial, lot, visible(policy))
    for period, demand in enumerate(demand_paths()[path].tolist()):
        if period % 17 == 16:
            policy.skip()
            plain.skip()
            continue
        if plain.tracker.typical:
            expected = 1 - plain.forecast().cdf(12 - plain.grain / 2)
            assert policy.sell_out_probability(12) == pytest.approx(expected, abs=1e-6), period
        (stock,) = policy.run([demand]).tolist()
        assert stock == pytest.approx(sum(plain.choose()), rel=1e-6, abs=1e-6), period
        plain.play(stock, demand)
