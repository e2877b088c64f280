"""The instruments (section 2.4): testing, tracking, lockdowns, antibody tests and visas."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from epimacro.models.occupations.settings.parameters import ByJob, Share
from epimacro.policy.instrument import Instrument
from epimacro.policy.schedule import Months, Schedule, Step
from epimacro.settings.fields import BasePolicy, Number, Settings


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"


class Lasting(Instrument):
    """With no months, it holds until the vaccine, or for good."""

    lasts_by_default = True

    months: Months | None = None
    """Months at the full level. By default it never ends."""

    def _amount(self, level: str) -> str:
        values = self.values(level)
        return ("up to " if len(set(values)) > 1 else "") + _percent(max(values))


class Coverage(Settings):
    low_skill: Share = 1
    """Share of the testing rates that applies to the low-skilled."""
    high_skill: Share = 1
    """The same for the high-skilled."""
    old: Share = 1
    """The same for the old."""


class TestingStep(Step):
    with_symptoms: Share = 0
    """The daily rate for people with symptoms, from this date."""
    without_symptoms: Share = 0
    """The daily rate for people without, from this date."""
    coverage: Coverage | None = None
    """Who is tested from this date. By default, the instrument's own coverage."""


class Testing(Lasting):
    levels = ("with_symptoms", "without_symptoms")

    with_symptoms: Share | None = None
    """Share of unconfirmed people with symptoms who are tested each day."""
    without_symptoms: Share | None = None
    """Share of unconfirmed people without symptoms who are tested each day."""
    coverage: Coverage = Coverage()
    """Aims the tests at some groups."""
    capacity_per_1000: Annotated[Number, Field(ge=0, le=1000)] = 1000
    """The most tests in a day, per 1,000 people. Beyond it, all rates are cut in proportion."""
    schedule: Schedule[TestingStep] | None = None
    """Dated rates, in place of the rates, start, months and fade_months."""

    def describe(self) -> str:
        text = (
            f"Daily tests of {self._amount('with_symptoms')} of people with symptoms and "
            f"{self._amount('without_symptoms')} of those without, {self.when('fading')}"
        )
        if any(step.coverage for step in self.schedule or ()):
            text += ", aimed at some groups"
        elif self.coverage != Coverage():
            low, high, old = (_percent(share) for _, share in self.coverage)
            text += f", at {low} of these rates for the low-skilled, {high} for the high-skilled and {old} for the old"
        if self.capacity_per_1000 < 1000:
            text += f", with at most {self.capacity_per_1000:g} tests a day per 1,000 people"
        return text + "."


class TrackingStep(Step):
    enforcement: Share
    """The level from this date; 0 ends tracking."""


class Tracking(Lasting):
    levels = ("enforcement",)

    enforcement: Share | None = None
    """Share of confirmed and suspected cases who are kept at home, and of those at home who infect nobody."""
    schedule: Schedule[TrackingStep] | None = None
    """Dated levels, in place of enforcement, start, months and fade_months."""

    def describe(self) -> str:
        return f"Enforcement of {self._amount('enforcement')} of quarantines, {self.when('fading')}."


class LockdownStep(Step):
    depth: Share
    """The depth from this date; 0 lifts the lockdown."""


class LowSkillReach(ByJob[Share]):
    self_employed: Share = 0.5
    """For the self-employed who have no staff."""
    managers: Share = 0.7
    """For employers and salaried managers."""
    workers: Share = 0.5
    """For all other employees."""


class HighSkillReach(ByJob[Share]):
    self_employed: Share = 0.9
    """For the self-employed who have no staff."""
    managers: Share = 0.9
    """For employers and salaried managers."""
    workers: Share = 0.9
    """For all other employees."""


class Lockdown(Lasting):
    levels = ("depth",)

    depth: Share | None = None
    """Strength of the order, from 0 for none to 1 for the whole of low_skill and high_skill."""
    low_skill: LowSkillReach = LowSkillReach()
    """Share of each low-skill job that is ordered home at full depth."""
    high_skill: HighSkillReach = HighSkillReach()
    """The same for high-skill jobs."""
    compliance: Share = 1
    """Share of the order that is obeyed on its first day."""
    waning_per_day: Share = 0
    """Daily fall in the logarithm of the odds of obeying."""
    schedule: Schedule[LockdownStep] | None = None
    """Dated depths, in place of depth, start, months and fade_months."""

    @model_validator(mode="after")
    def _check_waning(self) -> Self:
        if self.waning_per_day and self.compliance == 1:
            raise ValueError("has waning_per_day but full compliance, which never wanes; set compliance below 1")
        return self

    def describe(self) -> str:
        def span(reach: ByJob[float]) -> str:
            deepest = max(self.values())
            return " to ".join(dict.fromkeys(_percent(deepest * pick(reach.row)) for pick in (min, max)))

        text = f"{span(self.low_skill)} of the low-skilled and {span(self.high_skill)} of the high-skilled ordered home"
        text += f"{' at most,' if self.steps else ''} {self.when('fading')}"
        if self.compliance < 1:
            text += f"; {_percent(self.compliance)} obey"
        if self.waning_per_day:
            text += f" at first, and the odds of obeying fall by {_percent(self.waning_per_day)} a day"
        return text + "."


class ShareStep(Step):
    share: Share
    """The share from this date; 0 ends the instrument."""


class AntibodyTests(Lasting):
    levels = ("share",)

    share: Share | None = None
    """Share of tests that also look for antibodies. People who learn that they are immune lose their fear."""
    schedule: Schedule[ShareStep] | None = None
    """Dated shares, in place of share, start, months and fade_months."""

    def describe(self) -> str:
        return f"Antibodies sought in {self._amount('share')} of tests, {self.when('fading')}."


class Visas(Lasting):
    levels = ("share",)

    share: Share | None = None
    """Share of the people known to have recovered whom the lockdown exempts."""
    schedule: Schedule[ShareStep] | None = None
    """Dated shares, in place of share, start, months and fade_months."""

    def describe(self) -> str:
        return f"Visas that lift the lockdown for {self._amount('share')} of the known immune, {self.when('fading')}."


class Policy(BasePolicy):
    testing: Testing | None = None
    """Test for the virus."""
    tracking: Tracking | None = None
    """Make quarantine stick."""
    lockdown: Lockdown | None = None
    """Order people to work from home, whatever their health."""
    antibody_tests: AntibodyTests | None = None
    """Let testing also find those who have recovered."""
    visas: Visas | None = None
    """Exempt the immune from the lockdown."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.antibody_tests and not self.testing:
            raise ValueError("has antibody_tests but no testing, which says who is tested; add testing")
        return self

    def idle(self) -> Iterator[tuple[str, str]]:
        if self.visas and not self.lockdown:
            yield "visas", "there is no lockdown for them to lift"
        elif self.visas and not self.testing:
            yield "visas", "with no testing, nobody is known to have recovered"

    def describe(self) -> str:
        instruments = (self.testing, self.tracking, self.lockdown, self.antibody_tests, self.visas)
        sentences = [each.describe() for each in instruments if each]
        return " ".join(sentences) or "No policy: only fear keeps people at home."
