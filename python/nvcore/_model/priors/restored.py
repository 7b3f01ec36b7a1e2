"""SciPy distributions over saved tables, for a FinitePrior whose originals are not known."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from nvcore import _core
from nvcore._support.arguments import Floats


def restored_distribution(candidate: "_core.bayes.Candidate") -> Any:
    table = candidate.table()
    if table["density"] is None:
        return stats.rv_discrete(values=(table["values"], np.exp(table["log_masses"])))

    def shaped(function: Callable[[Floats], Floats]) -> Callable[[object, Floats], Floats]:
        return lambda _, x: function(x).reshape(np.shape(x))

    methods = {
        "_logsf": candidate.log_above,
        "_sf": lambda x: np.exp(candidate.log_above(x)),
        "_cdf": lambda x: -np.expm1(candidate.log_above(x)),
        "_isf": candidate.upper_quantile,
        "_ppf": lambda share: candidate.upper_quantile(1 - share),
    }
    if table["discrete"]:
        methods |= {"_logpmf": candidate.log_mass, "_pmf": lambda x: np.exp(candidate.log_mass(x))}
    else:
        density = candidate.log_density
        methods |= {"_logpdf": density, "_pdf": lambda x: np.exp(density(x))}
    base = stats.rv_discrete if table["discrete"] else stats.rv_continuous
    family = type("Tabulated", (base,), {name: shaped(call) for name, call in methods.items()})
    return family(a=table["low"], b=table["high"], name="tabulated")()
