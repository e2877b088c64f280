"""Counts that scatter more than Poisson's: the negative binomial, with variance mean + (scatter * mean)^2."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln
from scipy.stats import nbinom

from epimacro.numerics.arrays import Floats

_LEAST_SCATTER, _MOST_SCATTER = 1e-3, 5


def log_likelihood(counts: Floats, means: Floats, scatter: float) -> float:
    """Written out, because counts that were interpolated or simulated need not be whole."""
    size = scatter**-2
    ways = gammaln(counts + size) - gammaln(size) - gammaln(counts + 1)
    return float((ways - size * np.log1p(means / size) - counts * np.log1p(size / means)).sum())


def likeliest_scatter(counts: Floats, means: Floats) -> float:
    found = minimize_scalar(
        lambda log: -log_likelihood(counts, means, np.exp(log)),
        bounds=np.log([_LEAST_SCATTER, _MOST_SCATTER]),
        method="bounded",
    )
    return float(np.exp(found.x))


def information(means: Floats, scatter: float) -> Floats:
    """What each count tells of the log of its mean."""
    return means / (1 + scatter**2 * means)


def score(counts: Floats, means: Floats, scatter: float) -> Floats:
    """The slope of each count's log likelihood in the log of its mean."""
    return (counts - means) / (1 + scatter**2 * means)


def quantile(share: float, means: Floats, scatter: Floats) -> Floats:
    size = scatter**-2.0
    return nbinom.ppf(share, size, size / (size + means))
