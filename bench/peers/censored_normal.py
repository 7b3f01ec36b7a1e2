"""A Bayesian fit to a history with sell-outs: a grid posterior over the mean and the spread of the
square root of demand, which is taken to be normal."""

import numpy as np
from scipy.special import log_ndtr, ndtr

MEANS, SPREADS = 60, 30


def next_order(sales: np.ndarray, stock: np.ndarray, critical_ratio: float) -> float:
    """Return the critical quantile of the posterior predictive distribution, in whole units."""
    sold_out = sales >= stock
    roots, times = np.unique(np.sqrt(sales[~sold_out]), return_counts=True)
    bounds, outs = np.unique(np.sqrt(np.maximum(stock[sold_out] - 0.5, 0)), return_counts=True)
    centre, width = np.sqrt(sales).mean(), max(np.sqrt(sales).std(), 0.5)
    # The prior is flat in the mean and in the logarithm of the spread, over these ranges.
    mean = (centre + width * np.linspace(-2, 4, MEANS))[:, None, None]
    spread = (width * np.geomspace(0.4, 4, SPREADS))[None, :, None]
    log_density = -np.log(spread) - ((roots - mean) / spread) ** 2 / 2
    log_likelihood = log_density @ times + log_ndtr((mean - bounds) / spread) @ outs
    posterior = np.exp(log_likelihood - log_likelihood.max())
    places = np.linspace(max(centre - 6 * width, 0), centre + 12 * width, 100)
    shares = np.tensordot(posterior / posterior.sum(), ndtr((places - mean) / spread), 2)
    return float(np.round(np.interp(critical_ratio, shares, places) ** 2))
