"""What the deaths leave open: intervals from the posterior's curvature, and joint draws."""

import numpy as np
from scipy.stats import norm

from epimacro.numerics.arrays import Floats
from epimacro.settings.tables import Table
from epimacro.studies.fit.documents import Estimate
from epimacro.studies.fit.fitted import Optimum
from epimacro.studies.fit.priors import SEED, Prior
from epimacro.studies.fit.uncertainty import LEVEL, LITTLE_LEARNT, WIDEST_FACTOR

DRAWS = 64
_SEED = 0
_REACH = 2
_MARGIN = float(norm.ppf((1 + LEVEL) / 2))
_ON_THE_BOUND = 1e-3


class Spread:
    def __init__(self, optimum: Optimum) -> None:
        self._optimum, self._point = optimum, optimum.solved.point
        self._slopes = optimum.local.jacobian(self._point)
        self._covariance = np.linalg.inv(self._slopes.T @ self._slopes)

    def estimates(self) -> dict[str, Estimate]:
        errors, priors = np.sqrt(np.diag(self._covariance)), self._optimum.posterior.priors
        return {each.name: _estimate(each, *rest) for each, *rest in zip(priors, self._point, errors, strict=False)}

    def unexplained(self) -> tuple[Floats, Floats, Floats]:
        """The factor by day, and the two ends of its interval."""
        posterior = self._optimum.posterior
        slopes = np.log(posterior.unexplained(np.eye(len(self._point))))
        margin = _MARGIN * np.sqrt(np.einsum("id,ij,jd->d", slopes, self._covariance, slopes, optimize=True))
        factor = posterior.unexplained(self._point)
        return factor, factor * np.exp(-margin), factor * np.exp(margin)

    def draws(self) -> Floats:
        """Each is a fit to deaths and priors that were jolted by their own errors (randomise, then optimise).

        The unknowns trade off along curves, so draws from the normal approximation would miss the deaths.
        """
        jolts = np.random.default_rng(_SEED).standard_normal((DRAWS, len(self._slopes)))
        return np.array([self._optimum.local.minimum(self._point, _REACH, jolt, is_rough=True)[0] for jolt in jolts])

    def rows(self) -> list[Table]:
        """The draws, as rows of a `[sweep]`."""
        posterior, rows = self._optimum.posterior, []
        for point in self.draws():
            row: Table = {
                ".".join(each.unknown.path): _rounded(each, free)
                for each, free in zip(posterior.priors, point, strict=False)
                if each.unknown.path
            }
            if posterior.case.has_unexplained:
                row["parameters.unexplained.shocks"] = posterior.shocks(point).round(3).tolist()
            rows.append(row)
        return [row for row in rows if row]


def _rounded(prior: Prior, free: float) -> float:
    """To five digits, unless that could cross a bound."""
    value = float(prior.value(np.array(free)))
    return float(f"{value:.5g}") if prior.low + _ON_THE_BOUND < free < prior.high - _ON_THE_BOUND else value


def _estimate(prior: Prior, free: float, error: float) -> Estimate:
    low, best, high = prior.value((free + _MARGIN * error * np.array([-1, 0, 1])).clip(prior.low, prior.high)).tolist()
    doubt = None
    if not prior.low + _ON_THE_BOUND < free < prior.high - _ON_THE_BOUND:
        doubt = "the fit pushes it to the end of its range"
    elif prior.name == SEED:
        doubt = "it trades off with r0, and only dates the outbreak" if high > WIDEST_FACTOR * low else None
    elif error > LITTLE_LEARNT * prior.sd:
        doubt = "the deaths add little to what was assumed"
    elif prior.scale == "range" and 2 * _MARGIN * error > np.log(WIDEST_FACTOR):
        doubt = "its interval is very wide"
    return Estimate(estimate=best, low=low, high=high, identified=doubt is None, doubt=doubt)
