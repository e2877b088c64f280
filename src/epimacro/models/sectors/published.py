"""The draft's stated figures and claims, each beside ours. Its section of findings is empty."""

from dataclasses import replace
from math import expm1
from typing import Any

from epimacro.models.published import Figure, Finding, Held, Lab, Picture, Remark, claim, counted_as, number
from epimacro.models.redrawing import panels
from epimacro.models.sectors.exhibits.run import Run
from epimacro.models.sectors.outcomes.disagreement import best_logistic
from epimacro.models.sectors.search import PLANNER, Search
from epimacro.models.sectors.settings.parameters import Parameters, yearly_payment

_DEAR_TRANSFERS = 3.5
_DAYS_DRAWN = 240
_DAYS_LEEWAY = 1.0

_TABLE_1 = (
    "Table 1's transmission does not meet the text's targets: its 0.20 at work is labelled as without distancing. "
    "The preset glover-targets meets them."
)
_FATALITY = "Table 1's own rates give 4% x 5% = 0.2% for each case with symptoms, and half that for each infection."
_TABLE_2 = (
    "The text derives 9.03 and Table 2 derives nothing, so we follow the text. life_year_value = 3 gives Table 2's."
)
_CHEAP_TRANSFERS = (
    "At the draft's cost of transfers, those sent home lose little consumption and avoid infection at work, while "
    "basic workers share the lost output and stay exposed."
)
_MILD = "At R0 = 1.1 hospitals never fill, at the capacity that we chose, and no group wants a logistic shutdown."


def figures(lab: Lab) -> list[Finding]:
    table_1, targets = lab.run({"preset": "glover"}), lab.run({"preset": "glover-targets"})
    return [
        Remark("The draft's section of findings is empty, so only its inputs and its claims in words can be tested."),
        *counted_as("input", [*_calibration(table_1, targets), *_baseline(table_1)]),
        *_claims(table_1, targets.scenario.parameters),
        _hospitalised(table_1),
    ]


def _hospitalised(solved: Run) -> Picture:
    thousands = solved.summary["population"] / 1000
    patients = solved.data["hospital_pct"].isel(date=slice(_DAYS_DRAWN)) / 100 * thousands
    names = {"none": "No shutdown", "baseline": "Baseline shutdown"}
    lines = {name: patients.sel(policy=policy).to_series() for policy, name in names.items()}
    caption = (
        "The draft leaves out hospital capacity, the first cases and the share of the young, which are our choice."
    )
    beds = {"capacity": solved.scenario.parameters.hospital_capacity * thousands}
    chart = replace(panels({"In hospital (thousands)": lines}, caption), rules=beds)
    return Picture("figure-1", "Figure 1", "Number of Ill Hospitalized", [chart])


def _calibration(table_1: Run, targets: Run) -> list[Figure]:
    topic, parameters = "Calibration", table_1.scenario.parameters
    facts, met = table_1.summary["calibration"], targets.summary["calibration"]
    yearly = yearly_payment(parameters.value_of_life, parameters.value_of_life_years, parameters.discount_rate)
    young = 100 * parameters.young_hospital_share * parameters.young_hospital_fatality
    old = 100 * parameters.old_hospital_share * parameters.old_hospital_fatality
    life = facts["life_year_value"]
    return [
        number(topic, "$11.5 million over 64 years at 3% ($ a year)", 406_000, yearly, 500),
        number(topic, "Consumption worth a 1% risk of death (%)", 8.6, -100 * expm1(-0.01 * life), 0.05),
        number(topic, "A year of life in Table 2 (years of income)", 3, life, 0.5, _TABLE_2),
        number(topic, "R0 under Table 1", 1.1, facts["formula_r0"], 0.05, _TABLE_1),
        number(topic, "Share of infections at work under Table 1", 1 / 3, facts["formula_work_share"], 0.005, _TABLE_1),
        number(topic, "R0 under glover-targets (calibrated to it)", 1.1, met["formula_r0"], 0.05),
        number(topic, "Share at work under glover-targets (calibrated to it)", 1 / 3, met["formula_work_share"], 0.005),
        number(topic, "Mortality of the old with symptoms (%)", 5, old, 0.005),
        number(topic, "Mortality of the young with symptoms (%)", 0.15, young, 0.005, _FATALITY),
    ]


def _baseline(solved: Run) -> list[Figure]:
    topic = "The baseline shutdown"
    shut = solved.data["shutdown_pct"].sel(policy="baseline").values
    return [
        number(topic, "Shut on the first day (%)", 50, shut[0], 0.5),
        number(topic, "Day by which half has reopened", 100, (shut > shut[0] / 2).sum(), 1),
    ]


def _claims(solved: Run, targets: Parameters) -> list[Figure]:
    parameters, search = solved.scenario.parameters, Search()
    free, usual, dear = (
        best_logistic(parameters, {"transfer_cost": cost}, search, search.choosers())
        for cost in (0, parameters.transfer_cost, _DEAR_TRANSFERS)
    )
    mild = best_logistic(targets, {}, search, search.choosers())
    gains = {name: group["gain_pct"] for name, group in solved.policies["baseline"]["groups"].items()}
    listed = ", ".join(f"{name} {gain:+.2f}%" for name, gain in gains.items())
    deaths = [best[PLANNER]["deaths_pct"] for best in (free, usual, dear)]
    lengths = [_days(best, PLANNER) for best in (free, usual, dear)]
    topic, costs = "Who gains from the baseline", f"at costs of 0, {parameters.transfer_cost:g} and {_DEAR_TRANSFERS:g}"
    winners = [
        claim(topic, "Who gains most", "the old", listed, gains["old"] == max(gains.values())),
        claim(
            topic,
            "Who fares worst",
            "luxury workers",
            listed,
            gains["luxury"] == min(gains.values()),
            _CHEAP_TRANSFERS,
            Held(gains["luxury"] - gains["basic"], 0.01),
        ),
    ]
    topic = "The cost of transfers"
    transfers = [
        claim(
            topic,
            f"The planner's shutdown-days {costs}",
            "falling",
            ", ".join(f"{days:.1f}" for days in lengths),
            lengths[0] > lengths[1] > lengths[2],
        ),
        claim(
            topic,
            f"Deaths (%) {costs}",
            "rising",
            ", ".join(f"{share:.4f}" for share in deaths),
            deaths[0] < deaths[1] < deaths[2],
        ),
        claim(
            topic,
            "The planner against a representative agent (cost 0)",
            "a very different policy",
            f"{lengths[1]:.1f} shutdown-days against {lengths[0]:.1f}",
            lengths[1] < 0.9 * lengths[0],
            "The two differ only by the cost of transfers. At the draft's cost the planner still shares consumption "
            f"almost equally, as a representative agent does. At {_DEAR_TRANSFERS:g} it chooses {lengths[2]:.1f} days.",
            Held(lengths[1], _DAYS_LEEWAY),
        ),
    ]
    return [
        *winners,
        _wants("The old, against the planner", "more", usual, "old", PLANNER),
        *counted_as("reading", [_wants("The same, under glover-targets", "more", mild, "old", PLANNER, _MILD)]),
        _wants("Luxury workers, against basic workers", "less", usual, "luxury", "basic", _CHEAP_TRANSFERS),
        *counted_as(
            "reading", [_wants(f"The same, at a transfer cost of {_DEAR_TRANSFERS:g}", "less", dear, "luxury", "basic")]
        ),
        *transfers,
    ]


def _days(best: dict[str, Any], chooser: str) -> float:
    return best[chooser]["details"]["shutdown_days"]


def _wants(name: str, amount: str, best: dict[str, Any], who: str, other: str, reason: str | None = None) -> Figure:
    own, theirs = _days(best, who), _days(best, other)
    holds = own > theirs if amount == "more" else own < theirs
    found = f"{own:.1f} shutdown-days against {theirs:.1f}"
    return claim("Who wants what", name, f"{amount} shutdown", found, holds, reason, Held(own - theirs, _DAYS_LEEWAY))
