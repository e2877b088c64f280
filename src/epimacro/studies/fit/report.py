"""The report of `epimacro fit`."""

from math import exp
from typing import Any

import pandas as pd

from epimacro.exhibits import Chart, Code, Document, Section, Table
from epimacro.models.registry import AnyModel, model_for
from epimacro.notes import texts
from epimacro.results.record import Record
from epimacro.scenario.resolve import AnyScenario
from epimacro.studies.data.report import reading_table
from epimacro.studies.fit import factor_report
from epimacro.studies.fit.caveats import doubts
from epimacro.studies.fit.documents import FitContext, FitSummary
from epimacro.studies.fit.factor_report import day_of, period_of
from epimacro.studies.fit.request import DELAY, DEPTH, REPORTING
from epimacro.studies.fit.setting import country_of
from epimacro.studies.fit.unknowns import REPORTING_SD
from epimacro.wording import counted, listed, people, quoted

_NEXT = "epimacro run scenario.toml --out run\nepimacro optimize scenario.toml --out best"
_WITH_DRAWS = "\nepimacro sweep scenario.toml --out draws"


def weeks_frame(summary: FitSummary) -> pd.DataFrame:
    return pd.DataFrame(summary["weeks"]).astype({"date": "datetime64[ns]"}).set_index("date")


def fit_document(record: Record[FitSummary, FitContext], scenario: AnyScenario) -> Document:
    summary, model = record.summary, model_for(scenario.preset)
    reading = reading_table("reading", "How the file was read", summary["data"]["read_as"])
    # Older results hold neither the doubts nor the reader's notes among their own.
    notes = [*summary["notes"], *texts(doubts(summary)), *summary["data"]["notes"]]
    fitting = [Section("Model against data", [*_charts(summary), *_lockdown_chart(record), _weeks_table(summary)])]
    using = ["scenario.toml holds the estimates. Its deaths are true deaths among the people the model covers."]
    if has_priors := "forecast" in summary:
        charts = [*factor_report.death_charts(record), *_lockdown_chart(record)]
        fitting = [Section("Model against data", [*charts, _weeks_table(summary)]), *factor_report.sections(summary)]
        using += factor_report.using(scenario)
    return Document(
        f"The model against deaths in {summary['data']['place'] or country_of(scenario).name}",
        f"Preset {scenario.preset}, in the {model.full_title}, fitted to {summary['data']['file']}.",
        [*_fit_in_words(summary), *(factor_report.answer(summary) if has_priors else _held_out(summary))],
        _estimates_table(summary),
        list(dict.fromkeys(notes)),
        [
            *fitting,
            Section("Assumptions", points=_assumptions(record, scenario, model)),
            Section("The data", [reading]),
            Section("Using the fit", [Code("In this report's folder", _NEXT + _WITH_DRAWS * has_priors)], using),
        ],
    )


def _fit_in_words(summary: FitSummary) -> list[str]:
    fit, period = summary["fit"], period_of(summary)
    sentences = [
        f"From {day_of(fit['from'])} to {day_of(fit['to'])}, the model has {people(fit['model_deaths'])} deaths and "
        f"the data {people(fit['observed_deaths'])}. A typical {period} is off by {fit['scatter_pct']:.0f}%, beyond "
        "chance."
    ]
    if fit["poor"]:
        sentences.append("This is a poor fit: the model does not have the shape of the data, so do not rely on it.")
        sentences.append(
            "Look for weeks in which deaths were reported late or in a batch, and fit around them with --from and --to."
            if "unexplained" in summary
            else "Check the policy that was in force, or estimate more, such as delay_days and how much of the "
            "transmission that policy can reach. Or add --unexplained."
        )
    elif (r0 := summary["estimates"].get("r0")) and r0["identified"]:
        sentences.append(f"R0 is {r0['estimate']:.2f}, with a 95% interval from {r0['low']:.2f} to {r0['high']:.2f}.")
    return sentences


def _held_out(summary: FitSummary) -> list[str]:
    period, sentences = period_of(summary), []
    if later := summary["holdout"]:
        verdict = "better" if later["beats_naive"] else "no better"
        sentences.append(
            f"On the {counted(later['periods'], period, f'{period}s')} held out after that, the model misses by "
            f"{people(later['model_error'])} deaths a {period}. That is {verdict} than repeating the last {period} "
            f"fitted, which misses by {people(later['naive_error'])}."
        )
    return sentences


def _estimates_table(summary: FitSummary) -> Table:
    rows = [
        (name, each["estimate"], each["low"], each["high"], "yes" if each["identified"] else "no")
        for name, each in summary["estimates"].items()
    ]
    frame = pd.DataFrame(rows, columns=["Parameter", "Estimate", "Low", "High", "Identified"])
    caption = "Low and high bound a 95% interval. It takes the model and its other parameters as true."
    return Table(
        "estimates", "Estimates", frame, dict.fromkeys(frame.columns[1:4], "#.3g"), caption, unit="as in a scenario"
    )


def _charts(summary: FitSummary) -> list[Chart]:
    weeks, period = weeks_frame(summary), period_of(summary)
    deaths = f"Deaths a {period}"
    # The last week fitted is in both parts, so that the line does not break.
    fitted = weeks[~weeks["held_out"]]
    later = weeks[len(fitted) - 1 :].copy() if summary["holdout"] else weeks[:0]
    later.loc[later.index[:1], "observed"] = None
    frame = pd.concat([fitted.assign(Part="Fitted"), later.assign(Part="Held out")]).drop(columns="held_out")
    frame = frame.reset_index().rename(columns=str.capitalize).rename(columns={"Model": deaths})
    shared: dict[str, Any] = {"color": "Part", "band": ("Low", "High"), "dots": "Observed"}
    logs = frame.assign(Observed=frame["Observed"].where(frame["Observed"] > 0))
    logs[[deaths, "Low", "High"]] = logs[[deaths, "Low", "High"]].clip(lower=1)
    caption = "Dots are the data and the line is the model. The band should hold 95% of the dots."
    return [
        Chart("fit", deaths, frame, "Date", deaths, caption=caption, **shared),
        Chart("fit-log", "The same, on a log scale", logs, "Date", deaths, log_y=True, **shared),
    ]


def _lockdown_chart(record: Record[FitSummary, FitContext]) -> list[Chart]:
    if not (steps := record.context["lockdown"]):
        return []
    days = pd.date_range(record.summary["start_date"], record.summary["weeks"][-1]["date"])
    depth = pd.Series(list(steps.values()), pd.DatetimeIndex(list(steps))).reindex(days, method="ffill").fillna(0)
    frame = pd.DataFrame({"Date": days, "Depth (1 = strongest)": depth.to_numpy()})
    caption = "From the Oxford COVID-19 Government Response Tracker (Hale et al., 2021)."
    return [Chart("lockdown", "The lockdown in force", frame, "Date", frame.columns[1], mark="step", caption=caption)]


def _weeks_table(summary: FitSummary) -> Table:
    frame = pd.DataFrame(summary["weeks"]).rename(columns=str.capitalize).rename(columns={"Date": "Ending"})
    frame["Use"] = frame.pop("Held_out").map({False: "fitted", True: "held out"})
    return Table("weeks", "The numbers", frame, dict.fromkeys(frame.columns[1:5], ",.0f"), folded=True, unit="deaths")


def _assumptions(record: Record[FitSummary, FitContext], scenario: AnyScenario, model: AnyModel) -> list[str]:
    summary = record.summary
    link = summary["assumed"] | {name: each["estimate"] for name, each in summary["estimates"].items()}
    policy = f"Policy {quoted(summary['policy'])} was in force. {scenario.policies[summary['policy']].describe()}"
    if (oxford := summary["oxford"]) and "stringency" in record.context:
        policy += f" The level is each week's mean {oxford['measure'].partition(' over ')[0]}, from {oxford['file']}."
    elif oxford:
        scaled = "" if link[DEPTH] == 1 else f", times {link[DEPTH]:.2g} and at most 1"
        policy += f" Its depth is each week's mean {oxford['measure']}, from {oxford['file']}{scaled}."
    usual, spread = summary["assumed"][REPORTING], exp(1.96 * REPORTING_SD)
    held = f"held near {usual:g}: from {usual / spread:.2f} to {usual * spread:.2f} before seeing the data"
    fitted = listed(summary["estimates"])
    first = "economy" if "horizon" in summary else "outbreak"
    delays = factor_report.delay_in_words(summary)
    if link[DELAY] or not delays:
        delays.append(
            f"Deaths are dated {link[DELAY]:.0f} days later in the file than in the model."
            if link[DELAY]
            else "Deaths are dated in the file on the day they happen in the model."
        )
    covers = (
        f"The model covers {model.covers}, who have {100 * summary['covered_share']:.1f}% of the deaths. "
        "Its deaths are divided by that share."
    )
    points = [
        f"The {first} starts on {day_of(summary['start_date'])}. Everything but {fitted} is as in the scenario.",
        policy,
        *[covers] * (summary["covered_share"] < 1),
        f"The ratio of reported to true deaths is {held if REPORTING in summary['estimates'] else f'{usual:g}'}.",
        *delays,
    ]
    if "forecast" in summary:
        return points + factor_report.assumptions(summary, scenario)
    points.append("Counts are negative binomial, with their scatter estimated from the data.")
    if (widening := summary["fit"]["interval_widening"]) > 1.05:
        points.append(f"The model's misses come in runs, so the data's standard errors are {widening:.1f} times wider.")
    if summary["holdout"]:
        points.append("The forecast for the held-out weeks knows the policy in those weeks, but not their deaths.")
    return points
