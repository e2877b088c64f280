"""The paper's figures and claims. Its charts are in log points: 100 times the log change from no epidemic."""

from math import log10
from typing import Any

from epimacro.models.occupations.published import calibration
from epimacro.models.occupations.published.experiments import Experiments, Path
from epimacro.models.occupations.settings.presets import date_of
from epimacro.models.occupations.states import JOB_NAMES
from epimacro.models.published import Figure, Held, Reason, Unknown, claim, counted_as, number, without_target
from epimacro.policy.schedule import long_date

_LOCKDOWN, _APRIL_21, _JUNE_20 = 84, 121, 181
_SUMMER = slice(162, 254)
_LOW_SELF_EMPLOYED, _LOW_WORKERS = 0, 2

_NO_PROGRAM = Unknown(
    "The program for this version of the paper is not public, and its text leaves open who spreads the virus and what "
    "people fear."
)
_SLOW_FADE = (
    "The paper's prose has the lockdown fade away by 20 June. Its equation 13, which we follow, leaves it nearly 60% "
    "of its first strength."
)
_OUTPUT = "Output (log points)"


def figures(solved: Experiments) -> list[Figure]:
    return [
        *counted_as("input", calibration.figures(solved.calibration, solved.income_share_from_table)),
        *_korea(solved.korea),
        *_uk(solved.uk["baseline"]),
        *_other_policies(solved.uk, solved.uk_as_text),
        *_visas(solved.uk),
    ]


def _day(day: int) -> str:
    return long_date(date_of(int(day))).removesuffix(" 2020")


def _output(topic: str, name: str, published: float, ours: float, tolerance: float, reason: Reason = None) -> Figure:
    return number(topic, f"{name} (log points)", published, ours, tolerance, reason, measure=_OUTPUT)


def _korea(paths: dict[str, Path]) -> list[Figure]:
    topic, own, none, locked = "Korea", paths["baseline"], paths["none"], paths["uk-policy"]
    cases, deaths = own["confirmed_cases"][_APRIL_21], own["confirmed_deaths"][_APRIL_21]
    return [
        _output(topic, "Output before 19 February", -1.5, own.output[58], 0.1),
        _output(topic, "Output on 21 April", -4.1, own.output[_APRIL_21], 0.1),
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
        _output(topic, "No policy: lowest output", -30, none.lowest, 2, _NO_PROGRAM),
        _output(topic, "The UK's policy: output on impact", -20, locked.output[_LOCKDOWN], 1),
        _output(topic, "The UK's policy: later trough, as in the UK", -20, locked.lowest, 2, _NO_PROGRAM),
    ]


def _uk(own: Path) -> list[Figure]:
    topic, trough = "The UK", own.trough
    cases, deaths = own["confirmed_cases"][_APRIL_21], own["confirmed_deaths"][_APRIL_21]
    skills = own.points("skill_output_index")
    high_skill = skills[_JUNE_20, 1]
    _, job_changes, fear, _ = eve = own["output_loss_pct"][_LOCKDOWN - 1]
    rebound = _LOCKDOWN + int(own.output[_LOCKDOWN:trough].argmax())
    earnings, utility = own.points("earnings_index")[trough], own["utility_change"][trough]
    workers = own["employment_pct"][[0, trough], _LOW_WORKERS]
    recovered = own["cumulative_recoveries"][_JUNE_20 - 1]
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
        _output(topic, "Output as the lockdown starts", -20, own.output[_LOCKDOWN], 1),
        _output(topic, "Output at the peak of infections", -20, own.lowest, 1),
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
            Unknown("Output rises as the lockdown fades, until fear takes over. Fear may come sooner in the paper."),
            Held(rebound, 2),
        ),
        *counted_as(
            "claim",
            [number(topic, "High-skill output, nearly whole by 20 June (log points)", 0, high_skill, 2, _SLOW_FADE)],
        ),
        claim(
            topic,
            "Recovered by 20 June, of all who are eventually infected",
            "over half",
            f"{recovered / own.infections:.0%}",
            recovered > own.infections / 2,
            Unknown(
                f"They are {recovered / own['cumulative_infections'][_JUNE_20 - 1]:.0%} of those infected by then, "
                "which may be what the paper meant."
            ),
            Held(recovered / own.infections, 0.005),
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


def _other_policies(paths: dict[str, Path], as_text: Path) -> list[Figure]:
    topic = "The UK under other policies"
    own, none, korean, early, short = (
        paths[name] for name in ("baseline", "none", "korea-policy", "early-lockdown", "short-lockdown")
    )
    lead = own.output - short.output
    first_ahead = _LOCKDOWN + 1 + int((lead[_LOCKDOWN + 1 :] > 0).argmax())
    too_deep = Unknown(f'It hangs on how the paper is read: with reading = "text" ours is {as_text.lowest:.1f}.')
    fewer, early_share = log10(own.infections / korean.infections), early.infections / own.infections
    return [
        _output(topic, "No policy: lowest output", -30, none.lowest, 2, too_deep),
        claim(topic, "No policy: when output is lowest", "August", _day(none.trough), date_of(none.trough).month == 8),
        number(
            topic, "No policy: infections, nearly twice as many", 2, none.infections / own.infections, 0.2, _NO_PROGRAM
        ),
        _output(topic, "Korea's policy: output", -4, korean.output[-1], 0.5),
        number(topic, "Korea's policy: fewer infections (powers of ten)", 3, fewer, 0.5),
        claim(
            topic, "Early lockdown: infections", "almost as many", f"{early_share:.0%} as many", 0.9 < early_share <= 1
        ),
        number(topic, "Short lockdown: largest early gain (log points)", 5, -lead.min(), 0.5, _NO_PROGRAM),
        number(topic, "Short lockdown: deeper trough (log points)", 2, own.lowest - short.lowest, 0.5, _NO_PROGRAM),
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
            Held(lead.max(), 0.1),
        ),
    ]


def _visas(paths: dict[str, Path]) -> list[Figure]:
    topic, own = "Visas, on the day of the UK's trough", paths["baseline"]

    def gain(policy: str, variable: str = "output_index") -> Any:
        return paths[policy].points(variable)[own.trough] - own.points(variable)[own.trough]

    targeted, random = (paths[name]["output_index"].mean() for name in ("targeted", "random"))
    pay = gain("visas", "earnings_index")[_LOW_SELF_EMPLOYED]
    without = "Gain without antibody tests"
    with_virus_tests = number(
        topic,
        f"{without}, with everyone tested for the virus",
        0,
        gain("visas-virus-tests"),
        0.5,
        "Most of the visas' gain comes from the mass testing for the virus that arrives with them.",
    )
    conjecture = claim(
        "Targeted tests",
        "200 tests a day per 1,000 people from 19 June, all for the low-skilled",
        "more output than as many random tests (a conjecture)",
        f"mean output {targeted:.1f} against {random:.1f}",
        targeted > random,
        held=Held(targeted - random, 0.05),
    )
    return [
        number(topic, "Gain in output (log points)", 2, gain("visas"), 0.5, _NO_PROGRAM),
        number(
            topic, "Gain in low-skill output (log points)", 5, gain("visas", "skill_output_index")[0], 0.5, _NO_PROGRAM
        ),
        claim(topic, "Gain in the low-skill self-employed's earnings (log points)", "over 20", f"{pay:.1f}", pay > 20),
        *counted_as("claim", [number(topic, f"{without}, at the baseline's testing", 0, gain("visas-alone"), 0.5)]),
        *counted_as("reading", [with_virus_tests]),
        claim(
            topic,
            "Full enforcement of quarantine as well (footnote 14)",
            "adds little",
            f"a gain of {gain('visas-tracked'):.1f} log points against {gain('visas'):.1f}",
            gain("visas-tracked") - gain("visas") < 1,
            Unknown(
                "The paper says that the visas already contain the virus. In our solution they do not, and it is full "
                "enforcement that ends the epidemic."
            ),
            Held(gain("visas-tracked"), 0.2),
        ),
        without_target(
            conjecture,
            "The paper does not run it. Random tests also find infected old and high-skilled people, which slows the "
            "epidemic more.",
        ),
    ]
