"""The paper's Korea and UK (its Table 4), and the neutral starting point."""

import datetime as dt
from math import exp

from epimacro.models.occupations.settings.parameters import UK_FATALITY
from epimacro.models.protocol import Preset
from epimacro.settings.tables import Table


def date_of(day: int) -> dt.date:
    return dt.date(2019, 12, 22) + dt.timedelta(day)


def _tests(day: int, with_symptoms: float, without_symptoms: float) -> Table:
    return {"date": date_of(day), "with_symptoms": with_symptoms, "without_symptoms": without_symptoms}


def uk_policy(day: int = 84, waning_per_day: float = 0.01, mass_testing: bool = False) -> Table:
    """Tests, tracking and the lockdown all step up on `day`."""
    tests = [_tests(40, 0.0004, 0), _tests(day, 0.3, 0), *[_tests(180, 1, 1)] * mass_testing]
    lockdown = {"depth": 1, "compliance": 1 / (1 + exp(-0.15)), "waning_per_day": waning_per_day}
    return {
        "testing": {"schedule": tests},
        "tracking": {"enforcement": 0.3, "start": date_of(day)},
        "lockdown": lockdown | {"start": date_of(day)},
    }


FROM_JUNE = {"share": 1, "start": date_of(180)}
VISAS = uk_policy(mass_testing=True) | {"antibody_tests": FROM_JUNE, "visas": FROM_JUNE}

_KOREA_POLICY = {
    "testing": {"schedule": [_tests(30, 0.0004, 0.0004), _tests(59, 0.1, 0.1)]},
    "tracking": {"schedule": [{"date": date_of(30), "enforcement": 0.4}, {"date": date_of(59), "enforcement": 0.9}]},
}
# Table 2's share. The paper's own recipe gives 0.5787, but its other figures need this one.
_PAPER = {"low_skill_income_share": 0.454}
_HALF_YEAR = {"months": 4, "fade_months": 2}
_TRACKING = {"enforcement": 0.8}

PRESETS = {
    "aum-korea": Preset(
        "Aum, Lee and Shin's Korea in 2020: testing and tracking, against the UK's lockdown.",
        parameters=_PAPER | {"reported_counts": "KOR"},
        policies={"baseline": _KOREA_POLICY, "uk-policy": uk_policy()},
        home="KOR",
        label="Korea in 2020 (Aum et al.)",
    ),
    "aum-uk": Preset(
        "Aum, Lee and Shin's UK in 2020: a fading lockdown, against Korea's policy, other timings and virus visas.",
        parameters={
            **_PAPER,
            "population": round(39_314_000 * 1.2932),
            "young": {"fatality": UK_FATALITY["young"]},
            "old": {"fatality": UK_FATALITY["old"]},
            "reported_counts": "GBR",
        },
        policies={
            "baseline": uk_policy(),
            "korea-policy": _KOREA_POLICY,
            "early-lockdown": uk_policy(day=59),
            "short-lockdown": uk_policy(waning_per_day=0.02),
            "visas": VISAS,
        },
        home="GBR",
        label="The UK in 2020 (Aum et al.)",
    ),
    "occupations": Preset(
        "Testing, tracking and lockdowns in any country and outbreak, with Korea's jobs and wages.",
        parameters={
            "start_date": dt.date(2030, 1, 1),
            "initial_infected_share": 0.001,
            "run_to_end": True,
            "vaccine_months": 24,
            "reading": "text",
            "old_death_rate": 0,
        },
        policies={
            "lockdown": {"lockdown": {"depth": 0.8, **_HALF_YEAR}, "tracking": {"enforcement": 0.5, **_HALF_YEAR}},
            "test-and-track": {"testing": {"with_symptoms": 0.3}, "tracking": _TRACKING},
            "mass-testing": {"testing": {"with_symptoms": 0.5, "without_symptoms": 0.2}, "tracking": _TRACKING},
        },
        home="KOR",
        country="USA",
        pathogen="covid-19",
        label="Jobs, testing and tracking",
    ),
}
