import numpy as np
from scipy import stats

import nvcore as nv
from cases import COSTS, Case

DEMAND = nv.Pmf(stats.binom(30, 0.5).pmf(np.arange(31)))
SEASON = [DEMAND, nv.Pmf([0.5, 0, 0, 0.5]), stats.randint(10, 20)]

CASES = [
    Case("lookahead", lambda seed: nv.Lookahead(COSTS, demand=DEMAND), whole=False),
    Case(
        "lookahead-season",
        lambda seed: nv.Lookahead(COSTS, demand=SEASON, lot=4, feedback="stockout"),
        whole=False,
        fractional_demand=True,
    ),
    Case("solved", lambda seed: nv.solve(nv.Inventory(), DEMAND, COSTS).policy, whole=False),
]
