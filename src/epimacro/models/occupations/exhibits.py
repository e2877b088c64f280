"""The occupations model's part of the report."""

from dataclasses import replace
from math import ceil

import numpy as np
import pandas as pd

from epimacro.exhibits import Chart, Section, Table
from epimacro.models.occupations.reported import COUNTRY_NAMES, CREDIT, reported
from epimacro.models.occupations.settings.parameters import Parameters
from epimacro.models.occupations.settings.policy import Policy
from epimacro.results.charts import over_time
from epimacro.results.run import POLICY, Solved, label
from epimacro.settings.fields import BASELINE

Run = Solved[Parameters, Policy]

_USUAL = {"no epidemic": 100}
_LOSSES = {
    "fear_loss_pct": "Fear",
    "policy_loss_pct": "Policy",
    "illness_loss_pct": "Illness and death",
    "job_change_loss_pct": "Job changes",
}
_NOTABLE_LOSS_PCT = 0.05
_MOST_DATES, _MOST_PANEL_DATES = 800, 180


def sections(solved: Run) -> list[Section]:
    whole, panels = _for_charts(solved, _MOST_DATES), _for_charts(solved, _MOST_PANEL_DATES)
    return [_course(whole, panels), *_counts(solved, panels), _causes(solved, panels), _jobs(solved, panels)]


def search_sections(solved: Run) -> list[Section]:
    """The course of the best policies, and how the search differs from a plain run."""
    searched = replace(solved.scenario, parameters=solved.scenario.parameters.model_copy(update={"run_to_end": True}))
    solved = replace(solved, scenario=searched)
    text = (
        "So that mere delay gains nothing, every policy here runs until the epidemic is over, and nobody dies of other "
        "causes meanwhile. To get the same numbers from a run, set run_to_end = true, old_death_rate = 0 and "
        f"output_days = {solved.summary['output_days']} in [parameters]."
    )
    course = _course(_for_charts(solved, _MOST_DATES), _for_charts(solved, _MOST_PANEL_DATES)).exhibits
    # The report of any search already has infections and output.
    charts = [each for each in course if isinstance(each, Chart) and each.name not in ("infected-pct", "output-index")]
    return [Section("To the epidemic's end", charts, [text])]


def findings(solved: Run) -> list[str]:
    return [*_unpriced_tests(solved), *_who_loses(solved)]


def _unpriced_tests(solved: Run) -> list[str]:
    """The policy that saves the most lives often wins because its tests are free."""
    entries = solved.policies
    name = min(entries, key=lambda each: entries[each]["deaths"])
    details, saved = entries[name]["details"], entries[BASELINE]["deaths"] - entries[name]["deaths"]
    if saved < 1 or not details["tests"]:
        return []
    a_head, a_life = (float(f"{each:.3g}") for each in (details["tests_per_person"], details["tests"] / saved))
    return [
        f"“{name}” uses {a_head:,g} tests a head, or {a_life:,.10g} for each life that it saves. Tests cost nothing in "
        "this model, so no figure here includes their cost."
    ]


def _who_loses(solved: Run) -> list[str]:
    """How much of the loss is fear, and whose earnings fall most, under the first policy."""
    name = next((each for each in solved.policies if each != BASELINE), BASELINE)
    entry, under = solved.policies[name], "With no policy" if name == BASELINE else f"Under “{name}”"
    fear, policy = entry["details"]["fear_loss_pct"], entry["details"]["policy_loss_pct"]
    sentences = []
    if max(fear, policy) >= _NOTABLE_LOSS_PCT:
        text = f"{under}, people who stay at home out of fear cost {fear:.1f}% of output"
        sentences.append(f"{text}." if name == BASELINE else f"{text}, and quarantines and lockdowns {policy:.1f}%.")
    earnings = _mean_earnings(solved).loc[name]
    if (loss := 100 - earnings.min()) >= _NOTABLE_LOSS_PCT:
        opening = "Earnings" if sentences else f"{under}, earnings"
        sentences.append(f"{opening} fall most for the {earnings.idxmin()}, by {loss:.1f}% on average.")
    return sentences


def _for_charts(solved: Run, most_dates: int) -> Run:
    """Without the quiet tail of a run to the epidemic's end, and with every few days where there are many."""
    data = solved.data
    days = data.sizes["date"]
    if solved.scenario.parameters.run_to_end:
        infected, output = data["infected_pct"], data["output_index"]
        eventful = (infected > 1e-3 * infected.max()) | (abs(output.diff("date")).reindex_like(output) > 0.02)
        last = np.flatnonzero(eventful.any("policy")).max(initial=0)
        days = min(days, max(int(1.1 * last), 120))
    return replace(solved, data=data.isel(date=slice(0, days, ceil(days / most_dates))))


def _mean_earnings(solved: Run) -> pd.DataFrame:
    counted = solved.data["earnings_index"].isel(date=slice(solved.scenario.parameters.counted_days))
    return counted.to_series().groupby(["policy", "job"], sort=False).mean().unstack(sort=False)


def _course(whole: Run, panels: Run) -> Section:
    charts = [
        over_time(whole, "infected_pct", "Current infections"),
        over_time(whole, "cumulative_deaths_pct", "Deaths"),
        over_time(whole, "output_index", "Output", rules=_USUAL),
    ]
    if whole.data["tests_per_1000"].max() > 0:
        charts.append(over_time(whole, "tests_per_1000", "Tests used"))
    caption = "Quantities produced. Each skill's share of income is fixed, so values would hide the gap."
    charts.append(over_time(panels, "skill_output_index", "Output by skill", panel="Skill", caption=caption))
    return Section("The epidemic and the economy", charts)


def _counts(solved: Run, panels: Run) -> list[Section]:
    charts = [
        _true_and_confirmed(panels, "cases", "Infections", "cumulative_infections", "confirmed_cases"),
        _true_and_confirmed(panels, "deaths", "Deaths", "cumulative_deaths", "confirmed_deaths"),
    ]
    rows = [
        (
            name,
            entry["ever_infected_pct"] / 100 * solved.summary["population"],
            entry["details"]["confirmed_cases"],
            entry["deaths"],
            *(entry["details"][key] for key in ("confirmed_deaths", "tests", "peak_tests_per_1000")),
        )
        for name, entry in solved.policies.items()
    ]
    peak = "Most tests in a day, per 1,000"
    columns = [POLICY, "Infections", "Confirmed cases", "Deaths", "Confirmed deaths", "Tests", peak]
    table = Table(
        "testing",
        "What testing finds, and how many tests it takes",
        pd.DataFrame(rows, columns=columns),
        dict.fromkeys(columns[1:], ",.0f") | {peak: ",.1f"},
        f"Tests are counted over the first {solved.summary['output_days']:,} days, and the rest over the whole run.",
        units={"Tests": "number", peak: "tests"},
        unit="people",
    )
    return [Section("True and confirmed counts", [*(chart for chart in charts if len(chart.data)), table])]


def _true_and_confirmed(solved: Run, count: str, title: str, true: str, confirmed: str) -> Chart:
    column, dots, caption = f"{title} so far (people)", None, ""
    series = solved.data[[true, confirmed]].rename({true: "true", confirmed: "confirmed"}).to_dataarray("count")
    frame = replace(solved, data=series.assign_attrs(long_name=column, units="").to_dataset(name="n")).frame("n")
    frame = frame[frame[column] >= 1]
    if (country := solved.scenario.parameters.reported_counts) != "none":
        counts = reported(country, count)
        weekly = frame["Date"].isin(solved.data["date"].values[::4]) & (frame["Count"] == "true")
        frame = frame.assign(**{(dots := "Reported"): frame["Date"].map(counts[counts > 0]).where(weekly)})
        caption = (
            f"Dots are what {COUNTRY_NAMES[country]} reported, to compare with the confirmed counts under its own "
            f"policy. The paper was fitted to 21 April 2020, before the UK's counts were revised. Source: {CREDIT}."
        )
    return Chart(
        f"true-and-confirmed-{count}",
        f"{title}, true and confirmed",
        frame,
        "Date",
        column,
        color="Count",
        panel=POLICY,
        dots=dots,
        log_y=True,
        caption=caption,
    )


def _causes(solved: Run, panels: Run) -> Section:
    rows = [
        (name, *(entry["details"][key] for key in _LOSSES), 100 - entry["output_index"])
        for name, entry in solved.policies.items()
    ]
    columns = [POLICY, *_LOSSES.values(), "Total"]
    table = Table(
        "output-loss-by-cause",
        "Output lost, by cause (% of usual output)",
        pd.DataFrame(rows, columns=columns),
        dict.fromkeys(columns[1:], "z.2f"),
        f"Means over the first {solved.summary['output_days']:,} days. A negative loss is a gain.",
        unit="%",
    )
    text = (
        "Each day's loss is split with that day's infections taken as given. Fear is the work lost by those who stay "
        "at home by choice, and policy is what quarantines and lockdowns add to that. Job changes are mostly workers "
        "who become self-employed so that they can stay at home; the self-employed earn more when they do commute, "
        "so the move alone can raise output."
    )
    chart = over_time(panels, "output_loss_pct", "Output lost each day, by cause", color="Cause", panel=POLICY)
    return Section("Fear or policy?", [table, chart], [text])


def _jobs(solved: Run, panels: Run) -> Section:
    earnings = _mean_earnings(solved)
    table = Table(
        "mean-earnings",
        f"Mean {label(solved.data['earnings_index']).lower()}",
        earnings.rename(columns=str.capitalize).rename_axis(index=POLICY, columns=None).reset_index(),
        dict.fromkeys(earnings.columns.str.capitalize(), ".1f"),
        f"Means over the first {solved.summary['output_days']:,} days.",
        unit="index",
    )
    charts = {
        "earnings_index": ("Earnings", "Workers' pay can rise because those who remain are scarce."),
        "employment_pct": ("Employment", "The paper reads a move into self-employment at home as unemployment."),
        "home_work_pct": ("Work from home", "Workers cannot choose it: their managers do, and ignore their fear."),
        "utility_change": ("Utility", "Of consumption, less fear and commuting when sick. It is not lifetime welfare."),
    }
    return Section(
        "Who pays",
        [
            table,
            *(
                over_time(panels, name, title, panel="Job", own_scales=name == "employment_pct", caption=caption)
                for name, (title, caption) in charts.items()
            ),
        ],
    )
