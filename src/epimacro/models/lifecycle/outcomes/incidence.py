"""Who pays: a policy's gain and its sharp cuts in consumption, by income and savings."""

from copy import copy
from typing import Any, Self

import numpy as np

from epimacro.models.lifecycle.outcomes import welfare
from epimacro.models.lifecycle.solver.budget import SUSCEPTIBLE
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.sweeper import Sweeper
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.numerics.arrays import Floats
from epimacro.numerics.weighted import equal_slices
from epimacro.results.outcome import Fact, Variable

SHARP_CUT = 0.25
FIFTHS = ("Poorest fifth", "Second fifth", "Middle fifth", "Fourth fifth", "Richest fifth")
NO_SAVINGS, WORKERS, RETIRED = "No savings", "All workers", "Retired"
SEGMENTS = (*FIFTHS, NO_SAVINGS, WORKERS, RETIRED)


def inequality_facts(steady: SteadyState) -> dict[str, Fact]:
    """The model's own figures, for an overview's calibration."""
    poorest = equal_slices(steady.income, steady.mass, 5)[:2].sum(axis=(0, 1))
    spenders = steady.mass[:, ~steady.saves].sum()
    return {
        "gini": Fact(f"Gini of {steady.parameters.gini_of}", steady.gini),
        "no_buffer_pct": Fact("People with no buffer (%)", 100 * steady.no_buffer_share),
        "no_buffer_poorest40_pct": Fact(
            "The same, among the poorest 40% (%)", 100 * poorest @ steady.lacks_buffer / poorest.sum()
        ),
        "spenders_pct": Fact("People who never save (%)", 100 * spenders),
    }


class Incidence:
    """Sets any policy against the `baseline`, whose consumption equivalents are `welfare`, by type and wealth."""

    coordinates: dict[str, Any] = {"segment": SEGMENTS, "decile": range(1, 11)}  # noqa: RUF012

    def __init__(self, baseline: Transition[Sweeper], welfare: Floats) -> None:
        steady = baseline.sweeper.steady
        workers = steady.mass * steady.types.works[:, None]
        among_workers = [*equal_slices(steady.income, workers, 5), workers * steady.lacks_buffer, workers]
        masses = np.reshape([*among_workers, steady.mass - workers], (len(SEGMENTS), -1))
        with np.errstate(invalid="ignore"):  # Everyone may have savings.
            self._weights = masses / masses.sum(axis=1, keepdims=True)
        self._welfare = welfare
        self._consumption = baseline.sweeper.choices[:, :, SUSCEPTIBLE, CONSUMPTION].copy()
        self._period_days, self._unit = steady.parameters.period_days, np.vdot(steady.mass, steady.choices.consumption)
        amounts = (equal_slices(steady.surveyed, steady.mass, 10) * steady.surveyed).sum(axis=(1, 2))
        title = f"Share of {steady.parameters.gini_of} before the epidemic"
        self._deciles = Variable(title, "%", ("decile",), 100 * amounts / amounts.sum())

    def against(self, other: Self) -> Self:
        """With the baseline of `other`, whose households are the same, though its periods may be of another length."""
        variant = copy(self)
        days = np.arange(0, len(other._consumption) * other._period_days, self._period_days)
        variant._consumption = other._consumption[days // other._period_days] * (self._unit / other._unit)
        variant._welfare = other._welfare
        return variant

    def measure(
        self, transition: Transition[Sweeper], equivalents: Floats
    ) -> tuple[dict[str, Variable], dict[str, float]]:
        """An outcome's variables and details, given the policy's consumption equivalents."""
        gain = welfare.gain(self._mean(equivalents), self._mean(self._welfare))
        support, cut = self._mean(welfare.supports(equivalents, self._welfare)), self._sharp_cuts(transition)
        variables = {
            "segment_gain_pct": Variable("Gain", "% of lifelong consumption", ("segment",), 100 * gain),
            "segment_support_pct": Variable("Support", "%", ("segment",), 100 * support),
            "segment_sharp_cut_pct": Variable("Must cut consumption by over a quarter", "%", ("segment",), 100 * cut),
            "decile_share_pct": self._deciles,
        }
        return variables, {"sharp_cut_pct": float(100 * cut[SEGMENTS.index(WORKERS)])}

    def _mean(self, values: Floats) -> Floats:
        return self._weights @ values.ravel()

    def _sharp_cuts(self, transition: Transition[Sweeper]) -> Floats:
        """Among the susceptible, against no policy on the same date and at the same wealth.

        It is measured when the cap is first at its tightest, the tax at its highest or pay at its lowest: whichever
        catches most workers. For a policy that starts in full with the outbreak, these are all the first period.
        """
        budget, cuts = transition.budget, []
        burdens = -budget.max_hours.sum(axis=1), budget.price / budget.kept_earnings, -budget.wage.sum(axis=(1, 2))
        for t in sorted({int(np.argmax(burden >= burden.max() - 1e-12)) for burden in burdens}):
            usual = self._consumption[min(t, len(self._consumption) - 1)]
            cuts.append(
                self._mean(transition.sweeper.choices[t, :, SUSCEPTIBLE, CONSUMPTION] < (1 - SHARP_CUT) * usual)
            )
        return max(cuts, key=lambda cut: float(cut[SEGMENTS.index(WORKERS)]))
