"""What the user sets. Defaults are the draft's Table 1 and section 4, and our choices where it is silent."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from epimacro.epidemic.unexplained import Unexplained
from epimacro.epidemic.vaccine import Vaccine
from epimacro.policy.schedule import Schedule, Step
from epimacro.settings.fields import Date, Number, Settings, Whole
from epimacro.settings.money import Amount

GROUPS = ("basic", "luxury", "old")
STAGES = ("susceptible", "asymptomatic", "symptomatic", "in hospital", "recovered")

OLD_FROM = 65

YEAR = 365
MOST_DAYS = 60 * YEAR
"""The longest that a run may be, extensions included."""

Share = Annotated[Number, Field(ge=0, le=1)]
Days = Annotated[Number, Field(ge=0.25, le=365)]
Transmission = Annotated[Number, Field(ge=0, le=20)]
TransferCost = Annotated[Number, Field(ge=0, le=100)]


def yearly_payment(lump_sum: float, years: float, rate: float) -> float:
    return lump_sum * rate / (1 - (1 + rate) ** -years)


class Distancing(Step):
    work: Number = Field(1, ge=0, le=5)
    """Transmission at work from this date, as a multiple of the usual."""
    home: Number = Field(1, ge=0, le=5)
    """Transmission outside work from this date, as a multiple of the usual."""


EPIDEMIC_PARAMETERS = (
    "r0", "work_transmission_share", "exact_r0", "work_transmission", "home_transmission", "hospital_transmission",
    "old_contact", "distancing", "vaccine_months", "start_date", "initial_infected_share",
    "initial_symptomatic_share", "initial_hospital_share", "initial_recovered_share", "asymptomatic_days",
    "symptomatic_days", "hospital_days", "symptomatic_share", "young_hospital_share", "old_hospital_share",
    "young_hospital_fatality", "old_hospital_fatality", "overload_mortality", "max_overload_ratio", "output_days",
    "horizon_days", "unexplained",
)  # fmt: skip
"""Those that leave people, their tastes and the economy with no epidemic as they are."""


class Parameters(Settings):
    r0: Annotated[Number, Field(ge=0, le=20)] | None = None
    """People infected by each case at the start. Without it, transmission is that of the draft's Table 1."""
    work_transmission_share: Share | None = None
    """Share of the first infections caught at work. It goes with r0, and is a third by default."""
    exact_r0: bool = False
    """Whether r0 is the model's true reproduction number. If false, it is the draft's approximate formula."""
    work_transmission: Transmission | None = None
    """Infections a day at work from one asymptomatic worker, in place of what r0 or Table 1 (0.2) gives."""
    home_transmission: Transmission | None = None
    """Infections a day outside work from one case, in place of what r0 or Table 1 (0.09) gives."""
    hospital_transmission: Transmission = 0.01
    """A basic worker's daily risk of infection, for each unit of the population in hospital."""
    old_contact: Number = Field(1, ge=0, le=5)
    """Contact with and among the old, relative to that among the young."""
    distancing: Schedule[Distancing] | None = None
    """Dated changes in transmission that cost nothing, and that happen under every policy."""
    vaccine_months: Annotated[Number, Field(ge=0, le=240)] | None = None
    """Months until a vaccine stops all new infections. Without it there is no vaccine."""

    start_date: Date = dt.date(2020, 4, 1)
    """The first day."""
    unexplained: Unexplained | None = None
    """The changes in transmission that `epimacro fit` found and could not explain. They hold under every policy."""
    initial_infected_share: Number = Field(0.0051, ge=0, le=0.5)
    """Share of every group that is infected on the first day."""
    initial_symptomatic_share: Share = 20 / 51
    """Share of those first cases who are ill at home."""
    initial_hospital_share: Share = 1 / 51
    """Share of those first cases who are in hospital. The rest have no symptoms."""
    initial_recovered_share: Share = 0.002
    """Share of every group that is immune on the first day."""

    asymptomatic_days: Days = 5.2
    """Mean days infected without symptoms, and still at work."""
    symptomatic_days: Days = 10
    """Mean days ill at home."""
    hospital_days: Days = 8
    """Mean days in hospital."""
    symptomatic_share: Share = 0.5
    """Share of infections that go on to symptoms."""
    young_hospital_share: Share = 0.04
    """Share of the young with symptoms who go on to hospital."""
    old_hospital_share: Share = 0.25
    """Share of the old with symptoms who go on to hospital."""
    young_hospital_fatality: Share = 0.05
    """Share of the young in hospital who die, when hospitals have room."""
    old_hospital_fatality: Share = 0.2
    """Share of the old in hospital who die, when hospitals have room."""
    hospital_capacity: Share = 0.0003
    """Emergency beds per person. Each bed, full or empty, costs one worker's output."""
    overload_mortality: Number = Field(6, ge=0, le=10_000)
    """Rise in patients' daily death rate for each unit of the population in hospital beyond capacity."""
    max_overload_ratio: Annotated[Number, Field(ge=1, le=1000)] | None = None
    """The most by which overload can multiply fatality. Without it, overload that leaves no survivors is refused."""

    population: Number = Field(330_000_000, ge=1, le=2e10)
    """People of all ages."""
    young_share: Number = Field(0.85, ge=0.1, le=0.999)
    """Share of people who are under 65. They all work when they are well."""
    basic_share: Number = Field(0.3, ge=0.001, le=0.999)
    """Share of the young who work in the basic sector, which is never shut."""
    old_life_years: Number = Field(10, ge=1, le=100)
    """Years that the old can expect to live. The young neither age nor die of other causes."""
    transfer_cost: TransferCost = 0.1
    """Output wasted in transfers to those out of work. At 0 everyone consumes the same."""
    transfer_cost_form: Literal["quadratic", "linear"] = "quadratic"
    """Whether giving someone c wastes transfer_cost times half the square of c, or transfer_cost times c."""

    discount_rate: Number = Field(0.03, ge=0.001, le=0.5)
    """The yearly rate at which the future is discounted."""
    value_of_life: Amount = Field(11_500_000, ge=0, le=1e9)
    """Value of a statistical life, in dollars."""
    value_of_life_years: Number = Field(64, ge=1, le=100)
    """Years left to the person whose life has that value."""
    consumption_per_week: Amount = Field(yearly_payment(11_500_000, 64, 0.03) / 9.03 / 52, ge=1, le=100_000)
    """Mean consumption per person, in dollars a week. The default makes a year of life worth 9.03 years of it."""
    life_year_value: Annotated[Number, Field(ge=0, le=1000)] | None = None
    """A year of life in years of consumption, in place of what value_of_life gives. The draft's Table 2 says 3."""
    sickness_cost: Number = Field(0.3, ge=0, le=5)
    """Share of the flow value of life that is lost while ill at home or in hospital."""

    output_days: Whole = Field(730, ge=1, le=3650)
    """Days over which output is averaged."""
    horizon_days: Whole = Field(730, ge=1, le=MOST_DAYS)
    """Days to simulate. The run is extended if the epidemic, a policy or output_days lasts longer."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.work_transmission_share is not None and self.r0 is None:
            raise ValueError(
                f"work_transmission_share = {self.work_transmission_share:g} needs r0. "
                "Set r0, or set work_transmission and home_transmission instead"
            )
        for pair in (
            ("initial_infected_share", "initial_recovered_share"),
            ("initial_symptomatic_share", "initial_hospital_share"),
        ):
            if sum(getattr(self, name) for name in pair) > 1:
                given = " and ".join(f"{name} = {getattr(self, name):g}" for name in pair)
                raise ValueError(f"{given} must add up to at most 1")
        if self.hospital_capacity >= self.young_share:
            raise ValueError(
                f"output cannot cover hospitals: hospital_capacity = {self.hospital_capacity:g} must be below "
                f"young_share = {self.young_share:g}, because each bed costs one worker's output"
            )
        return self

    def idle(self) -> Iterator[tuple[str, str]]:
        rules = {
            "work_transmission and home_transmission replace it": (
                self.transmission_is_given,
                ("r0", "exact_r0", "work_transmission_share"),
            ),
            "it needs r0": (self.r0 is None, ("exact_r0",)),
            "life_year_value replaces it": (
                self.life_year_value is not None,
                ("value_of_life", "value_of_life_years"),
            ),
            "it only turns value_of_life into years of consumption, and life_year_value does that": (
                self.life_year_value is not None,
                ("consumption_per_week",),
            ),
            "life is given no value": (self.life_year_in_consumption == 0, ("sickness_cost", "value_of_life_years")),
            "transfer_cost is 0": (self.transfer_cost == 0, ("transfer_cost_form",)),
            "overload_mortality is 0": (self.overload_mortality == 0, ("max_overload_ratio",)),
            "max_overload_ratio is 1": (self.max_overload_ratio == 1, ("overload_mortality",)),
            "nobody is infected on the first day": (
                self.initial_infected_share == 0,
                ("initial_symptomatic_share", "initial_hospital_share"),
            ),
            "the run lasts at least output_days": (self.horizon_days < self.output_days, ("horizon_days",)),
        }
        yield from ((name, reason) for reason, (holds, names) in rules.items() if holds for name in names)

    @property
    def transmission_is_given(self) -> bool:
        return self.work_transmission is not None and self.home_transmission is not None

    @property
    def vaccine(self) -> Vaccine:
        return Vaccine.after(self.vaccine_months)

    @property
    def group_shares(self) -> tuple[float, float, float]:
        young = self.young_share
        return young * self.basic_share, young * (1 - self.basic_share), 1 - young

    @property
    def life_year_in_consumption(self) -> float:
        if self.life_year_value is not None:
            return self.life_year_value
        dollars = yearly_payment(self.value_of_life, self.value_of_life_years, self.discount_rate)
        return dollars / (52 * self.consumption_per_week)
