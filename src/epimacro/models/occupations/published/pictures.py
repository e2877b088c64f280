"""The paper's eleven figures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from epimacro.exhibits import Chart
from epimacro.models.occupations.published.experiments import Experiments, Path
from epimacro.models.occupations.reported import CREDIT, reported
from epimacro.models.occupations.states import GROUP_NAMES, JOB_NAMES
from epimacro.models.published import Picture
from epimacro.models.redrawing import Lines, panels
from epimacro.numerics.arrays import Floats

_FITTED = slice(None, "2020-04-21")
_COUNTRIES = {"KOR": "SK", "GBR": "UK"}
_COUNTS = {
    "cases": ("Infections", "cumulative_infections", "confirmed_cases"),
    "recoveries": ("Recoveries", "cumulative_recoveries", "confirmed_recoveries"),
    "deaths": ("Deaths", "cumulative_deaths", "confirmed_deaths"),
}
_DATA = (
    f"Cumulative counts of people, to 21 April 2020. Data: {CREDIT}, in place of the paper's national sources. The "
    "UK's counts were revised upwards later, and its recoveries were seldom reported, and not after 12 April."
)
_POINTS = "Log points are 100 times the log change from no epidemic."


def figures(solved: Experiments) -> Iterator[Picture]:
    korea, uk = solved.korea, solved.uk
    yield Picture("figure-1", "Figure 1", "Model Timeline", needs="A diagram of the order of a day, with no series.")
    gdp = {"(a) SK (log points)": _gdp(korea["baseline"]), "(b) UK (log points)": _gdp(uk["baseline"])}
    drawn = {
        "Infections, Recoveries and Deaths, Cumulative: SK vs. UK": [_reported()],
        "SK SIR Model vs. Data": [_against_data(korea["baseline"], "KOR")],
        "UK SIR Model vs. Data": [_against_data(uk["baseline"], "GBR")],
        "GDP Losses: SK vs UK": [panels(gdp, _POINTS)],
        "SK Dynamics by Skill-Occupation Group": [panels(_jobs(korea["baseline"], "ab"))],
        "UK Dynamics by Skill-Occupation Group": [panels(_jobs(uk["baseline"], "ab"))],
        "SK Counterfactual Policies": _policies(korea, {"none": "No policy", "uk-policy": "Lockdown"}),
        "UK Counterfactual Policies": _policies(
            uk, {"none": "No policy", "korea-policy": "Tracking", "early-lockdown": "Early"}
        ),
        "UK Counterfactual Policies: Extended Lock-Down and Virus Visas": _policies(
            uk, {"short-lockdown": "Short", "visas": "Visa"}
        ),
        "UK Inequality using Hypothetical Virus-Visas": _visas(uk["visas"]),
    }
    for number, (title, charts) in enumerate(drawn.items(), start=2):
        yield Picture(f"figure-{number}", f"Figure {number}", title, charts)


def _dated(path: Path, values: Floats) -> "pd.Series[float]":
    return pd.Series(values, path.data["date"].values)


def _each(path: Path, names: Sequence[str], columns: Floats) -> dict[str, "pd.Series[float]"]:
    return {name.capitalize(): _dated(path, column) for name, column in zip(names, columns.T, strict=True)}


def _reported() -> Chart:
    drawn = {
        name: {title: reported(code, count).loc[_FITTED] for count, (title, *_) in _COUNTS.items()}
        for code, name in _COUNTRIES.items()
    }
    return panels(drawn, _DATA, log=True, shared="People")


def _against_data(path: Path, country: str) -> Chart:
    drawn = {
        title: {
            "Model, true": _dated(path, path[true]).loc[_FITTED],
            "Model, observed": _dated(path, path[confirmed].copy()).loc[_FITTED],
            "Data": reported(country, count).loc[_FITTED],
        }
        for count, (title, true, confirmed) in _COUNTS.items()
    }
    drawn["Infections"]["Model, observed"] -= drawn["Deaths"]["Model, observed"]
    caption = f"Observed counts are among confirmed cases, and observed infections leave out the dead. {_DATA}"
    return panels(drawn, caption, log=True, shared="People")


def _gdp(path: Path) -> Lines:
    return {"Total": _dated(path, path.output), **_each(path, GROUP_NAMES[:2], path.points("skill_output_index"))}


def _jobs(path: Path, letters: str) -> dict[str, Lines]:
    shares = path["employment_pct"]
    return {
        f"({letters[0]}) Earnings per head (log points)": _each(path, JOB_NAMES, path.points("earnings_index")),
        f"({letters[1]}) Change in employment share (points)": _each(path, JOB_NAMES, shares - shares[0]),
    }


def _policies(paths: Mapping[str, Path], others: Mapping[str, str]) -> list[Chart]:
    shown = {name: paths[policy] for policy, name in {"baseline": "Model", **others}.items()}
    infections = {name: _dated(path, path["cumulative_infections"]) for name, path in shown.items()}
    output = {name: _dated(path, path.output) for name, path in shown.items()}
    return [
        replace(panels({"Ever infected (people)": infections}, log=True), title="infections"),
        replace(panels({"GDP (log points)": output}), title="GDP"),
    ]


def _visas(path: Path) -> list[Chart]:
    utility = {"(b) Change in utility a day": _each(path, JOB_NAMES, path["utility_change"])}
    return [
        replace(panels({"(a) GDP (log points)": _gdp(path)}), title="GDP"),
        replace(panels(utility | _jobs(path, "cd")), title="by job"),
    ]
