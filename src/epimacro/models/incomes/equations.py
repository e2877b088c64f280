"""The model of Eichenbaum, Rebelo and Trabandt (2021), stated once, with the paper's equation numbers.

`optimality` differentiates these functions, `plain` solves them, and every reported solve is checked against them.

Arrays may have any leading axes, such as dates, and may be complex. In every function:

    model   The paper's parameters, as `Primitives`.
    bundle  [..., group, (services, goods, hours)] a week, for one person or for a whole group.
    health  [..., group, (susceptible, infected, recovered, dead)], as shares of the initial population.
    price   [...], of services. Traded goods cost a dollar (eq. 1).
"""

import numpy as np

from epimacro.models.incomes.settings.parameters import HIGH, LOW
from epimacro.models.incomes.states import (
    DEAD,
    GOODS,
    HOURS,
    INFECTED,
    RECOVERED,
    SAFE,
    SERVICES,
    SUSCEPTIBLE,
    Primitives,
)
from epimacro.numerics.arrays import Floats


def utility(model: Primitives, bundle: Floats, containment: Floats | float = 0.0) -> Floats:
    """Section 4.4: u = m + (1 - containment) [(1 - eta) log(c1 - cbar) + eta log c2] - theta n^2 / 2, by group."""
    services, goods, hours = bundle[..., SERVICES], bundle[..., GOODS], bundle[..., HOURS]
    consuming = (1 - model.traded_share) * np.log(services - model.subsistence) + model.traded_share * np.log(goods)
    return model.life_utility + (1 - _by_group(containment)) * consuming - model.work_disutility / 2 * hours**2


def production(model: Primitives, hours: Floats) -> Floats:
    """Section 4.1: Y = A N. The `hours` of the low-income make services, and those of the high-income traded goods."""
    return hours * np.array(model.productivity)


def wages(model: Primitives, price: Floats | float) -> Floats:
    """Eqs. 2 and 3: w = P A, by group. With constant returns, an hour is paid what it makes."""
    return production(model, np.ones(2)) * np.where([True, False], _by_group(price), 1)


def spending(price: Floats | float, bundle: Floats) -> Floats:
    """P1 c1 + c2, by group."""
    return _by_group(price) * bundle[..., SERVICES] + bundle[..., GOODS]


def net_earnings(model: Primitives, price: Floats | float, bundle: Floats) -> Floats:
    """w n - P1 c1 - c2, by group: what a bundle adds to either household's budget."""
    return wages(model, price) * bundle[..., HOURS] - spending(price, bundle)


def infection_risk(
    model: Primitives, bundle: Floats, infected: Floats, their_bundle: Floats, transmission: Floats | float = 1.0
) -> Floats:
    """Eq. 8, for one susceptible person of each group j, in one step.

    (1 - eps) [pi_1 c1 sum_k I_k C1_k + pi_2 c2 sum_k I_k C2_k + pi_j3 n I_j N_j + pi_4 sum_k I_k]

    Args:
        model: The parameters.
        bundle: What the susceptible person chooses.
        infected: [..., group], as shares of the initial population.
        their_bundle: What each infected person chooses.
        transmission: [...], 1 - eps: the share of usual transmission that the season and the vaccine leave.
    """

    def everyone(by_group: Floats) -> Floats:
        return by_group[..., :1] + by_group[..., 1:]

    weekly = (
        model.services_risk * bundle[..., SERVICES] * everyone(infected * their_bundle[..., SERVICES])
        + model.goods_risk * bundle[..., GOODS] * everyone(infected * their_bundle[..., GOODS])
        + np.array(model.work_risk) * bundle[..., HOURS] * infected * their_bundle[..., HOURS]
        + model.other_risk * everyone(infected)
    )
    return model.step_weeks * _by_group(transmission) * weekly


def next_health(model: Primitives, health: Floats, infections: Floats) -> Floats:
    """Eqs. 4 to 7, given the step's new `infections`, tau, by group."""
    ended = model.exit_rate * health[..., INFECTED]
    deaths = np.array(model.fatality) * ended
    after = np.empty((*np.broadcast(ended, infections).shape, 4), np.result_type(health, infections))
    after[..., SUSCEPTIBLE] = health[..., SUSCEPTIBLE] - infections
    after[..., INFECTED] = health[..., INFECTED] - ended + infections
    after[..., RECOVERED] = health[..., RECOVERED] + ended - deaths
    after[..., DEAD] = health[..., DEAD] + deaths
    return after


def totals(health: Floats, choices: Floats) -> Floats:
    """Each group's whole bundle, from `choices` by [..., group, susceptible or safe, item]. The dead add nothing."""
    safe = health[..., INFECTED, None] + health[..., RECOVERED, None]
    return health[..., SUSCEPTIBLE, None] * choices[..., SUSCEPTIBLE, :] + safe * choices[..., SAFE, :]


def next_bonds(model: Primitives, bonds: Floats, price: Floats, bundle: Floats, tax: Floats) -> Floats:
    """Eq. 9, the high-income budget: b' = (1 + r) b + w N - P1 C1 - C2 - tax. The bundle is the whole group's."""
    saving = model.interest_rate * bonds + net_earnings(model, price, bundle)[..., HIGH] - tax
    return bonds + model.step_weeks * saving


def low_income_saving(model: Primitives, price: Floats, bundle: Floats, transfers: Floats) -> Floats:
    """Eq. 10, the low-income budget, makes this zero: w N + transfers - P1 C1 - C2, for the whole group."""
    return net_earnings(model, price, bundle)[..., LOW] + transfers


def next_debt(model: Primitives, debt: Floats, health: Floats, transfers: Floats, tax: Floats) -> Floats:
    """Eq. 11, the government's budget: d' = (1 + r) d + transfers - tax. Both are groups' totals, a week."""
    booked = _booked(model, health)
    deficit = model.interest_rate * debt + transfers * booked[..., LOW] - tax * booked[..., HIGH]
    return debt + model.step_weeks * deficit


def tax(model: Primitives, debt: Floats, health: Floats, transfers: Floats, taxing: Floats) -> Floats:
    """Eqs. 12 and 13: nothing until the government is `taxing`, and then what keeps its debt as it is."""
    booked = _booked(model, health)
    return taxing * (model.interest_rate * debt + transfers * booked[..., LOW]) / booked[..., HIGH]


def excess_demand_for_services(model: Primitives, bundle: Floats) -> Floats:
    """Section 4.6 makes this zero: C_l1 + C_h1 - Y1, from the groups' whole bundles."""
    return bundle[..., SERVICES].sum(axis=-1) - production(model, bundle[..., HOURS])[..., LOW]


def _booked(model: Primitives, health: Floats) -> Floats:
    """The authors' government books each group's total as if it were an amount for each living member."""
    return np.ones(2) if model.balanced_books else health[..., :DEAD].sum(axis=-1)


def _by_group(common: Floats | float) -> Floats:
    return np.asarray(common)[..., None]
