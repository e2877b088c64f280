"""Hur (2020): savers who age, face wage risk, and know that working and consuming can infect them."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

from epimacro.checks import require
from epimacro.data.place import Input, Place
from epimacro.exhibits import Section
from epimacro.models.alternative import Alternative
from epimacro.models.lifecycle.reach import employees_alone
from epimacro.models.lifecycle.settings.accuracy import at_accuracy
from epimacro.models.lifecycle.settings.households import WAKING_HOURS
from epimacro.models.lifecycle.settings.localise import inputs
from epimacro.models.lifecycle.settings.parameters import EPIDEMIC_PARAMETERS, Parameters
from epimacro.models.lifecycle.settings.policy import Lockdown, LockdownStep, Policy
from epimacro.models.lifecycle.settings.presets import PRESETS
from epimacro.models.lifecycle.settings.search import Search
from epimacro.models.protocol import Accuracy, Economy, Model
from epimacro.models.published import Finding, Lab

if TYPE_CHECKING:
    import xarray as xr
    from numpy.typing import ArrayLike

    from epimacro.models.lifecycle.economy import LifecycleEconomy
    from epimacro.results.run import Solved


class Lifecycle(Model[Parameters, Policy]):
    name = "lifecycle"
    title = "life-cycle model"
    paper = "hur"
    citation = (
        "Sewon Hur (2020), The Distributional Effects of COVID-19 and Mitigation Policies: "
        "August draft and October slides"
    )
    covers = "people aged 25 and over"
    foresight = "people foresee the epidemic, the policy and the vaccine"
    parameters = Parameters
    policy = Policy
    search = Search
    presets = PRESETS
    headline_details = {"tax_pct": "Tax (%)"}  # noqa: RUF012
    epidemic_parameters = EPIDEMIC_PARAMETERS
    against_no_policy = (
        "household_gain_pct",
        "household_support_pct",
        "segment_gain_pct",
        "segment_support_pct",
        "segment_sharp_cut_pct",
        "sharp_cut_pct",
    )

    def calibrate(self, parameters: Parameters) -> Economy[Policy]:
        from epimacro.models.lifecycle.economy import LifecycleEconomy

        return LifecycleEconomy(parameters)

    def measured_against(self, economy: Economy[Policy], baseline: Economy[Policy]) -> Economy[Policy]:
        return cast("LifecycleEconomy", economy).measured_against(cast("LifecycleEconomy", baseline))

    def at_accuracy(self, parameters: Parameters, accuracy: Accuracy) -> Parameters | None:
        return at_accuracy(parameters, accuracy)

    def for_trials(
        self, economy: Economy[Policy], start: "ArrayLike | None" = None, details: bool = False
    ) -> Economy[Policy]:
        return cast("LifecycleEconomy", economy).for_trials(start, details)

    def households(self, economy: Economy[Policy], policy: Policy) -> "xr.Dataset":
        from epimacro.models.lifecycle.economy import LifecycleEconomy
        from epimacro.models.lifecycle.outcomes.households import households_of
        from epimacro.models.lifecycle.outcomes.verify import equation_checks

        assert isinstance(economy, LifecycleEconomy)
        transition, checks = economy.solve(policy)
        require([*checks, *equation_checks(transition)])
        months = economy.parameters.vaccine_comes_months
        return households_of(transition, economy.parameters.periods_in(months) if months else None)

    def alternative(self, parameters: Parameters, policy: Policy) -> Alternative | None:
        return employees_alone(parameters, policy)

    def localise(self, place: Place, preset: Parameters) -> Iterable[Input]:
        return inputs(place, preset)

    def lockdown_schedule(self, steps: Sequence[tuple[dt.date, float]]) -> Policy:
        schedule = tuple(LockdownStep(date=date, max_outside_hours=_cap_at(depth)) for date, depth in steps)
        return Policy(lockdown=Lockdown(schedule=schedule))

    def lockdown(self, start: dt.date, months: float, depth: float) -> Policy:
        return Policy(lockdown=Lockdown(max_outside_hours=_cap_at(depth), start=start, months=months))

    def sections(self, solved: "Solved[Parameters, Policy]") -> Sequence[Section]:
        from epimacro.models.lifecycle.exhibits import sections

        return sections(solved)

    def findings(self, solved: "Solved[Parameters, Policy]") -> Sequence[str]:
        from epimacro.models.lifecycle.exhibits import findings

        return findings(solved)

    def figures(self, lab: Lab) -> Sequence[Finding]:
        from epimacro.models.lifecycle.published import figures

        return figures(lab)


def _cap_at(depth: float) -> float:
    """Few people want more than 45 hours outside, and a cap of 0 would leave some with no income."""
    return WAKING_HOURS if depth == 0 else 45 - 44 * depth


MODEL = Lifecycle()
