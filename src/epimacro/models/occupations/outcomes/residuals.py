"""How far a run is from the model's stated equations: sampled days are done again from the kernels' own mornings."""

from math import sqrt

import numpy as np

from epimacro.checks import Check
from epimacro.models.occupations import equations, plain
from epimacro.models.occupations.solver.days import Run
from epimacro.models.occupations.solver.steady_state import SteadyState
from epimacro.models.occupations.states import ACTUAL, JOBS, Disease, State, Trace
from epimacro.numerics.arrays import Floats, Ints

_MOST_DAYS = 14
_ROUNDING = 1e-9
_NEGLIGIBLE = 1e-6
"""Where all of a quantity is smaller than this, such as risk under a perfect quarantine, rounding is much of it."""


def equation_checks(run: Run, steady: SteadyState, disease: Disease) -> list[Check]:
    """In the order of a day, so that the first to fail is the equation at fault."""
    kept = len(run.trace.day)
    rows = np.arange(kept) if kept <= _MOST_DAYS else _spread_out(kept)
    tuned, history = Trace(*(each[rows] for each in run.trace)), run.history
    days = tuned.day.astype(int)
    morning = State(tuned.mass, tuned.utility, tuned.latest_risk)
    stated = plain.one_day(steady.technology, steady.tastes, disease, morning, run.timeline.on(days))
    yesterdays_pay = np.where(days[:, None] > 0, history.pay[days - 1], steady.pay)
    utility = equations.utility(yesterdays_pay[..., None, None] * steady.technology.efficiency)
    summed = equations.total(tuned.mass[:, :JOBS] * equations.by_health(stated.value))
    # Choices turn on differences between values, whose last digits a very large fear takes.
    limit = _ROUNDING + 1e-12 * steady.tastes.fear

    def check(name: str, equation: str, *pairs: tuple[Floats, Floats]) -> Check:
        return Check.of_equation(name, equation, sum(_distance(*pair) for pair in pairs), limit)

    return [
        check("utility", "Section 2.2, the utility of consumption", (tuned.utility, utility)),
        # The authors' fear is built on the rates of infection, so those come first, from the kernels' spreaders.
        check(
            "infection_risk",
            "Section 2.3.3, the rates of infection",
            (
                tuned.risk,
                run.timeline.transmission[days, None]
                * equations.infection_risk(disease, tuned.mass, tuned.spreaders[:, :JOBS], tuned.spreaders[:, JOBS]),
            ),
        ),
        check("eq14_fear", "Eq. 14, fear", (tuned.fear, stated.fear)),
        check("eq8_home_choice", "Eqs. 4 to 8, the choice to work from home", (tuned.chosen, stated.chosen)),
        check("eq9_home_share", "Eqs. 9 and 13, the share at home", (tuned.home, stated.home)),
        check("effort", "Section 2.2.2, the supply of efficiency units", (history.effort[days, ACTUAL], stated.effort)),
        check("eq1_2_pay", "Eqs. 1 and 2, production, and the pay that follows", (history.pay[days], stated.pay)),
        check("job_values", "Eqs. 4, 5 and 7, the value of each job", (history.utility[days], summed)),
        check("eq12_spreaders", "Eq. 12, who spreads the virus", (tuned.spreaders, stated.spreaders)),
        check(
            "disease",
            "Section 2.3.1, infection, recovery and death",
            (tuned.after_disease, stated.after_disease),
            (history.infections[days], stated.infections),
            (history.deaths[days], stated.deaths[..., 0] + stated.deaths[..., 1]),
            (history.confirmed_deaths[days], stated.deaths[..., 1].sum(axis=1)),
        ),
        check("eq10_symptoms", "Eq. 10, symptoms", (tuned.after_symptoms, stated.after_symptoms)),
        check(
            "eq11_tests",
            "Eqs. 10 and 11, tests",
            (tuned.after_tests, stated.after_tests),
            (history.confirmed[days], stated.confirmed),
            (history.tests[days], stated.tests),
        ),
        check("job_choice", "Section 2.2.1, the choice of job", (tuned.job_choice, stated.job_choice)),
        check("job_switching", "Section 2.2.1, changes of job", (tuned.after_switching, stated.after_switching)),
    ]


def _distance(tuned: Floats, stated: Floats) -> float:
    """Relative, in the Euclidean norm over all the sampled days."""
    gap = tuned - stated
    return sqrt(np.vdot(gap, gap)) / (sqrt(np.vdot(stated, stated)) + _NEGLIGIBLE)


def _spread_out(kept: int) -> Ints:
    """Dense early, where most happens."""
    order = np.arange(_MOST_DAYS)
    return order + ((kept - _MOST_DAYS) * (order / order[-1]) ** 2).astype(int)
