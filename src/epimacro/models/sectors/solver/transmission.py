"""Transmission in each setting: given directly, or calibrated to R0 and the workplace's share (section 4)."""

from dataclasses import dataclass

import numpy as np

from epimacro.errors import SolveError
from epimacro.models.sectors import implied
from epimacro.models.sectors.settings.parameters import Parameters
from epimacro.models.sectors.symbols import BASIC, Coefficients, Contacts
from epimacro.numerics.arrays import Floats

_TABLE_1_WORK, _TABLE_1_HOME = 0.20, 0.09
_WORK_SHARE = 1 / 3
_ALL_GROUPS = np.ones(3)
_MOST_ROUNDS = 10_000


@dataclass(frozen=True)
class Transmission:
    rates: Contacts
    r0: float
    formula_r0: float
    formula_work_share: float


def transmission_of(parameters: Parameters, healthy: Floats, coefficients: Coefficients) -> Transmission:
    """`healthy` is the state in which everyone is susceptible."""
    shares = np.array(parameters.group_shares)
    matrices = _by_setting(healthy, coefficients)
    # The draft averages over the population, leaves out old_contact, and lets patients meet everyone.
    mixing_evenly = matrices
    if coefficients.old_contact != 1:
        mixing_evenly = _by_setting(healthy, coefficients._replace(old_contact=1.0))
    by_formula = mixing_evenly.sum(axis=1) @ shares / (1, 1, shares[BASIC])

    if parameters.r0 is None or parameters.transmission_is_given:
        rates = Contacts(_TABLE_1_WORK, _TABLE_1_HOME, parameters.hospital_transmission)
    elif parameters.exact_r0 and parameters.r0:
        rates = _exact(parameters, parameters.r0, matrices, shares)
    else:
        rates = _hitting(parameters, parameters.r0, by_formula)
    work, home = parameters.work_transmission, parameters.home_transmission
    rates = Contacts(rates.work if work is None else work, rates.home if home is None else home, rates.hospital)

    r0 = float(implied.largest_eigenvalue(np.tensordot(rates, matrices, 1)))
    formula_r0 = float(by_formula @ rates)
    return Transmission(rates, r0, formula_r0, rates.work * by_formula[0] / formula_r0 if formula_r0 else 0.0)


def _by_setting(healthy: Floats, coefficients: Coefficients) -> Floats:
    """The next-generation matrix of each setting, at a transmission of 1."""
    return implied.next_generation(healthy, np.zeros(()), np.eye(3), coefficients)


def _hitting(parameters: Parameters, r0: float, infections: Floats) -> Contacts:
    """`infections` is what one case causes in each setting, at a transmission of 1."""
    share = _WORK_SHARE if parameters.work_transmission_share is None else parameters.work_transmission_share
    work, home, hospital = infections.tolist()
    elsewhere = (1 - share) * r0
    if parameters.hospital_transmission * hospital > elsewhere:
        return Contacts(share * r0 / work, 0.0, elsewhere / hospital)
    at_home = elsewhere - parameters.hospital_transmission * hospital
    return Contacts(share * r0 / work, at_home / home, parameters.hospital_transmission)


def _exact(parameters: Parameters, r0: float, matrices: Floats, cases: Floats) -> Contacts:
    """Iterate on the mix of cases until each generation repeats the last, `r0` times as large."""
    for _ in range(_MOST_ROUNDS):
        caused = matrices @ cases
        rates = _hitting(parameters, r0, caused @ _ALL_GROUPS)
        following = rates @ caused / r0
        if abs(following - cases).max() < 1e-12:
            return rates
        cases = (cases + following) / 2
    raise SolveError(
        f"no transmission was found that gives r0 = {r0:g} with this share at work. "
        "Set exact_r0 = false, to match it by the draft's formula.",
        field=("parameters", "exact_r0"),
    )
