"""The five parameters of equation (8), from where the first infections are caught (appendix C)."""

import numpy as np

from epimacro.errors import InputError
from epimacro.models.incomes import equations
from epimacro.models.incomes.settings.parameters import HIGH, LOW, Parameters
from epimacro.models.incomes.solver.steady_state import SteadyState, calibrated, with_share
from epimacro.models.incomes.states import GOODS, HOURS, INFECTED, RECOVERED, SERVICES, SUSCEPTIBLE, Primitives
from epimacro.numerics.arrays import Floats

# The experiment that `unchecked_share` describes. Its seed is fixed, so that a scenario's does not alter the virus.
_TARGET_WEEKS = 100
_TARGET_SEED = 0.001
_MOST_R0 = 20
_FEW = 2.0**-100
"""So few infected that infections are in proportion to them."""


def calibrate(parameters: Parameters) -> tuple[SteadyState, Primitives]:
    """The economy before the epidemic, and all the paper's parameters."""
    targeted = calibrated(parameters)
    pattern = _infection_shares(targeted)
    per_r0 = 1 / basic_reproduction_number(targeted, _with_risks(targeted, pattern))
    r0 = _r0_for_target(targeted, _with_risks(targeted, per_r0 * pattern)) if parameters.r0 is None else parameters.r0
    steady = with_share(targeted, parameters.high_income_share)
    return steady, _with_risks(steady, r0 * per_r0 * pattern)


def reproduction_number(model: Primitives, susceptible: Floats, bundle: Floats, their_bundle: Floats) -> Floats:
    """The larger eigenvalue of the next-generation matrix, given what the susceptible and the infected choose."""
    from_low, from_high = (
        susceptible * equations.infection_risk(model, bundle, infected, their_bundle) / (_FEW * model.exit_rate)
        for infected in _FEW * np.eye(2)
    )
    low, high = from_low[..., LOW], from_high[..., HIGH]
    return (low + high) / 2 + np.sqrt((low - high) ** 2 / 4 + from_low[..., HIGH] * from_high[..., LOW])


def basic_reproduction_number(steady: SteadyState, model: Primitives) -> float:
    return float(reproduction_number(model, np.array(steady.sizes), steady.bundle, steady.bundle))


def _infection_shares(steady: SteadyState) -> Floats:
    """The five parameters, up to their common scale. Each is a share of infections over the activity behind it."""
    parameters, totals = steady.parameters, np.array(steady.sizes)[:, None] * steady.bundle
    consuming, working = parameters.consumption_transmission_share, parameters.work_transmission_share
    from_goods = consuming / (1 + parameters.services_infection_ratio)
    from_high_income_work = working / (1 + parameters.work_infection_ratio)
    other = max(1 - consuming - working, 0)
    shares = [consuming - from_goods, from_goods, working - from_high_income_work, from_high_income_work, other]
    return shares / np.array([totals[:, SERVICES].sum(), totals[:, GOODS].sum(), *totals[:, HOURS], 1]) ** 2


def _with_risks(steady: SteadyState, risks: Floats) -> Primitives:
    services, goods, low, high, other = risks.tolist()
    return steady.primitives._replace(services_risk=services, goods_risk=goods, work_risk=(low, high), other_risk=other)


def _r0_for_target(steady: SteadyState, at_unit_r0: Primitives) -> float:
    """Many trials cost no more than one, so a grid brackets the root and a finer one is interpolated."""
    target = steady.parameters.unchecked_share

    contacts = equations.infection_risk(at_unit_r0, steady.bundle, _FEW * np.eye(2), steady.bundle) / _FEW

    def excess(r0: Floats) -> Floats:
        health = np.tile(np.outer(steady.sizes, [1 - _TARGET_SEED, _TARGET_SEED, 0, 0]), (len(r0), 1, 1))
        for _ in range(round(_TARGET_WEEKS / at_unit_r0.step_weeks)):
            risk = r0[:, None] * (health[..., INFECTED] @ contacts)
            health = equations.next_health(at_unit_r0, health, np.minimum(risk, 1) * health[..., SUSCEPTIBLE])
        return health[..., RECOVERED:].sum(axis=(1, 2)) - target

    coarse = np.append(0, np.geomspace(0.5, _MOST_R0, 47))
    gaps = excess(coarse)
    if gaps.max() < 0:
        most = np.floor(1000 * (target + gaps.max())) / 1000
        raise InputError(
            f"parameters.unchecked_share = {target:g} has no calibration: even an r0 of {_MOST_R0} reaches only "
            f"{most:.3f} in {_TARGET_WEEKS} weeks. Lower it to that, or set r0.",
            field=("parameters", "unchecked_share"),
        )
    above = int(np.argmax(gaps >= 0))
    fine = np.linspace(coarse[above - 1], coarse[above], 32)
    gaps = excess(fine)
    nearest = np.argsort(np.abs(gaps))[:6]
    return float(np.polynomial.Polynomial.fit(gaps[nearest], fine[nearest], 5)(0))
