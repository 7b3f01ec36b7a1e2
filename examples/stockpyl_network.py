"""A warehouse and its retailers in stockpyl, with synthetic demand. nvcore sets retailers' levels.

stockpyl pins an old Sphinx, so install it without:

    pip install --no-deps stockpyl
    pip install jsonpickle networkx tabulate tqdm

- The level goes in as `base_stock_level` before each step. `order_quantity_override` would be
  the obvious way, but stockpyl 1.0.2 books such orders wrongly.
- stockpyl records all demand, so this script censors it: a policy gets only the sales from stock.
- An order arrives a period later, and the warehouse may run short. So the stock is not always the
  level just chosen, and is passed to `observe`.
"""

import numpy as np
from stockpyl import sim
from stockpyl.supply_chain_network import network_from_edges

import nvcore as nv

COSTS = nv.Costs(holding=1, stockout=4)


def build_network(mean_demands, first_level):
    """Return a network in which node 0 is the warehouse and the others are retailers."""
    count = len(mean_demands)
    # Not owmr_system, which in 1.0.2 leaves the last retailer without demand.
    return network_from_edges(
        [(0, retailer) for retailer in range(1, count + 1)],
        local_holding_cost=[0.2] + [COSTS.holding] * count,
        stockout_cost=[0] + [COSTS.stockout] * count,
        shipment_lead_time=1,
        demand_type=[None] + ["P"] * count,
        mean=[None, *mean_demands],
        policy_type="BS",
        base_stock_level=[2 * sum(mean_demands)] + [first_level] * count,
    )


def run_network(network, batch, periods, seed):
    """Return the total cost, and each period's levels and sales by retailer."""
    retailers = sorted(network.sink_nodes, key=lambda node: node.index)
    sim.initialize(network, periods, rand_seed=seed)
    all_levels, all_sales = [], []
    for _ in range(periods):
        levels = batch.order()
        for retailer, level in zip(retailers, levels.tolist(), strict=True):
            retailer.inventory_policy.base_stock_level = level
        sim.step(network)

        states = [retailer.state_vars_current for retailer in retailers]
        demand = np.array([state.get_inbound_order() for state in states])
        left = np.array([state.get_inventory_level() for state in states])  # negative if owed
        stock = np.maximum(left + demand, 0)
        sales = np.minimum(demand, stock)
        batch.observe(sales, stock=stock)
        all_levels.append(levels)
        all_sales.append(sales)
    return sim.close(network), np.array(all_levels), np.array(all_sales)


if __name__ == "__main__":
    means, periods = [8, 15, 30], 100
    batch = nv.Batch([nv.Adaptive(COSTS, initial=10) for _ in means])
    cost, levels, _ = run_network(build_network(means, 10), batch, periods, seed=1)
    print(f"Mean demands {means}, last levels {levels[-1].tolist()}")
    print(f"Cost per period {cost / periods:.1f}")
