"""A slow solver that knows only `equations`. Change one of them, and this gives the changed model's answer.

The parameters are calibrated as usual. The steady state and the path are then found afresh, by Newton's method.
"""

from collections.abc import Callable

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.incomes import equations, optimality
from epimacro.models.incomes.optimality import Step
from epimacro.models.incomes.settings.parameters import HIGH, Parameters
from epimacro.models.incomes.settings.policy import Policy
from epimacro.models.incomes.solver.timeline import Timeline, fewest_weeks, timeline_of
from epimacro.models.incomes.solver.transmission import calibrate
from epimacro.models.incomes.states import HOURS, SAFE, SUSCEPTIBLE, Path, Primitives
from epimacro.numerics.anderson import Anderson
from epimacro.numerics.arrays import Floats

_NONE: Floats = np.zeros(())
_LONGEST_MOVE = 0.2
"""Of Newton's method, as a share of each unknown's usual size."""


def solve(parameters: Parameters, policy: Policy, weeks: int | None = None) -> Path:
    """The perfect-foresight path.

    Args:
        parameters: The scenario's.
        policy: One of the scenario's.
        weeks: The horizon, after which nobody is infected. By default, the first that the tuned solver tries.
    """
    steady, model = calibrate(parameters)
    timeline = timeline_of(policy, parameters, weeks or fewest_weeks(policy, parameters))
    healthy, bonds = np.outer(steady.sizes, [1, 0, 0, 0]), np.array(parameters.wealth_per_person)
    first_guess = np.stack([steady.bundle] * 2, axis=1), np.array(steady.discretionary), np.array(steady.price)

    def no_saving(now: Step) -> Floats:
        return _saving(model, now, bonds, _NONE)

    usual = _equilibrium(model, Step(healthy, *first_guess, _NONE, _NONE), np.zeros(2), _NONE, None, no_saving)
    seed = parameters.initial_infected_share
    first = usual._replace(health=np.outer(steady.sizes, [1 - seed, seed, 0, 0]))

    # The unknowns are each step's cost of infection, and the log of the high-income group's dollars per util.
    steps, anderson = len(timeline.transfers), Anderson(6, patience=12)
    guess: Floats = np.zeros(2 * steps + 1)
    unit = 1 + optimality.infection_cost(model, healthy, optimality.final_values(model, usual))
    for _ in range(parameters.max_iterations):
        cost = guess[:-1].reshape(steps, 2) * unit
        path, rise = _sweep(model, timeline, first, bonds, cost, usual.dollars_per_util[HIGH] * np.exp(guess[-1]))
        error = np.append((optimality.infection_cost(model, path.health, path.values) - cost) / unit, rise)
        if np.abs(error).max() < max(parameters.tolerance, 1e-9):
            return path
        guess = anderson.next_guess(guess, error, np.append(np.ones(2 * steps), steps**0.5))
    raise SolveError("the plain solver's sweeps did not converge. Change the equation by less, or lower the fatality.")


def _sweep(
    model: Primitives, timeline: Timeline, now: Step, bonds: Floats, cost: Floats, high_dollars_per_util: float
) -> tuple[Path, float]:
    """The economy forwards and the values backwards; and about the rise in the last argument that ends saving."""
    sticky_price, debt, tax, history = None if model.flexible_wages else float(now.price), _NONE, _NONE, []

    def smooths_consumption(now: Step) -> Floats:
        """The Euler equation, when interest offsets discounting."""
        return now.dollars_per_util[..., HIGH] / high_dollars_per_util - 1

    for step, transfers in enumerate(timeline.transfers):
        now = now._replace(containment=timeline.containment[step], transmission=timeline.transmission[step])
        if aware := step >= timeline.first_aware:
            now = _equilibrium(model, now, cost[step], transfers, sticky_price, smooths_consumption)
            tax = equations.tax(model, debt, now.health, transfers, np.array(step >= timeline.first_taxed))
        risk = now.risk(model)
        history.append((now, risk, bonds, debt, tax))
        if aware:
            bonds = equations.next_bonds(model, bonds, now.price, equations.totals(now.health, now.choices), tax)
            debt = equations.next_debt(model, debt, now.health, transfers, tax)
        infections = np.minimum(risk, 1) * now.health[:, SUSCEPTIBLE]
        now = now._replace(health=equations.next_health(model, now.health, infections))

    steps, risks, all_bonds, debts, taxes = zip(*history, strict=True)
    values = [optimality.final_values(model, steps[-1])]
    for later in steps[:0:-1]:
        values.append(optimality.earlier_values(model, later, values[-1]))
    health, choices, dollars_per_util, price, _, _ = map(np.array, zip(*steps, strict=True))
    rest = (risks, values[::-1], price, all_bonds, debts, taxes)
    weight = model.discount ** (len(steps) - 1 - timeline.first_aware)
    rise = weight * _saving(model, steps[-1], all_bonds[-1], taxes[-1])
    return Path(health, choices, dollars_per_util, *map(np.array, rest)), float(rise)


def _saving(model: Primitives, now: Step, bonds: Floats, tax: Floats) -> Floats:
    """The high-income group's, as a share of its earnings plus its spending."""
    bundle = equations.totals(now.health, now.choices)
    turnover = equations.spending(now.price, bundle) + equations.wages(model, now.price) * bundle[..., HOURS]
    return (equations.next_bonds(model, bonds, now.price, bundle, tax) - bonds) / model.step_weeks / turnover[..., HIGH]


def _equilibrium(
    model: Primitives,
    guess: Step,
    cost: Floats,
    transfers: Floats,
    sticky_price: float | None,
    closure: Callable[[Step], Floats],
) -> Step:
    """One step's choices, marginal utilities and price. `closure` is zero at the right high-income marginal utility."""
    scale = np.concatenate([guess.choices[:, [SAFE, SAFE]].ravel(), guess.dollars_per_util, [guess.price]])

    def step_at(point: Floats) -> Step:
        found = point * scale
        choices = found[..., :12].reshape(*found.shape[:-1], 2, 2, 3)
        return guess._replace(choices=choices, dollars_per_util=found[..., 12:14], price=found[..., 14])

    def residuals(points: Floats) -> Floats:
        now = step_at(points)
        choosing = optimality.choice_residuals(model, now, cost, sticky_price).reshape(len(points), 12)
        gaps = np.column_stack([choosing, *optimality.market_residuals(model, now, transfers), closure(now)])
        # Complex logs exist below subsistence, where real ones do not.
        return gaps + 0 * equations.utility(model, np.moveaxis(now.choices, -2, 0)).sum(axis=(0, -1))[:, None]

    return step_at(_newton(residuals, np.append(guess.choices.ravel() / scale[:12], np.ones(3))))


def _newton(residuals: Callable[[Floats], Floats], point: Floats) -> Floats:
    """`residuals` takes a row for each point. A move that does not help is halved."""
    nudges, move, best = 1e-8 * np.eye(len(point) + 1)[:, 1:], np.zeros_like(point), np.inf
    for _ in range(200):
        with np.errstate(all="ignore"):
            gaps = residuals(point + move + nudges)
        if not (size := np.linalg.norm(gaps[0])) < best:
            move = move / 2
            continue
        point, best = point + move, float(size)
        move = np.linalg.solve((gaps[1:] - gaps[0]).T / 1e-8, -gaps[0])
        if size < 1e-7:
            return point + move
        move *= min(1, _LONGEST_MOVE / np.abs(move).max())
    raise SolveError(
        "the plain solver cannot clear a step's markets. Change the equation by less, or lower the fatality."
    )
