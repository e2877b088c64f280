"""The two-income model's part of the report."""

import datetime as dt
from dataclasses import replace
from math import ceil

import numpy as np
import pandas as pd

from epimacro.exhibits import Chart, Section, Table
from epimacro.models.incomes.settings.parameters import CAUSES, FIRST_WAVE, GROUPS, WHOLE_EPIDEMIC, Parameters
from epimacro.models.incomes.settings.policy import Policy
from epimacro.policy.schedule import long_date
from epimacro.results.charts import GAIN, group_gains, over_time
from epimacro.results.run import POLICY, Solved
from epimacro.settings.fields import BASELINE

Run = Solved[Parameters, Policy]

_VISIBLE_SHARE_OF_PEAK = 0.005
_MOST_POINTS = 400
_FEWEST_WEEKS = 26
_TOTALS = "Spending and hours are each group's total, against the economy before the epidemic. The dead count as zero."


def sections(solved: Run) -> list[Section]:
    shown = _eventful_part(solved)
    return [
        _course(shown),
        *_timeline(shown),
        Section("Spending and work", _spending_and_hours(shown), [_TOTALS]),
        _inequality(shown),
        _deaths(shown),
        *_first_wave(solved),
        *_gains(solved),
    ]


def search_sections(solved: Run) -> list[Section]:
    shown = _eventful_part(solved)
    return [*_timeline(shown), Section("Spending and work", _spending_and_hours(shown), [_TOTALS]), _inequality(shown)]


def findings(solved: Run) -> list[str]:
    """What follows the first wave, and why the groups' deaths differ."""
    sentences, entries = [], solved.policies
    if solved.scenario.parameters.first_wave_weeks and entries[BASELINE]["deaths"] >= 1:
        early = {
            name: entry["details"]["first_wave_deaths"]
            for name, entry in entries.items()
            if name not in solved.variants
        }
        best = min(early, key=early.__getitem__)
        saved, finally_saved = early[BASELINE] - early[best], entries[BASELINE]["deaths"] - entries[best]["deaths"]
        text = (
            f"With no policy, {1 - early[BASELINE] / entries[BASELINE]['deaths']:.0%} of deaths come after the first "
            f"wave, which ends on {long_date(_first_wave_end(solved))}."
        )
        if saved >= 1:
            text += f" By then “{best}” has prevented {float(f'{saved:.3g}'):,.0f} deaths"
            text += ", but it only postpones them." if finally_saved <= 0 else "."
        sentences.append(text)
    fatality, exposure = solved.data["death_gap_pct"].sel(policy=BASELINE, span=WHOLE_EPIDEMIC).values
    if fatality > 0 and exposure > 0:
        sentences.append(
            f"With no policy, the higher fatality of the low-income explains {fatality / (fatality + exposure):.0%} of "
            "the gap in death rates between the groups, and their greater exposure the rest."
        )
    return sentences


def _eventful_part(solved: Run) -> Run:
    """Until a little after the last visible infection or change of policy."""
    infected = solved.data["infected_pct"]
    eventful = infected > _VISIBLE_SHARE_OF_PEAK * infected.max("date")
    for instrument in ("containment_level", "transfers_per_week"):
        eventful |= abs(solved.data[instrument] - solved.data[instrument].shift(date=1)) > 0
    last = np.flatnonzero(eventful.any("policy").values).max(initial=0)
    periods = max(ceil(1.1 * last) + 2, 7 * _FEWEST_WEEKS // solved.scenario.parameters.period_days)
    return replace(solved, data=solved.data.isel(date=slice(0, periods, ceil(periods / _MOST_POINTS))))


def _course(shown: Run) -> Section:
    charts = [
        over_time(shown, "infected_pct", "Current infections"),
        over_time(shown, "cumulative_deaths_pct", "Deaths"),
        over_time(shown, "reproduction_number", "People infected by each case", rules={"the epidemic turns": 1}),
        over_time(shown, "output_index", "Output, at pre-epidemic prices", rules={"no epidemic": 100}),
    ]
    return Section("The epidemic and the economy", charts)


def _timeline(shown: Run) -> list[Section]:
    titles = {
        "containment_level": "Containment",
        "transfers_per_week": "Transfers to each low-income person",
        "debt_per_person": "Government debt",
    }
    charts = []
    for variable, title in titles.items():
        in_force = (shown.data[variable] > 0).any("date")
        if names := list(in_force["policy"].values[in_force.values]):
            charts.append(over_time(shown, variable, title, names, mark="step", dash=POLICY))
    if shown.scenario.parameters.transmission_fall:
        title = "Fall in transmission, under every policy"
        charts.append(over_time(shown, "transmission_fall_pct", title, [BASELINE], mark="step", color=None))
    return [Section("Policy timeline", charts)] if charts else []


def _spending_and_hours(shown: Run) -> list[Chart]:
    charts = [
        over_time(shown, "group_spending_pct", "Spending by group", panel="Group"),
        over_time(shown, "group_hours_pct", "Hours worked by group", panel="Group"),
    ]
    if shown.scenario.parameters.flexible_wages:
        charts.append(over_time(shown, "services_price_pct", "The price of services, and the low-income wage"))
    return charts


def _income_share(shown: Run) -> Chart:
    before = shown.summary["calibration"]["income_share_pct"]
    return over_time(shown, "income_share_pct", "The high-income share of income", rules={"no epidemic": before})


def _inequality(shown: Run) -> Section:
    gini = over_time(shown, "gini", "Gini coefficient", rules={"no epidemic": shown.summary["calibration"]["gini"]})
    text = (
        "Income is wages, interest and transfers, less taxes. The Gini coefficient counts only the inequality between "
        "the two groups: it is the gap between the high-income share of income and of people."
    )
    return Section("Income inequality", [_income_share(shown), gini], [text])


def _deaths_by_group(shown: Run) -> Chart:
    return over_time(shown, "group_cumulative_deaths_pct", "Deaths by group", panel="Group")


def _death_gap(solved: Run, span: str) -> Table:
    deaths, gap = (1e4 * solved.data[name].sel(span=span).to_pandas() for name in ("span_deaths_pct", "death_gap_pct"))
    table = deaths.rename(columns=str.capitalize).assign(Gap=deaths[GROUPS[0]] - deaths[GROUPS[1]])
    table = table.join(gap.add_prefix("From "))
    table["Pre-existing (%)"] = (100 * gap[CAUSES[0]] / table["Gap"]).where((gap >= 0).all(axis="columns"))
    return Table(
        f"death-gap-{span.replace(' ', '-')}",
        f"Deaths per million of each group, and why they differ: {span}",
        table.rename_axis(index=POLICY, columns=None).reset_index(),
        dict.fromkeys(table.columns, ",.0f") | {"Pre-existing (%)": ".1f"},
        "Exposure is the gap that remains when the model is solved again with the high-income fatality for everyone.",
        unit="deaths per million",
    )


def _deaths(shown: Run) -> Section:
    return Section("Inequality in death", [_deaths_by_group(shown), _death_gap(shown, WHOLE_EPIDEMIC)])


def _first_wave_end(solved: Run) -> dt.date:
    parameters = solved.scenario.parameters
    return parameters.start_date + dt.timedelta(weeks=parameters.first_wave_weeks or 0)


def _first_wave(solved: Run) -> list[Section]:
    if FIRST_WAVE not in solved.data["span"].values:
        return []
    end = _first_wave_end(solved)
    wave = replace(solved, data=solved.data.sel(date=slice(None, np.datetime64(end))))
    charts = [
        *_spending_and_hours(wave),
        _income_share(wave),
        over_time(wave, "infected_pct", "Current infections"),
        _deaths_by_group(wave),
    ]
    troughs = pd.DataFrame(
        {
            f"{title}, {group}": wave.data[variable].sel(group=group).min("date").to_series()
            for variable, title in {"group_spending_pct": "Spending", "group_hours_pct": "Hours"}.items()
            for group in GROUPS
        }
    )
    exhibits: list[Chart | Table] = [
        Table(
            "first-wave-troughs",
            "Lowest spending and hours (% change): first wave",
            troughs.rename_axis(index=POLICY).reset_index(),
            dict.fromkeys(troughs.columns, ".1f"),
            unit="% change",
        ),
        _death_gap(solved, FIRST_WAVE),
        *(replace(chart, name=f"first-wave-{chart.name}", title=f"{chart.title}: first wave") for chart in charts),
    ]
    text = (
        f"The same paths, up to {long_date(end)}. The paper reports only this part. Totals elsewhere in this report "
        "run to the end of the epidemic, and so include any later wave."
    )
    return [Section("The first wave", exhibits, [text])]


def _gains(solved: Run) -> list[Section]:
    if not solved.with_gains:
        return []
    gains = group_gains(solved, solved.with_gains)
    title = "Gain from each policy, against doing nothing"
    return [Section("Who gains and who loses", [Chart("gains", title, gains, GAIN, "Group", "bar", color=POLICY)])]
