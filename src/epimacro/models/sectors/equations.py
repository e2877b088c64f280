"""The equations of Glover, Heathcote, Krueger and Ríos-Rull (2020), with the draft's numbers.

Calibration, `plain.py` and the checks on every reported solve call these functions, and `implied.py` derives the rest
from them. To change the model, change one here and solve with `plain.py`. Keep each valid for complex numbers, because
derivatives are taken by complex step.

Every function takes any leading dimensions, such as dates. Time is in days. The arguments are always:

    x             [..., health, group]: people, as shares of the first day's population. Health runs susceptible (s),
                  asymptomatic (a), symptomatic (f), in hospital (e), recovered (r); groups run basic, luxury, old
    shutdown      [...]: m, the share of the luxury sector that is shut
    transmission  [..., 3]: beta at work, at home and in hospital
    coefficients  the rest of the draft's symbols, from `solver.calibration.calibrate(parameters).coefficients`
"""

import numpy as np

from epimacro.models.sectors.symbols import ASYMPTOMATIC, HOSPITAL, LIVING, SUSCEPTIBLE, Coefficients
from epimacro.numerics.arrays import Floats

BASIC, LUXURY, OLD = np.eye(3)
YOUNG, EVERYONE = BASIC + LUXURY, np.ones(3)
"""A product with one of these adds up those groups."""


def by_health(x: Floats) -> list[Floats]:
    """s, a, f, e and r, each [..., group]."""
    return [x[..., health, :] for health in range(LIVING)]


def alive(x: Floats) -> Floats:
    """The living, [..., group]."""
    s, a, f, e, r = by_health(x)
    return s + a + f + e + r


# Production (section 2.2.1)


def open_for_work(shutdown: Floats) -> Floats:
    """The share of each group's workplaces that are open: n = 1, 1 - m and 0."""
    return YOUNG - np.multiply.outer(shutdown, LUXURY)


def workers(x: Floats, shutdown: Floats) -> Floats:
    """Equation 26, [..., group]: n (s + a + r). Those with symptoms stay at home."""
    s, a, _, _, r = by_health(x)
    return open_for_work(shutdown) * (s + a + r)


def output(workers: Floats) -> Floats:
    """Equations 19 to 21: each of `workers`, [..., group], makes one unit. The two goods are perfect substitutes."""
    return workers @ EVERYONE


# The epidemic (section 2.1)


def contagious_at_work(x: Floats, shutdown: Floats) -> Floats:
    """Equation 4: c_w, the asymptomatic share of those at work."""
    return (open_for_work(shutdown) * x[..., ASYMPTOMATIC, :]) @ EVERYONE / (workers(x, shutdown) @ EVERYONE)


def contagious_at_home(x: Floats, coefficients: Coefficients) -> Floats:
    """Equations 5 and 3, [..., group]: c_h = sum of contact (a + f), over everyone who is not in hospital.

    Contact is 1 between the young, and beta_h^o otherwise. The draft misprints the denominator as x - x^s.
    """
    _, a, f, e, _ = by_health(x)
    contact = np.where(np.outer(YOUNG, YOUNG), 1, coefficients.old_contact)
    return (a + f) @ contact / ((alive(x) - e) @ EVERYONE)[..., None]


def infections(x: Floats, shutdown: Floats, transmission: Floats, coefficients: Coefficients) -> Floats:
    """Equations 1 to 3, [..., group]: (n beta_w c_w + beta_h c_h + beta_e e) s. Only basic workers staff hospitals."""
    work, home, hospital = (transmission[..., setting, None] for setting in range(3))
    at_work = work * open_for_work(shutdown) * contagious_at_work(x, shutdown)[..., None]
    in_hospital = hospital * BASIC * (x[..., HOSPITAL, :] @ EVERYONE)[..., None]
    return (at_work + home * contagious_at_home(x, coefficients) + in_hospital) * x[..., SUSCEPTIBLE, :]


def overload_deaths(x: Floats, coefficients: Coefficients) -> Floats:
    """Equation 18, [..., group]: phi e, where phi = lambda_o max(patients - Theta, 0), up to its ceiling."""
    patients = x[..., HOSPITAL, :]
    excess = np.maximum(patients @ EVERYONE - coefficients.capacity, 0)
    return np.minimum(coefficients.overload * excess[..., None], coefficients.most_overload) * patients


def virus_deaths(x: Floats, coefficients: Coefficients) -> Floats:
    """The text after equation 18, [..., group]: (sigma^ed + phi) e."""
    return x[..., HOSPITAL, :] * coefficients.to_death + overload_deaths(x, coefficients)


def natural_deaths(x: Floats, coefficients: Coefficients) -> Floats:
    """gamma^d x, [..., health, group]. The old die of other causes whatever their health."""
    return x[..., :LIVING, :] * coefficients.natural_death


def health_flows(x: Floats, infected: Floats, coefficients: Coefficients) -> Floats:
    """Equations 6 to 17: the rate of change of x, when `infected`, [..., group], are newly infected each day."""
    _, a, f, e, _ = by_health(x)
    leaving_a, leaving_f = coefficients.asymptomatic_exit * a, coefficients.symptomatic_exit * f
    leaving_e = coefficients.hospital_exit * e
    falling_ill, admitted = coefficients.to_symptoms * a, f * coefficients.to_hospital
    changes = [
        -infected,
        infected - leaving_a,  # 6 to 8
        falling_ill - leaving_f,  # 9 to 11
        admitted - leaving_e,  # 12 to 14
        (leaving_a - falling_ill) + (leaving_f - admitted) + (leaving_e - virus_deaths(x, coefficients)),  # 15 to 17
    ]
    return np.stack(changes, axis=-2) - natural_deaths(x, coefficients)


# Transfers and welfare (sections 2.2.2 to 3.3)


def transfer_waste(transfer: Floats, coefficients: Coefficients) -> Floats:
    """T(c), the output wasted in giving `transfer` to one person: tau c^2 / 2, or tau c."""
    return coefficients.quadratic_cost * transfer**2 / 2 + coefficients.linear_cost * transfer


def worker_consumption(
    transfer: Floats, output: Floats, workers: Floats, people: Floats, coefficients: Coefficients
) -> Floats:
    """Equation 28, solved for c^w: mu^w c^w + mu^n (c^n + T(c^n)) = y - Theta.

    `transfer` is c^n. `workers` (mu^w) and `people` (mu^w + mu^n) are totals over the groups.
    """
    paid = (people - workers) * (transfer + transfer_waste(transfer, coefficients))
    return (output - coefficients.capacity - paid) / workers


def utility(consumption: Floats) -> Floats:
    """u(c) = ln c, as in equation 29."""
    return np.log(consumption)


def group_utility(
    x: Floats, workers: Floats, worker_consumption: Floats, transfer: Floats, coefficients: Coefficients
) -> Floats:
    """Equation 35, [..., group]: mu^w u(c^w) + mu^n u(c^n) + (mu^w + mu^n) u bar + (f + e) u hat.

    `workers` is by group. The dead get 0.
    """
    _, _, f, e, _ = by_health(x)
    living = alive(x)
    consuming = workers * utility(worker_consumption)[..., None] + (living - workers) * utility(transfer)[..., None]
    return consuming + living * coefficients.life_flow + (f + e) * coefficients.sickness_flow


def discount_factor(day: Floats, coefficients: Coefficients) -> Floats:
    """Equation 36: exp(-rho t), the weight on the utility of `day`."""
    return np.exp(-coefficients.discount * day)
