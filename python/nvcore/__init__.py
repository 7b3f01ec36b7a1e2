"""Decide how much to stock when demand is unknown and you see only what you sold."""

from importlib import import_module as _import_module

# Each public name is imported on first use, so that `import nvcore` stays quick.
_HOMES = {
    "Adaptive": "_policies.adaptive",
    "BaseStock": "_policies.simple",
    "Backtest": "_backtest",
    "Batch": "_batch",
    "BayesInflated": "_policies.bayes",
    "BayesMyopic": "_policies.bayes",
    "BayesOptimal": "_policies.bayes",
    "BayesValues": "_bayes.values",
    "Comparison": "_results",
    "Costs": "_costs",
    "EmpiricalQuantile": "_policies.quantile",
    "ExpWeights": "_policies.weights",
    "ExploreExploit": "_policies.quantile",
    "FinitePrior": "_bayes.finite_prior",
    "FixedShare": "_policies.weights",
    "GammaWeibull": "_bayes.gamma_weibull",
    "KaplanMeier": "_policies.kaplan_meier",
    "Piecewise": "_distributions",
    "Pmf": "_distributions",
    "Policy": "_policy",
    "Result": "_results",
    "Retailer": "_warehouse",
    "StochasticGradient": "_policies.simple",
    "Study": "_study",
    "UpAndDown": "_policies.simple",
    "Warehouse": "_warehouse",
    "WarehouseExpWeights": "_warehouse",
    "backtest": "_backtest",
    "bayes_values": "_bayes.values",
    "best_allocation": "_warehouse",
    "best_fixed": "_hindsight",
    "best_switching": "_hindsight",
    "compare": "_simulate",
    "cvar": "_study",
    "from_json": "_policy",
    "random_pmfs": "_study",
    "read_sales": "_reading",
    "recommend": "_recommend",
    "separation": "_study",
    "simulate": "_simulate",
    "simulate_many": "_study",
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
