"""The paper's figures and claims. Its charts are in log points: 100 times the log change from no epidemic."""

from math import log10
from typing import Any

import numpy as np

from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.settings.policy import Policy
from epimacro.models.occupations.settings.presets import FROM_JUNE, PRESETS, VISAS, date_of, uk_policy
from epimacro.models.occupations.states import JOB_NAMES
from epimacro.models.published import Figure, Lab, claim, number
from epimacro.numerics.arrays import Floats
from epimacro.policy.schedule import long_date
from epimacro.results.run import Solved

_LOCKDOWN, _APRIL_21, _JUNE_20, _JULY_9 = 84, 121, 181, 200
_SUMMER = slice(162, 254)
_LOW_SELF_EMPLOYED, _LOW_WORKERS = 0, 2

_ROUGH = "The sign and the order of size agree. The paper's program for this version is not public."
_TOO_DEEP = "Fear as strong as the paper states cuts output further than it reports once the epidemic is unchecked."
_SLOW_FADE = "At the stated 1% a day, the lockdown still has nearly 60% of its first strength on 20 June."


class _Path:
    """One policy's series."""

    def __init__(self, solved: Solved[Parameters, Policy], policy: str) -> None:
        self._data = solved.data.sel(policy=policy)
        self.output = self.points("output_index")
        # The UK has two dips of similar depth. This is the second, at the peak of infections.
        self.trough = _JULY_9 + int(self.output[_JULY_9:].argmin())
        self.lowest = self.output[self.trough]
        self.infections = self["cumulative_infections"][-1]
        self.peak = int(self["infected_pct"].argmax())

    def __getitem__(self, variable: str) -> Floats:
        return self._data[variable].values

    def points(self, variable: str) -> Floats:
        return 100 * np.log(self[variable] / 100)


def _day(day: int) -> str:
    return long_date(date_of(int(day))).removesuffix(" 2020")


def figures(lab: Lab) -> list[Figure]:
    extra = {
        "visas-alone": uk_policy() | {"visas": FROM_JUNE},
        "visas-virus-tests": uk_policy(mass_testing=True) | {"visas": FROM_JUNE},
        "visas-tracked": VISAS
        | {"tracking": {"schedule": [{"date": date_of(day), "enforcement": q} for day, q in ((84, 0.3), (180, 1))]}},
    }
    everyone = {"with_symptoms": 1, "without_symptoms": 1, "start": date_of(180), "capacity_per_1000": 200}
    for name, coverage in {"random": {}, "targeted": {"high_skill": 0, "old": 0}}.items():
        extra[name] = VISAS | {"testing": everyone | {"coverage": coverage}}
    in_korea = lab.run({"preset": "aum-korea"})
    in_uk = lab.run({"preset": "aum-uk", "policies": {**PRESETS["aum-uk"].policies, **extra}})
    korea, uk = ({name: _Path(solved, name) for name in solved.policies} for solved in (in_korea, in_uk))
    return [
        *_calibration(in_korea.summary["calibration"], lab),
        *_korea(korea),
        *_uk(uk["baseline"], in_uk.summary["population"]),
        *_other_policies(uk),
        *_visas(uk),
    ]


def _calibration(found: dict[str, float], lab: Lab) -> list[Figure]:
    table_2 = {
        "low_skill_manager_share": ("Managers' share, low skill", 0.1493, 1e-4),
        "high_skill_manager_share": ("Managers' share, high skill", 0.0827, 1e-4),
        "low_skill_self_employed_productivity": ("Productivity of the self-employed, low skill", 0.9167, 1e-4),
        "high_skill_self_employed_productivity": ("Productivity of the self-employed, high skill", 1.3594, 1e-4),
        "sick_commute_cost": ("Disutility of commuting when sick", 0.1115, 1e-4),
        "low_skill_managers_appeal": ("Appeal of managing, low skill", -0.9832, 0.003),
        "low_skill_workers_appeal": ("Appeal of being a worker, low skill", 1.2349, 0.003),
        "high_skill_managers_appeal": ("Appeal of managing, high skill", -0.0145, 0.003),
        "high_skill_workers_appeal": ("Appeal of being a worker, high skill", 2.8562, 0.003),
        "low_skill_self_employed_home_pct": ("Low-skill self-employed at home (%)", 10, 0.5),
        "high_skill_self_employed_home_pct": ("High-skill self-employed at home (%)", 15, 0.5),
    }
    topic = "Calibration"
    from_table = lab.run({"preset": "occupations", "policies": {}}).summary["calibration"]["low_skill_income_share"]
    return [
        *(number(topic, name, value, found[key], tolerance) for key, (name, value, tolerance) in table_2.items()),
        number(
            topic,
            "Low-skill share of income, from Table 1",
            0.454,
            from_table,
            1e-4,
            "The paper's recipe does not give its printed share. Its other figures need 0.454, so the presets set it.",
        ),
        number(
            topic,
            "R0",
            2.18,
            found["r0"],
            0.005,
            "The paper's figure is the old's infection rate times the young's 14 days. Ours allows for home work, "
            "skills and ages.",
        ),
    ]


def _korea(paths: dict[str, _Path]) -> list[Figure]:
    topic, own, none, locked = "Korea", paths["baseline"], paths["none"], paths["uk-policy"]
    cases, deaths = own["confirmed_cases"][_APRIL_21], own["confirmed_deaths"][_APRIL_21]
    return [
        number(topic, "Output before 19 February (log points)", -1.5, own.output[58], 0.1),
        number(topic, "Output on 21 April (log points)", -4.1, own.output[_APRIL_21], 0.1),
        claim(
            topic,
            "Confirmed cases alive on 21 April",
            "a little above the 10,683 reported",
            f"{cases - deaths:,.0f} ({cases:,.0f} ever)",
            1 < (cases - deaths) / 10_683 < 1.2,
        ),
        claim(
            topic, "Confirmed deaths by 21 April", "near the 237 reported", f"{deaths:,.0f}", 0.8 < deaths / 237 < 1.2
        ),
        number(topic, "No policy: more infections (powers of ten)", 3, log10(none.infections / own.infections), 0.5),
        number(topic, "No policy: lowest output (log points)", -30, none.lowest, 2, _TOO_DEEP),
        number(topic, "The UK's policy: output on impact (log points)", -20, locked.output[_LOCKDOWN], 1),
        number(topic, "The UK's policy: later trough, as in the UK (log points)", -20, locked.lowest, 2, _ROUGH),
    ]


def _uk(own: _Path, population: float) -> list[Figure]:
    topic, trough = "The UK", own.trough
    cases, deaths = own["confirmed_cases"][_APRIL_21], own["confirmed_deaths"][_APRIL_21]
    skills = own.points("skill_output_index")
    _, job_changes, fear, _ = eve = own["output_loss_pct"][_LOCKDOWN - 1]
    rebound = _LOCKDOWN + int(own.output[_LOCKDOWN:trough].argmax())
    earnings, utility = own.points("earnings_index")[trough], own["utility_change"][trough]
    workers = own["employment_pct"][[0, trough], _LOW_WORKERS]
    still_infected = own["infected_pct"][_JUNE_20] / 100 * population
    recovered = own["cumulative_infections"][_JUNE_20 - 1] - own["cumulative_deaths"][_JUNE_20 - 1] - still_infected
    return [
        claim(
            topic,
            "Confirmed cases alive on 21 April",
            "a little below the 129,044 reported",
            f"{cases - deaths:,.0f} ({cases:,.0f} ever)",
            0.8 < (cases - deaths) / 129_044 < 1,
        ),
        claim(
            topic,
            "Confirmed deaths by 21 April",
            "near the 20,223 reported",
            f"{deaths:,.0f}",
            0.8 < deaths / 20_223 < 1.2,
        ),
        number(topic, "Output as the lockdown starts (log points)", -20, own.output[_LOCKDOWN], 1),
        number(topic, "Output at the peak of infections (log points)", -20, own.lowest, 1),
        claim(
            topic,
            "Low-skill output then (log points)",
            "below -40",
            f"{skills[trough, 0]:.1f}",
            skills[trough, 0] < -40,
        ),
        claim(
            topic,
            "The dip before the lockdown",
            "mostly fear",
            f"{eve.sum():.2f}% of output, of which fear and the job changes it causes are {fear + job_changes:.2f}",
            fear + job_changes > eve.sum() / 2,
        ),
        claim(
            topic,
            "The rebound after the lockdown starts",
            "small, until April",
            f"to {own.output[rebound]:.1f} log points, until {_day(rebound)}",
            date_of(rebound).month == 4,
            "Output follows the fading lockdown up until fear takes over, which is two months later than stated.",
        ),
        number(topic, "High-skill output, nearly whole by 20 June (log points)", 0, skills[_JUNE_20, 1], 2, _SLOW_FADE),
        claim(
            topic,
            "Recovered by 20 June, of all who are eventually infected",
            "over half",
            f"{recovered / own.infections:.0%}",
            recovered > own.infections / 2,
            f"They are {recovered / own['cumulative_infections'][_JUNE_20 - 1]:.0%} of those infected by then, which "
            "may be what the paper meant.",
        ),
        claim(
            topic,
            "Who loses most earnings",
            JOB_NAMES[_LOW_SELF_EMPLOYED],
            f"{JOB_NAMES[earnings.argmin()]} ({earnings.min():.0f} log points)",
            bool(earnings.argmin() == _LOW_SELF_EMPLOYED),
        ),
        claim(
            topic,
            "Who loses most utility",
            JOB_NAMES[_LOW_WORKERS],
            JOB_NAMES[utility.argmin()],
            bool(utility.argmin() == _LOW_WORKERS),
        ),
        claim(
            topic,
            "Low-skill workers' share of jobs",
            "falls",
            f"from {workers[0]:.1f}% to {workers[1]:.1f}%",
            workers[1] < workers[0],
        ),
    ]


def _other_policies(paths: dict[str, _Path]) -> list[Figure]:
    topic = "The UK under other policies"
    own, none, korean, early, short = (
        paths[name] for name in ("baseline", "none", "korea-policy", "early-lockdown", "short-lockdown")
    )
    lead = own.output - short.output
    first_ahead = _LOCKDOWN + 1 + int((lead[_LOCKDOWN + 1 :] > 0).argmax())
    fewer, early_share = log10(own.infections / korean.infections), early.infections / own.infections
    return [
        number(topic, "No policy: lowest output (log points)", -30, none.lowest, 2, _TOO_DEEP),
        claim(topic, "No policy: when output is lowest", "August", _day(none.trough), date_of(none.trough).month == 8),
        number(topic, "No policy: infections, nearly twice as many", 2, none.infections / own.infections, 0.2, _ROUGH),
        number(topic, "Korea's policy: output (log points)", -4, korean.output[-1], 0.5),
        number(topic, "Korea's policy: fewer infections (powers of ten)", 3, fewer, 0.5),
        claim(
            topic, "Early lockdown: infections", "almost as many", f"{early_share:.0%} as many", 0.9 < early_share <= 1
        ),
        number(topic, "Short lockdown: largest early gain (log points)", 5, -lead.min(), 0.5, _ROUGH),
        number(topic, "Short lockdown: deeper trough (log points)", 2, own.lowest - short.lowest, 0.5, _ROUGH),
        claim(
            topic,
            "Short lockdown: peak of infections",
            "earlier in the autumn",
            f"{_day(short.peak)} against {_day(own.peak)}",
            short.peak < own.peak and date_of(short.peak).month >= 9,
        ),
        claim(
            topic,
            "The longer lockdown's output",
            "5 points higher all summer",
            f"higher from {_day(first_ahead)}, by {lead.max():.1f} at most",
            lead[_SUMMER].min() > 4.5,
            "The paper's introduction claims more than its section 3.3, where the short lockdown leads at first.",
        ),
    ]


def _visas(paths: dict[str, _Path]) -> list[Figure]:
    topic, own = "Visas, on the day of the UK's trough", paths["baseline"]

    def gain(policy: str, variable: str = "output_index") -> Any:
        return paths[policy].points(variable)[own.trough] - own.points(variable)[own.trough]

    targeted, random = (paths[name]["output_index"].mean() for name in ("targeted", "random"))
    pay = gain("visas", "earnings_index")[_LOW_SELF_EMPLOYED]
    return [
        number(topic, "Gain in output (log points)", 2, gain("visas"), 0.5, _ROUGH),
        number(topic, "Gain in low-skill output (log points)", 5, gain("visas", "skill_output_index")[0], 0.5, _ROUGH),
        claim(topic, "Gain in the low-skill self-employed's earnings (log points)", "over 20", f"{pay:.1f}", pay > 20),
        number(topic, "Gain without antibody tests, at the baseline's testing", 0, gain("visas-alone"), 0.5),
        number(
            topic,
            "Gain without antibody tests, with everyone tested for the virus",
            0,
            gain("visas-virus-tests"),
            0.5,
            "Most of the visas' gain comes from the mass testing for the virus that arrives with them.",
        ),
        claim(
            topic,
            "Full enforcement of quarantine as well (footnote 14)",
            "adds little",
            f"a gain of {gain('visas-tracked'):.1f} log points against {gain('visas'):.1f}",
            gain("visas-tracked") - gain("visas") < 1,
            "With everyone tested daily and every known case isolated, the epidemic ends.",
        ),
        claim(
            "Targeted tests",
            "200 tests a day per 1,000 people from 19 June, all for the low-skilled",
            "more output than as many random tests (a conjecture)",
            f"mean output {targeted:.1f} against {random:.1f}",
            targeted > random,
            "The paper does not run it. Random tests also find infected old and high-skilled people, which slows "
            "the epidemic more.",
        ),
    ]
