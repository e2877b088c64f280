"""The policies that `optimize` tries: testing and tracking, with and without a lockdown."""

from collections.abc import Mapping
from math import ceil
from typing import Annotated, Literal

from pydantic import Field

from epimacro.models.occupations.settings.parameters import MOST_DAYS, Parameters, Share
from epimacro.models.occupations.settings.policy import Coverage, Policy, Testing
from epimacro.policy.schedule import DAYS_A_MONTH, Months
from epimacro.settings.fields import BASELINE, Name, Number
from epimacro.settings.search import Axis, BaseSearch, Family, Limit, Range

_USUAL_MONTHS = (0.0, 24.0)
_AFTERMATH_DAYS = 730


class Search(BaseSearch):
    """Read by `epimacro optimize`: the policies to try and the outcomes to accept."""

    in_force: Name | None = BASELINE
    """Which of the scenario's policies holds until start."""
    with_symptoms: Range[Share] = (0, 1)
    """Share of people with symptoms who are tested each day."""
    without_symptoms: Range[Share] = (0, 0.2)
    """Share of people without symptoms who are tested each day."""
    coverage: Coverage = Coverage()
    """Aims the tests at some groups."""
    enforcement: Range[Share] = (0, 0.9)
    """Share of quarantines that tracking enforces. The paper puts Korea at 0.9."""
    months: Range[Months] | None = None
    """Months of testing and tracking. By default, up to 24 or else for good."""
    lockdown: Literal["either", "always", "never"] = "either"
    """Whether policies include a lockdown."""
    depth: Range[Share] = (0.1, 1)
    """The lockdown's depth."""
    lockdown_months: Range[Months] = (1, 24)
    """Months of the lockdown."""
    max_tests_per_1000: Annotated[Number, Field(ge=0, le=1000)] = 50
    """The most tests on any day, per 1,000 people."""
    max_tests: Annotated[Number, Field(ge=0)] | None = None
    """The most tests in all."""

    def families(self, parameters: Parameters) -> list[Family]:
        testing = [
            Axis("with_symptoms", "Tests with symptoms (share a day)", *self.with_symptoms, step=0.01),
            Axis("without_symptoms", "Tests without symptoms (share a day)", *self.without_symptoms, step=0.001),
            Axis("enforcement", "Quarantines enforced (share)", *self.enforcement, step=0.01),
        ]
        shortest, longest = self.months or _USUAL_MONTHS
        months = Axis("months", "Testing and tracking (months)", shortest, longest, step=0.5)
        lockdown = [
            Axis("depth", "Lockdown (depth)", *self.depth, step=0.01),
            Axis("lockdown_months", "Lockdown (months)", *self.lockdown_months, step=0.5),
        ]
        lengths = {"": [months]}
        outlasts_vaccine = self._delay(parameters) + longest * DAYS_A_MONTH >= parameters.vaccine.day
        if self.months is None and not outlasts_vaccine:
            lengths[", tracking for good"] = []
        forms: dict[str, tuple[str, list[Axis]]] = {
            "never": ("no lockdown", []),
            "always": ("with a lockdown", lockdown),
        }
        return [
            Family(name + ending, [*testing, *length, *order], self._policy)
            for choice, (name, order) in forms.items()
            if self.lockdown in (choice, "either")
            for ending, length in lengths.items()
        ]

    def _delay(self, parameters: Parameters) -> int:
        return ((self.start or parameters.start_date) - parameters.start_date).days

    def _policy(self, point: Mapping[str, float]) -> Policy:
        months = point.get("months")
        timing = {name: value for name, value in (("start", self.start), ("months", months)) if value is not None}
        rates = {name: point[name] for name in Testing.levels}
        table: dict[str, object] = {}
        if months != 0 and any(rates.values()):
            table["testing"] = rates | timing | ({} if self.coverage == Coverage() else {"coverage": self.coverage})
        if months != 0 and point["enforcement"]:
            table["tracking"] = {"enforcement": point["enforcement"], **timing}
        if "depth" in point:
            table["lockdown"] = {"depth": point["depth"], **timing, "months": point["lockdown_months"]}
        return Policy.model_validate(table)

    def parameters_for_search(self, parameters: Parameters) -> Parameters:
        """Leave nothing to gain by mere delay: not past the run, the days that count, or a death from old age."""
        months = max((self.months or _USUAL_MONTHS)[1], 0 if self.lockdown == "never" else self.lockdown_months[1])
        # A suppressed epidemic takes about as long to come back as it was held down.
        horizon = self._delay(parameters) + ceil(2 * months * DAYS_A_MONTH) + _AFTERMATH_DAYS
        output_days = max(parameters.output_days, int(min(horizon, parameters.vaccine.day, MOST_DAYS)))
        return parameters.model_copy(update={"run_to_end": True, "old_death_rate": 0.0, "output_days": output_days})

    def limits(self) -> list[Limit]:
        return [
            *super().limits(),
            Limit("max_tests_per_1000", "details.peak_tests_per_1000", at_most=self.max_tests_per_1000),
            Limit("max_tests", "details.tests", at_most=self.max_tests),
        ]
