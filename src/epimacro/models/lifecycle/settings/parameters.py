"""What the user sets: the households' settings, and those of the paper's disease."""

from collections.abc import Iterator
from math import ceil, log
from typing import Annotated, Self

from pydantic import Field, model_validator

from epimacro.epidemic.vaccine import Vaccine
from epimacro.errors import shorten
from epimacro.models.lifecycle.settings.economics import Share
from epimacro.models.lifecycle.settings.households import HouseholdParameters
from epimacro.policy.schedule import DAYS_A_MONTH
from epimacro.settings.fields import Number, Whole

_UNLIKELY = 1e-3
"""A vaccine of unknown date is taken to come at last when it has only this chance of not having."""


EPIDEMIC_PARAMETERS = (
    "r0", "infection_days", "initial_infected_share", "start_date", "vaccine_months", "vaccine_rollout",
    "immunity_months", "transmission_schedule", "horizon_years", "ages.fatality", "contacts", "sick_efficiency",
    "debt_repaid_from", "period_days", "output_days", "tolerance", "max_iterations", "consumption_transmission_share",
    "work_transmission_share", "treatable_share", "untreated_fatality_ratio", "vaccine_date_known", "unexplained",
    "vaccine_comes_months", "infected_work_from_home", "home_consumption_share", "shortest_period_days",
)  # fmt: skip
"""Those that leave people, their tastes and the economy with no epidemic as they are."""


class Parameters(HouseholdParameters):
    consumption_transmission_share: Share = 1 / 3
    """Share of the first infections caught while consuming."""
    work_transmission_share: Share = 1 / 3
    """Share of the first infections caught at work. With both shares at 0 the epidemic is plain SIR."""
    treatable_share: Share = 0.01
    """Share of the population that can be infected at once before hospitals overflow."""
    untreated_fatality_ratio: Number = Field(2, ge=1, le=100)
    """Fatality of those whom hospitals cannot treat, as a multiple of the usual."""
    vaccine_date_known: bool = True
    """If false, the vaccine has the same chance of coming in each period, vaccine_months is the mean wait,
    and results are expected values."""
    vaccine_comes_months: Annotated[Number, Field(ge=1, le=240)] | None = None
    """For a vaccine of unknown date: report what happens if it comes after this many months."""
    infected_work_from_home: bool = True
    """Whether the infected, who are indifferent, work from home as far as their job allows."""
    home_consumption_share: Share = 0
    """Share of consumption that moves into the home during the epidemic, where it carries no risk."""
    contacts: Annotated[tuple[tuple[Annotated[Number, Field(ge=0, le=1e6)], ...], ...], Field(max_length=20)] | None = (
        None
    )
    """For a person of each age (a row), their contacts with each age (a column). By default, ages mix evenly."""
    shortest_period_days: Annotated[Whole, Field(ge=1, le=28)] | None = None
    """A period that proves too long for the disease is shortened as far as this, with a note. A pathogen sets 1.
    By default the run is refused instead."""

    @property
    def exit_rate(self) -> float:
        """The chance that an infection ends in a period."""
        return self.period_days / self.infection_days

    @property
    def vaccine_chance(self) -> float:
        """In each period, if its date is unknown."""
        return min(self.period_days / (self.vaccine_months * DAYS_A_MONTH), 1)

    @property
    def vaccine(self) -> Vaccine:
        if not self.vaccine_date_known:
            return Vaccine(self.vaccine_months * DAYS_A_MONTH, "cures", ends_policies=True, date_known=False)
        day = self.vaccine_period * self.period_days
        return Vaccine(day, "is rolled out") if self.vaccine_rollout else Vaccine(day, "cures", ends_policies=True)

    def repayment_period(self, periods: int) -> int:
        """The last period stands for the one in which a cure of unknown date comes."""
        return super().repayment_period(periods) if self.vaccine_date_known else periods

    def cure_period(self, periods: int) -> int:
        return super().cure_period(periods) if self.vaccine_date_known else periods - 1

    @property
    def least_periods(self) -> int:
        if self.vaccine_date_known or self.vaccine_rollout:
            return super().least_periods
        last = max(ceil(-log(_UNLIKELY) / self.vaccine_chance), self.periods_in(self.vaccine_comes_months or 1))
        return max(last + 1, ceil(self.output_days / self.period_days))

    def idle(self) -> Iterator[tuple[str, str]]:
        yield from super().idle()
        if self.untreated_fatality_ratio == 1:
            yield "treatable_share", "with untreated_fatality_ratio = 1, full hospitals cost no lives"
        if self.treatable_share == 1:
            yield "untreated_fatality_ratio", "with treatable_share = 1, hospitals are never full"
        if self.consumption_transmission_share == 0:
            yield (
                "home_consumption_share",
                "with consumption_transmission_share = 0, nobody is infected while consuming",
            )

    @model_validator(mode="after")
    def _check_contacts(self) -> Self:
        names = [age.name for age in self.ages]
        if self.contacts is not None and (
            {len(self.contacts), *map(len, self.contacts)} != {len(names)} or not all(map(any, self.contacts))
        ):
            raise ValueError(
                f"contacts = {shorten(self.contacts)} must have {len(names)} rows of {len(names)} numbers, "
                "one for each age group, and no row may be all zero"
            )
        return self

    @model_validator(mode="after")
    def _check_probabilities(self) -> Self:
        if (self.shortest_period_days or 0) > self.period_days:
            raise ValueError(
                f"shortest_period_days = {self.shortest_period_days} must be at most period_days = {self.period_days}"
            )
        if (self.shortest_period_days or self.period_days) > self.infection_days:
            raise ValueError(
                f"infection_days = {self.infection_days:g} is shorter than period_days = {self.period_days}; "
                f"set period_days to {int(self.infection_days)} or less"
                + (", and shortest_period_days too" if self.shortest_period_days else "")
            )
        shares = self.consumption_transmission_share + self.work_transmission_share
        if shares > 1 + 1e-9:
            raise ValueError(
                f"consumption_transmission_share and work_transmission_share add up to {shares:g}; "
                "they may add up to at most 1"
            )
        worst = max(self.ages, key=lambda age: age.fatality)
        if worst.fatality * self.untreated_fatality_ratio > 1:
            raise ValueError(
                f"fatality = {worst.fatality:g} of '{worst.name}' times untreated_fatality_ratio = "
                f"{self.untreated_fatality_ratio:g} is above 1; their product may be at most 1"
            )
        return self

    @model_validator(mode="after")
    def _check_vaccine_date(self) -> Self:
        if self.vaccine_rollout and not self.vaccine_date_known:
            raise ValueError(
                "vaccine_rollout needs a known date, because each date would start an epidemic of its own; remove "
                "it or vaccine_date_known = false, and sweep over vaccine_months instead"
            )
        if self.debt_repaid_from and not self.vaccine_date_known:
            raise ValueError(
                "with vaccine_date_known = false, debt is repaid from the cure on; remove debt_repaid_from"
            )
        if self.vaccine_comes_months and self.vaccine_date_known:
            raise ValueError("vaccine_comes_months is for vaccine_date_known = false; a known date is vaccine_months")
        return self
