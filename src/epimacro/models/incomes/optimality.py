"""Appendix A's first-order conditions, found by differentiating `equations`, so that they follow any change there."""

from typing import NamedTuple

import numpy as np

from epimacro.models.incomes import equations
from epimacro.models.incomes.settings.parameters import LOW
from epimacro.models.incomes.states import HOURS, INFECTED, RECOVERED, SAFE, SUSCEPTIBLE, Primitives
from epimacro.numerics.arrays import Floats
from epimacro.numerics.calculus import derivative, gradient


class Step(NamedTuple):
    """The economy in one step, or in several along leading axes. The first four are as in `Path`."""

    health: Floats
    choices: Floats
    dollars_per_util: Floats
    price: Floats
    containment: Floats
    transmission: Floats

    def risk(self, model: Primitives, bundle: Floats | None = None) -> Floats:
        """To a susceptible person who chooses `bundle`, or as the others do, while everyone else keeps their plan."""
        own = self.choices[..., SUSCEPTIBLE, :] if bundle is None else bundle
        infected, theirs = self.health[..., INFECTED], self.choices[..., SAFE, :]
        return equations.infection_risk(model, own, infected, theirs, self.transmission)

    def flow(self, model: Primitives, bundle: Floats) -> Floats:
        """What a member who chooses `bundle` gives the household in the step: utility, and net earnings in utils."""
        earned = equations.net_earnings(model, self.price, bundle) / self.dollars_per_util
        return model.step_weeks * (equations.utility(model, bundle, self.containment) + earned)


def infection_cost(model: Primitives, health: Floats, values: Floats) -> Floats:
    """By group, the utility lost by one more infection: minus the multiplier on eq. 8. `values` is as in `Path`."""
    return -derivative(
        lambda infections: (values * equations.next_health(model, health, infections)).sum(axis=-1),
        np.zeros(health.shape[:-1]),
    )


def choice_residuals(model: Primitives, now: Step, cost: Floats, sticky_price: float | None) -> Floats:
    """Shaped as `choices`, and zero where each is the household's best: its net gain from one more, over its price.

    Args:
        model: The parameters.
        now: The choices, and all that the household takes as given.
        cost: Of an infection, by group.
        sticky_price: If wages are sticky, the price of services. It then replaces low-income labour supply, along
            with equal hours for all the low-income (section 4.2).
    """
    # Choosers lead, so that the equations see one bundle for each group.
    bundles = np.moveaxis(now.choices, -2, 0)
    at_risk = np.reshape([1, 0], (2,) + (1,) * (bundles.ndim - 2))
    gains = gradient(lambda bundle: now.flow(model, bundle) - at_risk * cost * now.risk(model, bundle), bundles)
    prices = gradient(lambda bundle: equations.net_earnings(model, now.price, bundle), bundles[SAFE])
    residuals = gains * now.dollars_per_util[..., None] / (model.step_weeks * np.abs(prices))
    # At zero hours, people may wish that they could work less.
    hours = bundles[..., HOURS] / bundles[SAFE, ..., HOURS]
    residuals[..., HOURS] = np.maximum(residuals[..., HOURS], -hours)
    if sticky_price is not None:
        residuals[SUSCEPTIBLE, ..., LOW, HOURS] = hours[SUSCEPTIBLE, ..., LOW] - 1
        residuals[SAFE, ..., LOW, HOURS] = now.price / sticky_price - 1
    return np.moveaxis(residuals, 0, -2)


def market_residuals(model: Primitives, now: Step, transfers: Floats) -> tuple[Floats, Floats]:
    """Low-income saving over their spending, and excess demand for services over their supply. Both should be zero."""
    bundle = equations.totals(now.health, now.choices)
    saving = equations.low_income_saving(model, now.price, bundle, transfers)
    supply = equations.production(model, bundle[..., HOURS])[..., LOW]
    return (
        saving / equations.spending(now.price, bundle)[..., LOW],
        equations.excess_demand_for_services(model, bundle) / supply,
    )


def earlier_values(model: Primitives, now: Step, values: Floats) -> Floats:
    """The costate equations: from the `values` of members at the end of this step, those at the end of the last."""
    wary, safe = now.flow(model, now.choices[..., SUSCEPTIBLE, :]), now.flow(model, now.choices[..., SAFE, :])
    risk = now.risk(model)

    def hamiltonian(health: Floats) -> Floats:
        flow = health[..., SUSCEPTIBLE] * wary + (health[..., INFECTED] + health[..., RECOVERED]) * safe
        return flow + (values * equations.next_health(model, health, risk * health[..., SUSCEPTIBLE])).sum(axis=-1)

    return model.discount * gradient(hamiltonian, now.health)


def final_values(model: Primitives, last: Step) -> Floats:
    """Those that repeat for ever, if the `last` step does so with no more infection and so no more caution."""
    calm = last._replace(choices=last.choices[:, [SAFE, SAFE]], transmission=np.zeros(()))
    # The costate equations are linear in the values.
    probes = np.vstack([np.zeros(4), np.eye(4)])[:, None]
    earlier = earlier_values(model, calm._replace(health=np.broadcast_to(last.health, (5, 2, 4))), probes)
    weights = np.moveaxis(earlier[1:] - earlier[0], 0, -1)
    return np.linalg.solve(np.eye(4) - weights, earlier[0, ..., None])[..., 0]
