from functools import partial

import nvcore as nv
from cases import COSTS, Case

FEEDBACKS = ("sales", "stockout", 3, "demand")


def fixed(name, kind, **options):
    return Case(name, lambda seed: kind(COSTS, **options))


def drawn(name, kind, **options):
    real = options.get("integer") is False
    build = partial(kind, COSTS, **options)
    return Case(name, lambda seed: build(seed=seed), not real, not real, real)


def under(feedback):
    given = {"feedback": feedback}
    gradient = {"max_order": 30, "initial": 20, **given}
    yield fixed(f"quantile-{feedback}", nv.EmpiricalQuantile, initial=20, **given)
    yield fixed(f"explore-{feedback}", nv.ExploreExploit, initial=8, **given)
    yield drawn(f"weights-{feedback}", nv.ExpWeights, levels=range(31), horizon=200, **given)
    yield drawn(f"share-{feedback}", nv.FixedShare, levels=range(31), switches=3, **given)
    yield drawn(f"gradient-{feedback}", nv.StochasticGradient, **gradient)
    yield drawn(f"gradient-real-{feedback}", nv.StochasticGradient, integer=False, **gradient)
    if feedback != "sales":
        yield drawn(f"up-and-down-{feedback}", nv.UpAndDown, **gradient)


CASES = [
    *(case for feedback in FEEDBACKS for case in under(feedback)),
    Case("base-stock", lambda seed: nv.BaseStock(COSTS, level=16), whole=False),
    Case("capped", lambda seed: nv.CappedBaseStock(COSTS, level=16, cap=14), whole=False),
    fixed("quantile-capped", nv.EmpiricalQuantile, max_order=14),
    fixed("explore-unaggregated", nv.ExploreExploit, initial=20, aggregate=False),
    fixed(
        "explore-theorem",
        nv.ExploreExploit,
        initial=3,
        max_order=30,
        schedule="theorem",
        separation=0.5,
    ),
    drawn("gradient-printed", nv.StochasticGradient, max_order=30, compare_with="stock"),
    drawn(
        "gradient-real-printed",
        nv.StochasticGradient,
        max_order=30,
        integer=False,
        compare_with="stock",
    ),
    drawn("up-and-down-printed", nv.UpAndDown, max_order=30, compare_with="stock"),
    drawn("weights-anytime", nv.ExpWeights, levels=[20, 4, 12, 15, 17], tuning="theorem"),
    drawn("weights-steep", nv.ExpWeights, levels=range(31), eta=0.2, gamma=0.05),
    drawn("weights-many", nv.ExpWeights, levels=range(150), horizon=100),
    drawn("share-steep", nv.FixedShare, levels=range(5, 25), eta=0.2, alpha=0.01, gamma=0.05),
]
