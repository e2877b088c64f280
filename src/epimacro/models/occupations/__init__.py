"""Aum, Lee and Shin (2020): people in different jobs who fear a virus that only tests can reveal."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from epimacro.data.place import Input, Place
from epimacro.exhibits import Section
from epimacro.models.occupations.settings.localise import inputs
from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.settings.policy import HighSkillReach, Lockdown, LowSkillReach, Policy
from epimacro.models.occupations.settings.presets import PRESETS
from epimacro.models.occupations.settings.search import Search
from epimacro.models.protocol import Economy, Model
from epimacro.models.published import Finding, Lab

if TYPE_CHECKING:
    from epimacro.results.run import Solved


class Occupations(Model[Parameters, Policy]):
    name = "occupations"
    title = "occupations model"
    paper = "aum"
    citation = (
        "Sangmin Aum, Sang Yoon (Tim) Lee and Yongseok Shin (2020), Inequality of Fear and Self-Quarantine, "
        "CEPR Discussion Paper 14679"
    )
    covers = "people aged 25 or more"
    foresight = "nothing: people react to each day's risk and pay"
    parameters = Parameters
    policy = Policy
    search = Search
    presets = PRESETS
    headline_details = {"lowest_output_index": "Lowest output", "tests_per_person": "Tests a head"}  # noqa: RUF012

    def calibrate(self, parameters: Parameters) -> Economy[Policy]:
        from epimacro.models.occupations.economy import OccupationsEconomy

        return OccupationsEconomy(parameters)

    def localise(self, place: Place, preset: Parameters) -> Iterable[Input]:
        same_outbreak = place.country.code == preset.reported_counts and place.pathogen is None
        return inputs(place, drop_counts=preset.reported_counts != "none" and not same_outbreak)

    def lockdown(self, start: dt.date, months: float, depth: float) -> Policy:
        return _order(depth, {"depth": 1, "start": start, "months": months})

    def lockdown_schedule(self, steps: Sequence[tuple[dt.date, float]]) -> Policy:
        deepest = max(depth for _, depth in steps) or 1
        return _order(deepest, {"schedule": [{"date": date, "depth": depth / deepest} for date, depth in steps]})

    def sections(self, solved: "Solved[Parameters, Policy]") -> Sequence[Section]:
        from epimacro.models.occupations.exhibits import sections

        return sections(solved)

    def search_sections(self, solved: "Solved[Parameters, Policy]") -> Sequence[Section]:
        from epimacro.models.occupations.exhibits import search_sections

        return search_sections(solved)

    def findings(self, solved: "Solved[Parameters, Policy]") -> Sequence[str]:
        from epimacro.models.occupations.exhibits import findings

        return findings(solved)

    def figures(self, lab: Lab) -> Sequence[Finding]:
        from epimacro.models.occupations.published import figures

        return figures(lab)


def _order(depth: float, timing: dict[str, object]) -> Policy:
    """The paper's pattern over jobs up to a depth of one half. At 1, essential jobs stay at home too."""
    low, high = (
        {job: min(2 * depth * share, 1) for job, share in reach} for reach in (LowSkillReach(), HighSkillReach())
    )
    return Policy(lockdown=Lockdown.model_validate(timing | {"low_skill": low, "high_skill": high}))


MODEL = Occupations()
