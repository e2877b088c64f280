"""One step's equilibrium, given who is infected and what infection costs (appendix A's static conditions)."""

from math import exp, inf, log, nan
from typing import NamedTuple

from epimacro.models.incomes.settings.parameters import HIGH, LOW
from epimacro.models.incomes.states import GOODS, HOURS, SAFE, SERVICES, SUSCEPTIBLE, Pair, Primitives
from epimacro.numerics.arrays import Floats
from epimacro.numerics.jit import formula, kernel

_CLEARED = 2e-14
_MOST_TRIES = 100
_MOST_LOG_PRICE = 30


class Moment(NamedTuple):
    """What households take as given in one step."""

    susceptible: Pair
    infected: Pair
    safe: Pair
    fear: Pair
    """The utility lost by one more infection, times the share of transmission that the season leaves."""
    containment: float
    transfers: float
    high_dollars_per_util: float


@formula
def total(now: Moment, choices: Floats, group: int, item: int) -> float:
    return now.susceptible[group] * choices[group, SUSCEPTIBLE, item] + now.safe[group] * choices[group, SAFE, item]


@formula
def exposure(now: Moment, choices: Floats, item: int) -> float:
    """How much of a good the infected buy."""
    return now.infected[LOW] * choices[LOW, SAFE, item] + now.infected[HIGH] * choices[HIGH, SAFE, item]


@kernel
def clear_markets(model: Primitives, now: Moment, price: float, dollars_per_util: float, choices: Floats) -> Pair:
    """Fill in `choices`, and return the price of services and low-income dollars per util, given guesses of both.

    The second is NaN if there is no equilibrium.
    """
    point, bounds, last = log(price), (-inf, inf), (nan, nan)
    for _ in range(_MOST_TRIES):
        dollars_per_util = _balance_trade(model, now, price, dollars_per_util, choices)
        needed = (total(now, choices, LOW, SERVICES) + total(now, choices, HIGH, SERVICES)) / model.productivity[LOW]
        if not model.flexible_wages:
            choices[LOW, SUSCEPTIBLE, HOURS] = choices[LOW, SAFE, HOURS] = needed / (
                now.susceptible[LOW] + now.safe[LOW]
            )
            return price, dollars_per_util
        gap = total(now, choices, LOW, HOURS) / needed - 1
        if abs(gap) < 10 * _CLEARED or bounds[1] - bounds[0] < _CLEARED:
            return price, dollars_per_util
        if not (abs(gap) < inf and point < _MOST_LOG_PRICE):
            break
        (point, bounds), last = _closer(point, gap, last, bounds), (point, gap)
        price = exp(point)
    return price, nan


@kernel
def _balance_trade(model: Primitives, now: Moment, price: float, dollars_per_util: float, choices: Floats) -> float:
    """The low-income spend on traded goods what they get from the high-income and the government.

    This is their budget (10), given that their wages are everyone's spending on services.
    """
    point, bounds, last = log(dollars_per_util), (-inf, inf), (nan, nan)
    for _ in range(_MOST_TRIES):
        if not _choose(model, now, price, (dollars_per_util, now.high_dollars_per_util), choices):
            break
        gap = total(now, choices, LOW, GOODS) / (price * total(now, choices, HIGH, SERVICES) + now.transfers) - 1
        if abs(gap) < _CLEARED or bounds[1] - bounds[0] < _CLEARED:
            return dollars_per_util
        (point, bounds), last = _closer(point, gap, last, bounds), (point, gap)
        dollars_per_util = exp(point)
    return nan


@formula
def _choose(model: Primitives, now: Moment, price: float, dollars_per_util: Pair, choices: Floats) -> bool:
    """The first-order conditions. False if someone is so keen to be infected that they would buy without limit."""
    on_services, on_goods = (1 - now.containment) * (1 - model.traded_share), (1 - now.containment) * model.traded_share
    wages = (price * model.productivity[LOW], model.productivity[HIGH])
    for group in range(2):
        choices[group, SAFE, SERVICES] = model.subsistence + on_services * dollars_per_util[group] / price
        choices[group, SAFE, GOODS] = on_goods * dollars_per_util[group]
        choices[group, SAFE, HOURS] = wages[group] / (model.work_disutility * dollars_per_util[group])
    for group in range(2):
        fear = now.fear[group]
        services_cost = price / dollars_per_util[group] + fear * model.services_risk * exposure(now, choices, SERVICES)
        goods_cost = 1 / dollars_per_util[group] + fear * model.goods_risk * exposure(now, choices, GOODS)
        if not (services_cost > 0 and goods_cost > 0):
            return False
        staying_home = fear * model.work_risk[group] * now.infected[group] / model.work_disutility
        choices[group, SUSCEPTIBLE, SERVICES] = model.subsistence + on_services / services_cost
        choices[group, SUSCEPTIBLE, GOODS] = on_goods / goods_cost
        choices[group, SUSCEPTIBLE, HOURS] = choices[group, SAFE, HOURS] * max(1 - staying_home, 0.0)
    return True


@formula
def _closer(point: float, gap: float, last: Pair, bounds: Pair) -> tuple[float, Pair]:
    """A secant step towards the zero of a rising function, and the narrowed bounds that it stays within."""
    below, above = (point, bounds[1]) if gap < 0 else (bounds[0], point)
    derivative = (gap - last[1]) / (point - last[0])
    if not derivative > 0:
        derivative = 1.0 if last[0] != last[0] else abs(gap)
    proposal = point - min(max(gap / derivative, -1.0), 1.0)
    if not below <= proposal <= above:
        proposal = (below + above) / 2
    return proposal, (below, above)
