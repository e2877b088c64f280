"""Glover, Heathcote, Krueger and Ríos-Rull (2020): two sectors' workers and the old disagree over a shutdown."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from epimacro.data.place import Input, Place
from epimacro.exhibits import Section
from epimacro.models.protocol import Economy, Model
from epimacro.models.published import Finding, Lab
from epimacro.models.sectors.search import Search
from epimacro.models.sectors.settings.localise import inputs
from epimacro.models.sectors.settings.parameters import EPIDEMIC_PARAMETERS, Parameters
from epimacro.models.sectors.settings.policy import Policy, Shutdown, ShutdownStep
from epimacro.models.sectors.settings.presets import PRESETS
from epimacro.settings.scenario import Scenario

if TYPE_CHECKING:
    import xarray as xr

    from epimacro.models.sectors.economy import SectorsEconomy
    from epimacro.results.run import Solved


class Sectors(Model[Parameters, Policy]):
    name = "sectors"
    title = "two-sector model"
    paper = "glover"
    citation = (
        "Andrew Glover, Jonathan Heathcote, Dirk Krueger and José-Víctor Ríos-Rull (2020), Health versus Wealth: "
        "draft of 2 April"
    )
    covers = "people of all ages"
    foresight = "the planner foresees the whole epidemic; people make no choices"
    parameters = Parameters
    policy = Policy
    search = Search
    presets = PRESETS
    headline_details = {"shutdown_days": "Shutdown-days"}  # noqa: RUF012
    epidemic_parameters = EPIDEMIC_PARAMETERS

    def calibrate(self, parameters: Parameters) -> Economy[Policy]:
        from epimacro.models.sectors.economy import SectorsEconomy

        return SectorsEconomy(parameters)

    def measured_against(self, economy: Economy[Policy], baseline: Economy[Policy]) -> Economy[Policy]:
        return cast("SectorsEconomy", economy).measured_against(cast("SectorsEconomy", baseline))

    def lockdown(self, start: dt.date, months: float, depth: float) -> Policy:
        """`depth` is the share of the luxury sector that is shut."""
        return Policy(shutdown=Shutdown(share=depth, start=start, months=months))

    def lockdown_schedule(self, steps: Sequence[tuple[dt.date, float]]) -> Policy:
        return Policy(shutdown=Shutdown(schedule=tuple(ShutdownStep(date=date, share=depth) for date, depth in steps)))

    def localise(self, place: Place, preset: Parameters) -> Iterable[Input]:
        return inputs(place, preset)

    def sections(self, solved: "Solved[Parameters, Policy]") -> Sequence[Section]:
        from epimacro.models.sectors.exhibits.run import sections

        return sections(solved)

    def findings(self, solved: "Solved[Parameters, Policy]") -> Sequence[str]:
        from epimacro.models.sectors.exhibits.run import findings

        return findings(solved)

    def extend_search(
        self, scenario: Scenario[Parameters, Policy], economy: Economy[Policy], best: Mapping[str, Policy]
    ) -> "tuple[dict[str, Any], xr.Dataset]":
        from epimacro.models.sectors.outcomes.disagreement import extend_search

        search = cast(Search, scenario.studies.get("search") or Search())
        return extend_search(cast("SectorsEconomy", economy), search, best)

    def search_sections(self, solved: "Solved[Parameters, Policy]") -> Sequence[Section]:
        from epimacro.models.sectors.exhibits.optimize import sections

        return sections(solved)

    def figures(self, lab: Lab) -> Sequence[Finding]:
        from epimacro.models.sectors.published import figures

        return figures(lab)


MODEL = Sectors()
