"""The axes of the model's arrays, and the bundles of them that kernels take."""

from typing import NamedTuple

from epimacro.numerics.arrays import Floats, Ints

SELF_EMPLOYED, MANAGER, WORKER = range(3)
JOBS = 6
"""Job `3 * skill + occupation`, with the low-skilled first."""
OLD = 6
"""The old follow the jobs in any array of everyone."""
AT_HOME = 7
"""In an array of risks, the young who work from home follow the old."""

SUSCEPTIBLE, HIDDEN_CASE, CONFIRMED_CASE, HIDDEN_IMMUNE, CONFIRMED_IMMUNE = range(5)
HEALTHS = 5

UNCONFIRMED, POSITIVE, IMMUNE = range(3)
STATUS = (UNCONFIRMED, UNCONFIRMED, POSITIVE, UNCONFIRMED, IMMUNE)
"""What people and the government can see of each state of health."""

WELL, SICK = range(2)
COMMUTING, HOME = range(2)

TINY = 1e-100
"""Stands in for a job or a population that has emptied, so that ratios stay finite."""

GROUP_NAMES = ("low-skill", "high-skill", "old")
JOB_NAMES = tuple(f"{skill} {job}" for skill in GROUP_NAMES[:2] for job in ("self-employed", "managers", "workers"))


class Technology(NamedTuple):
    efficiency: Floats
    """By job, symptom and place."""
    manager_share: Floats
    """By skill."""
    low_skill_share: float


class Tastes(NamedTuple):
    sick_commute_cost: float
    home_cost: float
    home_spread: float
    fear: float
    job_appeal: Floats
    switch_share: float


class Disease(NamedTuple):
    """Chances are for one of the day's `steps`. Arrays of two are for the young and the old."""

    steps: int
    transmission: Floats
    """For commuters in each job, the old, and the young at home."""
    same_job: Floats
    other_job: Floats
    """Shares of contacts, by job."""
    recovery: Floats
    mortality: Floats
    natural_death: Floats
    symptoms: Floats
    """The chance of symptoms, by age and health."""
    sensitivity: float
    as_program: bool


class Timeline(NamedTuple):
    """The policy on each day."""

    test_rates: Floats
    """By day, group and symptom."""
    test_capacity: float
    antibodies: Floats
    enforcement: Floats
    lockdown: Floats
    """By day and job."""
    visas: Floats
    contagious: Floats
    """1 until a vaccine arrives, then 0."""
    transmission: Floats
    """The same, times any unexplained factor."""

    def on(self, days: Ints) -> "Timeline":
        return Timeline(self.test_rates[days], self.test_capacity, *(each[days, ...] for each in self[2:]))


class State(NamedTuple):
    """What one day hands to the next. Kernels change it in place."""

    mass: Floats
    """By job or old, health and symptom, as a share of the young at the outbreak."""
    utility: Floats
    """Of consumption at the latest prices, by job, symptom and place."""
    risk: Floats
    """The latest true chances of infection in a step."""


class History(NamedTuple):
    """Each day's record, by day first. Stocks are the morning's."""

    people: Floats
    """By job or old, and symptom."""
    infected: Floats
    """By job or old, as are the next two."""
    infections: Floats
    deaths: Floats
    confirmed: Floats
    confirmed_deaths: Floats
    recoveries: Floats
    confirmed_recoveries: Floats
    other_deaths: Floats
    tests: Floats
    effort: Floats
    """Efficiency units by job: if nobody were afraid or ordered home, if nobody were ordered home, and in fact."""
    pay: Floats
    """For an efficiency unit, by job."""
    at_home: Floats
    utility: Floats
    """Sums over each job's people."""

    @property
    def growth(self) -> float:
        """The last day's new infections over those of the day before.

        The stock of cases is no guide: it can fall for years, as old ones linger, while a new wave builds.
        """
        before, last = self.infections[-2:].sum(axis=1)[[0, -1]]
        return float(last) / max(float(before), 1e-300)


class Trace(NamedTuple):
    """The inside of every few days, to check the kernels by. From `fear` on, the fields are those of `plain.Day`."""

    day: Floats
    mass: Floats
    utility: Floats
    latest_risk: Floats
    fear: Floats
    chosen: Floats
    home: Floats
    spreaders: Floats
    risk: Floats
    after_disease: Floats
    after_symptoms: Floats
    after_tests: Floats
    job_choice: Floats
    after_switching: Floats


FEARLESS, VOLUNTARY, ACTUAL = range(3)
