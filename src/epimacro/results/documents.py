"""The shapes of what `--json` prints and results files hold. A key that older results lack is NotRequired."""

from typing import NotRequired, TypedDict


class MeasuresEntry(TypedDict):
    deaths: float
    deaths_pct: float
    ever_infected_pct: float | None
    peak_infected_pct: float | None
    output_index: float | None
    welfare_pct: float | None
    gain_pct: float | None
    support_pct: float | None


class SolverEntry(TypedDict):
    iterations: int
    residual: float
    seconds: float
    checks: NotRequired[dict[str, float]]
    """Left out for the trials of a search and the points of a sweep."""


class SwitchEntry(TypedDict):
    instrument: str
    date: str
    on: bool


class SwitchedEntry(TypedDict, total=False):
    """Only a policy with a trigger has these."""

    switches: list[SwitchEntry]
    trigger_miss_pct: float
    as_scheduled: dict[str, object]
    """The policy with those switches as its schedule, as a scenario would hold it."""


class PolicyEntry(MeasuresEntry, SwitchedEntry):
    groups: dict[str, MeasuresEntry]
    details: dict[str, float | None]
    solver: SolverEntry


class LocalPrices(TypedDict):
    year: int
    gdp: float | None
    per_dollar: float


class LocalMoney(TypedDict):
    """What the amounts in local currency are in. None where the country or its data are lacking."""

    local_currency: NotRequired[str | None]
    local_prices: NotRequired[LocalPrices | None]


class BillLine(TypedDict):
    name: str
    title: str
    valued: str


class Opening(LocalMoney):
    """The keys that begin the summary of any study of one scenario."""

    format: int
    model: str
    preset: str
    population: float
    output_days: int
    group_sizes: dict[str, float]
    calibration: dict[str, float]


class Case(TypedDict):
    """Every policy, with one uncertain setting at another value."""

    setting: str
    title: str
    value: float | None
    ranking: list[str]
    scores: dict[str, float]
    errors: dict[str, str]
    """Why a policy is left out."""


class Sensitivity(TypedDict):
    measure: str
    """What the scores are."""
    ranking: list[str]
    """As the scenario stands, best first."""
    cases: list[Case]


class RunSummary(Opening):
    policies: dict[str, PolicyEntry]
    """The baseline comes first."""
    notes: list[str]


class SensitivitySummary(RunSummary):
    sensitivity: Sensitivity


class CheckEntry(TypedDict):
    title: str
    limit: float


class RunContext(TypedDict):
    """What a report needs beside the summary."""

    sources: dict[str, str]
    assumptions: list[str]
    calibration: dict[str, str]
    """Titles, by name."""
    checks: dict[str, CheckEntry]
    vaccine: NotRequired[str]
    bill: NotRequired[list[BillLine]]
