"""The policies that `optimize` tries: testing and tracking, with and without a lockdown."""

from collections.abc import Mapping
from math import ceil
from typing import Annotated, Literal

from pydantic import Field

from epimacro.models.occupations.parameters import MOST_DAYS, Parameters, Share
from epimacro.models.occupations.policy import Coverage, Lockdown, Policy, Testing, Tracking
from epimacro.scenario.fields import Date, Number
from epimacro.scenario.schedule import DAYS_A_MONTH, Months
from epimacro.scenario.search import Axis, BaseSearch, Family, Limit, Range

_AFTERMATH_DAYS = 730


class Search(BaseSearch):
    """Read by `epimacro optimize`: the policies to try and the outcomes to accept."""

    start: Date | None = None
    """The first day of every instrument. By default, the day the outbreak starts."""
    with_symptoms: Range[Share] = (0, 1)
    """Share of people with symptoms who are tested each day."""
    without_symptoms: Range[Share] = (0, 0.2)
    """Share of people without symptoms who are tested each day."""
    coverage: Coverage = Coverage()
    """Aims the tests at some groups."""
    enforcement: Range[Share] = (0, 0.9)
    """Share of quarantines that tracking enforces. The paper puts Korea at 0.9."""
    months: Range[Months] = (0, 24)
    """Months of testing and tracking."""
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
            Axis("with_symptoms", "Tested with symptoms (share a day)", *self.with_symptoms, step=0.01),
            Axis("without_symptoms", "Tested without symptoms (share a day)", *self.without_symptoms, step=0.001),
            Axis("enforcement", "Quarantines enforced (share)", *self.enforcement, step=0.01),
            Axis("months", "Testing and tracking (months)", *self.months, step=0.5),
        ]
        lockdown = [
            Axis("depth", "Lockdown (depth)", *self.depth, step=0.01),
            Axis("lockdown_months", "Lockdown (months)", *self.lockdown_months, step=0.5),
        ]
        without = Family("no lockdown", testing, self._policy)
        including = Family("with a lockdown", testing + lockdown, self._policy)
        return {"either": [without, including], "always": [including], "never": [without]}[self.lockdown]

    def _policy(self, point: Mapping[str, float]) -> Policy:
        testing = tracking = lockdown = None
        if point["months"] and (point["with_symptoms"] or point["without_symptoms"]):
            testing = Testing(
                with_symptoms=point["with_symptoms"],
                without_symptoms=point["without_symptoms"],
                coverage=self.coverage,
                start=self.start,
                months=point["months"],
            )
        if point["months"] and point["enforcement"]:
            tracking = Tracking(enforcement=point["enforcement"], start=self.start, months=point["months"])
        if "depth" in point:
            lockdown = Lockdown(depth=point["depth"], start=self.start, months=point["lockdown_months"])
        return Policy(testing=testing, tracking=tracking, lockdown=lockdown)

    def parameters_for_search(self, parameters: Parameters) -> Parameters:
        """Leave nothing to gain by mere delay: not past the run, the days that count, or a death from old age."""
        months = max(self.months[1], 0 if self.lockdown == "never" else self.lockdown_months[1])
        delay = ((self.start or parameters.start_date) - parameters.start_date).days
        # A suppressed epidemic takes about as long to come back as it was held down.
        horizon = min(delay + ceil(2 * months * DAYS_A_MONTH) + _AFTERMATH_DAYS, parameters.vaccine_day or MOST_DAYS)
        output_days = min(max(parameters.output_days, horizon), MOST_DAYS)
        return parameters.model_copy(update={"run_to_end": True, "old_death_rate": 0.0, "output_days": output_days})

    def limits(self) -> list[Limit]:
        return [
            *super().limits(),
            Limit("max_tests_per_1000", "details.peak_tests_per_1000", at_most=self.max_tests_per_1000),
            Limit("max_tests", "details.tests", at_most=self.max_tests),
        ]
