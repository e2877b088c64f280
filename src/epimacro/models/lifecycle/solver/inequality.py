"""The search for the spread of wages and the share of spenders that give a Gini and a share with no buffer."""

from collections.abc import Iterator
from math import sqrt

import numpy as np

from epimacro.models.lifecycle.settings.economics import LEAST_UNEQUAL_TOP_YEARS
from epimacro.models.lifecycle.settings.households import HouseholdParameters
from epimacro.notes import Note
from epimacro.numerics.arrays import Floats

_SPREADS = (0.3, 1.35)
"""The standard deviations of log wages that may be tried."""
_MOST_PERSISTENCE = 0.995
_MOST_SPENDERS = 0.7

_CLOSE_ENOUGH = np.array([0.001, 0.002])
_NOTABLE_MISS = (0.01, 0.02)


class InequalitySearch:
    """Broyden's method within bounds. Pairs are (spread, spenders) and (Gini, share with no buffer)."""

    def __init__(self, parameters: HouseholdParameters) -> None:
        self._parameters = parameters
        self._sought = np.array([parameters.gini is not None, parameters.fits_spenders])
        self._targets = np.array([parameters.gini or 0, parameters.no_buffer_share or 0])
        # The spread is moved by persistence. Larger shocks would need far more impatience.
        least, most = parameters.wage_shock, parameters.wage_shock / sqrt(1 - _MOST_PERSISTENCE**2)
        spreads = np.clip(_SPREADS, least, most)
        self._low = np.array([spreads[0], 0])
        self._high = np.array([spreads[1], min(_MOST_SPENDERS, 1 - parameters.heir_share)])
        self._point = np.clip(self._first_guess(), self._low, self._high)
        self._jacobian: Floats = np.array([[0.3, -0.05], [0.15, 0.8]])
        self._last: tuple[Floats, Floats] | None = None

    def _first_guess(self) -> Floats:
        """Regressions across countries' solutions."""
        parameters, (gini, no_buffer) = self._parameters, self._targets
        retired = sum(share for age, share in zip(parameters.ages, parameters.age_shares, strict=True) if not age.wage)
        spread = parameters.wage_shock / sqrt(1 - parameters.wage_persistence**2)
        if gini and parameters.gini_of == "income":
            spread = -0.53 + 3.42 * gini - 0.16 * retired
        elif gini:
            spread = -0.11 + 3.28 * gini - 0.36 * retired - 0.30 * no_buffer
        among_savers = 0.02 + 0.25 * min(spread, _SPREADS[1])
        return np.array([spread, (no_buffer - among_savers) / (1 - among_savers)])

    def trial(self) -> HouseholdParameters:
        """The parameters with the present guesses written in."""
        parameters, (spread, spenders) = self._parameters, self._point.tolist()
        spenders = spenders if parameters.fits_spenders else parameters.spender_share or 0.0
        changes = {
            "spender_share": spenders,
            "wealth_to_gdp": parameters.wealth_to_gdp * (1 - parameters.spender_wealth_cut * spenders),
            "spender_wealth_cut": 0.0,
        }
        if parameters.gini and spread:
            changes["wage_persistence"] = sqrt(1 - (parameters.wage_shock / spread) ** 2)
        if parameters.needs_tall_grid:
            changes["wealth_top_years"] = max(parameters.wealth_top_years, LEAST_UNEQUAL_TOP_YEARS)
        return parameters.model_copy(update=changes)

    def is_done(self, gini: float, no_buffer: float) -> bool:
        """Whether the trial that gave these is as near as the bounds allow. If not, the guesses move."""
        misses = self._sought * (np.array([gini, no_buffer]) - self._targets)
        free = self._sought & np.where(misses > 0, self._point > self._low, self._point < self._high)
        if (np.abs(misses) < _CLOSE_ENOUGH)[free].all():
            return True
        if self._last and (step := self._point - self._last[0]).any():
            updated = self._jacobian + np.outer(misses - self._last[1] - self._jacobian @ step, step) / (step @ step)
            if (np.diag(updated)[free] > 0.02).all() and np.linalg.det(updated[np.ix_(free, free)]) > 0.005:
                self._jacobian = updated
            else:  # A target that hardly responds: head for the bound.
                self._jacobian = np.diag(np.maximum(np.diag(self._jacobian) / 2, 0.02))
        self._last = self._point.copy(), misses
        self._point[free] -= np.linalg.solve(self._jacobian[np.ix_(free, free)], misses[free])
        self._point = np.clip(self._point, self._low, self._high)
        return False

    def notes(self, gini: float, no_buffer: float) -> Iterator[Note]:
        """For each target that a bound keeps out of reach."""
        parameters, (gini_miss, buffer_miss) = self._parameters, self._sought * ([gini, no_buffer] - self._targets)
        if abs(gini_miss) > _NOTABLE_MISS[0]:
            why = "wages are as " + ("equal" if gini_miss > 0 else "unequal") + " as the model allows"
            if parameters.wage_states == 1 or not parameters.wage_shock:
                why = "with wage_states = 1 or wage_shock = 0, wages differ only by age"
            text = f"The model's Gini of {parameters.gini_of} is {gini:.2f}, against a target of {parameters.gini:.2f}"
            yield Note(f"{text}: {why}.", "caveat", ("parameters", "gini"))
        if abs(buffer_miss) > _NOTABLE_MISS[1]:
            why = f"at most {self._high[1]:.0%} may be spenders, who never save"
            if buffer_miss > 0:
                why = "that many savers have run their wealth down, with no spenders at all"
            text = f"{no_buffer:.0%} of the model's people have no buffer, against a target of {self._targets[1]:.0%}"
            yield Note(f"{text}: {why}.", "caveat", ("parameters", "no_buffer_share"))
