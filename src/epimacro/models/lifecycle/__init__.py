"""Hur (2020): savers who age, face wage risk, and know that working and consuming can infect them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from epimacro.exhibits import Section
from epimacro.models.lifecycle.parameters import Parameters
from epimacro.models.lifecycle.policy import Policy
from epimacro.models.lifecycle.presets import PRESETS
from epimacro.models.lifecycle.search import Search
from epimacro.models.protocol import Economy, Model
from epimacro.models.published import Figure, Lab

if TYPE_CHECKING:
    from epimacro.results.run import Solved


class Lifecycle(Model[Parameters, Policy]):
    name = "lifecycle"
    title = "life-cycle model"
    paper = "hur"
    citation = (
        "Sewon Hur (2020), The Distributional Effects of COVID-19 and Mitigation Policies: "
        "August draft and October slides"
    )
    parameters = Parameters
    policy = Policy
    search = Search
    presets = PRESETS
    headline_details = {"tax_pct": "Tax (%)"}  # noqa: RUF012

    def calibrate(self, parameters: Parameters) -> Economy[Policy]:
        from epimacro.models.lifecycle.economy import LifecycleEconomy

        return LifecycleEconomy(parameters)

    def sections(self, solved: "Solved[Parameters, Policy]") -> Sequence[Section]:
        from epimacro.models.lifecycle.exhibits import sections

        return sections(solved)

    def findings(self, solved: "Solved[Parameters, Policy]") -> Sequence[str]:
        from epimacro.models.lifecycle.exhibits import findings

        return findings(solved)

    def figures(self, lab: Lab) -> Sequence[Figure]:
        from epimacro.models.lifecycle.published import figures

        return figures(lab)


MODEL = Lifecycle()
