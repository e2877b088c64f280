"""The perfect-foresight path: sweep until people expect the cost of infection that their choices bring about."""

import datetime as dt
from dataclasses import dataclass
from math import exp, inf

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.incomes.settings.parameters import HIGH, MOST_WEEKS, WEEKS_A_YEAR, Parameters
from epimacro.models.incomes.settings.policy import Policy
from epimacro.models.incomes.solver import sweeps
from epimacro.models.incomes.solver.steady_state import BOTH, SteadyState, lifetime_weeks
from epimacro.models.incomes.solver.terms import INFECTED, SAFE, SUSCEPTIBLE, Path, Terms, terms_of, undisturbed_path
from epimacro.models.incomes.solver.timeline import Timeline, fewest_weeks, timeline_of
from epimacro.models.incomes.solver.transmission import Transmission, contacts, reproduction_number
from epimacro.numerics.anderson import Anderson
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import long_date

OVER = 1e-7
"""The epidemic is over when at most this share of people is infected or still will be."""
MOST_STEPS = 500_000

_MEMORY = 6
_PATIENCE = 12


@dataclass(frozen=True)
class Transition:
    steady: SteadyState
    transmission: Transmission
    terms: Terms
    timeline: Timeline
    path: Path
    cost: Floats
    """[step, group]: the utility lost by one more infection, once people are aware."""
    iterations: int
    residual: float

    def reproduction_number(self, steps: slice) -> Floats:
        choices, susceptible = self.path.choices[steps], self.path.health[steps, :, SUSCEPTIBLE]
        meetings = contacts(self.transmission, choices[:, :, SUSCEPTIBLE], choices[:, :, SAFE])
        usual = reproduction_number(meetings, susceptible, self.steady.parameters.infection_days)
        return self.timeline.transmission[steps] * usual

    @property
    def cases_to_come(self) -> float:
        """After the last step. However few are infected, another wave follows if each infects more than one."""
        infected = self.path.health[-1, :, INFECTED].sum()
        each = self.reproduction_number(slice(-1, None))[0]
        return 0.0 if infected == 0 else infected / (1 - each) if each < 1 else inf


def solve_transition(steady: SteadyState, transmission: Transmission, policy: Policy) -> Transition:
    """Doubles the horizon until the epidemic is over."""
    parameters = steady.parameters
    most_weeks = min(MOST_WEEKS, int(MOST_STEPS * parameters.step_days / 7))
    weeks = fewest_weeks(policy, parameters)
    if weeks > most_weeks:
        raise SolveError(
            f"{weeks:,} weeks of so fast a disease take more than the limit of {MOST_STEPS:,} steps. "
            "Shorten the policy or horizon_weeks, lower r0, or raise infection_days."
        )
    while True:
        transition = _solve(steady, transmission, timeline_of(policy, parameters, weeks))
        if transition.cases_to_come <= OVER:
            return transition
        if weeks == most_weeks:
            raise SolveError(
                f"the epidemic is not over after {weeks / WEEKS_A_YEAR:.0f} years, because each case keeps infecting "
                "about one other. Set parameters.vaccine_months to end it."
            )
        weeks = min(2 * weeks, most_weeks)


def _solve(steady: SteadyState, transmission: Transmission, timeline: Timeline) -> Transition:
    """The unknowns are the cost of infection in each step, in units of its usual size, and the log of the
    high-income surplus, which is constant because the interest rate offsets discounting.
    """
    parameters, terms, steps = steady.parameters, terms_of(steady, transmission), len(timeline.appeal)
    usual = np.array([terms.fatality[group] * steady.utility(group) * lifetime_weeks(parameters) for group in BOTH])
    unit = usual + 1
    path, implied = undisturbed_path(steady, steps), np.zeros((steps, 2))
    guess = np.append(np.outer(np.arange(steps) >= timeline.first_aware, usual / unit), 0)
    weights = np.append(np.ones(2 * steps), steps**0.5)

    # With no fear of infection, markets clear: a guess that fails retreats towards the last one that did not.
    feasible, failed, residual = np.zeros_like(guess), sweeps.SOLVED, inf
    damping, best, stalled = 1.0, inf, 0
    anderson = Anderson(_MEMORY, damping)
    for iteration in range(1, parameters.max_iterations + 1):
        cost = guess[:-1].reshape(steps, 2) * unit
        step, rise = sweeps.forward(terms, timeline, cost, steady.surplus[HIGH] * exp(guess[-1]), path)
        if step != sweeps.SOLVED:
            guess, anderson = (guess + feasible) / 2, Anderson(_MEMORY, damping)
            # An early failure says only that the first guesses were poor.
            failed = step if 2 * iteration > parameters.max_iterations else failed
            continue
        sweeps.backward(terms, timeline, path, implied)
        error = np.append((implied - cost) / unit, np.clip(rise, -1, 1))
        feasible, residual = guess, float(np.abs(error).max())
        if residual <= parameters.tolerance:
            return Transition(steady, transmission, terms, timeline, path, cost, iteration, residual)
        if not residual < inf:
            break
        best, stalled = (residual, 0) if residual < 0.9 * best else (best, stalled + 1)
        if stalled == _PATIENCE:
            damping, best = max(damping / 2, 0.05), inf
            anderson = Anderson(_MEMORY, damping)
        guess = anderson.next_guess(guess, error, weights)
        guess[-1] = np.clip(guess[-1], feasible[-1] - 1, feasible[-1] + 1)
    raise _failure(parameters, failed, residual)


def _failure(parameters: Parameters, step: int, residual: float) -> SolveError:
    if step == sweeps.SOLVED:
        return SolveError(
            f"the path did not converge in {parameters.max_iterations} sweeps (residual {residual:.1e}, tolerance "
            f"{parameters.tolerance:.0e}). Raise parameters.max_iterations, or try a milder epidemic or policy."
        )
    date = long_date(parameters.start_date + dt.timedelta(days=step * parameters.step_days))
    if parameters.flexible_wages:
        return SolveError(
            f"no wage clears the market for services around {date}: at any price, too few low-income people will "
            "work to supply subsistence and the demand above it. Set flexible_wages = false, or lower "
            "subsistence_per_week, value_of_life or the fatality."
        )
    return SolveError(
        f"around {date} people would rather be infected than not, and their spending has no limit. "
        "Raise value_of_life, or lower r0 or the containment."
    )
