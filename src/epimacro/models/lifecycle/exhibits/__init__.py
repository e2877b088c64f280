"""The life-cycle model's part of the report."""

import pandas as pd

from epimacro.exhibits import Chart, Section, Table
from epimacro.models.lifecycle.exhibits import incidence
from epimacro.models.lifecycle.settings.parameters import Parameters
from epimacro.models.lifecycle.settings.policy import Policy
from epimacro.results.charts import over_time, while_it_lasts
from epimacro.results.run import POLICY, Solved, label
from epimacro.settings.fields import BASELINE

Run = Solved[Parameters, Policy]

_SPLITS = "Wealth is split at everyone's median and wages at all workers' median. The retired have no wage."
_NOTABLE_LOSS_PCT = -0.05


def sections(solved: Run) -> list[Section]:
    solved = while_it_lasts(solved)
    return [
        _course(solved),
        *_timeline(solved),
        *incidence.who_pays(solved),
        _winners(solved),
        _behaviour(solved),
        *incidence.beside_the_data(solved),
    ]


def findings(solved: Run) -> list[str]:
    return [*_heaviest_cost(solved), *incidence.findings(solved)]


def _heaviest_cost(solved: Run) -> list[str]:
    """The household that loses most from any policy."""
    gains = _cells(solved, "household_gain_pct")
    column = label(solved.data["household_gain_pct"])
    worst = gains.loc[gains[column].idxmin()]
    if worst[column] > _NOTABLE_LOSS_PCT:
        return []
    return [
        f"The heaviest cost of any policy falls on “{worst['Group']}” households with "
        f"{worst['Household'].replace(',', ' and a')}: “{worst[POLICY]}” takes {-worst[column]:.1f}% of their "
        "lifelong consumption."
    ]


def _course(solved: Run) -> Section:
    capacity = 100 * solved.scenario.parameters.treatable_share
    overloaded = capacity < 2 * solved.data["infected_pct"].max()
    changing_immunity = solved.scenario.parameters.immunity_months or solved.scenario.parameters.vaccine_rollout
    usual = {"no epidemic": 100}
    return Section(
        "The epidemic and the economy",
        [
            over_time(solved, "reproduction_number", "People infected by each case", rules={"the epidemic turns": 1}),
            over_time(
                solved, "infected_pct", "Current infections", rules={"hospitals full": capacity} if overloaded else {}
            ),
            over_time(solved, "cumulative_deaths_pct", "Deaths"),
            over_time(solved, "consumption_index", "Consumption", rules=usual),
            over_time(
                solved,
                "outside_hours",
                "Work outside the home",
                rules={"no epidemic": solved.scenario.parameters.hours_per_week},
            ),
            over_time(solved, "output_index", "Output", rules=usual),
            *([over_time(solved, "immune_pct", "Immunity")] if changing_immunity else []),
            over_time(solved, "group_infected_pct", "Current infections by age", panel="Group"),
        ],
    )


def _timeline(solved: Run) -> list[Section]:
    titles = {
        "subsidy_per_week": "Stay-at-home subsidy",
        "max_outside_hours": "Lockdown",
        "sick_pay_per_week": "Sick pay",
        "transfer_per_week": "Lump-sum transfer",
        "furlough_per_week": "Furlough",
        "tax_pct": "Tax that pays for the policy",
        "take_up_pct": "Workers who claim a payment",
    }
    charts = []
    for variable, title in titles.items():
        if variable not in solved.data:  # Results from an earlier release
            continue
        # A cap of 0 hours is in force; a subsidy of 0 is not.
        path = solved.data[variable]
        in_force = (path.notnull() if variable == "max_outside_hours" else path > 0).any("date")
        if in_force.any():
            names = list(in_force["policy"].values[in_force.values])
            charts.append(over_time(solved, variable, title, policies=names, mark="step", dash=POLICY))
    return [Section("Policy timeline", charts)] if charts else []


def _cells(solved: Run, variable: str) -> pd.DataFrame:
    """Table 3's cells in long form, with the retired split by wealth alone."""
    frame = solved.frame(variable)
    retired = frame["Group"].isin([age.name for age in solved.scenario.parameters.ages if not age.wage])
    household = frame["Household"].astype(str)
    frame["Household"] = household.where(~retired, household.str.split(",").str[0])
    return frame.drop_duplicates([POLICY, "Group", "Household"])


def _winners(solved: Run) -> Section:
    welfare = solved.frame("household_welfare_pct")
    column = label(solved.data["household_welfare_pct"])
    table = welfare.pivot(index=[POLICY, "Group"], columns="Household", values=column)
    table = table.rename(columns=str.capitalize).rename_axis(columns=None).reset_index()
    exhibits: list[Chart | Table] = []
    if solved.with_gains:
        gains = _cells(solved, "household_gain_pct")
        exhibits.append(
            Chart(
                "gains",
                "Gain from each policy, against doing nothing",
                gains[gains[POLICY] != BASELINE],
                x=label(solved.data["household_gain_pct"]),
                y="Household",
                mark="bar",
                color=POLICY,
                panel="Group",
                own_scales=True,
                caption=f"Each age group has its own scale. {_SPLITS}",
            )
        )
    percentiles = solved.data["welfare_percentiles_pct"].to_pandas().rename(columns=lambda rank: f"P{rank}")
    exhibits += [
        Table(
            "welfare-by-household",
            f"{column}, against no epidemic",
            table,
            dict.fromkeys(table.columns[2:], ".1f"),
            _SPLITS,
            unit="%",
        ),
        Table(
            "welfare-percentiles",
            "Percentiles of welfare across households (%)",
            percentiles.rename_axis(index=POLICY, columns=None).reset_index(),
            dict.fromkeys(percentiles.columns, ".1f"),
            "P10 is the welfare that a tenth of people fall below.",
            unit="%",
        ),
    ]
    return Section("Who gains and who loses", exhibits)


def _behaviour(solved: Run) -> Section:
    shown = {"household_consumption_index": "Consumption", "household_outside_hours": "Work outside the home"}
    charts = []
    for number, name in enumerate(solved.policies):
        for variable, title in shown.items():
            frame = solved.frame(variable, policy=name)
            charts.append(
                Chart(
                    f"{variable.replace('_', '-')}-{number or BASELINE}",
                    f"{title} of the susceptible, " + ("with no policy" if name == BASELINE else f"under “{name}”"),
                    frame,
                    x="Date",
                    y=label(solved.data[variable]),
                    color="Household",
                    dash="Household",
                    panel="Group",
                )
            )
    text = (
        "Low and high wages are the 10th and 90th percentiles; low and high wealth the 25th and 75th. Each line "
        "is the choice of someone who is still susceptible and has that wage and wealth on that date. The retired "
        "differ by wealth alone."
    )
    return Section("How people respond", charts, [text])
