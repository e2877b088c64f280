"""What the report adds for a fit with priors: the forecast, the unexplained factor, GDP and counterfactuals."""

import datetime as dt
from typing import Any

import pandas as pd

from epimacro.data.gdp import GDP_SOURCE
from epimacro.data.pandemic import POLICY_SOURCE
from epimacro.exhibits import Chart, Section, Table
from epimacro.models.registry import model_for
from epimacro.policy.schedule import long_date
from epimacro.results.record import Record
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BASELINE
from epimacro.studies.fit.caveats import past_deaths
from epimacro.studies.fit.delay import SPREAD
from epimacro.studies.fit.documents import FitContext, FitSummary, ForecastEntry
from epimacro.studies.fit.priors import R0, R0_SD
from epimacro.wording import counted, people, percent

_TUNED = (
    "GDP enters no country's fit. But the model's few shared defaults for what restrictions cost were tuned on 54 "
    "countries' GDP, so for those this is not a clean test. Real GDP also holds trade, oil and fiscal shocks."
)


def day_of(text: str) -> str:
    return long_date(dt.date.fromisoformat(text))


def period_of(summary: FitSummary) -> str:
    return {7: "week", 14: "fortnight"}.get(summary["fit"]["period_days"], "period")


def forecast_frame(summary: FitSummary) -> pd.DataFrame:
    frame = pd.DataFrame(summary.get("forecast", []), columns=list(ForecastEntry.__annotations__))
    return frame.astype({"date": "datetime64[ns]", "observed": float}).set_index("date")


def answer(summary: FitSummary) -> list[str]:
    period, last, sentences = period_of(summary), summary["forecast"][-1], []
    if "unexplained" in summary and not summary["fit"]["poor"]:
        without = summary["unexplained"]["deaths_without"]
        sentences.append(
            "An unexplained factor on transmission makes the fit close, so that is no evidence for the model."
            + (f" Without it the model has {people(sum(without))} deaths." if without else "")
        )
    sentences.append(
        f"The forecast for the {period} ending {day_of(last['date'])} is {people(last['model'])} deaths, with a 90% "
        f"band from {people(last['low'])} to {people(last['high'])}."
    )
    if later := summary["holdout"]:
        span = counted(later["periods"], period, f"{period}s")
        which = f"On the {span} held out, it misses"
        if later["first_week"] <= summary["fit"]["to"]:
            which = f"Fitted without the last {span}, it would have missed them"
        sentences.append(
            f"{which} by {people(later['model_error'])} deaths a {period}, against {people(later['naive_error'])} "
            f"for repeating the last {period} and {people(later['trend_error'])} for a damped trend."
        )
    if real := {name: each["data"] for name, each in summary["gdp"].items() if each["data"] is not None}:
        worst = min(real, key=real.__getitem__)
        sentences.append(
            f"In {worst}, real GDP was {_against_trend(real[worst])} and the model's output is "
            f"{_against_trend(summary['gdp'][worst]['model'])}. GDP was not fitted."
        )
    if summary["policy"] != BASELINE and (ends := past_deaths(summary, BASELINE)):
        deaths = " to ".join(dict.fromkeys(map(people, ends)))
        why = ", depending on how much of people's caution was voluntary" * (people(ends[0]) != people(ends[1]))
        sentences.append(f"With no policy there would have been {deaths} deaths in the fitted weeks{why}.")
    return sentences


def _against_trend(index: float) -> str:
    return f"{percent(index - 100)} {'below' if index < 100 else 'above'} trend"


def death_charts(record: Record[FitSummary, FitContext]) -> list[Chart]:
    summary, deaths = record.summary, f"Deaths a {period_of(record.summary)}"
    fitted = pd.DataFrame(summary["weeks"]).query("not held_out").drop(columns="held_out")
    # The forecast leaves from the last week's count.
    latest = fitted.iloc[-1]
    origin = {"date": latest["date"], **dict.fromkeys(("model", "low", "high"), latest["observed"])}
    ahead = pd.DataFrame([origin, *summary["forecast"]]).drop(columns=["naive", "trend"]).astype({"observed": float})
    parts = [fitted.assign(Part="Fitted"), ahead.assign(Part="Forecast")]
    factor = summary.get("unexplained")
    if factor and factor["deaths_without"]:
        parts.append(fitted[["date"]].assign(model=factor["deaths_without"], Part="Without the unexplained factor"))
    frame = pd.concat(parts).astype({"date": "datetime64[ns]"}).rename(columns=str.capitalize)
    frame = frame.rename(columns={"Model": deaths}).reset_index(drop=True)
    logs = frame.assign(Observed=frame["Observed"].where(frame["Observed"] > 0))
    logs[[deaths, "Low", "High"]] = logs[[deaths, "Low", "High"]].clip(lower=1)
    shared: dict[str, Any] = {"color": "Part", "band": ("Low", "High"), "dots": "Observed"}
    caption = "Dots are the data. The fit's band should hold 95% of them, and the forecast's 90%."
    without = "The third line has the same estimates, and no unexplained factor." * (len(parts) > 2)
    return [
        Chart("fit", deaths, frame[: len(fitted) + len(ahead)], "Date", deaths, caption=caption, **shared),
        Chart("fit-log", "The same, on a log scale", logs, "Date", deaths, log_y=True, caption=without, **shared),
        *factor_chart(summary),
        *_policy_chart(record),
    ]


def factor_chart(summary: FitSummary) -> list[Chart]:
    if not (factor := summary.get("unexplained")):
        return []
    unit = "Multiple of the model's transmission"
    columns = {unit: factor["factor"], "Low": factor["low"], "High": factor["high"]}
    frame = pd.DataFrame({"Date": pd.to_datetime(factor["dates"]), **columns})
    caption = (
        "What the deaths need and the model does not supply: seasons, variants, masks, tracing, better care and its "
        "own errors. At 1, nothing is unexplained. The band is a 95% interval, and widens at the end because the "
        "last weeks' infections have not yet shown in deaths."
    )
    shown: dict[str, Any] = {"band": ("Low", "High"), "rules": {"": 1}, "caption": caption}
    return [Chart("unexplained", "The unexplained factor", frame, "Date", unit, **shown)]


def _policy_chart(record: Record[FitSummary, FitContext]) -> list[Chart]:
    context, unit = record.context, "Level (0 to 100)"
    measures = {"Restrictions": context.get("stringency"), "School closing": context.get("schools")}
    days = pd.date_range(record.summary["start_date"], record.summary["forecast"][-1]["date"])
    frames = []
    for name, steps in measures.items():
        if steps:
            levels = pd.Series(list(steps.values()), pd.DatetimeIndex(list(steps))).reindex(days, method="ffill")
            frames.append(pd.DataFrame({"Date": days, unit: 100 * levels.fillna(0).to_numpy(), "Measure": name}))
    if not frames:
        return []
    caption = f"Held at the last fitted week's level from then on. Source: {POLICY_SOURCE}."
    return [Chart("policy", "The policy in force", pd.concat(frames), "Date", unit, "step", "Measure", caption=caption)]


def sections(summary: FitSummary) -> list[Section]:
    return [_forecast(summary), *_economy(summary), *_counterfactuals(summary)]


def _forecast(summary: FitSummary) -> Section:
    titles = {"model": "Forecast", "trend": "Damped trend"}
    frame = forecast_frame(summary).dropna(axis="columns", how="all")
    frame = frame.rename(columns=lambda name: f"{titles.get(name, name.capitalize())} (deaths)")
    formats = dict.fromkeys(frame.columns, ",.0f")
    frame.insert(0, "Ending", [each["date"] for each in summary["forecast"]])
    caption = (
        "Low and high bound a 90% band, which is as wide as misses were in 2020-21. The naive forecast repeats the "
        f"last {period_of(summary)}. One forecast's score says little: `epimacro backtest --forecasts` scores many."
    )
    text = "The forecast starts from the last count, and takes half of the model's change in logs from there."
    return Section(
        "Forecast", [Table("forecast", "The next four weeks", frame.reset_index(drop=True), formats, caption)], [text]
    )


def _economy(summary: FitSummary) -> list[Section]:
    if not (quarters := summary["gdp"]):
        return []
    model, data = "Model (% from trend)", "Real GDP (% from trend)"
    frame = pd.DataFrame(list(quarters.values()), dtype=float).rename(columns={"model": model, "data": data}) - 100
    frame = frame.assign(**{"Miss (points)": frame[model] - frame[data]}).dropna(axis="columns", how="all")
    formats = dict.fromkeys(frame.columns, "+.1f")
    frame.insert(0, "Quarter", list(quarters))
    unit, has_data = "% from trend", data in frame
    bars = frame.rename(columns={model: "Model", data: "Real GDP"}).drop(columns="Miss (points)", errors="ignore")
    bars = bars.melt("Quarter", var_name="Series", value_name=unit).dropna()
    caption = f"Real GDP is against 2019Q4 carried forward at the trend of 2015-19. Source: {GDP_SOURCE}." * has_data
    title = "Output against real GDP" if has_data else "Output"
    exhibits: list[Chart | Table] = [
        Chart("gdp", title, bars, "Quarter", unit, "bar", "Series", caption=caption),
        Table("gdp", "Output by quarter", frame, formats),
    ]
    text = "No GDP figures ship for this place and time, so the model's output stands alone. Only deaths were fitted."
    if has_data:
        tuned = _TUNED if "horizon" in summary else "GDP did not enter the fit."
        text = f"The model misses a quarter by {frame['Miss (points)'].abs().mean():.1f} points on average. {tuned}"
    return [Section("The economy", exhibits, [text])]


def _counterfactuals(summary: FitSummary) -> list[Section]:
    if not (rows := summary.get("counterfactuals")):
        return []
    titles = ["Policy", "Voluntary share (%)", "Deaths (people)", "Output (% from trend)", "Scatter of the fit (%)"]
    order = list(dict.fromkeys(each["policy"] for each in rows))
    frame = pd.DataFrame(sorted(rows, key=lambda each: order.index(each["policy"]))).set_axis(titles, axis="columns")
    frame[titles[1]], frame[titles[3]] = 100 * frame[titles[1]], frame[titles[3]].astype(float) - 100
    formats = dict(zip(titles[1:], (".0f", ",.0f", "+.1f", ".0f"), strict=True))
    caption = "Deaths are those that would have been reported in the fitted weeks. Output is the mean until their end."
    text = (
        "People cut their contacts when restrictions came, and deaths cannot tell how much of that they would have "
        "done anyway. The voluntary share is the part that follows the highest stringency so far, up to 67, under "
        "any policy. The model is fitted anew for each share, so read a policy's deaths as a range."
    )
    return [
        Section(
            "What would have happened", [Table("counterfactuals", "Under each policy", frame, formats, caption)], [text]
        )
    ]


def delay_in_words(summary: FitSummary) -> list[str]:
    if not (days := summary.get("death_days")):
        return []
    return [f"A death is reported {days:.3g} days after infection on average, give or take {SPREAD * days:.2g}."]


def assumptions(summary: FitSummary, scenario: AnyScenario) -> list[str]:
    recipe, estimates = model_for(scenario.preset).recipe(), summary["estimates"]
    points = list(recipe.assumptions(scenario.parameters)) if recipe else []
    spreads = {R0: f"{R0_SD} in logs", **(recipe.prior_sds if recipe else {})}
    points += [
        f"Before the deaths are seen, {name} is normal around its usual value, with a standard deviation of {sd}."
        for name, sd in spreads.items()
        if name in estimates
    ]
    points.append("Misses are in logs and have heavy tails, so one odd week moves the fit little.")
    if short := summary.get("horizon"):
        r0 = f"R0 was {short['estimates'][R0]:.2f}, " if R0 in estimates else ""
        points.append(
            f"The fit was first made on a coarse grid, with people looking only {short['weeks']} weeks past the data, "
            f"and then in the full model. In the first, {r0}each week's deaths were within "
            f"{percent(short['weekly_deaths_change_pct'])} of these, and each quarter's output within "
            f"{short['output_change']:.2f} points."
        )
    return points


def using(scenario: AnyScenario) -> list[str]:
    start = getattr(scenario.studies.get("search"), "start", None)
    rows = getattr(scenario.studies.get("sweep"), "rows", None)
    found = [f"`optimize` keeps the policy in force until {long_date(start)}, and searches from then."] if start else []
    if rows:
        found.append(f"Its [sweep] has {len(rows)} joint draws of the estimates, for `sweep` and `optimize --robust`.")
    return found
