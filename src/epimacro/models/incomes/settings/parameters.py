"""What the user sets. Defaults are section 5.1's targets, as the authors used them; never derived numbers."""

import datetime as dt
from collections.abc import Iterator
from math import ceil
from typing import Annotated, Self

from pydantic import Field, TypeAdapter, field_validator, model_validator

from epimacro.epidemic.unexplained import Unexplained
from epimacro.epidemic.vaccine import Vaccine
from epimacro.policy.schedule import Schedule, Step
from epimacro.settings.fields import Date, Number, Settings, Whole
from epimacro.settings.money import Amount

GROUPS = ("low-income", "high-income")
LOW, HIGH = 0, 1
FIRST_WAVE, WHOLE_EPIDEMIC = "first wave", "whole epidemic"
CAUSES = ("pre-existing fatality", "exposure")

WEEKS_A_YEAR = 52
HOURS_IN_A_WEEK = 168

MOST_WEEKS = 60 * WEEKS_A_YEAR
"""The longest horizon."""
MOST_ITERATIONS = 5000

_REPLACED_BY = {
    "unchecked_share": "r0",
    "life_utility": "value_of_life",
    "high_income_wage_share": "subsistence_per_week",
}

Share = Annotated[Number, Field(ge=0, le=1)]
GroupShare = Annotated[Number, Field(ge=0.01, le=0.9)]
Ratio = Annotated[Number, Field(ge=0, le=1000)]


class TransmissionStep(Step):
    fall: Number = Field(ge=-1, le=1)
    """Share by which all transmission is lower from this date. A negative number is a rise."""


EPIDEMIC_PARAMETERS = (
    "r0", "unchecked_share", "infection_days", "low_income_fatality", "high_income_fatality",
    "initial_infected_share", "consumption_transmission_share", "work_transmission_share", "services_infection_ratio",
    "work_infection_ratio", "transmission_fall", "start_date", "unaware_weeks", "vaccine_months", "tax_free_weeks",
    "first_wave_weeks", "output_days", "period_days", "horizon_weeks", "tolerance", "max_iterations", "unexplained",
)  # fmt: skip
"""Those that leave people, their tastes and the economy with no epidemic as they are."""


class Parameters(Settings):
    r0: Annotated[Number, Field(ge=0, le=20)] | None = None
    """People infected by each case at the start, if nobody changed their behaviour. Replaces unchecked_share."""
    unchecked_share: Number = Field(0.6, ge=0.01, le=0.95)
    """Share who would have had the disease 100 weeks after 0.1% did, if nothing changed. Sets transmission."""
    infection_days: Number = Field(14, ge=1, le=120)
    """Mean length of an infection, in days."""
    low_income_fatality: Share = 0.005
    """Share of low-income people's infections that end in death."""
    high_income_fatality: Share = 0.00357
    """Share of high-income people's infections that end in death."""
    initial_infected_share: Number = Field(0.001, ge=0, le=0.5)
    """Share of each group that is infected when the outbreak starts."""
    consumption_transmission_share: Share = 1 / 12
    """Share of the first infections caught while consuming."""
    work_transmission_share: Share = 5 / 12
    """Share of the first infections caught at work. With both shares at 0 the epidemic is plain SIR."""
    services_infection_ratio: Ratio = 1.05
    """First infections caught buying services, for each one caught buying traded goods."""
    work_infection_ratio: Ratio = 20
    """First infections caught in low-income jobs, for each one caught in high-income jobs."""
    transmission_fall: tuple[TransmissionStep, ...] = ()
    """Dated falls in transmission, from the season or from precautions that cost nothing. [] is none."""
    start_date: Date = dt.date(2020, 1, 1)
    """The day the outbreak starts."""
    unexplained: Unexplained | None = None
    """The changes in transmission that `epimacro fit` found and could not explain. They hold under every policy."""
    unaware_weeks: Whole = Field(11, ge=0, le=104)
    """Weeks before people notice the epidemic. Until then nobody responds to it, or to any policy."""
    vaccine_months: Annotated[Number, Field(ge=0, le=240)] | None = None
    """Months until a vaccine stops all transmission. By default there is none."""

    value_of_life: Annotated[Amount, Field(gt=0, le=1e9)] | None = None
    """Mean value of a statistical life, in dollars. Replaces life_utility."""
    life_utility: Number = Field(6.5, ge=-50, le=1000)
    """The constant in weekly utility. The authors' 6.5 values a life at ten times what they state."""

    population: Number = Field(331_000_000, ge=1, le=2e10)
    """People that the model covers. The default is the US in 2020."""
    high_income_share: GroupShare = 0.18
    """Share of people who make traded goods and can save. The rest provide services and spend what they get."""
    calibrated_at_share: GroupShare | None = None
    """The high_income_share at which the targets hold, if another. Tastes, prices and transmission carry over."""
    income_per_year: Amount = Field(58_000, ge=50, le=1e7)
    """Mean earnings and interest per person, in dollars a year."""
    wealth_per_person: Amount = Field(380_000, ge=0, le=1e9)
    """Bonds per head of the whole population, in dollars. The authors state 68,000 and use 380,000."""
    high_income_wage_share: Number = Field(0.38, gt=0, lt=1)
    """The high-income group's share of all wages. Sets subsistence."""
    subsistence_per_week: Annotated[Amount, Field(ge=0, le=1e6)] | None = None
    """The services that a person needs, in dollars a week. Replaces high_income_wage_share."""
    hours_per_week: Number = Field(28, ge=5, le=70)
    """Mean hours of work. Sets the disutility of work."""
    traded_share: Number = Field(0.5, ge=0.05, le=0.95)
    """Share of spending above subsistence that goes on traded goods."""
    discount_factor: Number = Field(0.98, ge=0.8, le=0.999)
    """The weight of next year against this one. Sets the interest rate."""
    flexible_wages: bool = False
    """Whether low-income wages move to clear the market. If not, demand sets low-income hours."""
    balanced_books: bool = False
    """Whether the government books what households really get and pay. The authors' accounts do not."""
    tax_free_weeks: Whole = Field(114, ge=0, le=1040)
    """Weeks from the outbreak during which the government borrows. Then a tax on the high-income holds its debt."""

    first_wave_weeks: Annotated[Whole, Field(ge=1, le=520)] | None = None
    """Weeks from the outbreak that the report counts as the first wave. By default it has no such part."""
    output_days: Whole = Field(730, ge=28, le=3650)
    """Days over which output is averaged."""
    period_days: Whole = Field(7, ge=1, le=7)
    """Days between results. The solver splits a period if the disease is too fast for it."""
    horizon_weeks: Whole = Field(350, ge=52, le=MOST_WEEKS)
    """The fewest weeks to solve. The solver adds more until every policy and the epidemic are over."""
    tolerance: Number = Field(1e-10, ge=1e-12, le=1e-6)
    """Largest relative gap allowed between the cost of infection that people expect and the true one."""
    max_iterations: Whole = Field(500, ge=1, le=MOST_ITERATIONS)
    """Sweeps after which the solver gives up."""

    @property
    def steps_a_period(self) -> int:
        """Enough to keep the chances of recovery and infection under 1, with room for policies that add to them."""
        r0 = self.r0 or 0
        return ceil(self.period_days * max(1, r0 - 1, 2 * r0 - 4) / self.infection_days)

    @property
    def step_days(self) -> float:
        return self.period_days / self.steps_a_period

    @property
    def aware_date(self) -> dt.date:
        return self.start_date + dt.timedelta(weeks=self.unaware_weeks)

    @property
    def noticed_day(self) -> int:
        return 7 * self.unaware_weeks

    @property
    def vaccine(self) -> Vaccine:
        return Vaccine.after(self.vaccine_months)

    def idle(self) -> Iterator[tuple[str, str]]:
        for unused, used in _REPLACED_BY.items():
            if getattr(self, used) is not None:
                yield unused, f"{used} is set and replaces it"
        if not self.consumption_transmission_share:
            yield "services_infection_ratio", "consumption_transmission_share is 0"
        if not self.work_transmission_share:
            yield "work_infection_ratio", "work_transmission_share is 0"
        if self.calibrated_at_share == self.high_income_share:
            yield "calibrated_at_share", "it equals high_income_share"

    @field_validator("transmission_fall")
    @classmethod
    def _empty_or_a_schedule(cls, steps: tuple[TransmissionStep, ...]) -> tuple[TransmissionStep, ...]:
        return steps and TypeAdapter(Schedule[TransmissionStep]).validate_python(steps)

    @model_validator(mode="after")
    def _check_transmission_shares(self) -> Self:
        if self.work_transmission_share > 1 - self.consumption_transmission_share + 1e-9:
            raise ValueError(
                f"consumption_transmission_share = {self.consumption_transmission_share:g} and "
                f"work_transmission_share = {self.work_transmission_share:g} may add up to at most 1"
            )
        return self
