"""The report of `epimacro data`."""

from collections.abc import Mapping

import pandas as pd

from epimacro.exhibits import Chart, Document, Section, Table
from epimacro.policy.schedule import long_date
from epimacro.studies.data.documents import DeathsSummary


def cumulative_of(summary: DeathsSummary) -> pd.Series:
    deaths = summary["cumulative_deaths"]
    return pd.Series(list(deaths.values()), pd.DatetimeIndex(list(deaths), name="date"), float, "cumulative_deaths")


def reading_table(name: str, title: str, found: Mapping[str, str]) -> Table:
    return Table(name, title, pd.DataFrame(found.items(), columns=["What", "How it was read"]))


def deaths_document(summary: DeathsSummary) -> Document:
    cumulative = cumulative_of(summary)
    first, last = (long_date(date) for date in cumulative.index[[0, -1]])
    where = f" in {summary['place']}" if summary["place"] else ""
    answer = [f"{cumulative.iloc[-1]:,.0f} deaths{where} by {last}, on {len(cumulative):,} dates from {first}."]
    total = pd.DataFrame({"Date": cumulative.index, "Deaths so far": cumulative.to_numpy()})
    charts = [Chart("cumulative-deaths", "Cumulative deaths", total, "Date", "Deaths so far")]
    weekly = cumulative.resample("D").mean().interpolate()[::-7][::-1].diff().dropna()
    if len(weekly) > 1 and summary["days_between"] <= 14:
        answer.append(f"The worst week ended on {long_date(weekly.idxmax())}, with {weekly.max():,.0f}.")
        weeks = pd.DataFrame({"Week ending": weekly.index, "Deaths a week": weekly.to_numpy()})
        charts.append(Chart("weekly-deaths", "Weekly deaths", weeks, "Week ending", "Deaths a week"))
    return Document(
        f"Deaths{where}",
        f"As read from {summary['file']}.",
        answer,
        reading_table("reading", "How the file was read", summary["read_as"]),
        summary["notes"],
        [Section("The series", charts)],
    )
