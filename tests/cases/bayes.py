from scipy import stats

import nvcore as nv
from cases import COSTS, Case

WEIBULL = nv.GammaWeibull(a=2, S=20_000, shape=3.5)
DISCRETE = nv.FinitePrior([stats.poisson(11), stats.poisson(15), stats.binom(30, 0.5)], [2, 1, 1])
CONTINUOUS = nv.FinitePrior([stats.gamma(9, scale=1.5), stats.gamma(20, scale=0.8)])


def real(name, kind, prior=WEIBULL, **options):
    return Case(
        name, lambda seed: kind(COSTS, prior=prior, **options), whole=False, fractional_demand=True
    )


def under(feedback):
    yield Case(
        f"bayes-discrete-{feedback}",
        lambda seed: nv.BayesMyopic(COSTS, prior=DISCRETE, feedback=feedback),
    )
    yield real(f"bayes-continuous-{feedback}", nv.BayesMyopic, CONTINUOUS, feedback=feedback)
    yield real(f"bayes-myopic-{feedback}", nv.BayesMyopic, feedback=feedback)
    yield real(f"bayes-optimal-{feedback}", nv.BayesOptimal, horizon=150, feedback=feedback)
    yield real(
        f"bayes-inflated-{feedback}", nv.BayesInflated, horizon=150, rho=1e-3, feedback=feedback
    )


CASES = [case for feedback in ("sales", "stockout", 3, "demand") for case in under(feedback)]
