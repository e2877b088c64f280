"""The sections of the report of `epimacro run`."""

import pandas as pd

from epimacro.exhibits import Chart, Section, Table
from epimacro.models.lifecycle.exhibits import incidence
from epimacro.models.planning.exhibits.findings import Run, break_evens
from epimacro.models.planning.settings.presets import SOCIAL_COST_RANGE
from epimacro.results.charts import GAIN, group_gains, over_time, while_it_lasts
from epimacro.results.run import POLICY, label

_IN_FORCE = {
    "restrictions_level": "Restrictions",
    "schools_closed_pct": "School closure",
    "mask_cut_pct": "Masks",
    "furlough_per_week": "Furlough, for those who get most",
    "subsidy_per_week": "Stay-at-home subsidy",
    "sick_pay_per_week": "Sick pay",
    "transfer_per_week": "Lump-sum transfer",
    "tax_pct": "Tax that pays for the policy",
}


def sections(solved: Run) -> list[Section]:
    solved = while_it_lasts(solved)
    return [
        *_hinge(solved),
        _epidemic(solved),
        _economy(solved),
        *_ages(solved),
        *incidence.who_pays(solved),
        *_timeline(solved),
        *incidence.beside_the_data(solved),
    ]


def _hinge(solved: Run) -> list[Section]:
    if not (known := break_evens(solved)):
        return []
    (low, high), assumed = SOCIAL_COST_RANGE, solved.scenario.parameters.social_cost

    def verdict(break_even: float) -> str:
        if low <= break_even <= high:
            return "Depends on the social cost"
        return "Gains over the whole range" if break_even > high else "Loses over the whole range"

    rows = [(name, solved.policies[name]["gain_pct"], value, verdict(value)) for name, value in known.items()]
    columns = [POLICY, f"Gain at {assumed:g} (%)", "Break-even social cost", "Against no policy"]
    table = Table(
        "break-even",
        "The social cost at which each policy's restrictions stop paying",
        pd.DataFrame(rows, columns=columns),
        {columns[1]: "+.2f", columns[2]: ".2f"},
        "A break-even of 0 means that the policy loses even if social life is worth nothing. The gain is the whole "
        "policy's, so it includes what any furlough gains by moving money to the poor.",
        units={columns[1]: "% of lifelong consumption", columns[2]: "share of consumption"},
    )
    gains = solved.frame("gain_by_social_cost_pct")
    chart = Chart(
        "gain-by-social-cost",
        "Gain against no policy, at other social costs",
        gains[gains[POLICY].isin(known)],
        "Social cost",
        label(solved.data["gain_by_social_cost_pct"]),
        color=POLICY,
        rules={"no policy": 0},
    )
    text = (
        "The social cost is the share of consumption that people would give up to be free of restrictions at level "
        f"100. It is taken to be {assumed:g}, so level 80 costs {64 * assumed:.0f}% of consumption while it lasts. "
        f"That follows one survey of what people would pay, and anything from {low:g} to {high:g} is plausible. "
        "Running again with --sensitivity shows what the other doubtful settings do to the ranking."
    )
    return [Section("What the answer hangs on", [table, chart], [text])]


def _epidemic(solved: Run) -> Section:
    full = {"hospitals full": 100} if solved.data["hospital_load_pct"].max() > 50 else {}
    return Section(
        "The epidemic",
        [
            over_time(solved, "cumulative_deaths_pct", "Deaths"),
            over_time(solved, "hospital_load_pct", "Patients in hospital", rules=full),
            over_time(solved, "infected_pct", "Current infections"),
            over_time(solved, "reproduction_number", "People infected by each case", rules={"the epidemic turns": 1}),
            over_time(solved, "immune_pct", "Immunity, from infection or the vaccine"),
            over_time(solved, "precaution_pct", "Susceptible adults' own precautions"),
        ],
    )


def _economy(solved: Run) -> Section:
    usual = {"no epidemic": 100}
    return Section(
        "The economy",
        [
            over_time(solved, "output_index", "Output", rules=usual),
            over_time(solved, "consumption_index", "Consumption", rules=usual),
        ],
    )


def _timeline(solved: Run) -> list[Section]:
    charts = []
    for variable, title in _IN_FORCE.items():
        in_force = (solved.data[variable] > 0).any("date")
        if names := list(in_force["policy"].values[in_force.values]):
            charts.append(over_time(solved, variable, title, policies=names, mark="step"))
    return [Section("Policy timeline", charts)] if charts else []


def _ages(solved: Run) -> list[Section]:
    gains = group_gains(solved, solved.with_gains, "Age")
    if gains.empty:
        return []
    chart = Chart(
        "gains-by-age",
        "Gain from each policy by age, against doing nothing",
        gains,
        x=GAIN,
        y="Age",
        mark="bar",
        color=POLICY,
    )
    return [Section("Who gains and who loses, by age", [chart])]
