"""The settings of the economy, whatever the disease and the age groups.

Defaults are Hur's (2020) Tables 1 and 2; targets, never derived numbers.
"""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from epimacro.settings.fields import Date, Number, Settings, Whole
from epimacro.settings.money import Amount

LEAST_WEALTH_POINTS = 20
TIGHT_TOLERANCE, LOOSEST_TOLERANCE = 1e-6, 1e-3
LEAST_UNEQUAL_TOP_YEARS = 3000
"""With unequal wages, or with few savers holding all the wealth, the rich need a grid at least this tall."""

MANY_SELF_EMPLOYED = 0.25
"""Above this share, results are also given for payments that reach employees alone."""

Share = Annotated[Number, Field(ge=0, le=1)]


class Economics(Settings):
    place_switches = ("own_economy",)

    value_of_life: Amount = Field(11_500_000, ge=0, le=1e9)
    """Value of a statistical life, in dollars."""
    value_of_life_years: Number = Field(20, ge=1, le=100)
    """Years left to the person whose life has that value."""
    sickness_cost: Number = Field(0.5, ge=0, le=5)
    """Share of the average person's flow value of life that is lost while infected."""
    sick_efficiency: Number = Field(0.5, ge=0.01, le=1)
    """Hourly earnings of the infected, relative to the healthy."""

    consumption_per_week: Amount = Field(11_500_000 / 7475 / 2, ge=1, le=100_000)
    """Mean consumption per person, in dollars a week."""
    wealth_to_gdp: Number = Field(4.81, ge=0.5, le=15)
    """Wealth, in years of GDP. Sets the interest rate, the wage and the discount factor."""
    hours_per_week: Number = Field(30, ge=5, le=70)
    """Mean hours of people of working age. Sets the disutility of work."""
    pension_replacement: Number = Field(0.3, ge=0.01, le=1.5)
    """The pension, as a share of mean earnings. Sets the payroll tax."""
    heir_share: Number = Field(0.15, ge=0.01, le=1)
    """Share of entrants who inherit what the old leave. The rest start with nothing."""
    capital_share: Number = Field(0.36, ge=0.1, le=0.7)
    """Capital's share of output."""
    depreciation: Number = Field(0.05, ge=0, le=0.3)
    """Share of capital that wears out in a year."""
    risk_aversion: Number = Field(2, ge=0.5, le=5)
    """Relative risk aversion; 1 is log utility."""
    frisch_elasticity: Number = Field(0.5, ge=0.1, le=4)
    """Percent rise in hours when the wage rises 1% for a short time."""
    wage_persistence: Number = Field(0.94, ge=0, le=0.995)
    """Autocorrelation of log wages from one year to the next."""
    wage_shock: Number = Field(0.19, ge=0, le=0.6)
    """Standard deviation of a year's shock to log wages."""
    home_work_shares: tuple[Annotated[Number, Field(ge=0, le=0.99)], ...] = Field(
        (0.03, 0.21, 0.32, 0.47, 0.66), min_length=1, max_length=100
    )
    """Share of work that can be done at home, for equal slices of the wage distribution, lowest first."""

    own_economy: StrictBool = False
    """Whether `country` also sets gini, no_buffer_share, home_work_ratio and self_employed_share."""
    gini: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """The Gini coefficient to match, from 0 to 1. It sets the spread of wages, in place of wage_persistence."""
    gini_of: Literal["income", "consumption"] = "income"
    """What gini measures. Income is earnings after tax, pensions and interest."""
    no_buffer_share: Share | None = None
    """The share of people to match whose wealth is under a twentieth of yearly output a head. It sets spender_share."""
    spender_share: Annotated[Number, Field(ge=0, le=0.9)] | None = None
    """Share of people who never save or inherit. By default none, or as many as no_buffer_share needs."""
    spender_wealth_cut: Share = 0.4
    """The wealth target is wealth_to_gdp x (1 - this x the share who never save). 0 keeps wealth_to_gdp as it is."""
    home_work_ratio: Number = Field(1, ge=0, le=5)
    """Multiplies each of home_work_shares, up to 0.99."""
    self_employed_share: Share = 0
    """Share of workers, the lowest-paid, whom a payment that reaches only employees misses."""
    debt_repaid_from: Date | None = None
    """When a policy that is funded by debt starts to repay. By default, just after the cure or the rollout's end."""

    output_days: Whole = Field(730, ge=28, le=3650)
    """Days over which output is averaged."""
    wealth_points: Whole = Field(96, ge=LEAST_WEALTH_POINTS, le=10_000)
    """Points on the wealth grid. Multiples of 8 are fastest."""
    wealth_top_years: Number = Field(530, ge=10, le=100_000)
    """Top of the wealth grid, in years of earnings at the base wage and mean hours. With gini or spenders it is
    at least 3,000."""
    wage_states: Whole = Field(7, ge=1, le=25)
    """Wage levels within each working age group."""
    tolerance: Number = Field(1e-4, ge=1e-8, le=LOOSEST_TOLERANCE)
    """Largest gap allowed between the epidemic that people expect and the one that happens, as a share of its
    peak. To compare policies that differ very little, set 1e-6."""
    max_iterations: Whole = Field(200, ge=1, le=5000)
    """Sweeps after which the solver gives up."""

    @property
    def is_rough(self) -> bool:
        """Too rough to report. No user can ask for it: see `accuracy`."""
        return self.tolerance > LOOSEST_TOLERANCE

    @property
    def fits_in_memory(self) -> bool:
        return True

    @property
    def fits_spenders(self) -> bool:
        return self.no_buffer_share is not None and self.spender_share is None

    @property
    def needs_tall_grid(self) -> bool:
        return bool(self.gini or self.fits_spenders or self.spender_share)

    def idle(self) -> Iterator[tuple[str, str]]:
        if self.own_economy and self.gini is None:
            yield "own_economy", "the scenario has no country"
        if self.gini is None:
            yield "gini_of", "there is no gini to match"
        else:
            yield "wage_persistence", "gini replaces it"
        if self.spender_share is not None:
            yield "no_buffer_share", "spender_share replaces it"
        if not (self.fits_spenders or self.spender_share):
            yield "spender_wealth_cut", "nobody is a spender; set spender_share or no_buffer_share"
        if self.needs_tall_grid and self.wealth_top_years < LEAST_UNEQUAL_TOP_YEARS:
            yield "wealth_top_years", f"with gini or spenders it is at least {LEAST_UNEQUAL_TOP_YEARS:,}"
        if self.wage_states == 1 or self.wage_shock == 0:
            yield "wage_persistence", "with wage_states = 1 or wage_shock = 0, wages never change"
        if self.wage_states == 1:
            yield "wage_shock", "with wage_states = 1, wages never change"
        if not any(self.home_work_shares):
            yield "home_work_ratio", "all of home_work_shares are 0"
        if self.home_work_ratio == 0:
            yield "home_work_shares", "home_work_ratio is 0"

    def idle_beside(self, others: Iterable[Settings]) -> Iterator[tuple[str, str]]:
        tables = list(others)
        if not any(getattr(each, "funding", None) == "debt" for each in tables):
            yield "debt_repaid_from", 'no policy has funding = "debt"'
        reaches = [value.reaches for each in tables for _, value in each if hasattr(value, "reaches")]
        if "employees" not in reaches and not (reaches and self.self_employed_share > MANY_SELF_EMPLOYED):
            yield "self_employed_share", 'no payment has reaches = "employees"'

    @model_validator(mode="after")
    def _check_spenders(self) -> Self:
        if (self.spender_share or 0) + self.heir_share > 1 + 1e-9:
            raise ValueError(
                f"spender_share = {self.spender_share:g} and heir_share = {self.heir_share:g} add up to more than 1, "
                "but spenders never inherit; lower one of them"
            )
        return self
