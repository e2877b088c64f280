"""What the user sets. Defaults are Aum, Lee and Shin's (2020) Tables 1 to 4, for Korea."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated, Generic, Literal, Self, TypeVar

from pydantic import Field, model_validator

from epimacro.epidemic.unexplained import Unexplained
from epimacro.epidemic.vaccine import Vaccine
from epimacro.settings.fields import Date, Number, Settings, Whole

MOST_DAYS = 18_250
"""The longest run: 50 years."""
ADULT, RETIRED = 25, 65
"""The first ages of the young and of the old."""

Share = Annotated[Number, Field(ge=0, le=1)]
Efficiency = Annotated[Number, Field(ge=0.01, le=1)]
Size = Annotated[Number, Field(ge=1e-6, le=1e10)]
Value = TypeVar("Value")

_WIDEST_RATIO = 1e4


def fatality_of(daily_mortality: float, infection_days: float) -> float:
    """The share of infections that end in death, from the daily rate that the paper gives."""
    return daily_mortality / (daily_mortality + (1 - daily_mortality) / infection_days)


UK_FATALITY = {"young": fatality_of(0.0041, 14), "old": fatality_of(0.041, 28)}


class ByJob(Settings, Generic[Value]):
    self_employed: Value
    """For the self-employed who have no staff."""
    managers: Value
    """For employers and salaried managers."""
    workers: Value
    """For all other employees."""

    @property
    def row(self) -> tuple[Value, Value, Value]:
        return self.self_employed, self.managers, self.workers


# Pickle finds a class by its name, which a subscripted one lacks.
class Employment(ByJob[Size]):
    pass


class HomeProductivity(ByJob[Efficiency]):
    pass


class Skill(Settings):
    employment: Employment
    """People in each job, in any unit that both skills share."""
    manager_wage: Size
    """Managers' mean earnings, in any unit that all wages share. The self-employed are taken to earn the same."""
    worker_wage: Size
    """Workers' mean earnings."""
    productivity: Number = Field(ge=0.01, le=100)
    """Efficiency of a healthy manager or worker at the workplace."""
    home_productivity: HomeProductivity
    """Productivity at home, as a share of that at the workplace."""
    exposure: Number = Field(ge=0.01, le=10)
    """A commuter's risk of infection, relative to that of the old."""
    same_job_contacts: Share
    """Share of a manager's or worker's contacts that are with people in the same job."""
    other_job_contacts: Share
    """Share that are between managers and workers. The remaining contacts are with the public."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (total := self.same_job_contacts + self.other_job_contacts) > 1 + 1e-12:
            raise ValueError(f"has same_job_contacts and other_job_contacts that add up to {total:g}; the most is 1")
        return self


class Age(Settings):
    infection_days: Number = Field(ge=1, le=120)
    """Mean days until recovery."""
    fatality: Share
    """Share of infections that end in death."""
    symptomatic_share: Share
    """Share of the infected who have symptoms on any day."""
    other_illness_share: Share
    """Share of everyone else who have the same symptoms on any day, from other causes."""


class Parameters(Settings):
    r0: Number = Field(2.177, ge=0, le=20)
    """People infected by each case at the start, if nobody changed their behaviour. See exact_r0."""
    exact_r0: bool = False
    """Whether r0 allows for home work, skills and ages. If not, it is the paper's: daily transmission times
    young.infection_days."""
    initial_infected_share: Number = Field(1.27e-5, ge=0, le=0.5)
    """Share of every group infected when the outbreak starts."""
    start_date: Date = dt.date(2019, 12, 22)
    """The day the outbreak starts."""
    unexplained: Unexplained | None = None
    """The changes in transmission that `epimacro fit` found and could not explain. They hold under every policy."""
    days: Whole = Field(345, ge=1, le=MOST_DAYS)
    """Days to run for."""
    run_to_end: bool = False
    """Whether to go on past `days` until the epidemic is over."""
    output_days: Whole = Field(730, ge=1, le=MOST_DAYS)
    """Days over which output is averaged and tests are counted, unless the run is shorter."""
    vaccine_months: Annotated[Number, Field(ge=1, le=600)] | None = None
    """Months until a vaccine stops transmission and ends all policies. By default there is none."""
    reading: Literal["program", "text"] = "program"
    """Who spreads the virus and what people fear: as in the authors' program, or closest to the paper's text."""

    population: Number = Field(39_314_000, ge=1, le=1e11)
    """People aged 25 or more."""
    old_share: Number = Field(0.2562 / 1.2562, ge=0.001, le=0.9)
    """Share of them who are 65 or more, and retired."""
    young: Age = Age(
        infection_days=14, fatality=fatality_of(0.0003, 14), symptomatic_share=0.4, other_illness_share=0.1
    )
    """The disease at ages 25 to 64."""
    old: Age = Age(infection_days=28, fatality=fatality_of(0.003, 28), symptomatic_share=0.6, other_illness_share=0.2)
    """The disease from age 65."""
    old_death_rate: Number = Field(0.02, ge=0, le=0.5)
    """Share of the old who die of other causes in a year."""
    home_exposure: Share = 1 / 7
    """Risk of infection when working from home, relative to that of the old."""
    false_negative_share: Share = 0.2
    """Share of tests that miss the virus, or its antibodies."""
    fear: Number = Field(500, ge=0, le=1e9)
    """Utility lost in a day, per unit of that day's chance of infection."""

    low_skill: Skill = Skill(
        employment=Employment(self_employed=3522, managers=1311, workers=11068),
        manager_wage=2.46,
        worker_wage=1.66,
        productivity=1,
        home_productivity=HomeProductivity(self_employed=0.1, managers=0.1, workers=0.07),
        exposure=1,
        same_job_contacts=0.4,
        other_job_contacts=0.2,
    )
    """The low-wage industries."""
    high_skill: Skill = Skill(
        employment=Employment(self_employed=605, managers=587, workers=9127),
        manager_wage=2.86,
        worker_wage=2.04,
        productivity=1.3,
        home_productivity=HomeProductivity(self_employed=0.7, managers=0.7, workers=0.49),
        exposure=0.9,
        same_job_contacts=0.5,
        other_job_contacts=0.1,
    )
    """The high-wage industries."""
    low_skill_income_share: Annotated[Number, Field(ge=0.01, le=0.99)] | None = None
    """The low-skilled's share of all income. By default it follows from employment and wages."""
    sick_efficiency: Efficiency = 0.7
    """Productivity with symptoms, as a share of that without."""
    home_work_cost: Number = Field(0.4667, ge=-10, le=10)
    """Mean dislike of working from home, in utility a day."""
    home_work_spread: Number = Field(0.3333, ge=0.05, le=10)
    """How much that dislike varies between people and days. The larger, the less people respond to pay and fear."""
    job_switch_share: Share = 0.01
    """Share of people who may choose a new job each night."""
    reported_counts: Literal["KOR", "GBR", "none"] = "none"
    """The country whose reported cases and deaths of 2020 the report draws beside the model's."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        columns = {
            "employment": [count for skill in self.skills for count in skill.employment.row],
            "wages": [wage for skill in self.skills for wage in (skill.manager_wage, skill.worker_wage)],
        }
        for name, values in columns.items():
            if max(values) > _WIDEST_RATIO * min(values):
                raise ValueError(
                    f"has {name} from {min(values):g} to {max(values):g} in low_skill and high_skill; use one unit "
                    f"for both, with the largest at most {_WIDEST_RATIO:,.0f} times the smallest"
                )
        return self

    @property
    def skills(self) -> tuple[Skill, Skill]:
        return self.low_skill, self.high_skill

    @property
    def counted_days(self) -> int:
        """The days over which output and tests are measured."""
        return self.output_days if self.run_to_end else min(self.output_days, self.days)

    @property
    def vaccine(self) -> Vaccine:
        return Vaccine.after(self.vaccine_months, ends_policies=True)

    def idle(self) -> Iterator[tuple[str, str]]:
        if self.run_to_end and self.days <= self.output_days:
            yield "days", "run_to_end is set, so the run lasts until the epidemic is over and for at least output_days"
        if not self.run_to_end and self.output_days > self.days:
            yield "output_days", f"the run lasts only {self.days:,} days. Raise days, or set run_to_end = true"
        yield "reported_counts", "it changes no result, and only adds dots to the report's charts of 2020"
