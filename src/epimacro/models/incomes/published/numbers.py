"""The figures and claims of sections 5.1 to 5.4, each beside ours. The paper's first wave ends in week 30."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from epimacro.models.incomes.settings.parameters import FIRST_WAVE, HIGH, LOW, WHOLE_EPIDEMIC, Parameters
from epimacro.models.incomes.settings.policy import Policy
from epimacro.models.incomes.settings.presets import STATED_VALUE_OF_LIFE, STATED_WEALTH
from epimacro.models.published import Figure, Held, Unknown, claim, counted_as, number
from epimacro.numerics.arrays import Floats
from epimacro.results.run import Solved

Run = Solved[Parameters, Policy]

_APRIL = slice("2020-04-01", "2020-04-30")
SHARES = (0.10, 0.14, 0.18, 0.22, 0.26)
_US_DEATHS_A_MILLION = 308.68
_TENFOLD = "The authors' constant in utility gives ten times the stated value: they count millions in units of 10^7."


class Experiments(NamedTuple):
    """The preset, and its baseline policy in each changed world."""

    run: Run
    no_subsistence: Run
    flexible_wages: Run
    equal_fatality: Run
    by_share: list[Run]


def figures(solved: Experiments) -> list[Figure]:
    run = solved.run
    return [
        *counted_as("input", _calibration(run)),
        *_recession(run),
        *_no_subsistence(run, solved.no_subsistence),
        *_flexible_wages(solved.flexible_wages),
        *_inequality(run),
        *_equal_fatality(run, solved.equal_fatality),
        *_gini_sweep(solved.by_share),
        *_no_transfers(run),
        *_no_containment(run),
    ]


def first_wave(run: Run, variable: str, policy: str = "baseline") -> Any:
    return run.data[variable].sel(policy=policy).isel(date=slice((run.scenario.parameters.first_wave_weeks or 0) + 1))


def _falls(run: Run, policy: str = "baseline") -> tuple[Floats, Floats]:
    """The first wave's largest falls in spending and in hours, by group, in percent."""
    spending, hours = (-first_wave(run, f"group_{name}_pct", policy).min("date") for name in ("spending", "hours"))
    return spending.values, hours.values


def _mortality(run: Run, policy: str = "baseline", span: str = FIRST_WAVE) -> Floats:
    return run.data["span_deaths_pct"].sel(policy=policy, span=span).values


def _pair(values: Floats) -> str:
    return f"low income {values[LOW]:.1f}%, high income {values[HIGH]:.1f}%"


def _calibration(run: Run) -> Iterator[Figure]:
    topic, ours = "Calibration (5.1)", run.summary["calibration"]
    printed = {
        "services": ("through services", -9, 7.4040),
        "goods": ("through traded goods", -7, 1.1457),
        "low_income_work": ("in low-income jobs", -4, 5.2498),
        "high_income_work": ("in high-income jobs", -4, 8.3779),
        "other": ("elsewhere", 0, 0.3743),
    }
    for name, (where, power, digits) in printed.items():
        title = f"Transmission {where}" + (f" (x 1e{power})" if power else "")
        yield number(topic, title, digits, ours[f"{name}_transmission"] / 10.0**power, 5e-5)
    yield number(
        topic, "Mean value of life ($ million)", STATED_VALUE_OF_LIFE / 1e6, ours["value_of_life"] / 1e6, 0.05, _TENFOLD
    )
    for group, stated in {"low": 2, "high": 10}.items():
        value = ours[f"{group}_income_value_of_life"] / 1e6
        yield number(topic, f"Value of a {group}-income life ($ million)", stated, value, 0.5, _TENFOLD)
    yield number(
        topic,
        "Wealth per person ($)",
        STATED_WEALTH,
        run.scenario.parameters.wealth_per_person,
        500,
        "The authors use the figure for each high-income person as the group's total. Only that gives their "
        "transmission parameters and income share.",
    )
    paid = float(run.data["transfers_per_week"].sel(policy="baseline").sum())
    yield number(topic, "Transfers to each low-income person ($)", 1200, paid, 50)


def _recession(run: Run) -> Iterator[Figure]:
    topic, (spending, hours) = "The recession (5.2)", _falls(run)
    output = first_wave(run, "output_index")
    trough = output.idxmin().values.astype("datetime64[D]").item()
    yield claim(
        topic,
        "Activity",
        "troughs in spring and partly recovers in summer",
        f"output is {output.min():.1f} on {trough} and {output[-1]:.1f} at the end of July",
        3 <= trough.month <= 5 and output.min() < output[-1] < 100,
    )
    yield claim(topic, "Fall in spending", "larger on a high income", _pair(spending), spending[HIGH] > spending[LOW])
    yield claim(topic, "Fall in hours", "smaller on a high income", _pair(hours), hours[HIGH] < hours[LOW])
    yield claim(
        topic,
        "High-income spending",
        "falls more than their hours",
        f"{spending[HIGH]:.1f}% against {hours[HIGH]:.1f}%",
        spending[HIGH] > hours[HIGH],
    )
    # The tolerance is table 1's standard error.
    deaths = 1e4 * float(run.data["cumulative_deaths_pct"].sel(policy="baseline", date="2020-07-01"))
    name = "Deaths per million by July, against table 1's mean of states"
    # The paper says only that its model accounts for the data.
    yield from counted_as("claim", [number(topic, name, _US_DEATHS_A_MILLION, deaths, 48.8)])


def _no_subsistence(run: Run, without: Run) -> Iterator[Figure]:
    topic, (usual_spending, usual_hours), (spending, hours) = "No subsistence (5.2)", _falls(run), _falls(without)
    closed = abs(spending[HIGH] - spending[LOW]) < (usual_spending[HIGH] - usual_spending[LOW]) / 10
    yield claim(topic, "Fall in spending", "similar in both groups", _pair(spending), closed)
    found = f"{hours[LOW]:.1f}% against {usual_hours[LOW]:.1f}%"
    yield claim(topic, "Fall in low-income hours", "larger than with subsistence", found, hours[LOW] > usual_hours[LOW])


def _flexible_wages(run: Run) -> Iterator[Figure]:
    topic, (spending, hours), price = "Flexible wages (5.2)", _falls(run), first_wave(run, "services_price_pct")
    yield number(topic, "Rise in the price of services by April (%)", 25, price.sel(date=_APRIL).max(), 2.5)
    yield claim(
        topic, "The price then", "declines", f"{price[-1]:+.1f}% at the end of July", price[-1] < price.max() / 2
    )
    yield claim(
        topic, "Fall in spending", "still larger on a high income", _pair(spending), spending[HIGH] > spending[LOW]
    )
    yield claim(topic, "Fall in hours", "still smaller on a high income", _pair(hours), hours[HIGH] < hours[LOW])


def _inequality(run: Run) -> Iterator[Figure]:
    topic, share = "Inequality (5.3)", first_wave(run, "income_share_pct")
    before, april, after = float(share[0]), float(share.sel(date=_APRIL).max()), float(share[-1])
    at_the_start = [
        number(topic, "High-income share of income at the start (%)", 46, before, 0.5),
        number(topic, "Gini coefficient at the start", 0.3, run.summary["calibration"]["gini"], 0.05),
    ]
    yield from counted_as("input", at_the_start)
    yield claim(
        topic,
        "High-income share of income",
        "much higher in April, then wanes",
        f"{april:.1f}% in April, {after:.1f}% at the end of July",
        april > 1.1 * before and after - before < (april - before) / 2,
    )


def _equal_fatality(run: Run, equal: Run) -> Iterator[Figure]:
    topic, usual, ours = "Equal fatality (5.3)", _mortality(run), _mortality(equal)
    yield number(topic, "Fall in low-income mortality (%)", 30, 100 * (1 - ours[LOW] / usual[LOW]), 2.5)
    yield number(topic, "Low-income mortality above high-income (%)", 23, 100 * (ours[LOW] / ours[HIGH] - 1), 0.5)
    misprint = "The printed levels are ten times too small: the paper's own totals are about 0.03%."
    yield number(topic, "Low-income mortality (%)", 0.0027, ours[LOW], 1e-4, misprint)
    yield number(topic, "High-income mortality (%)", 0.0022, ours[HIGH], 1e-4, misprint)
    fatality, exposure = run.data["death_gap_pct"].sel(policy="baseline", span=FIRST_WAVE).values
    yield number(
        topic, "Share of the death gap that is pre-existing (%)", 200 / 3, 100 * fatality / (fatality + exposure), 2.5
    )


def by_gini(runs: list[Run]) -> tuple[Floats, Floats, Floats]:
    """Each economy's Gini, and its groups' deaths per million of the group and per million of everyone.

    The paper does not say when it counts deaths. Those at the end of the epidemic fit all its statements.
    """
    ginis = np.array([run.summary["calibration"]["gini"] for run in runs])
    rates = 1e4 * np.array([_mortality(run, span=WHOLE_EPIDEMIC) for run in runs])
    return ginis, rates, rates * np.array([(1 - share, share) for share in SHARES])


def _gini_sweep(runs: list[Run]) -> Iterator[Figure]:
    ginis, rates, deaths = by_gini(runs)
    topic = f"High-income share from {SHARES[0]:.0%} to {SHARES[-1]:.0%} (5.3)"

    def moves(name: str, direction: str, values: Floats, digits: int = 0) -> Figure:
        steps = np.diff(values) * (1 if direction == "rises" else -1)
        return claim(
            topic, name, direction, f"from {values[0]:,.{digits}f} to {values[-1]:,.{digits}f}", all(steps > 0)
        )

    yield moves("Gini coefficient", "falls", ginis, digits=3)
    yield moves("Total of deaths, per million people", "falls", deaths.sum(axis=1))
    yield moves("Total of low-income deaths, per million people", "falls", deaths[:, LOW])
    yield moves("Total of high-income deaths, per million people", "rises", deaths[:, HIGH])
    yield moves("Low-income mortality, per million of the group", "falls", rates[:, LOW])
    yield moves("High-income mortality, per million of the group", "rises", rates[:, HIGH])


def _no_transfers(run: Run) -> Iterator[Figure]:
    topic = "No transfers (5.4)"
    share, usual_share = (float(first_wave(run, "income_share_pct", name)[-1]) for name in ("no-transfers", "baseline"))
    hours, usual_hours = (
        float(first_wave(run, "group_hours_pct", name)[-1, LOW]) for name in ("no-transfers", "baseline")
    )
    fewer = 100 * (1 - _mortality(run, "no-transfers") / _mortality(run))
    found = f"{share:.1f}% of income at the end of July, against {usual_share:.1f}%"
    yield claim(topic, "The high-income share", "stays high for longer", found, share > usual_share)
    found = f"{hours:+.1f}% at the end of July, against {usual_hours:+.1f}%"
    yield claim(topic, "Low-income hours", "lower", found, hours < usual_hours)
    yield claim(topic, "Fall in mortality", "slight in both groups", _pair(fewer), all((fewer > 0) & (fewer < 5)))


def _no_containment(run: Run) -> Iterator[Figure]:
    topic, share = "No containment (5.4)", first_wave(run, "income_share_pct", "no-containment")
    spending, usual = _falls(run, "no-containment")[0], _falls(run)[0]
    yield claim(topic, "Fall in spending", "smaller in both groups", _pair(spending), all(spending < usual))
    found = f"falls to {share.min():.1f}% from {share[0]:.1f}%"
    yield claim(topic, "The high-income share", "dips below its start", found, share.min() < share[0])
    ratio = _mortality(run, "no-containment") / _mortality(run)
    for group, name, published in ((LOW, "low", 31), (HIGH, "high", 27)):
        reason = Unknown(f"The paper may mean the rise in mortality without containment, {ratio[group] - 1:.1%}.")
        cut = 100 * (1 - 1 / ratio[group])
        yield number(topic, f"Containment's cut in {name}-income mortality (%)", published, cut, 2.5, reason)
    final, usual_final = (1e4 * run.policies[name]["deaths_pct"] for name in ("no-containment", "baseline"))
    yield claim(
        topic,
        "Containment, over the whole epidemic",
        "saved many lives",
        f"{usual_final:,.0f} deaths per million with it, {final:,.0f} without",
        usual_final < 0.9 * final,
        "The paper stops after the first wave. In its model containment postpones deaths to a second, larger one.",
        Held(final - usual_final, 5),
    )
