"""The life-cycle model's equations, numbered as in Hur (August 2020).

Each is stated once, and takes numbers or numpy arrays. Derivatives and inverses are computed from them, so
write them with operations that accept complex numbers (not abs). plain.py solves the model from these alone.
The kernels in solver/ are written for speed, and every reported solve is checked against this file.

Rates and flows are for one period. Hours are a share of 100 a week, and totals are per head of the population.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from epimacro.numerics.arrays import Floats
from epimacro.numerics.calculus import derivative, inverse

Values: TypeAlias = float | NDArray[Any]
Array: TypeAlias = NDArray[Any]

# Households


def utility(consumption: Values, risk_aversion: float) -> Array:
    """Eq. 1, first term: c^(1 - sigma) / (1 - sigma), or log c when sigma, the risk aversion, is 1."""
    if risk_aversion == 1:
        return np.log(consumption)
    return np.power(consumption, 1.0 - risk_aversion) / (1 - risk_aversion)


def disutility_of_work(hours: Values, weight: float, frisch_elasticity: float) -> Array:
    """Eq. 1, second term: phi l^(1 + nu) / (1 + nu), where phi is the weight and 1 / nu the Frisch elasticity."""
    power = 1 + 1 / frisch_elasticity
    return weight * np.power(hours, power) / power


class Tastes(NamedTuple):
    risk_aversion: float
    frisch_elasticity: float
    work_disutility: float


def period_utility(consumption: Values, hours: Values, flow: Values, tastes: Tastes) -> Array:
    """Eq. 1. `flow` is the flow value of life, less the cost of being ill for the infected. Death is worth 0."""
    effort = disutility_of_work(hours, tastes.work_disutility, tastes.frisch_elasticity)
    return utility(consumption, tastes.risk_aversion) - effort + flow


class Prices(NamedTuple):
    """What a household takes as given in its budget."""

    gross_return: float
    """1 + r."""
    consumption_price: Values
    """1 + the tax on consumption."""
    net_wage: Values
    """w x efficiency x (1 - the taxes on earnings)."""
    transfers: Values
    """The pension, and every payment that the household gets."""


def savings(wealth: Values, consumption: Values, hours: Values, prices: Prices) -> Array:
    """The budget in eqs. 5 and 6: next period's wealth, which may not be negative."""
    income = prices.net_wage * hours + prices.transfers
    return np.asarray(prices.gross_return * wealth + income - prices.consumption_price * consumption)


def outside_hours(hours: Values, home_share: Values) -> Array:
    """The last line of eq. 6: the fewest hours outside, for someone who can do `home_share` of their work at home."""
    return np.asarray((1 - home_share) * hours)


def bellman(period_utility: Values, risk: Values, if_spared: Values, if_infected: Values) -> Array:
    """What households maximise in eqs. 5 and 6, given this period's utility and its chance of infection.

    `if_spared` and `if_infected` are next period's value at the wealth saved: discounted, and expected over age,
    wage and the other changes of health.
    """
    return np.asarray(period_utility + (1 - risk) * if_spared + risk * if_infected)


# The disease


class Transmission(NamedTuple):
    """The three betas of eq. 2."""

    consumption: Values
    work: Values
    other: Values


class Infected(NamedTuple):
    """Z in eq. 2: the totals of the infected."""

    share: Values
    consumption: Values
    outside_hours: Values


def infection_risk(consumption: Values, outside_hours: Values, infected: Infected, beta: Transmission) -> Array:
    """Eq. 2: the chance that a susceptible person is infected, given their own consumption and outside hours."""
    shopping = beta.consumption * consumption * infected.consumption
    working = beta.work * outside_hours * infected.outside_hours
    elsewhere = beta.other * infected.share
    return np.minimum(shopping + working + elsewhere, 1)


def fatality(usual: Values, infected: Values, treatable: float, untreated_ratio: float) -> Array:
    """Eq. 20: the chance that an infection ends in death, when hospitals can treat the share `treatable` at once."""
    treated = np.minimum(1, treatable / np.maximum(infected, 1e-300))
    return usual * (treated + untreated_ratio * (1 - treated))


def health_transition(exit_rate: float, fatality: Values, vaccinated: Values = 0, waning: float = 0) -> Array:
    """Eq. 3, short of new infections: from susceptible, infected or immune (rows) to the same (columns).

    The infected's row leaves out those who die. The chances of being `vaccinated` and of immunity `waning` are
    not in the paper. Arrays give a stack of matrices.
    """
    rows: list[list[Values]] = [
        [1 - vaccinated, 0, vaccinated],
        [0, 1 - exit_rate, exit_rate * (1 - fatality)],
        [waning, 0, 1 - waning],
    ]
    chances = np.stack(np.broadcast_arrays(*(chance for row in rows for chance in row)), axis=-1)
    return chances.reshape(*chances.shape[:-1], 3, 3)


def health_transition_with_cure() -> Array:
    """Eq. 4: once there is a vaccine and a cure, everyone becomes immune."""
    return np.array([[0.0, 0, 1], [0, 0, 1], [0, 0, 1]])


def transmission(
    r0: float, exit_rate: float, consumption_share: float, work_share: float, consumption: float, hours: float
) -> Transmission:
    """Eq. 22: the betas that give `r0`, with those shares of the first infections caught consuming and at work.

    `consumption` and `hours` are the steady state's totals, with every hour worked outside.
    """
    total = r0 * exit_rate
    return Transmission(
        total * consumption_share / consumption**2,
        total * work_share / hours**2,
        total * max(1 - consumption_share - work_share, 0.0),
    )


# Firms and the government


def output(capital: Values, labour: Values, capital_share: float) -> Array:
    """Eq. 7: K^alpha L^(1 - alpha), with labour in efficiency units."""
    return np.power(capital, capital_share) * np.power(labour, 1 - capital_share)


def factor_prices(capital_per_labour: float, capital_share: float, depreciation: float) -> tuple[float, float]:
    """Eqs. 9 and 10: the wage is labour's marginal product, and the interest rate capital's, less depreciation."""
    wage = derivative(lambda labour: output(capital_per_labour, labour, capital_share), 1.0)
    rent = derivative(lambda capital: output(capital, 1.0, capital_share), capital_per_labour)
    return float(wage), float(rent) - depreciation


def capital_per_labour(capital_to_output: float, capital_share: float) -> float:
    """The ratio at which eq. 7 makes capital `capital_to_output` times a period's output."""
    return float(inverse(lambda capital: capital / output(capital, 1.0, capital_share))(capital_to_output))


def next_debt(debt: Values, payments: Values, revenue: Values, gross_return: float) -> Array:
    """The policy's debt a period later. Under every kind of funding, revenue must bring it back to 0 in the end."""
    return np.asarray(gross_return * debt + payments - revenue)


# The value of life, and welfare


def mean_flow(
    value_of_life: float, consumption: float, risk_aversion: float, discount: float, survival: float
) -> float:
    """Eq. 17: the worth of a period alive, u(c) + u-bar, to someone with mean `consumption` and that value of life.

    `discount` is the discount factor, and `survival` their chance of living another period.
    """
    return float(value_of_life * marginal_utility(consumption, risk_aversion) * (1 - discount * survival) / discount)


def life_flow(mean_flow: float, consumption: float, risk_aversion: float) -> float:
    """Eq. 18: u-bar, the flow value of life."""
    return mean_flow - float(utility(consumption, risk_aversion))


def consumption_equivalent(change: Values, consumption_value: Values, lifetime: Values, risk_aversion: float) -> Array:
    """Footnote 17: the lifelong change in steady-state consumption, as a share, that is worth `change` utils.

    `consumption_value` is the present value of `utility` alone, and `lifetime` that of one util a period. This
    closed form holds for eq. 1's constant risk aversion; plain.py finds the change for any utility.
    """
    if risk_aversion == 1:
        return np.expm1(np.divide(change, lifetime))
    return np.maximum(1 + change / consumption_value, 1e-12) ** (1 / (1 - risk_aversion)) - 1


# What follows from eq. 1


def marginal_utility(consumption: Values, risk_aversion: float) -> Floats:
    return derivative(lambda c: utility(c, risk_aversion), consumption)


def marginal_disutility(hours: Values, weight: float, frisch_elasticity: float) -> Floats:
    return derivative(lambda hours: disutility_of_work(hours, weight, frisch_elasticity), hours)


def demands(tastes: Tastes) -> tuple[Callable[[Values], Floats], Callable[[Values], Floats]]:
    """Two functions: consumption from its marginal utility, and hours from their marginal disutility."""
    return (
        inverse(lambda consumption: marginal_utility(consumption, tastes.risk_aversion)),
        inverse(lambda hours: marginal_disutility(hours, tastes.work_disutility, tastes.frisch_elasticity)),
    )
