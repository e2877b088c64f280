"""The axes of the model's arrays, its calibrated parameters, and the shape of a solution."""

from typing import NamedTuple

from epimacro.numerics.arrays import Floats

SUSCEPTIBLE, INFECTED, RECOVERED, DEAD = range(4)
SAFE = 1
"""The infected and the recovered have nothing more to fear, and so choose alike."""
SERVICES, GOODS, HOURS = range(3)

Pair = tuple[float, float]
"""Low income, then high income."""


class Primitives(NamedTuple):
    """The paper's parameters, each with its symbol."""

    step_weeks: float
    discount: float
    """beta, for a step."""
    interest_rate: float
    """r*, a week."""
    exit_rate: float
    """pi_r + pi_d, for a step."""
    fatality: Pair
    """pi_d / (pi_r + pi_d)"""
    traded_share: float
    """eta"""
    subsistence: float
    """c-bar"""
    work_disutility: float
    """theta"""
    life_utility: float
    """m"""
    productivity: Pair
    """A_l, A_h"""
    flexible_wages: bool
    balanced_books: bool
    services_risk: float = 0.0
    """pi_1, a week, as are the rest."""
    goods_risk: float = 0.0
    """pi_2"""
    work_risk: Pair = (0.0, 0.0)
    """pi_l3, pi_h3"""
    other_risk: float = 0.0
    """pi_4"""


class Path(NamedTuple):
    """Indexed by step first. Stocks are at its start, and totals are per head of the initial population."""

    health: Floats
    """[step, group, SUSCEPTIBLE to DEAD]"""
    choices: Floats
    """[step, group, SUSCEPTIBLE or SAFE, SERVICES to HOURS], per person and per week."""
    dollars_per_util: Floats
    """[step, group]: one over the marginal utility of a dollar, lambda_b."""
    risk: Floats
    """[step, group]: a susceptible person's chance of infection."""
    values: Floats
    """[step, group, SUSCEPTIBLE to DEAD]: what one more member in that health at the step's end is worth to the
    household. These are the multipliers on equations (4) to (7)."""
    price: Floats
    """Of services."""
    bonds: Floats
    debt: Floats
    tax: Floats
    """What the high-income group pays, in dollars a week."""
