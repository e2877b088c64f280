"""Intervals from the curvature of the likelihood, and which parameters the data leave open."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import t as student

from epimacro.numerics.arrays import Floats
from epimacro.studies.fit.documents import Estimate
from epimacro.studies.fit.expectation import Expectation
from epimacro.studies.fit.likelihood import information, quantile, score
from epimacro.studies.fit.request import REPORTING
from epimacro.studies.fit.search import Point
from epimacro.studies.fit.unknowns import Unknown

LEVEL = 0.95
WIDEST_FACTOR = 10
"""An interval wider than this, in the odds of a parameter's range, does not identify it."""
LITTLE_LEARNT = 0.7
_ENTANGLED = 0.9
_FAR = 2
_MOST_AUTOCORRELATION = 0.8


@dataclass(frozen=True)
class Uncertainty:
    estimates: dict[str, Estimate]
    autocorrelation: float
    widening: float
    """The factor on the data's standard errors for misses that come in runs."""
    low: Floats
    high: Floats
    """Each week's range of counts."""


def uncertainty_at(point: Point, slopes: Floats, expected: Expectation) -> Uncertainty:
    unknowns, fitted = expected.unknowns, expected.weeks.fitted
    counts, means = expected.weeks.deaths[:fitted], point.means[:fitted]
    # The reporting ratio is held by its prior, so it costs no degree of freedom.
    spare = fitted - sum(each.name != REPORTING for each in unknowns)
    scatter = point.scatter * np.sqrt(fitted / spare)
    weights = information(means, scatter)
    misses = score(counts, means, scatter) / np.sqrt(weights)
    autocorrelation = float(misses[1:] @ misses[:-1]) / max(float(misses @ misses), 1)
    # Weeks that miss in runs hold less information than independent ones: as for the mean of an AR(1).
    persistence = min(max(autocorrelation, 0), _MOST_AUTOCORRELATION)
    inflation = (1 + persistence) / (1 - persistence)

    prior_sd = np.array([each.prior_sd for each in unknowns])
    covariance = np.linalg.inv(slopes[:fitted].T * weights @ slopes[:fitted] / inflation + np.diag(prior_sd**-2.0))
    errors = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(errors, errors) - np.eye(len(errors))
    margins = student.ppf((1 + LEVEL) / 2, spare) * errors

    estimates = {}
    for at, (each, free, margin) in enumerate(zip(unknowns, point.free, margins, strict=True)):
        closest = int(abs(correlation[at]).argmax())
        partner = unknowns[closest].name if abs(correlation[at, closest]) > _ENTANGLED else None
        doubt = _doubt(each, free, margin, errors[at], partner)
        least, best, most = (each.value(free + side * margin) for side in (-1, 0, 1))
        estimates[each.name] = Estimate(estimate=best, low=least, high=most, identified=doubt is None, doubt=doubt)

    spread = np.sqrt(scatter**2 + np.einsum("wi,ij,wj->w", slopes, covariance, slopes))
    low, high = (quantile(share, point.means, spread) for share in ((1 - LEVEL) / 2, (1 + LEVEL) / 2))
    return Uncertainty(estimates, autocorrelation, float(np.sqrt(inflation)), low, high)


def _doubt(unknown: Unknown, free: float, margin: float, error: float, partner: str | None) -> str | None:
    """Why the data do not identify it, or None if they do."""
    if unknown.name == REPORTING:
        return "it is held by assumption, and the data add little" if error > LITTLE_LEARNT * unknown.prior_sd else None
    if 2 * margin <= np.log(WIDEST_FACTOR):
        return None
    if partner:
        return f"the data hardly tell it from {partner}"
    if abs(moved := free - unknown.free(unknown.start)) > _FAR and error > _FAR:
        return f"the fit pushes it to the {'top' if moved > 0 else 'bottom'} of its range"
    if error > LITTLE_LEARNT * unknown.prior_sd:
        return "it has almost no effect on these deaths"
    return "its interval is very wide"
