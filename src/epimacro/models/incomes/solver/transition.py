"""The perfect-foresight path: sweep until people expect the cost of infection that their choices bring about."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from math import exp, inf

import numpy as np

from epimacro.epidemic.ending import EndRule
from epimacro.errors import SolveError
from epimacro.models.incomes.settings.parameters import (
    GROUPS,
    HIGH,
    HOURS_IN_A_WEEK,
    MOST_WEEKS,
    WEEKS_A_YEAR,
    Parameters,
)
from epimacro.models.incomes.settings.policy import Policy
from epimacro.models.incomes.solver import sweeps
from epimacro.models.incomes.solver.failure import NoPathError
from epimacro.models.incomes.solver.steady_state import SteadyState, lifetime_weeks
from epimacro.models.incomes.solver.timeline import Timeline, timeline_of, weeks_needed
from epimacro.models.incomes.solver.transmission import reproduction_number
from epimacro.models.incomes.states import HOURS, INFECTED, SAFE, SERVICES, SUSCEPTIBLE, Path, Primitives
from epimacro.numerics.anderson import Anderson
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import long_date

ENDING = EndRule(1e-7)
MOST_STEPS = 500_000

_MEMORY = 6
_PATIENCE = 12
_FEWEST_TO_JUDGE = 50


@dataclass(frozen=True)
class Transition:
    steady: SteadyState
    model: Primitives
    timeline: Timeline
    path: Path
    infection_cost: Floats
    """[step, group]: the utility lost by one more infection, once people are aware."""
    iterations: int
    residual: float

    def reproduction_number(self, steps: slice) -> Floats:
        choices, susceptible = self.path.choices[steps], self.path.health[steps, :, SUSCEPTIBLE]
        usual = reproduction_number(self.model, susceptible, choices[:, :, SUSCEPTIBLE], choices[:, :, SAFE])
        return self.timeline.transmission[steps] * usual

    @cached_property
    def at_end(self) -> tuple[float, float]:
        """The share infected in the last step, and the number that each of them infects."""
        return float(self.path.health[-1, :, INFECTED].sum()), float(self.reproduction_number(slice(-1, None))[0])


def solve_possible(steady: SteadyState, model: Primitives, policy: Policy) -> Transition:
    """Also refuses a path that solves the equations but could not happen."""
    transition = solve_transition(steady, model, policy)
    path = transition.path
    if (risk := path.risk.max()) > 1:
        raise NoPathError("risk", f"the chance of infection reaches {risk:.2f} in one step, and must stay under 1.")
    for group, name in enumerate(GROUPS):
        if (hours := path.choices[:, group, :, HOURS].max()) > HOURS_IN_A_WEEK:
            text = f"some of the {name} would have to work {hours:,.0f} hours a week, and a week has {HOURS_IN_A_WEEK}."
            raise NoPathError("hours", text)
    if not path.choices[..., SERVICES].min() > model.subsistence:
        raise NoPathError("subsistence", "consumption falls to subsistence, so welfare has no value.")
    return transition


def solve_transition(steady: SteadyState, model: Primitives, policy: Policy) -> Transition:
    """Doubles the horizon until the epidemic is over."""
    parameters = steady.parameters
    most_weeks = min(MOST_WEEKS, int(MOST_STEPS * parameters.step_days / 7))
    needed = weeks_needed(policy, parameters)
    if too_long := [field for field, weeks in needed.items() if weeks > most_weeks]:
        raise SolveError(
            f"{max(needed.values()):,} weeks of so fast a disease take more than the limit of {MOST_STEPS:,} steps. "
            f"Shorten {' and '.join(map('.'.join, too_long))} to end within {most_weeks - WEEKS_A_YEAR // 2:,} weeks.",
            field=too_long[0],
        )
    weeks = max(needed.values())
    while True:
        transition = _solve(steady, model, timeline_of(policy, parameters, weeks))
        if ENDING.is_over(*transition.at_end):
            return transition
        if weeks == most_weeks:
            raise NoPathError(
                "endless",
                f"the epidemic is not over after {weeks / WEEKS_A_YEAR:.0f} years, because each case keeps infecting "
                "about one other.",
            )
        weeks = min(2 * weeks, most_weeks)


def _solve(steady: SteadyState, model: Primitives, timeline: Timeline) -> Transition:
    """The unknowns are the cost of infection in each step, in units of its usual size, and the log of the
    high-income group's dollars per util, which are constant because the interest rate offsets discounting.
    """
    parameters, steps = steady.parameters, len(timeline.transfers)
    usual = model.fatality * steady.utility * lifetime_weeks(parameters)
    unit = usual + 1
    path, implied = _undisturbed_path(steady, steps), np.zeros((steps, 2))
    guess = np.append(np.outer(np.arange(steps) >= timeline.first_aware, usual / unit), 0)
    weights = np.append(np.ones(2 * steps), steps**0.5)

    # With no fear of infection, markets clear: a guess that fails retreats towards the last one that did not.
    feasible, failed, residual = np.zeros_like(guess), sweeps.SOLVED, inf
    damping, best, stalled, infection_sought = 1.0, inf, 0, False
    anderson = Anderson(_MEMORY, damping)
    for iteration in range(1, parameters.max_iterations + 1):
        cost = guess[:-1].reshape(steps, 2) * unit
        step, rise = sweeps.forward(model, timeline, cost, steady.discretionary[HIGH] * exp(guess[-1]), path)
        if step != sweeps.SOLVED:
            guess, anderson = (guess + feasible) / 2, Anderson(_MEMORY, damping)
            # An early failure says only that the first guesses were poor.
            if 2 * iteration > max(parameters.max_iterations, _FEWEST_TO_JUDGE):
                failed, infection_sought = step, bool(cost[step].max() < 0)
            continue
        sweeps.backward(model, timeline, path, implied)
        error = np.append((implied - cost) / unit, np.clip(rise, -1, 1))
        feasible, residual = guess, float(np.abs(error).max())
        if residual <= parameters.tolerance:
            return Transition(steady, model, timeline, path, cost, iteration, residual)
        if not residual < inf:
            break
        best, stalled = (residual, 0) if residual < 0.9 * best else (best, stalled + 1)
        if stalled == _PATIENCE:
            damping, best = max(damping / 2, 0.05), inf
            anderson = Anderson(_MEMORY, damping)
        guess = anderson.next_guess(guess, error, weights)
        guess[-1] = np.clip(guess[-1], feasible[-1] - 1, feasible[-1] + 1)
    raise _failure(parameters, failed, residual, infection_sought)


def _undisturbed_path(steady: SteadyState, steps: int) -> Path:
    """The steady state and the first infections. The sweeps leave its economy alone until people notice."""
    seed = steady.parameters.initial_infected_share

    def held(values: object) -> Floats:
        return np.repeat(np.array([values], dtype=float), steps, axis=0)

    return Path(
        health=held(np.outer(steady.sizes, [1 - seed, seed, 0, 0])),
        choices=held(np.stack([steady.bundle] * 2, axis=1)),
        dollars_per_util=held(steady.discretionary),
        risk=np.zeros((steps, 2)),
        values=np.zeros((steps, 2, 4)),
        price=held(steady.price),
        bonds=held(steady.parameters.wealth_per_person),
        debt=np.zeros(steps),
        tax=np.zeros(steps),
    )


def _failure(parameters: Parameters, step: int, residual: float, infection_sought: bool) -> NoPathError:
    if step == sweeps.SOLVED:
        return NoPathError(
            "unconverged",
            f"the path did not converge in {parameters.max_iterations} sweeps (residual {residual:.1e}, tolerance "
            f"{parameters.tolerance:.0e}).",
        )
    date = long_date(parameters.start_date + dt.timedelta(days=step * parameters.step_days))
    if parameters.flexible_wages and not infection_sought:
        return NoPathError(
            "labour supply",
            f"no wage was found to clear the market for services around {date}, where their price explodes. The "
            "susceptible stop work, for fear of colleagues or because they dare not spend their pay, and a higher wage "
            "does not draw them back: it raises the hours and spending of the infected too, and so the risk. "
            "Those left cannot supply even subsistence.",
        )
    return NoPathError(
        "infection sought", f"around {date} people would rather be infected than not, and their spending has no limit."
    )
