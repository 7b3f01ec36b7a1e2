"""Other libraries, put to the nearest work that they do."""

import numpy as np


class RiverExp3:
    """A bandit over the levels: it learns only about the level drawn, unlike ExpWeights."""

    def __init__(self, levels, costs):
        from river import bandit

        self.bandit = bandit.Exp3(gamma=0.05, seed=0)
        self.arms, self.costs = list(range(levels)), costs

    def order(self):
        self.level = self.bandit.pull(self.arms)
        return self.level

    def observe(self, sales, lost=None):
        holding, stockout, top = self.costs.holding, self.costs.stockout, self.arms[-1]
        profit = (holding + stockout) * sales - holding * self.level
        self.bandit.update(self.level, (profit + holding * top) / ((holding + stockout) * top))


def lifelines_orders(demand, costs, initial):
    """Return the myopic Kaplan-Meier levels, refitting each period."""
    from lifelines import KaplanMeierFitter

    levels = [initial]
    for period in range(1, len(demand)):
        past, stock = np.asarray(demand[:period]), np.array(levels)
        exact = past < stock
        # A sell-out at y shows that demand was above y - 1.
        fitted = KaplanMeierFitter().fit(np.where(exact, past, stock - 1), exact)
        survival = fitted.survival_function_.iloc[:, 0]
        reached = survival.index[survival <= 1 - costs.critical_ratio + 1e-12]
        levels.append(
            int(reached[0])
            if len(reached)
            else max(2 * int(np.minimum(past, stock).max()), initial, 1)
        )
    return levels


def stockpyl_cost(demand, costs, level):
    """Return the cost of a base-stock level with backorders."""
    from stockpyl import sim
    from stockpyl.supply_chain_network import single_stage_system

    network = single_stage_system(
        holding_cost=costs.holding,
        stockout_cost=costs.stockout,
        shipment_lead_time=1,
        demand_type="D",
        demand_list=list(demand),
        policy_type="BS",
        base_stock_level=level,
    )
    return sim.simulation(network, len(demand), progress_bar=False, consistency_checks="N")
