"""How far a solved path is from the model's stated equations, at a sample of its steps."""

import numpy as np

from epimacro.checks import Check
from epimacro.models.incomes import equations, optimality
from epimacro.models.incomes.optimality import Step
from epimacro.models.incomes.settings.parameters import HIGH
from epimacro.models.incomes.solver.steady_state import SteadyState, lifetime_weeks
from epimacro.models.incomes.solver.transition import Transition
from epimacro.models.incomes.states import GOODS, HOURS, INFECTED, RECOVERED, SERVICES, SUSCEPTIBLE, Primitives
from epimacro.numerics.arrays import Floats, Ints
from epimacro.numerics.calculus import derivative

_SAMPLE = np.linspace(0, 1, 16) ** 3
"""Shares of the time from when people notice to the end: dense early, where most happens."""
_ROUNDING = 1e-10
_CHOICES = 1e-7


def equation_checks(transition: Transition, steady_state_residual: float) -> list[Check]:
    """The laws of motion come first, so that a change in one is named before the choices that depend on it."""
    model, path, timeline, steady = transition.model, transition.path, transition.timeline, transition.steady
    at = _sampled_steps(transition)
    stated = (path.health, path.choices, path.dollars_per_util, path.price, timeline.containment, timeline.transmission)
    now = Step(*(each[at] for each in stated))
    risk, bonds, debt, tax, transfers = (
        each[at] for each in (path.risk, path.bonds, path.debt, path.tax, timeline.transfers)
    )
    cost, values, bundle = transition.infection_cost[at], path.values[at], equations.totals(now.health, now.choices)

    health = equations.next_health(model, now.health, risk * now.health[..., SUSCEPTIBLE])
    saving, demand = optimality.market_residuals(model, now, transfers)
    dollars = steady.spending @ steady.sizes + np.abs(bonds) + debt + tax
    taxes = equations.tax(model, debt, now.health, transfers, (at >= timeline.first_taxed).astype(float))
    returns = derivative(lambda held: equations.next_bonds(model, held, now.price, bundle, tax), bonds)
    choosing = optimality.choice_residuals(model, now, cost, None if model.flexible_wages else steady.price)
    # Near subsistence, marginal utility is huge and what is left above it has few digits.
    above = now.choices[..., SERVICES] - model.subsistence
    choosing /= 1 + 1e-6 * (now.choices[..., SERVICES] * above.max() / above**2)[..., None]
    # The step in which people notice has no values before it.
    costates = (optimality.earlier_values(model, now, values) - path.values[at - 1])[at > timeline.first_aware]
    utils = 1 + np.abs(values[..., RECOVERED]).max() + steady.utility.max() * lifetime_weeks(steady.parameters)

    def check(name: str, equation: str, gaps: Floats | float, limit: float = _ROUNDING) -> Check:
        return Check.of_equation(name, equation, np.abs(gaps).max(initial=0), limit)

    return [
        check("eq8_infection", "Eq. 8, the chance of infection", _relative(now.risk(model), risk)),
        check("eq4_7_health", "Eqs. 4 to 7, the change in health", _relative(health, path.health[at + 1], now.health)),
        check("services_market", "Section 4.1, production, and the market for services", demand, 1e-9),
        check("eq10_budget", "Eq. 10, the low-income budget, at the wage of eq. 2", saving, 1e-9),
        check(
            "eq9_budget",
            "Eq. 9, the high-income budget, at the wage of eq. 3",
            (equations.next_bonds(model, bonds, now.price, bundle, tax) - path.bonds[at + 1]) / dollars,
        ),
        check("eq13_tax", "Eqs. 12 and 13, the tax", (taxes - tax) / dollars),
        check(
            "eq11_debt",
            "Eq. 11, the government's budget",
            (equations.next_debt(model, debt, now.health, transfers, tax) - path.debt[at + 1]) / dollars,
        ),
        check(
            "euler",
            "The Euler equation for bonds",
            model.discount * returns * now.dollars_per_util[:, HIGH] / path.dollars_per_util[at + 1, HIGH] - 1,
        ),
        check(
            "demand",
            "Utility, in the first-order conditions for both goods",
            choosing[..., [SERVICES, GOODS]],
            _CHOICES,
        ),
        check("labour_supply", "Utility, in the first-order condition for hours", choosing[..., HOURS], _CHOICES),
        check("costates", "Utility, in the costate equations", costates / utils),
        check(
            "infection_cost",
            "The multiplier on eq. 8, the cost of infection",
            (optimality.infection_cost(model, now.health, values) - cost) / utils,
            _ROUNDING + steady.parameters.tolerance,
        ),
        check("steady_state", "Appendix B, the steady state", steady_state_residual, _CHOICES),
    ]


def steady_state_residual(steady: SteadyState, model: Primitives) -> float:
    """The same conditions with nobody infected, and with no saving."""
    none, bonds = np.zeros(()), np.array(steady.parameters.wealth_per_person)
    choices, healthy = np.stack([steady.bundle] * 2, axis=1), np.outer(steady.sizes, [1, 0, 0, 0])
    now = Step(healthy, choices, np.array(steady.discretionary), np.array(steady.price), none, none)
    saving = equations.next_bonds(model, bonds, now.price, equations.totals(healthy, choices), none) - bonds
    gaps = [
        *optimality.market_residuals(model, now, none),
        saving / model.step_weeks / (steady.spending @ steady.sizes),
    ]
    return float(np.abs(np.append(optimality.choice_residuals(model, now, np.zeros(2), None), gaps)).max())


def _sampled_steps(transition: Transition) -> Ints:
    """With the first tax, and the peaks of infection and of each instrument, however brief."""
    timeline, infected = transition.timeline, transition.path.health[:, 0, INFECTED]
    first, last = timeline.first_aware, len(infected) - 2
    peaks = [each.argmax() for each in (infected, timeline.containment, timeline.transfers)]
    return np.append(first + (_SAMPLE * (last - first)).astype(int), [*peaks, timeline.first_taxed]).clip(first, last)


def _relative(stated: Floats, solved: Floats, before: Floats | float = 0.0) -> Floats:
    return (stated - solved) / (np.abs(solved) + before + 1e-100)
