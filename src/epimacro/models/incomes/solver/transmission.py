"""The five parameters of equation (8), from where the first infections are caught (appendix C)."""

from typing import NamedTuple

import numpy as np

from epimacro.errors import InputError
from epimacro.models.incomes.settings.parameters import HIGH, LOW
from epimacro.models.incomes.solver.steady_state import BOTH, SteadyState
from epimacro.numerics.arrays import Floats

# The experiment that `unchecked_share` describes. Its seed is fixed, so that a scenario's does not alter the virus.
_TARGET_WEEKS = 100
_TARGET_SEED = 0.001
_MOST_R0 = 20


class Transmission(NamedTuple):
    """Infections a week, for each unit of the susceptible person's activity times that of the infected."""

    services: float
    goods: float
    low_income_work: float
    high_income_work: float
    other: float


def calibrated_transmission(steady: SteadyState) -> Transmission:
    parameters, sizes = steady.parameters, steady.sizes
    consuming, working = parameters.consumption_transmission_share, parameters.work_transmission_share
    from_goods = consuming / (1 + parameters.services_infection_ratio)
    from_high_income_work = working / (1 + parameters.work_infection_ratio)
    pattern = Transmission(
        (consuming - from_goods) / sum(sizes[group] * steady.services(group) for group in BOTH) ** 2,
        from_goods / sum(sizes[group] * steady.goods(group) for group in BOTH) ** 2,
        (working - from_high_income_work) / (sizes[LOW] * steady.hours(LOW)) ** 2,
        from_high_income_work / (sizes[HIGH] * steady.hours(HIGH)) ** 2,
        max(1 - consuming - working, 0),
    )
    per_r0 = 1 / basic_reproduction_number(steady, pattern)
    r0 = _r0_for_target(steady, per_r0 * _usual_contacts(steady, pattern)) if parameters.r0 is None else parameters.r0
    return Transmission(*(r0 * per_r0 * each for each in pattern))


def contacts(transmission: Transmission, susceptible: Floats, infected: Floats) -> Floats:
    """[..., j, k]: the weekly risk to someone in group j, per infected share of the population in group k.

    The arguments are choices, indexed [..., group, (services, goods, hours)].
    """
    met = susceptible[..., :, None, :] * infected[..., None, :, :]
    at_work = np.diag([transmission.low_income_work, transmission.high_income_work])
    shopping = transmission.services * met[..., 0] + transmission.goods * met[..., 1]
    return shopping + at_work * met[..., 2] + transmission.other


def reproduction_number(contacts: Floats, susceptible: Floats, infection_days: float) -> Floats:
    """The larger eigenvalue of the next-generation matrix."""
    cases = susceptible[..., None] * contacts * infection_days / 7
    low, high = cases[..., LOW, LOW], cases[..., HIGH, HIGH]
    return (low + high) / 2 + np.sqrt((low - high) ** 2 / 4 + cases[..., LOW, HIGH] * cases[..., HIGH, LOW])


def basic_reproduction_number(steady: SteadyState, transmission: Transmission) -> float:
    usual = _usual_contacts(steady, transmission)
    return float(reproduction_number(usual, np.array(steady.sizes), steady.parameters.infection_days))


def usual_choices(steady: SteadyState) -> Floats:
    return np.array([[steady.services(group), steady.goods(group), steady.hours(group)] for group in BOTH])


def _usual_contacts(steady: SteadyState, transmission: Transmission) -> Floats:
    return contacts(transmission, usual_choices(steady), usual_choices(steady))


def _r0_for_target(steady: SteadyState, contacts_per_r0: Floats) -> float:
    from scipy.optimize import brentq

    parameters, sizes = steady.parameters, np.array(steady.sizes)
    weeks, exit_rate = parameters.step_days / 7, parameters.step_days / parameters.infection_days

    def excess(r0: float) -> float:
        susceptible, infected = (1 - _TARGET_SEED) * sizes, _TARGET_SEED * sizes
        risks = weeks * r0 * contacts_per_r0
        for _ in range(round(_TARGET_WEEKS / weeks)):
            new = susceptible * np.minimum(risks @ infected, 1)
            susceptible, infected = susceptible - new, (1 - exit_rate) * infected + new
        return 1 - susceptible.sum() - infected.sum() - parameters.unchecked_share

    if (most := excess(_MOST_R0)) < 0:
        raise InputError(
            f"parameters.unchecked_share = {parameters.unchecked_share:g} has no calibration: even an r0 of {_MOST_R0} "
            f"reaches only {parameters.unchecked_share + most:.3f} in {_TARGET_WEEKS} weeks. Lower it, or set r0."
        )
    return float(brentq(excess, 0, _MOST_R0, xtol=1e-13))
