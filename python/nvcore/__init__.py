"""Decide how much to stock when demand is unknown and you see only what you sold."""

from importlib import import_module as _import_module

# Each public name is imported on first use, so that `import nvcore` stays quick.
_HOMES = {
    "Adaptive": "_policies.adaptive",
    "BaseStock": "_policies.simple",
    "Backtest": "_planning.backtest",
    "Batch": "_policies.batch",
    "BayesInflated": "_policies.bayes",
    "BayesMyopic": "_policies.bayes",
    "BayesOptimal": "_policies.bayes",
    "BayesValues": "_exact.bayes_values",
    "CappedBaseStock": "_policies.simple",
    "Comparison": "_simulation.results",
    "Costs": "_model.costs",
    "EmpiricalQuantile": "_policies.quantile",
    "ExpWeights": "_policies.weights",
    "ExploreExploit": "_policies.quantile",
    "FinitePrior": "_model.priors.finite_prior",
    "FixedShare": "_policies.weights",
    "GammaWeibull": "_model.priors.gamma_weibull",
    "Inventory": "_model.inventory",
    "KaplanMeier": "_policies.kaplan_meier",
    "Lookahead": "_policies.lookahead",
    "Period": "_model.inventory",
    "Piecewise": "_model.distributions",
    "Pmf": "_model.distributions",
    "Policy": "_policies.policy",
    "Result": "_simulation.results",
    "Retailer": "_warehouse",
    "Solution": "_exact.solve",
    "SolvedPolicy": "_exact.solve",
    "StochasticGradient": "_policies.simple",
    "Study": "_simulation.study",
    "UpAndDown": "_policies.simple",
    "Warehouse": "_warehouse",
    "WarehouseExpWeights": "_warehouse",
    "backtest": "_planning.backtest",
    "bayes_values": "_exact.bayes_values",
    "best_allocation": "_warehouse",
    "best_fixed": "_exact.hindsight",
    "best_switching": "_exact.hindsight",
    "compare": "_simulation.simulate",
    "cvar": "_simulation.study",
    "estimate_demand": "_planning.lost_demand.estimate",
    "from_json": "_policies.policy",
    "random_pmfs": "_simulation.study",
    "read_sales": "_reading",
    "recommend": "_planning.recommend",
    "separation": "_simulation.study",
    "simulate": "_simulation.simulate",
    "simulate_many": "_simulation.study",
    "solve": "_exact.solve",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name == "__version__":
        return _import_module("importlib.metadata").version("nvcore")
    if name not in _HOMES:
        raise AttributeError(f"module 'nvcore' has no attribute {name!r}")
    globals()[name] = value = getattr(_import_module(f"nvcore.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
