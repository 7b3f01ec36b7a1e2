"""What a policy's cost is measured against."""

import numpy as np

from nvcore._exact.hindsight import best_fixed
from nvcore._model.inventory import rates_for
from nvcore._planning.backtest.trials import Trial
from nvcore._planning.base_stock import BaseStockSearch
from nvcore._planning.calendar import Ints
from nvcore._policies.replay import Trajectory
from nvcore._support.arguments import Floats


def best_by_weekday(trial: Trial, weekday: Ints) -> Floats:
    """Return, for each scored period, the stock that was best for its weekday."""
    demand, rates = trial.scored[0], rates_for(trial.costs, trial.inventory)
    stock = np.empty(len(demand))
    for day in np.flatnonzero(np.bincount(weekday)):
        same = weekday == day
        stock[same] = best_fixed(demand[same], rates)[0]
    return stock


def best_base_stock(trial: Trial) -> Trajectory:
    """Where an order affects later periods, no period has a best stock of its own."""
    search = BaseStockSearch(*trial.scored, trial.inventory, trial.costs)
    return search.play(search.best_level())
