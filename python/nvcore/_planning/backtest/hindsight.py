"""What a policy's cost is measured against."""

import numpy as np

from nvcore import _core
from nvcore._model.costs import core_costs
from nvcore._planning.backtest.trials import Trial
from nvcore._planning.base_stock import BaseStockSearch
from nvcore._policies.replay import Trajectory
from nvcore._support.arguments import Floats

_ANY_LEVEL = np.empty(0)


def best_by_weekday(trial: Trial) -> Floats:
    """Return, for each scored period, the stock that was best for its weekday."""
    demand, weekday = trial.demand[trial.warmup :], trial.period[trial.warmup :] % trial.season
    rates, stocks = core_costs(trial.rates), np.zeros(trial.season)
    for day in range(trial.season):
        if len(same := demand[weekday == day]):
            stocks[day] = _core.simulation.best_fixed(same, rates, _ANY_LEVEL)[0]
    return stocks[weekday]


def best_base_stock(trial: Trial) -> Trajectory:
    """Where an order affects later periods, no period has a best stock of its own."""
    search = BaseStockSearch(*trial.scored, trial.inventory, trial.costs)
    return search.play(search.best_level())
