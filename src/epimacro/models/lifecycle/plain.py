"""A short, slow solver that knows the model only from equations.py.

Change an equation there, and this gives the answer that is consistent with it. Arrays run over a household's type
(age and wage), then its health in an epidemic, then its wealth.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import root
from scipy.sparse.linalg import splu, spsolve

from epimacro.errors import InputError, SolveError
from epimacro.models.lifecycle import equations, surroundings
from epimacro.models.lifecycle.equations import Array, Prices, Tastes, Values
from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.models.lifecycle.solver.budget import INFECTED, SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.funding import with_tax
from epimacro.models.lifecycle.solver.passes import LifecycleSweeper
from epimacro.models.lifecycle.solver.population import household_types, wealth_grid
from epimacro.models.lifecycle.solver.preferences import Curvature
from epimacro.models.lifecycle.solver.stationary import Choices
from epimacro.models.lifecycle.solver.steady_state import SteadyState
from epimacro.models.lifecycle.solver.take_up import TASTE_SHOCK
from epimacro.models.lifecycle.surroundings import Continuation, Future, OfChoices
from epimacro.numerics.anderson import Anderson
from epimacro.numerics.calculus import derivative

_CONSTRAINED = np.exp(np.linspace(3, 0, 25)[:-1] ** 2)
"""How many times more a unit of wealth is worth now than later, to those who would borrow if they could."""


class Answer(NamedTuple):
    """As in `epimacro run`. Welfare is against no epidemic, and the tax is at its peak."""

    deaths_pct: float
    peak_infected_pct: float
    output_index: float
    welfare_pct: float
    tax_pct: float


def solve(parameters: Parameters, policy: Policy | None = None) -> Answer:
    """Calibrate the model, and solve the epidemic under `policy`, or under none."""
    policy = policy or Policy()
    beyond = {
        "vaccine_rollout": parameters.vaccine_rollout,
        "vaccine_date_known = false": not parameters.vaccine_date_known,
        "gini": parameters.gini,
        "no_buffer_share": parameters.fits_spenders,
        "spender_share": parameters.spender_share,
        'funding = "debt"': policy.funding == "debt",
    }
    if unsupported := [name for name, is_set in beyond.items() if is_set]:
        raise InputError(f"the plain solver does not cover {' or '.join(unsupported)}. Leave that out.")
    return Epidemic(Calibration(parameters), policy).solve()


class Households:
    def __init__(self, grid: Array, tastes: Tastes) -> None:
        self.grid, self.tastes = grid, tastes
        self.consumption_at, self.hours_at = equations.demands(tastes)

    def plan(self, prices: Prices, max_hours: Values, flow: Values, future: Future, risk: OfChoices) -> Choices:
        """Eqs. 5 and 6 by the endogenous grid method: for each amount saved, who would save it?"""
        spared, infected = future
        gross_return = derivative(lambda wealth: equations.savings(wealth, 1.0, 1.0, prices), 0.0)
        price = -derivative(lambda consumption: equations.savings(0.0, consumption, 1.0, prices), 1.0)
        wage = derivative(lambda hours: equations.savings(0.0, 1.0, hours, prices), 1.0)

        point = np.append(np.zeros(len(_CONSTRAINED), int), np.arange(len(self.grid)))
        urgency = np.append(_CONSTRAINED, np.ones(len(self.grid)))
        loss = (spared.value - infected.value)[..., point]

        def shadow_price(chance: Values) -> Array:
            later = (1 - chance) * spared.marginal_value[..., point] + chance * infected.marginal_value[..., point]
            return urgency * later

        def best(c: Values, hours: Values) -> Array:
            """The first-order conditions, with the chance of infection and its derivatives taken at these choices."""
            chance, per_consumption, per_hour = _with_derivatives(risk, c, hours)
            c = self.consumption_at(price * shadow_price(chance) + per_consumption * loss)
            return np.array([c, np.minimum(self.hours_at(wage * shadow_price(chance) - per_hour * loss), max_hours)])

        c, hours = _fixed_point(lambda choices: best(*choices), best(1.0, 0.1))
        wealth = np.maximum.accumulate((self.grid[point] - equations.savings(0.0, c, hours, prices)) / gross_return, -1)
        # The consumption whose marginal utility is the marginal value is nearly linear in wealth, unlike the latter.
        alike = self.consumption_at(gross_return * shadow_price(risk(c, hours)))
        c, hours, alike = (_at(self.grid, wealth, each) for each in (c, hours, alike))
        saved = equations.savings(self.grid, c, hours, prices).clip(0, self.grid[-1])
        now = equations.period_utility(c, hours, flow, self.tastes)
        value = equations.bellman(now, risk(c, hours), spared(saved)[0], infected(saved)[0])
        return Choices(value, equations.marginal_utility(alike, self.tastes.risk_aversion), c, hours, saved)

    def moves(self, saved: Array) -> sparse.csr_array:
        """From each state to the two wealth points around its savings, in shares that keep the mean."""
        place = np.interp(saved, self.grid, np.arange(len(self.grid))).clip(max=len(self.grid) - 1 - 1e-12).ravel()
        state = np.arange(saved.size)
        below = state - state % len(self.grid) + place.astype(int)
        shares = np.append(1 - place % 1, place % 1)
        return sparse.csr_array((shares, (np.tile(state, 2), np.append(below, below + 1))), (saved.size, saved.size))


def _with_derivatives(f: OfChoices, x: Values, y: Values) -> tuple[Values, Values, Values]:
    return f(x, y), derivative(lambda x: f(x, y), x), derivative(lambda y: f(x, y), y)


def _fixed_point(f: Callable[[Array], Array], x: Array) -> Array:
    """Each element takes shorter steps whenever it overshoots."""
    step, last = np.ones_like(x), np.zeros_like(x)
    for _ in range(40):
        move = f(x) - x
        step[(move * last < 0) & (np.abs(move) > np.abs(last) / 2)] /= 2
        x, last = x + step * move, move
        if (np.abs(step * move) < 1e-6 * (x + 0.01)).all():
            break
    return x


def _at(grid: Array, wealth: Array, choice: Array) -> Array:
    rows = (each.reshape(-1, wealth.shape[-1]) for each in np.broadcast_arrays(wealth, choice))
    return np.reshape([np.interp(grid, *row) for row in zip(*rows, strict=True)], (*wealth.shape[:-1], -1))


class Calibration:
    """Section 3: the discount factor, disutility of work, pension and bequest that meet the targets."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters, self.types = parameters, household_types(parameters)
        year, share = parameters.periods_a_year, parameters.capital_share
        self.capital_per_labour = equations.capital_per_labour(parameters.wealth_to_gdp * year, share)
        self.wage, interest = equations.factor_prices(self.capital_per_labour, share, parameters.depreciation / year)
        self.gross_return, self.earnings = 1 + interest, self.wage * parameters.hours_per_week / WAKING_HOURS
        self.net_wage = (1 - parameters.payroll_tax) * self.wage * self.types.efficiency
        self.grid = wealth_grid(parameters, self.earnings * year)
        income = self.earnings * (0.3 + self.types.efficiency[:, None]) + 0.06 / year * self.grid
        marginal_value = equations.marginal_utility(income, parameters.risk_aversion)
        self.plan = Choices(0 * income, marginal_value, income, income, income)

        found = root(self._misses, np.zeros(4), options={"xtol": 1e-7, "eps": 1e-8, "factor": 1})
        self.miss = float(np.abs(self._misses(found.x)).max())
        if not self.miss < 1e-5:
            raise SolveError("the plain solver finds no steady state that meets the targets. Raise wealth_points.")
        ahead = self.discount * self._drift(self.types.transition)
        self.for_life = splu((sparse.eye_array(self.mass.size) - ahead).tocsc())
        flow = equations.period_utility(self.plan.consumption, self.plan.hours, 0, self.households.tastes)
        for _ in range(300):  # Corrects the straight lines of `present_value` to the cubics that households use.
            error = flow + self._ahead()(self.plan.savings)[0] - self.plan.value
            self.plan.value[:] += self.present_value(error)

    def steady_state(self) -> SteadyState:
        parameters, types = self.parameters, self.types
        return SteadyState(
            parameters=parameters,
            types=types,
            grid=self.grid,
            curvature=Curvature(parameters.risk_aversion, parameters.frisch_elasticity),
            discount_factor=self.discount,
            gross_return=self.gross_return,
            work_disutility=self.households.tastes.work_disutility,
            wage=self.wage,
            net_wage=self.net_wage,
            pension=self.pension,
            bequest=self.bequest,
            entrants=self.entrants,
            mass=self.mass,
            choices=self.plan,
            consumption_value=self.present_value(equations.utility(self.plan.consumption, parameters.risk_aversion)),
            discounted_lifetime=self.present_value(np.ones_like(self.mass))[:, 0],
            calibration_error=self.miss,
        )

    def present_value(self, flow: Array) -> Array:
        return self.for_life.solve(flow.ravel()).reshape(flow.shape)

    def consumption_equivalents(self, change: Array) -> Array:
        """Footnote 17, for any utility: the lifelong change in consumption that is worth `change` utils."""
        scales, sigma, c = np.geomspace(0.01, 10, 601), self.parameters.risk_aversion, self.plan.consumption
        with np.errstate(all="ignore"):  # Utility may mean nothing below some level, so it is not let rise there.
            scaled = np.fmin.accumulate([equations.utility(scale * c, sigma) for scale in scales[::-1]])[::-1]
        worth = [self.present_value(each - equations.utility(c, sigma)) for each in scaled]
        rows = zip(change.ravel(), np.reshape(worth, (len(scales), -1)).T, strict=True)
        return np.reshape([np.interp(each, row, scales) - 1 for each, row in rows], change.shape)

    def _ahead(self) -> Continuation:
        return Continuation(self.grid, *(self.discount * self.types.transition @ each for each in self.plan[:2]))

    def _misses(self, unknowns: Array) -> Array:
        """By how much each target is missed, in logs. The unknowns are log ratios to rough guesses."""
        parameters, types, hours = self.parameters, self.types, self.parameters.hours_per_week / WAKING_HOURS
        self.discount = np.exp(-(0.01 + 0.02 * unknowns[0]) / parameters.periods_a_year) / self.gross_return
        reward = self.wage * equations.marginal_utility(self.earnings, parameters.risk_aversion)
        weight = reward / equations.marginal_disutility(hours, 1, parameters.frisch_elasticity) * np.exp(unknowns[1])
        tastes = Tastes(parameters.risk_aversion, parameters.frisch_elasticity, float(weight))
        self.households = Households(self.grid, tastes)
        pension = parameters.pension_replacement * self.earnings * np.exp(unknowns[2])
        self.pension = pension * (1 - types.works)
        self.bequest = 0.5 * self.capital_per_labour * hours / parameters.heir_share * np.exp(unknowns[3])
        self._settle()

        heirs = self.households.moves(np.full(len(self.grid), self.bequest))[[0]].toarray()[0]
        at_entry = parameters.heir_share * heirs + (1 - parameters.heir_share) * (self.grid == 0)
        self.entrants = np.outer(types.entrants, at_entry)
        staying = sparse.eye_array(self.entrants.size) - self._drift(types.flows).T  # Eqs. 13 and 14
        self.mass = spsolve(staying.tocsc(), self.entrants.ravel()).reshape(self.entrants.shape)

        worked = (self.mass * self.plan.hours).sum(axis=1)
        labour = types.efficiency @ worked
        estates = (1 - types.transition.sum(axis=1)) @ (self.mass * self.plan.savings).sum(axis=1)
        workers = types.mass @ types.works
        ratios = [
            self.mass.sum(axis=0) @ self.grid / (self.capital_per_labour * labour),
            worked.sum() / (workers * hours),
            pension / (parameters.pension_replacement * self.wage * labour / workers),
            self.entrants.sum(axis=0) @ self.grid / estates,  # Eq. 15
        ]
        return np.log(ratios)

    def _drift(self, between_types: Array) -> sparse.csr_array:
        return self.households.moves(self.plan.savings) @ sparse.kron(between_types, sparse.eye_array(len(self.grid)))

    def _settle(self) -> None:
        """Repeat the households' problem until it no longer changes. Newton's method saves thousands of rounds."""
        prices, caution = Prices(self.gross_return, 1.0, self.net_wage[:, None], self.pension[:, None]), 0.1
        for _ in range(500):
            for _ in range(3):
                ahead, before = self._ahead(), self.plan.marginal_value
                self.plan = self.households.plan(prices, self.types.works[:, None], 0, (ahead, ahead), lambda *_: 0.0)
            change = np.log(self.plan.marginal_value / before).ravel()
            if (error := np.abs(change).max()) < 1e-11:
                return
            # A change in marginal values carries back to the states that lead there, as far as those save.
            caution = min(caution / 2, error)
            saved = np.gradient(self.plan.savings, self.grid, axis=1).clip(0, 1) * (self.plan.savings > 1e-9)
            weights = self._drift(self.types.transition) * before.ravel()
            carried = weights * (saved.ravel() / (self.gross_return + caution) / weights.sum(axis=1))[:, None]
            step = spsolve((sparse.eye_array(len(change)) - carried).tocsc(), change).reshape(before.shape)
            self.plan = self.plan._replace(marginal_value=before * np.exp(step.clip(-0.3, 0.3)))
        raise SolveError("households' saving does not settle in the plain solver. Raise wealth_points.")


class Epidemic:
    """Section 4: a path of the epidemic that households foresee, and a tax that pays for the policy."""

    def __init__(self, calibration: Calibration, policy: Policy) -> None:
        self.calibration, self.households, parameters = calibration, calibration.households, calibration.parameters
        self.steady, self.capital_share = calibration.steady_state(), parameters.capital_share
        # Only its paths of prices, policy and transmission are used, and none of its kernels.
        self.given = LifecycleSweeper(self.steady, parameters, policy, parameters.least_periods)

    def solve(self) -> Answer:
        steady, given, parameters = self.steady, self.given, self.calibration.parameters
        guess, anderson = np.append(given.blank_epidemic(), 0), Anderson(memory=15, damping=0.5)
        for _ in range(150):
            budget = with_tax(given.budget, given.timeline, guess[-1])
            plans = self.backward(budget, guess[:-1].reshape(given.periods, -1, 3))
            epidemic, (deaths, output, paid, base) = self.forward(budget, plans)
            discount = budget.gross_return ** -np.arange(given.periods)
            found = np.append(epidemic, discount @ paid / max(discount @ (given.timeline.tax_shape * base), 1e-300))
            weights = np.append(np.broadcast_to(1 / np.maximum(epidemic.max(axis=(0, 1)), 1e-9), epidemic.shape), 1)
            if np.abs((found - guess) * weights).max() < max(parameters.tolerance, 1e-4):
                break
            guess = np.maximum(anderson.next_guess(guess, found - guess, weights), 0)
        else:
            raise SolveError("the epidemic does not converge in the plain solver. Lower r0, or raise wealth_points.")
        seed = parameters.initial_infected_share
        value = np.array([1 - seed, seed, 0]) @ plans[0][0].value
        welfare = np.vdot(steady.mass, self.calibration.consumption_equivalents(value - steady.value))
        days_left = parameters.output_days - parameters.period_days * np.arange(given.periods)
        mean_output = np.average(output, weights=days_left.clip(0, parameters.period_days)) / steady.output
        shares = deaths.sum(), given.infected(epidemic).max(), mean_output, welfare, found[-1]
        return Answer(*(100 * float(share) for share in shares))

    def backward(self, budget: Budget, epidemic: Array) -> list[tuple[Choices, Array]]:
        """Each period's choices, and the share who claim the subsidy, when `epidemic` is expected."""
        disease, plans = self.given.disease, []
        value, marginal_value = (np.stack([each] * 3, 1) for each in (self.steady.value, self.steady.choices[1]))
        for t in reversed(range(len(epidemic))):
            health = surroundings.health_transition(disease, t, surroundings.fatality(disease, epidemic[t]))
            future = surroundings.continuations(budget, health, value, marginal_value)
            plans.append(self._choose(budget, t, future, surroundings.infection_risk(disease, t, epidemic[t])))
            value, marginal_value = plans[-1][0][:2]
        return plans[::-1]

    def _choose(self, budget: Budget, t: int, future: Future, risk: OfChoices) -> tuple[Choices, Array]:
        def plan(claims: Array) -> Choices:
            prices, max_hours = surroundings.prices(budget, t, claims), surroundings.max_hours(budget, t, claims)
            return self.households.plan(prices, max_hours, budget.flow_utility[:, None], future, risk)

        subsidy = budget.subsidy[t][..., None]
        working = plan(np.array(False))
        if not subsidy.any():
            return working, np.zeros_like(working.value)
        claiming = plan(subsidy > 0)
        # Take-up is spread over the cell of the grid in which the choice flips, or totals would jump.
        gain, least = claiming.value - working.value, np.minimum(claiming.marginal_value, working.marginal_value)
        spread = np.minimum(np.abs(claiming.marginal_value - working.marginal_value), least) * np.gradient(budget.grid)
        share = (subsidy > 0) * np.clip(0.5 + gain / (spread + TASTE_SHOCK * subsidy * least + 1e-300), 0, 1)
        mixed = Choices(*((1 - share) * a + share * b for a, b in zip(working, claiming, strict=True)))
        return mixed._replace(value=np.maximum(working.value, claiming.value)), share

    def forward(self, budget: Budget, plans: list[tuple[Choices, Array]]) -> tuple[Array, Array]:
        """The epidemic that follows from `plans`; and the paths of deaths, output, payments and the tax's base."""
        disease, timeline, mass = self.given.disease, self.given.timeline, self.given.initial_mass
        epidemic, paths = self.given.blank_epidemic(), []
        for t, (plan, take_up) in enumerate(plans):
            outside = surroundings.outside_hours(budget, disease, t, plan.hours)
            sick = [(mass * each)[:, INFECTED].sum(axis=1) for each in (1, plan.consumption, outside)]
            np.add.at(epidemic[t], disease.mixing_group, np.transpose(sick))
            caught = mass * surroundings.infection_risk(disease, t, epidemic[t])(plan.consumption, plan.hours)
            health = surroundings.health_transition(disease, t, surroundings.fatality(disease, epidemic[t]))

            earnings, spending = np.sum(mass * plan.hours * budget.wage[t][..., None]), np.sum(mass * plan.consumption)
            paid = surroundings.prices(budget, t, take_up).transfers - budget.pension[:, None, None]
            paths.append(
                [
                    np.vdot((mass - caught).sum(axis=2), 1 - health.sum(axis=2)),
                    equations.output(np.sum(mass * budget.grid), earnings / self.steady.wage, self.capital_share),
                    np.sum(mass * paid),
                    timeline.taxes_consumption * spending + timeline.taxes_labour * earnings,
                ]
            )

            moves = self.households.moves(plan.savings)
            spared, caught = ((each.ravel() @ moves).reshape(mass.shape) for each in (mass - caught, caught))
            mass = np.einsum("khi,khg->kgi", spared, health)
            mass[:, INFECTED] += caught.sum(axis=1)
            mass = np.einsum("jk,khi->jhi", budget.transposed_flows, mass)  # Eq. 12
            mass[:, SUSCEPTIBLE] += budget.entrants
        return epidemic, np.transpose(paths)
