"""A solved epidemic against equations.py.

Households' choices depend on every equation, so the laws of motion come first: each depends on one, and names it.
"""

import numpy as np

from epimacro.checks import Check
from epimacro.models.lifecycle import equations, surroundings
from epimacro.models.lifecycle.outcomes.optimality import Snapshots, transition_optimality
from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE
from epimacro.models.lifecycle.solver.distribution import DEATHS, INFECTIONS, MASS
from epimacro.models.lifecycle.solver.passes import LifecycleTransition
from epimacro.numerics.arrays import Floats

_ROUNDING = 1e-6


def equation_checks(transition: LifecycleTransition) -> list[Check]:
    snapshots, budget, disease = Snapshots.of(transition), transition.budget, transition.sweeper.disease
    t, epidemic = snapshots.periods, transition.epidemic[snapshots.periods]
    risk = surroundings.infection_risk(disease, t, epidemic)
    infections = (snapshots.mass * risk(snapshots.consumption, snapshots.hours)).sum(axis=-1)

    outside = surroundings.outside_hours(budget, disease, t, snapshots.hours)
    sick = [(snapshots.mass * each)[:, :, INFECTED].sum(axis=-1) for each in (1, snapshots.consumption, outside)]
    totals = np.eye(len(disease.contacts))[disease.mixing_group].T @ np.stack(sick, axis=-1)
    health = surroundings.health_transition(disease, t, surroundings.fatality(disease, epidemic))
    return [
        Check.of_equation(
            "eq6_outside_hours",
            "Eq. 6, the outside hours of the infected",
            _gap(totals, epidemic),
            _ROUNDING,
        ),
        Check.of_equation(
            "eq2_infection",
            "Eq. 2, the chance of infection",
            _gap(infections, transition.totals[t, ..., INFECTIONS]),
            _ROUNDING,
        ),
        *_health_checks(transition),
        *transition_optimality(snapshots, health, risk),
    ]


def _gap(stated: Floats, solved: Floats) -> float:
    """The largest difference, as a share of the largest of either."""
    return float(np.abs(stated - solved).max(initial=0) / max(stated.max(initial=0), solved.max(initial=0), 1e-30))


def _health_checks(transition: LifecycleTransition) -> list[Check]:
    """These laws are linear, so the totals of every period suffice."""
    sweeper, disease, budget = transition.sweeper, transition.sweeper.disease, transition.budget
    totals = transition.totals[: disease.cure_period + 1]
    mass, infections, deaths = totals[..., MASS], totals[..., INFECTIONS], totals[:, :, INFECTED, DEATHS]
    # With the solve's own fatality, so that a wrong eq. 20 is not blamed on eq. 3.
    exits = disease.exit_rate * mass[:, :, INFECTED]
    periods, fatality = np.arange(len(totals)), deaths / np.maximum(exits, 1e-300)
    moved = np.einsum("tkh,tkhg->tkg", mass - infections, surroundings.health_transition(disease, periods, fatality))
    moved[..., INFECTED] += infections[..., SUSCEPTIBLE]
    following = budget.transposed_flows @ moved
    vaccinated = disease.entrants_immune[periods, None]
    following[..., SUSCEPTIBLE] += (1 - vaccinated) * budget.entrants.sum(axis=1)
    following[..., IMMUNE] += vaccinated * budget.entrants.sum(axis=1)
    health = max(_gap(following[:-1, :, state], mass[1:, :, state]) for state in (SUSCEPTIBLE, INFECTED, IMMUNE))
    dying = exits * surroundings.fatality(disease, transition.epidemic[periods])
    checks = [
        Check.of_equation("eq3_health", "Eq. 3, changes of health, with ageing (12)", health, _ROUNDING),
        Check.of_equation(
            "eq20_fatality",
            "Eq. 20, fatality",
            _gap(dying[: disease.cure_period], deaths[: disease.cure_period]),
            _ROUNDING,
        ),
    ]
    if (cure := disease.cure_period) < sweeper.periods:
        # The run may end with the cure, so that period is taken again, with people in every state of health.
        people = np.repeat(sweeper.steady.mass[:, None], 3, axis=1) * np.array([0.5, 0.3, 0.2])[:, None]
        cured = budget.transposed_flows @ people.sum(axis=-1) @ equations.health_transition_with_cure()
        unused = transition.epidemic.copy(), np.zeros_like(transition.totals)
        sweeper.forward(budget._replace(entrants=0 * budget.entrants), range(cure, cure + 1), people, *unused)
        checks.append(Check.of_equation("eq4_cure", "Eq. 4, the cure", _gap(cured, people.sum(axis=-1)), _ROUNDING))
    return checks
