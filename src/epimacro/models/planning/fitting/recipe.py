"""How the model is set up to be fitted."""

import datetime as dt
from collections.abc import Collection, Sequence
from math import ceil

from scipy.optimize import brentq

from epimacro.data.pathogens import longest_period
from epimacro.errors import InputError
from epimacro.models.fitting import CourseSolver, Outbreak, Recipe, Steps
from epimacro.models.planning import equations
from epimacro.models.planning.fitting.courses import Courses
from epimacro.models.planning.settings.parameters import Parameters
from epimacro.models.planning.settings.policy import ClosureStep, Policy, Restrictions, RestrictionsStep, SchoolClosure
from epimacro.policy.schedule import DAYS_A_MONTH, long_date

_ROOM, _MOST_R0 = 1.75, 20
"""A period is chosen that would still do for an r0 this many times higher."""


class PlanningRecipe(Recipe[Parameters, Policy]):
    prior_sds = {"contact_cut": 0.5}  # noqa: RUF012

    def prepared(self, parameters: Parameters, own: Collection[str], outbreak: Outbreak) -> Parameters:
        faster = parameters.model_copy(update={"r0": min(_ROOM * parameters.r0, _MOST_R0), "period_days": None})
        changes = {
            "period_days": faster.period,
            "arrival_date": outbreak.arrival if outbreak.arrival > parameters.start_date else None,
            "caution_from": outbreak.alarm or parameters.caution_from,
        }
        changes = {name: value for name, value in changes.items() if name not in own}
        # The unexplained factor stands for imports in the past. A plan needs them, or it could wipe the disease out.
        if parameters.unexplained or not {"imports_per_million", "imports_from"} & set(own):
            was_fitted_without = parameters.imports_from or "imports_per_million" not in own
            changes["imports_from"] = outbreak.plans_from if was_fitted_without else None
        return parameters.model_copy(update=changes)

    def highest_r0(self, parameters: Parameters) -> float:
        def spare_days(r0: float) -> float:
            return longest_period(r0, parameters.latent_days, parameters.infectious_days) - parameters.period

        if parameters.period == 1 or spare_days(_MOST_R0) >= 0:
            return _MOST_R0
        return float(brentq(spare_days, max(parameters.r0, 1e-3) * (1 - 1e-9), _MOST_R0)) * (1 - 1e-6)

    def policy(self, stringency: Steps, schools: Steps) -> Policy:
        levels = tuple(RestrictionsStep(date=date, level=round(100 * share, 2)) for date, share in stringency)
        closed = tuple(ClosureStep(date=date, share=share) for date, share in schools)
        restrictions = Restrictions(schedule=levels)
        if not any(step.share for step in closed):
            return Policy(restrictions=restrictions)
        return Policy(restrictions=restrictions, school_closure=SchoolClosure(schedule=closed))

    def policies_end(self, parameters: Parameters) -> dt.date:
        return parameters.start_date + dt.timedelta(ceil(parameters.vaccinated_months * DAYS_A_MONTH))

    def check_lasts(self, parameters: Parameters, last: dt.date) -> None:
        days = parameters.vaccine.day if parameters.vaccine_cures else parameters.least_periods * parameters.period
        end = parameters.start_date + dt.timedelta(days)
        if end <= last and (parameters.vaccine_cures or parameters.horizon_years):
            name = "vaccine_months" if parameters.vaccine_cures else "horizon_years"
            raise InputError(
                f"parameters.{name} = {getattr(parameters, name):g} ends the epidemic on {end}, and the weeks to fit "
                f"go on until {last}. Raise it, or give an earlier --to.",
                field=("parameters", name),
            )

    def assumptions(self, parameters: Parameters) -> Sequence[str]:
        heeded, vaccine = parameters.caution_from, parameters.start_date + dt.timedelta(parameters.vaccine.day)
        opened = parameters.imports_from
        return [
            f"The first infections come on {long_date(parameters.arrival_date or parameters.start_date)}.",
            *([f"People ignore the risk until {long_date(heeded)}, and heed it from then."] if heeded else []),
            *([f"No more come from abroad until {long_date(opened)}."] if opened else []),
            f"People expect a vaccine on {long_date(vaccine)}. To change that, set vaccine_months.",
        ]

    def days_to_death(self, parameters: Parameters) -> tuple[float, float]:
        speed = parameters.r0, parameters.latent_days, parameters.infectious_days
        exits = min(equations.exit_chance(*speed, parameters.period), 1)
        return parameters.period / exits, parameters.period**2 * (1 - exits) / exits**2

    def solver(
        self, in_force: Policy, days: int, is_quick: bool, voluntary_share: float = 0
    ) -> CourseSolver[Parameters, Policy]:
        return Courses(in_force, days, is_quick, voluntary_share)
