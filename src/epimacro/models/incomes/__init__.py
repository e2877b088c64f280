"""Eichenbaum, Rebelo and Trabandt (2021): the poor work in risky jobs, and live on what the rich spend."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

from epimacro.data.place import Input, Place
from epimacro.exhibits import Section
from epimacro.models.incomes.settings.localise import inputs
from epimacro.models.incomes.settings.parameters import EPIDEMIC_PARAMETERS, Parameters
from epimacro.models.incomes.settings.policy import MOST_CONTAINMENT, Containment, ContainmentStep, Policy
from epimacro.models.incomes.settings.presets import PRESETS
from epimacro.models.incomes.settings.search import Search
from epimacro.models.protocol import Economy, Model
from epimacro.models.published import Finding, Lab

if TYPE_CHECKING:
    from epimacro.models.incomes.economy import IncomesEconomy
    from epimacro.results.run import Solved


class Incomes(Model[Parameters, Policy]):
    name = "incomes"
    title = "two-income model"
    paper = "ert"
    citation = "Martin Eichenbaum, Sergio Rebelo and Mathias Trabandt (2021), Inequality in Life and Death"
    parameters = Parameters
    policy = Policy
    search = Search
    presets = PRESETS
    headline_details = {"peak_income_share_pct": "Peak high-income share (%)"}  # noqa: RUF012
    epidemic_parameters = EPIDEMIC_PARAMETERS
    covers = "everyone, of all ages"
    foresight = "the whole epidemic and all policy, from the day they notice it"

    def calibrate(self, parameters: Parameters) -> Economy[Policy]:
        from epimacro.models.incomes.economy import IncomesEconomy

        return IncomesEconomy(parameters)

    def measured_against(self, economy: Economy[Policy], baseline: Economy[Policy]) -> Economy[Policy]:
        return cast("IncomesEconomy", economy).measured_against(cast("IncomesEconomy", baseline))

    def for_trials(self, economy: Economy[Policy], start: object = None, details: bool = False) -> Economy[Policy]:
        return cast("IncomesEconomy", economy).for_trials()

    def localise(self, place: Place, preset: Parameters) -> Iterable[Input]:
        return inputs(place, preset)

    def lockdown(self, start: dt.date, months: float, depth: float) -> Policy:
        return Policy(containment=Containment(level=depth * MOST_CONTAINMENT, start=start, months=months))

    def lockdown_schedule(self, steps: Sequence[tuple[dt.date, float]]) -> Policy:
        schedule = tuple(ContainmentStep(date=date, level=depth * MOST_CONTAINMENT) for date, depth in steps)
        return Policy(containment=Containment(schedule=schedule) if schedule else None)

    def sections(self, solved: "Solved[Parameters, Policy]") -> Sequence[Section]:
        from epimacro.models.incomes import exhibits

        return exhibits.sections(solved)

    def search_sections(self, solved: "Solved[Parameters, Policy]") -> Sequence[Section]:
        from epimacro.models.incomes import exhibits

        return exhibits.search_sections(solved)

    def findings(self, solved: "Solved[Parameters, Policy]") -> Sequence[str]:
        from epimacro.models.incomes import exhibits

        return exhibits.findings(solved)

    def figures(self, lab: Lab) -> Sequence[Finding]:
        from epimacro.models.incomes import published

        return published.figures(lab)


MODEL = Incomes()
