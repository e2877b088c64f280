"""All that the households' solver reads: the economy, its people, and the outbreak's calendar."""

import datetime as dt
from math import ceil
from typing import Annotated, Self, SupportsIndex

from pydantic import Field, model_validator

from epimacro.epidemic.transmission import TransmissionStep
from epimacro.epidemic.unexplained import Unexplained
from epimacro.epidemic.vaccine import Rollout
from epimacro.models.lifecycle.settings.economics import Economics, Share
from epimacro.policy.schedule import DAYS_A_MONTH, DAYS_A_YEAR, Schedule
from epimacro.settings.fields import Date, Name, Number, Settings, Whole

WAKING_HOURS = 100
"""Hours a week that can be spent working. The model measures hours as a share of these."""

FIRST_AGE = 25

MOST_STATE_PERIODS = 30_000_000
"""The limit on types x health states x wealth points x periods: about 1 GB of memory."""


class AgeGroup(Settings):
    name: Name
    """The group's name in tables and charts."""
    years: Number = Field(ge=1, le=80)
    """Years that people spend in the group, on average."""
    wage: Number = Field(ge=0, le=20)
    """Hourly wage relative to the other groups; 0 for the retired."""
    fatality: Share
    """Share of infections that end in death when hospitals have room."""
    share: Annotated[Number, Field(ge=0.001, le=1)] | None = None
    """The group's share of the population. By default, in proportion to its years."""


class Outbreak(Settings):
    r0: Number = Field(2.2, ge=0, le=20)
    """People infected by each case at the start, if nobody changed their behaviour."""
    infection_days: Number = Field(18, ge=1, le=120)
    """Mean length of an infection, in days."""
    initial_infected_share: Number = Field(0.001, ge=0, le=0.5)
    """Share of people infected when the outbreak starts."""
    start_date: Date = dt.date(2020, 3, 27)
    """The day the outbreak starts."""
    vaccine_months: Number = Field(24, ge=1, le=120)
    """Months until the vaccine. Without a vaccine_rollout it is a cure too, and ends the epidemic and all policies."""
    vaccine_rollout: Rollout | None = None
    """Makes the vaccine take time, and cure nobody. The run then lasts until the epidemic is over or has settled."""
    immunity_months: Annotated[Number, Field(gt=0)] | None = None
    """Mean months until the recovered or vaccinated are susceptible again. By default, immunity lasts."""
    transmission_schedule: Schedule[TransmissionStep] | None = None
    """Dated changes in transmission, for seasons and variants. The last holds from then on."""
    unexplained: Unexplained | None = None
    """The changes in transmission that `epimacro fit` found and could not explain. They hold under every policy."""
    horizon_years: Annotated[Number, Field(ge=2, le=100)] | None = None
    """With a vaccine_rollout, the years to solve. By default, as many as it takes."""


class HouseholdParameters(Economics, Outbreak):
    population: Number = Field(227_000_000, ge=1, le=2e10)
    """People that the model covers. The default is the US aged 25 and over."""
    ages: tuple[AgeGroup, ...] = Field(
        (
            AgeGroup(name="young", years=20, wage=1, fatality=0.0009),
            AgeGroup(name="middle", years=20, wage=1.35, fatality=0.0094),
            AgeGroup(name="old", years=20, wage=0, fatality=0.0847),
        ),
        min_length=2,
        max_length=20,
    )
    """Age groups, youngest first: workers, then the retired. The defaults are 25-44, 45-64 and 65-84."""

    period_days: Whole = Field(14, ge=1, le=28)
    """Days in a model period."""

    @property
    def periods_a_year(self) -> float:
        return DAYS_A_YEAR / self.period_days

    def periods_in(self, months: float) -> int:
        return max(round(months * DAYS_A_MONTH / self.period_days), 1)

    @property
    def vaccine_period(self) -> int:
        return self.periods_in(self.vaccine_months)

    @property
    def waning_chance(self) -> float:
        """Immunity lasts one period at least."""
        return min(self.period_days / (self.immunity_months * DAYS_A_MONTH), 1) if self.immunity_months else 0.0

    def cure_period(self, periods: int) -> int:
        """The first period, in a run of `periods`, in which nobody is infected or dies."""
        return periods if self.vaccine_rollout else self.vaccine_period

    def repayment_period(self, periods: int) -> int:
        """The first period of the tax that repays a debt. It may lie beyond a run of `periods`."""
        if self.debt_repaid_from:
            return max(ceil((self.debt_repaid_from - self.start_date).days / self.period_days), 0)
        return self.vaccine_period + 1 + (self.periods_in(self.vaccine_rollout.months) if self.vaccine_rollout else 0)

    @property
    def least_periods(self) -> int:
        """The length of a run, unless a vaccine_rollout leaves the epidemic unfinished by then."""
        if self.horizon_years:
            return ceil(self.horizon_years * self.periods_a_year)
        last = self._last_change() + ceil(2 * self.periods_a_year) if self.vaccine_rollout else self.vaccine_period
        return max(last + 1, ceil(self.output_days / self.period_days))

    def _last_change(self) -> int:
        """The period in which the rollout is complete and transmission has changed for the last time."""
        days = [(step.date - self.start_date).days for step in self.transmission_schedule or ()]
        days += [self.unexplained.last_change(self.start_date)] if self.unexplained else []
        rollout = self.periods_in(self.vaccine_rollout.months) if self.vaccine_rollout else 0
        return max(self.vaccine_period + rollout, ceil(max([0, *days]) / self.period_days))

    @property
    def most_periods(self) -> int:
        types = sum(self.wage_states if age.wage else 1 for age in self.ages)
        return MOST_STATE_PERIODS // (3 * types * self.wealth_points)

    @property
    def fits_in_memory(self) -> bool:
        return self.least_periods <= self.most_periods

    @property
    def age_shares(self) -> list[float]:
        sizes = [age.share or age.years for age in self.ages]
        return [size / sum(sizes) for size in sizes]

    @property
    def payroll_tax(self) -> float:
        """The tax on earnings that pays for pensions."""
        retired = sum(share for age, share in zip(self.ages, self.age_shares, strict=True) if age.wage == 0)
        return self.pension_replacement * retired / (1 - retired)

    def date_of(self, period: SupportsIndex) -> dt.date:
        return self.start_date + dt.timedelta(days=int(period) * self.period_days)

    @model_validator(mode="after")
    def _check_repayment(self) -> Self:
        if self.debt_repaid_from and self.debt_repaid_from < self.start_date:
            raise ValueError(
                f"debt_repaid_from = {self.debt_repaid_from} must not be before start_date = {self.start_date}"
            )
        return self

    @model_validator(mode="after")
    def _check_ages(self) -> Self:
        names = [age.name for age in self.ages]
        if len(set(names)) < len(names):
            raise ValueError(f"ages are named {names}; each group needs a name of its own")
        works = [age.wage > 0 for age in self.ages]
        if not works[0] or works[-1] or works != sorted(works, reverse=True):
            raise ValueError(
                f"ages have wages {[age.wage for age in self.ages]}; list one or more working groups "
                "(wage above 0) and then one or more retired groups (wage = 0)"
            )
        shares = [age.share for age in self.ages if age.share]
        if shares and (len(shares) < len(names) or abs(sum(shares) - 1) > 0.005):
            raise ValueError(f"ages have shares {shares}; give every group a share, adding up to 1, or give none")
        if self.payroll_tax >= 0.9:
            raise ValueError(
                f"pension_replacement = {self.pension_replacement:g} needs a payroll tax of "
                f"{self.payroll_tax:.0%} with these ages; it must need less than 90%"
            )
        return self

    @model_validator(mode="after")
    def _check_vaccine(self) -> Self:
        if self.horizon_years and not self.vaccine_rollout:
            raise ValueError("horizon_years needs a vaccine_rollout; without one, the vaccine ends the run")
        needed = max(self._last_change() / self.periods_a_year + 1, self.output_days / DAYS_A_YEAR)
        if self.horizon_years and self.horizon_years < needed:
            raise ValueError(
                f"horizon_years = {self.horizon_years:g} is too short; it must be {ceil(needed)} or more, to cover "
                "output_days and a year beyond the rollout and the transmission_schedule"
            )
        if self.vaccine_rollout:
            self.vaccine_rollout.check_order([age.name for age in self.ages])
        return self

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if self.least_periods > self.most_periods:
            raise ValueError(
                f"the run needs {self.least_periods:,} periods, and with wealth_points = {self.wealth_points} and "
                f"these ages the limit is {self.most_periods:,} ({MOST_STATE_PERIODS:,} states in all); lower "
                "wealth_points or wage_states, or raise period_days"
            )
        return self
