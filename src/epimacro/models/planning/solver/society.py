"""The calibrated households, with their contacts and the first cases: all that no policy changes."""

from dataclasses import dataclass

import numpy as np

from epimacro.models.lifecycle import equations as household_equations
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.planning import equations
from epimacro.models.planning.settings.parameters import GROUPS, UNDER_25, Parameters
from epimacro.models.planning.solver.disease import SPENDING, WORK, Caution
from epimacro.numerics.arrays import Floats, Ints

_MOST_INFECTED = 0.99


@dataclass(frozen=True)
class Society:
    """Arrays by group have five rows. Activity is consumption and outside hours."""

    parameters: Parameters
    steady: SteadyState
    exit_chance: float
    contacts: equations.Channels
    usual: Floats
    """Each group's normal activity. It is 1 where there is none, and for the under-25s, who have only ratios."""
    usual_when_sick: Floats
    """The same among the infected, early in an unchecked epidemic."""
    first_prevalence: Floats
    """By group."""
    relative_risk: Floats
    """By type and wealth: the hazard early in an unchecked epidemic, over the mean of the age group."""
    caution: Caution

    @property
    def group(self) -> Ints:
        """Of each type of household."""
        return self.steady.types.age + UNDER_25

    @property
    def shares(self) -> Floats:
        return np.array(self.parameters.shares)

    @property
    def first_infected(self) -> Floats:
        """The share infected at the start, by type and wealth."""
        return np.minimum(self.first_prevalence[self.group, None] * self.relative_risk, _MOST_INFECTED)


def society_of(parameters: Parameters, steady: SteadyState) -> Society:
    """The infected are at first taken to be as active as anyone."""
    speed = parameters.r0, parameters.latent_days, parameters.infectious_days
    exit_chance = min(equations.exit_chance(*speed, parameters.period), 1.0)
    matrices = {name: np.array(matrix) for name, matrix in parameters.contacts}
    channels = equations.channels(matrices, parameters.spending_contacts, parameters.child_susceptibility)
    contacts, prevalence = equations.scaled(channels, parameters.r0 * exit_chance)

    activity = np.stack([steady.choices.consumption, steady.choices.hours], axis=-1)
    usual, group = mean_activity(steady, steady.mass, activity), steady.types.age + UNDER_25
    exposed = equations.exposure(channels, np.outer(prevalence, np.ones(3)), 1, 1, 0)[group, None]
    relative = activity / usual[group, None]
    hazard = equations.hazard(exposed, relative[..., SPENDING], relative[..., WORK], np.ones(1))
    first = parameters.initial_infected_share * prevalence / (prevalence @ parameters.shares)
    return Society(
        parameters,
        steady,
        exit_chance,
        contacts,
        usual,
        usual,
        np.minimum(first, _MOST_INFECTED) * (not parameters.arrival_period),
        hazard / np.maximum(exposed.sum(axis=-1), 1e-300),
        _caution(parameters, steady),
    )


def mean_activity(steady: SteadyState, weights: Floats, activity: Floats) -> Floats:
    """By group, from activity by type and wealth."""
    by_age = steady.types.by_age.T
    people = np.maximum(by_age @ weights.sum(axis=1), 1e-300)
    means = np.ones((len(GROUPS), 2))
    means[UNDER_25:] = by_age @ np.einsum("ki,kia->ka", weights, activity) / people[:, None]
    return np.where(means > 0, means, 1.0)


def _caution(parameters: Parameters, steady: SteadyState) -> Caution:
    weights = steady.mass / steady.mass.sum(axis=1, keepdims=True)
    consumption, hours = ((weights * each).sum(axis=1) for each in (steady.choices.consumption, steady.choices.hours))
    marginal = household_equations.marginal_utility(consumption, parameters.risk_aversion)
    unheeded_days = (parameters.caution_from - parameters.start_date).days if parameters.caution_from else 0
    return Caution(
        first_period=round(unheeded_days / parameters.period),
        weights=weights,
        consumption=consumption,
        hours=hours,
        home_share=steady.types.home_share,
        precaution_price=parameters.precaution * parameters.precaution_cost * consumption * marginal,
        home_price=parameters.home_work_cost * steady.net_wage * hours * marginal,
    )
