"""What the user sets. docs/models/planning.md says which defaults are measured, sourced, tuned or assumed."""

import datetime as dt
from collections.abc import Iterator
from math import ceil, floor
from typing import Annotated, Self

from pydantic import Field, model_validator

from epimacro.data.pathogens import check_latent_days, longest_period
from epimacro.epidemic.transmission import Seasons, TransmissionStep
from epimacro.epidemic.unexplained import Unexplained
from epimacro.epidemic.vaccine import Rollout, Vaccine
from epimacro.errors import shorten
from epimacro.models.lifecycle.settings.economics import Economics, Share
from epimacro.models.lifecycle.settings.households import AgeGroup, HouseholdParameters
from epimacro.policy.schedule import DAYS_A_MONTH, DAYS_A_YEAR, Schedule
from epimacro.settings.fields import Date, Name, Number, Settings, Whole

GROUPS = ("0-19", "20-24", "25-44", "45-64", "65+")
UNDER_25 = 2
"""How many of the groups come before the households, who are the rest."""

_YEARS_IN_GROUP, _WAGES = 20, (1, 1.35, 0)
_LONGEST_PERIOD = 7
_YEARS_TO_END, _YEARS_IF_ENDEMIC = 1, 3

Row = Annotated[tuple[Annotated[Number, Field(ge=0, le=1e6)], ...], Field(min_length=5, max_length=5)]
Matrix = Annotated[tuple[Row, ...], Field(min_length=5, max_length=5)]

_EVEN = ((1.0,) * 5,) * 5


class Age(Settings):
    name: Name
    """0-19, 20-24, 25-44, 45-64 or 65+."""
    share: Number = Field(ge=0.001, le=1)
    """The group's share of the population."""
    fatality: Share
    """Share of infections that end in death when hospitals have room."""
    hospitalisation: Share
    """Share of infections that need a hospital."""


class Contacts(Settings):
    home: Matrix = _EVEN
    """For a person of each age group (a row), their daily contacts at home with each group (a column)."""
    work: Matrix = _EVEN
    """The same at work."""
    school: Matrix = _EVEN
    """The same at school."""
    other: Matrix = _EVEN
    """The same everywhere else."""


EPIDEMIC_PARAMETERS = (
    "r0", "infection_days", "initial_infected_share", "start_date", "vaccine_months", "vaccine_rollout",
    "immunity_months", "transmission_schedule", "horizon_years", "ages.fatality", "contacts", "sick_efficiency",
    "debt_repaid_from", "period_days", "output_days", "tolerance", "max_iterations", "ages.hospitalisation",
    "latent_days", "child_susceptibility", "imports_per_million", "seasons", "vaccine_cures", "contact_cut",
    "lost_output", "adaptation_weeks", "closed_spending", "school_effect", "care_per_child", "learning_loss",
    "precaution", "spending_contacts", "caution_from", "hospital_days", "admitted_share", "beds_per_1000",
    "spare_beds", "overload", "arrival_date", "unexplained", "imports_from",
)  # fmt: skip
"""Those that leave people, their tastes and the economy with no epidemic as they are."""


class Parameters(Economics):
    r0: Number = Field(2.87, ge=0, le=20)
    """People infected by each case at the start, if nobody changed their behaviour."""
    infection_days: Number = Field(7.83, ge=1, le=120)
    """Mean length of an infection, in days, the latent ones included."""
    latent_days: Number = Field(4.6, ge=0, le=119)
    """The first days of an infection, in which it cannot yet be passed on."""
    child_susceptibility: Number = Field(0.5, ge=0, le=5)
    """How readily the under-20s are infected, relative to adults."""
    initial_infected_share: Number = Field(0.001, ge=0, le=0.1)
    """Share of people infected when the outbreak is noticed. With 0 there is no epidemic, and no imports either."""
    imports_per_million: Number = Field(1, ge=0, le=10_000)
    """Infections a week from abroad, for each million susceptible people."""
    imports_from: Date | None = None
    """The day on which they begin. By default, with the first infections."""
    start_date: Date = dt.date(2030, 1, 1)
    """The day the outbreak is noticed."""
    arrival_date: Date | None = None
    """The day of the first infections, if the economy and its policies start before them."""
    unexplained: Unexplained | None = None
    """The changes in transmission that `epimacro fit` found and could not explain. They hold under every policy."""
    seasons: Seasons | None = None
    """Makes transmission rise and fall through the year."""
    transmission_schedule: Schedule[TransmissionStep] | None = None
    """Dated changes in transmission, such as a variant. The last holds from then on."""
    immunity_months: Annotated[Number, Field(gt=0)] | None = None
    """Mean months until the recovered or vaccinated are susceptible again. By default, immunity lasts."""
    vaccine_months: Number = Field(24, ge=1, le=120)
    """Months until vaccination starts."""
    vaccine_rollout: Rollout = Rollout(share_per_month=1 / 6, efficacy=0.8)
    """How fast people are vaccinated, in what order, and how well it works."""
    vaccine_cures: bool = False
    """If true there is no rollout: after vaccine_months a cure ends the epidemic, and all policies, at once."""

    contact_cut: Number = Field(1.4, ge=0, le=5)
    """At 1.4, level 100 cuts transmission by 75%. In general level 100 s multiplies it by exp(-contact_cut x s^2)."""
    social_cost: Number = Field(0.3, ge=0, le=5)
    """The worth of the social life lost at level 100, as a share of consumption. It grows with the level squared."""
    lost_output: Number = Field(0.24, ge=0, le=0.4)
    """Share of output that level 100 costs at first, in an economy with a typical share of hospitality."""
    hospitality_share: Number = Field(0.028, ge=0, le=0.5)
    """Accommodation and food's share of value added. Restrictions cost more output where it is higher."""
    adaptation_weeks: Number = Field(15, ge=1, le=1e6)
    """Weeks at level 100 after which restrictions cost only 37% as much output as at first."""
    closed_spending: Number = Field(1, ge=0, le=2)
    """Share of spending that restrictions close, for each share of output that they cost."""
    school_effect: Share = 0.6
    """Share of pupils' contacts at school that closure removes. They make up the rest elsewhere."""
    care_per_child: Share = 0.15
    """Share of a worker's output that is lost to minding each child aged 5 to 14 while schools are closed."""
    learning_loss: Number = Field(1.05, ge=0, le=10)
    """Lifetime earnings that a pupil loses for a year of closure, in years of GDP a head."""

    precaution: bool = True
    """Whether adults can protect themselves in other ways than by working and spending less."""
    precaution_cost: Number = Field(3, ge=0.1, le=1000)
    """The cost of people's own precautions. Halving one's risk costs a fifth of this, as a share of consumption."""
    home_work_cost: Number = Field(0.1, ge=0.001, le=10)
    """What the last hour that can be worked at home costs the worker, as a share of its pay."""
    spending_contacts: Share = 0.5
    """Share of contacts outside home, work and school that rise and fall with spending."""
    caution_from: Date | None = None
    """The day until which people ignore the risk. By default, they heed it from the start."""

    hospital_days: Number = Field(12, ge=1, le=120)
    """Mean days that a patient stays in hospital."""
    admitted_share: Share = 0.5
    """Share of the infections that need a hospital which are admitted to one."""
    beds_per_1000: Number = Field(2.87, ge=0.01, le=1000)
    """Hospital beds for each thousand people."""
    spare_beds: Number = Field(0.2, ge=0.001, le=10)
    """Share of those beds that the epidemic's patients can have."""
    overload: Number = Field(0.6, ge=0, le=100)
    """Extra fatality, as a share of the usual, for the part of patients who find no spare bed."""

    population: Number = Field(331_000_000, ge=1, le=2e10)
    """People of all ages."""
    ages: tuple[Age, ...] = Field(
        tuple(Age(name=name, share=0.2, fatality=0.01, hospitalisation=0.04) for name in GROUPS), max_length=20
    )
    """The five age groups, youngest first."""
    pupil_share: Share = 0.19
    """Share of the population aged 5 to 19."""
    children_per_worker: Number = Field(0.24, ge=0, le=3)
    """Children aged 5 to 14 for each adult aged 25 to 64."""
    contacts: Contacts = Contacts()
    """Who meets whom, and where. Only the pattern matters: r0 sets the level."""

    period_days: Annotated[Whole, Field(ge=1, le=28)] | None = None
    """Days in a model period. By default the longest, up to 7, that keeps the disease's own speed."""
    horizon_years: Annotated[Number, Field(ge=0.1, le=30)] | None = None
    """The years to solve. By default, until the epidemic is over."""

    @property
    def infectious_days(self) -> float:
        return self.infection_days - self.latent_days

    @property
    def longest_period(self) -> float:
        return longest_period(self.r0, self.latent_days, self.infectious_days)

    @property
    def period(self) -> int:
        """In days."""
        return self.period_days or max(floor(min(self.longest_period, _LONGEST_PERIOD)), 1)

    @property
    def arrival_period(self) -> int:
        """The first in which anyone is infected."""
        return max(round((self.arrival_date - self.start_date).days / self.period), 0) if self.arrival_date else 0

    @property
    def shares(self) -> list[float]:
        """Each age group's share of the population."""
        return [age.share / sum(each.share for each in self.ages) for age in self.ages]

    @property
    def adult_share(self) -> float:
        return sum(self.shares[UNDER_25:])

    @property
    def vaccine(self) -> Vaccine:
        if self.vaccine_cures:
            return Vaccine(self.households.vaccine_period * self.period, "cures", ends_policies=True)
        return Vaccine(round(self.vaccine_months * DAYS_A_MONTH), "is rolled out")

    @property
    def vaccinated_months(self) -> float:
        """Until the vaccine has done all that it will."""
        return self.vaccine_months + (0 if self.vaccine_cures else self.vaccine_rollout.months)

    @property
    def least_periods(self) -> int:
        """The length of a run, unless the epidemic or a policy goes on for longer."""
        if self.vaccine_cures:
            days = self.vaccine.day + 1
        elif self.horizon_years:
            days = self.horizon_years * DAYS_A_YEAR
        else:
            changes = [(step.date - self.start_date).days for step in self.transmission_schedule or ()]
            changes += [self.unexplained.last_change(self.start_date)] if self.unexplained else []
            days = max([self.vaccinated_months * DAYS_A_MONTH, *changes, self.arrival_period * self.period])
            days += DAYS_A_YEAR * (_YEARS_IF_ENDEMIC if self.immunity_months else _YEARS_TO_END)
        return ceil(max(days, self.output_days) / self.period)

    @property
    def fits_in_memory(self) -> bool:
        return self.least_periods <= self.households.most_periods

    @property
    def households(self) -> HouseholdParameters:
        """The life-cycle households, who are the people aged 25 and over."""
        adults = zip(self.ages[UNDER_25:], self.shares[UNDER_25:], _WAGES, strict=True)
        shared = (*Economics.model_fields, "r0", "infection_days", "initial_infected_share", "start_date")
        return HouseholdParameters.model_construct(
            **{name: getattr(self, name) for name in (*shared, "vaccine_months", "immunity_months")},
            vaccine_rollout=None if self.vaccine_cures else self.vaccine_rollout,
            population=self.population * self.adult_share,
            period_days=self.period,
            ages=tuple(
                AgeGroup.model_construct(
                    name=age.name, years=_YEARS_IN_GROUP, wage=wage, fatality=age.fatality, share=share
                )
                for age, share, wage in adults
            ),
        )

    def idle(self) -> Iterator[tuple[str, str]]:
        yield from super().idle()
        if self.vaccine_cures:
            yield "vaccine_rollout", "vaccine_cures replaces it"
            yield "horizon_years", "with vaccine_cures the cure ends the run"
        if not self.own_economy and self.gini and self.no_buffer_share and self.self_employed_share:
            yield "own_economy", "[parameters] gives the figures that it would supply"
        if not self.precaution:
            yield "precaution_cost", "precaution is false"
        if not self.initial_infected_share:
            yield "imports_per_million", "initial_infected_share is 0, so there is no epidemic"
        if not self.imports_per_million:
            yield "imports_from", "imports_per_million is 0"
        if not self.lost_output:
            for name in ("hospitality_share", "adaptation_weeks", "closed_spending"):
                yield name, "lost_output is 0"
        if self.arrival_date and not self.arrival_period:
            yield "arrival_date", "it is not a period after start_date"
        if self.caution_from and self.caution_from <= self.start_date:
            yield "caution_from", "it is not after start_date"

    @model_validator(mode="after")
    def _check_people(self) -> Self:
        if (names := tuple(age.name for age in self.ages)) != GROUPS:
            raise ValueError(f"ages are named {shorten(list(names))}; they must be {', '.join(GROUPS)}, in that order")
        if abs(sum(shares := [age.share for age in self.ages]) - 1) > 0.005:
            raise ValueError(f"ages have shares {shares}; they must add up to 1")
        if (tax := self.households.payroll_tax) >= 0.9:
            raise ValueError(
                f"pension_replacement = {self.pension_replacement:g} needs a payroll tax of {tax:.0%} with these "
                "ages; it must need less than 90%"
            )
        if not all(any(matrix[index][index] for _, matrix in self.contacts) for index in range(len(GROUPS))):
            raise ValueError("contacts must let each age group meet people of its own age, in one setting at least")
        self.vaccine_rollout.check_order(list(GROUPS))
        return self

    @model_validator(mode="after")
    def _check_time(self) -> Self:
        check_latent_days(self.latent_days, self.infection_days)
        if self.period > max(self.longest_period, 1):
            raise ValueError(
                f"period_days = {self.period} is too long for this disease's speed; leave it out, or set it to "
                f"{max(floor(self.longest_period), 1)} or less"
            )
        if self.horizon_years and not self.vaccine_cures and self.horizon_years * DAYS_A_YEAR < self.output_days - 7:
            raise ValueError(
                f"horizon_years = {self.horizon_years:g} is shorter than output_days = {self.output_days}; set it to "
                f"{ceil(self.output_days / DAYS_A_YEAR)} or more, or lower output_days"
            )
        if self.debt_repaid_from and self.debt_repaid_from < self.start_date:
            raise ValueError(
                f"debt_repaid_from = {self.debt_repaid_from} must not be before start_date = {self.start_date}"
            )
        if self.arrival_period >= self.least_periods:
            last = self.households.date_of(self.least_periods)
            raise ValueError(f"arrival_date = {self.arrival_date} must be before the run ends, on {last}")
        if self.least_periods > (most := self.households.most_periods):
            raise ValueError(
                f"the run needs {self.least_periods:,} periods, and with wealth_points = {self.wealth_points} the "
                f"limit is {most:,}; lower wealth_points or wage_states, or set a shorter horizon_years"
            )
        return self
