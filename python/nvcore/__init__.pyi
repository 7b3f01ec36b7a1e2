# What __init__.py loads on first use, for type checkers and editors.
from nvcore._exact.bayes_values import BayesValues, bayes_values
from nvcore._exact.hindsight import best_fixed, best_switching
from nvcore._exact.solve import Solution, SolvedPolicy, solve
from nvcore._model.costs import Costs
from nvcore._model.distributions import Piecewise, Pmf
from nvcore._model.inventory import Inventory, Period
from nvcore._model.priors.finite_prior import FinitePrior
from nvcore._model.priors.gamma_weibull import GammaWeibull
from nvcore._planning.backtest import Backtest, backtest
from nvcore._planning.lost_demand.estimate import estimate_demand
from nvcore._planning.recommend import recommend
from nvcore._policies.adaptive import Adaptive
from nvcore._policies.batch import Batch
from nvcore._policies.bayes import BayesInflated, BayesMyopic, BayesOptimal
from nvcore._policies.kaplan_meier import KaplanMeier
from nvcore._policies.lookahead import Lookahead
from nvcore._policies.policy import Policy, from_json
from nvcore._policies.quantile import EmpiricalQuantile, ExploreExploit
from nvcore._policies.simple import BaseStock, CappedBaseStock, StochasticGradient, UpAndDown
from nvcore._policies.weights import ExpWeights, FixedShare
from nvcore._reading import read_sales
from nvcore._simulation.results import Comparison, Result
from nvcore._simulation.simulate import compare, simulate
from nvcore._simulation.study import Study, cvar, random_pmfs, separation, simulate_many
from nvcore._warehouse import Retailer, Warehouse, WarehouseExpWeights, best_allocation

__version__: str
__all__ = [
    "Adaptive",
    "Backtest",
    "BaseStock",
    "Batch",
    "BayesInflated",
    "BayesMyopic",
    "BayesOptimal",
    "BayesValues",
    "CappedBaseStock",
    "Comparison",
    "Costs",
    "EmpiricalQuantile",
    "ExpWeights",
    "ExploreExploit",
    "FinitePrior",
    "FixedShare",
    "GammaWeibull",
    "Inventory",
    "KaplanMeier",
    "Lookahead",
    "Period",
    "Piecewise",
    "Pmf",
    "Policy",
    "Result",
    "Retailer",
    "Solution",
    "SolvedPolicy",
    "StochasticGradient",
    "Study",
    "UpAndDown",
    "Warehouse",
    "WarehouseExpWeights",
    "backtest",
    "bayes_values",
    "best_allocation",
    "best_fixed",
    "best_switching",
    "compare",
    "cvar",
    "estimate_demand",
    "from_json",
    "random_pmfs",
    "read_sales",
    "recommend",
    "separation",
    "simulate",
    "simulate_many",
    "solve",
]
