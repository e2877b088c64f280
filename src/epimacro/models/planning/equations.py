"""The equations that `planning` adds to the life-cycle households, as plain functions of numpy arrays.

The households' own equations (utility, the budget, output) are in `epimacro.models.lifecycle.equations`. The plain
solver and the checks on every solve call these functions, so replacing one changes the first and fails the second.

Throughout, s is the level of restrictions over 100, and z the share of schools that are closed. Matrices have a row
for each age group that is exposed, and a column for each that infects it. Rates are for one period.
"""

from collections.abc import Mapping
from math import expm1
from typing import NamedTuple

import numpy as np

from epimacro.epidemic.growth import seir_growth_rate
from epimacro.numerics.arrays import Floats

CHILDREN, OLD = 0, 4
"""Rows of the groups aged 0-19, and 65 and over."""

MOST_LOST_OUTPUT = 0.4


# The disease's speed


def exit_chance(r0: float, latent_days: float, infectious_days: float, period_days: float) -> float:
    """x = (exp(r D) - 1) / (R0 - 1), the chance that an infection ends in a period of D days.

    Each case infects R0 x others a period, so cases grow by the factor 1 + (R0 - 1) x = exp(r D), just as in SEIR.
    It would pass 1 in a period of more than ln(R0) / r days.
    """
    if r0 == 1:
        return period_days / (latent_days + infectious_days)
    return expm1(seir_growth_rate(r0, latent_days, infectious_days) * period_days) / (r0 - 1)


# Transmission


class Channels(NamedTuple):
    """Contacts, by what makes them rise and fall."""

    spending: Floats
    work: Floats
    school: Floats
    elsewhere: Floats


def channels(contacts: Mapping[str, Floats], spending_contacts: float, child_susceptibility: float) -> Channels:
    """Sort contacts into channels, and weigh the children's rows by their susceptibility.

    Args:
        contacts: Matrices for "home", "work", "school" and "other". Those at work follow hours among the under-65s.
        spending_contacts: The share of "other" contacts that follows spending.
        child_susceptibility: That of the under-20s, relative to adults'.
    """
    of_working_age = np.arange(len(contacts["work"])) != OLD
    work = contacts["work"] * np.outer(of_working_age, of_working_age)
    spending = spending_contacts * contacts["other"]
    elsewhere = contacts["home"] + contacts["other"] - spending + contacts["work"] - work
    rows = np.where(np.arange(len(work)) == CHILDREN, child_susceptibility, 1.0)[:, None]
    return Channels(rows * spending, rows * work, rows * contacts["school"], rows * elsewhere)


def scaled(contacts: Channels, infections_a_period: float) -> tuple[Channels, Floats]:
    """The channels, scaled so that their sum's dominant eigenvalue is R0 x; and its eigenvector.

    The eigenvector is each group's relative prevalence early in an unchecked epidemic.
    """
    values, vectors = np.linalg.eig(np.sum(contacts, axis=0))
    dominant = values.real.argmax()
    factor = infections_a_period / values.real[dominant]
    return Channels(*(factor * each for each in contacts)), np.abs(vectors[:, dominant].real)


def contact_factor(restrictions: Floats, contact_cut: float, mask_cut: Floats) -> Floats:
    """exp(-a s^2) (1 - cut): the share of transmission that restrictions and masks leave, in every channel."""
    return np.exp(-contact_cut * restrictions**2) * (1 - mask_cut)


def school_factor(closed: Floats, school_effect: float) -> Floats:
    """1 - e z: the share of school contacts that remain. Pupils make up the rest of them elsewhere."""
    return 1 - school_effect * closed


def exposure(contacts: Channels, infected: Floats, factor: float, schools: float, imports: float) -> Floats:
    """Each group's hazard through spending, through work, and otherwise, at normal activity and with no precaution.

    Args:
        contacts: As `scaled` gives them.
        infected: For each group, I, C and L: the share infected, and that share times the infected's consumption and
            outside hours, each relative to those of an infected person in an unchecked epidemic.
        factor: `contact_factor`, times the season and any other change in transmission.
        schools: `school_factor`.
        imports: The hazard of an infection from abroad.
    """
    prevalence, consumption, hours = infected.T
    otherwise = factor * (contacts.elsewhere + schools * contacts.school) @ prevalence + imports
    return np.stack([factor * contacts.spending @ consumption, factor * contacts.work @ hours, otherwise], axis=-1)


def hazard(exposed: Floats, consumption: Floats, outside_hours: Floats, carelessness: Floats) -> Floats:
    """m (E_c c / cbar + E_l lo / lbar + E_o).

    Args:
        exposed: The three parts of `exposure`, along the last axis.
        consumption: Relative to the normal mean of the person's age group.
        outside_hours: Likewise.
        carelessness: m, the share of the hazard that the person's precautions leave.
    """
    return carelessness * (exposed[..., 0] * consumption + exposed[..., 1] * outside_hours + exposed[..., 2])


def infection_chance(hazard: Floats) -> Floats:
    """1 - exp(-hazard)."""
    return -np.expm1(-hazard)


def next_health(
    health: Floats, chance: Floats, exits: float, fatality: Floats, protection: Floats, waning: float
) -> Floats:
    """Next period's susceptible, infected and immune, along the last axis. Those who are missing have died.

    Args:
        health: This period's.
        chance: Of infection.
        exits: `exit_chance`.
        fatality: The share of infections that end in death.
        protection: The chance that the vaccine makes a susceptible person immune.
        waning: The chance that an immune person becomes susceptible.
    """
    susceptible, infected, immune = np.moveaxis(health, -1, 0)
    spared = susceptible * (1 - chance)
    return np.stack(
        [
            spared * (1 - protection) + waning * immune,
            susceptible * chance + (1 - exits) * infected,
            spared * protection + exits * (1 - fatality) * infected + (1 - waning) * immune,
        ],
        axis=-1,
    )


# Hospitals


def patients(earlier: Floats, admissions: Floats, hospital_days: float, period_days: float) -> Floats:
    """H' = K H + admissions (stay / D) (1 - K), with K = exp(-D / stay): admissions come evenly through the period."""
    staying = np.exp(-period_days / hospital_days)
    return staying * earlier + admissions * hospital_days / period_days * (1 - staying)


def admissions(ending: Floats, hospitalisation: Floats, admitted_share: float) -> Floats:
    """A share of the infections that end in a period, by group along the last axis, weighted by their need."""
    return admitted_share * ending @ hospitalisation


def fatality(usual: Floats, patients: Floats, spare_beds: float, overload: float) -> Floats:
    """usual (1 + overload max(0, 1 - beds / H)): only the patients beyond the spare beds die more often."""
    without_a_bed = np.maximum(patients - spare_beds, 0) / np.maximum(patients, 1e-300)
    return np.minimum(usual * (1 + overload * without_a_bed), 1)


# Voluntary caution. Each age and wage type minimises a cost below plus its hazard times the loss from infection.


def precaution_cost(carelessness: Floats, weight: float) -> Floats:
    """chi (m - 1 - ln m), as a share of the type's normal consumption."""
    return weight * (carelessness - 1 - np.log(carelessness))


def home_work_cost(at_home: Floats, possible: Floats, weight: float) -> Floats:
    """(weight / 2) h^2 / theta, as a share of the type's normal net earnings.

    Args:
        at_home: h, the share of its work that the type chooses to do at home.
        possible: theta, the most that its jobs allow.
        weight: The cost of the last hour that can be done at home, as a share of its pay.
    """
    return weight / 2 * at_home**2 / np.maximum(possible, 1e-300)


def work_at_home(chosen: Floats, possible: Floats, cap: Floats, usual_hours: Floats) -> Floats:
    """A cap on outside hours raises h, at no cost, to what keeps normal hours, as far as the job allows."""
    return np.maximum(chosen, np.minimum(possible, 1 - cap / np.maximum(usual_hours, 1e-300)))


# What policy costs


def adaptation(restrictions: Floats, period_days: float) -> Floats:
    """X: the weeks of restrictions lived through before each period, each weighted by s. It never resets."""
    return (np.cumsum(restrictions) - restrictions) * period_days / 7


def lost_output(restrictions: Floats, adapted: Floats, most: float, hospitality: float, weeks: float) -> Floats:
    """min(0.4, b [1 + 12 (h - 0.028)] s^1.5 exp(-X / weeks)): the share of output that the cap on hours is set to cost.

    Args:
        restrictions: s.
        adapted: X, from `adaptation`.
        most: b, the loss in the first week of level 100 in a typical economy.
        hospitality: h, accommodation and food's share of value added.
        weeks: How fast the economy adapts.
    """
    loss = most * (1 + 12 * (hospitality - 0.028)) * restrictions**1.5 * np.exp(-adapted / weeks)
    return np.minimum(loss, MOST_LOST_OUTPUT)


def consumption_weight(closed: Floats, risk_aversion: float) -> Floats:
    """(1 - q)^sigma, the weight on the utility of consumption when a share q of shops is closed.

    At a given marginal utility of wealth, people then spend the share q less.
    """
    return (1 - closed) ** risk_aversion


def closed_shops_gain(closed: Floats, risk_aversion: float) -> tuple[Floats, Floats]:
    """What `consumption_weight` alone would add to a period's utility, which is taken back after solving.

    Returns:
        Its multiples of u(c) and of c u'(c), at normal consumption. With risk aversion 2 they come to 2 q c u'(c).
    """
    shift = (1 - closed) * np.log1p(-closed) if risk_aversion == 1 else 0
    return -closed, closed + shift


def social_cost(restrictions: Floats, weight: float) -> Floats:
    """kappa s^2, as a share of normal consumption. It changes no choice, and does not fade."""
    return weight * restrictions**2


def mask_cost(cut: Floats, weight: float) -> Floats:
    """weight cut^2, as a share of normal consumption."""
    return weight * cut**2


def parents_efficiency(closed: Floats, care_per_child: float, children_per_worker: float) -> Floats:
    """1 - care z (children aged 5-14) / (adults aged 25-64): what is left of every worker's output an hour."""
    return 1 - care_per_child * closed * children_per_worker


def lost_learning(closed: Floats, learning_loss: float) -> Floats:
    """loss z: what a pupil loses in lifetime earnings in a period, in periods of GDP a head."""
    return learning_loss * closed
