"""Who pays, and how like the country's own the model's households are. Any model on these households can show them."""

from typing import Any

import numpy as np
import pandas as pd

from epimacro.data.countries import countries
from epimacro.data.economies import CountryEconomy, economy_of
from epimacro.exhibits import Chart, Section, Table
from epimacro.models.lifecycle.exhibits.debt import debt_exhibits
from epimacro.models.lifecycle.settings.economics import Economics
from epimacro.results.run import POLICY, Solved, label
from epimacro.settings.fields import BASELINE

Run = Solved[Any, Any]

_WHO = "Household"
_NOTABLE_CUT_PCT = 10
_SEGMENTS = (
    "Fifths are of workers, by income after tax before the epidemic. “No savings” are the workers, in any fifth, "
    "whose wealth is under a twentieth of yearly output a head."
)
_CUT = (
    "A loss spread over a lifetime looks small, even if it means going short now. This is the share of the "
    "susceptible who consume over a quarter less than they would with no policy, when the policy is first at its "
    "hardest."
)


def who_pays(solved: Run) -> list[Section]:
    """Nothing for a run with no policy, or for results saved before these were measured."""
    if "segment_gain_pct" not in solved.data:
        return []
    if not solved.with_gains:
        exhibits: list[Chart | Table] = [*_employees_alone(solved), *debt_exhibits(solved)]
        return [Section("Who pays", exhibits)] if exhibits else []
    names = ["segment_gain_pct", "segment_support_pct", "segment_sharp_cut_pct"]
    gain, support, cut = (label(solved.data[name]) for name in names)
    frame = solved.frame(*names).rename(columns={"Segment": _WHO})
    frame = frame[frame[POLICY] != BASELINE]
    workers = frame[frame[_WHO] != "Retired"]
    title = "Workers' gain from each policy, by income"
    exhibits = [Chart("gain-by-income", title, workers, gain, _WHO, "bar", color=POLICY, caption=_SEGMENTS)]
    if workers[cut].max() >= 0.5:
        title = "Workers who must cut consumption by over a quarter"
        shares = workers.rename(columns={cut: "Share (%)"})
        exhibits.append(Chart("sharp-cuts", title, shares, "Share (%)", _WHO, "bar", color=POLICY, caption=_CUT))
    formats = {gain: "+.2f", support: ".0f", cut: ".0f"}
    caption = "Support is good to about 15 points, because people with the same wage tend to vote alike."
    table = Table("who-pays", "Gain, support and sharp cuts, by income", frame, formats, caption, folded=True)
    return [Section("Who pays", [*exhibits, table, *_employees_alone(solved), *debt_exhibits(solved)])]


def findings(solved: Run) -> list[str]:
    """The policy that forces most workers to cut their consumption sharply."""
    if "segment_sharp_cut_pct" not in solved.data or not _is_matched(solved.scenario.parameters):
        return []
    cuts = solved.data["segment_sharp_cut_pct"].to_pandas()
    name = cuts["All workers"].idxmax()
    if (cut := cuts.loc[name])["All workers"] < _NOTABLE_CUT_PCT:
        return []
    without = f", and {cut['No savings']:.0f}% of those with no savings," if pd.notna(cut["No savings"]) else ""
    return [f"Under “{name}”, {cut['All workers']:.0f}% of workers{without} cut their consumption by over a quarter."]


def _employees_alone(solved: Run) -> list[Table]:
    titles = {
        "deaths_pct": "Deaths (%)",
        "output_index": "Output",
        "gain_pct": "Gain (%)",
        "support_pct": "Support (%)",
    }
    rows = [
        {POLICY: name, "Payments reach": reach} | {title: found[prefix + key] for key, title in titles.items()}
        for name, entry in solved.policies.items()
        if "employees_gain_pct" in entry["details"]
        for reach, found, prefix in (("Everyone", entry, ""), ("Employees", entry["details"], "employees_"))
    ]
    caption = (
        f"{solved.scenario.parameters.self_employed_share:.0%} of workers are self-employed. They are taken to be the "
        "lowest-paid, which makes “Employees” the pessimistic end. A lump-sum transfer reaches everyone in both."
    )
    formats = dict(zip(titles.values(), (".3f", ".1f", "+.2f", ".0f"), strict=True))
    title = "If payments reach only employees"
    return (
        [
            Table(
                "employees-alone",
                title,
                pd.DataFrame(rows).astype(dict.fromkeys(formats, float)),
                formats,
                caption,
                unit="no epidemic = 100",
            )
        ]
        if rows
        else []
    )


def _is_matched(parameters: Economics) -> bool:
    return parameters.own_economy or parameters.needs_tall_grid


def beside_the_data(solved: Run) -> list[Section]:
    """Nothing unless the households were matched to a country, or to targets."""
    parameters, code = solved.scenario.parameters, solved.scenario.country
    if "decile_share_pct" not in solved.data or not _is_matched(parameters) or code is None:
        return []
    country, own = economy_of(countries()[code]), solved.summary["calibration"]
    # A survey of consumption says nothing of the inequality of income, nor the other way round.
    alike = country.survey == parameters.gini_of
    gini_source = country.gini.source if alike else f"None: the survey is of {country.survey}"
    no_buffer, poorest = parameters.no_buffer_share, country.no_buffer_poorest40
    rows = [
        (
            f"Gini of {parameters.gini_of} (0 to 100)",
            100 * own["gini"],
            *_data(country.gini.value if alike and not country.gini.filled else None, parameters.gini),
            gini_source,
        ),
        (
            "People with no buffer (%)",
            own["no_buffer_pct"],
            *_data(
                None if country.no_buffer.filled else country.no_buffer.value,
                no_buffer if parameters.fits_spenders else None,
            ),
            country.no_buffer.source,
        ),
        (
            "The same, among the poorest 40% (%)",
            own["no_buffer_poorest40_pct"],
            *_data(poorest, None),
            "No data" if poorest is None else country.no_buffer.source,
        ),
    ]
    columns = ["Figure", "Model", "Data", "Target", "Source of the data"]
    caption = (
        "The model is fitted to the targets, so only figures without one test it. To have no buffer is, in the model, "
        "to hold under a twentieth of yearly output a head; in the survey, to be unable to raise that sum in a month."
    )
    table = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[1:4], float))
    title = f"Inequality and savings in {countries()[code].name}"
    exhibits: list[Chart | Table] = [
        Table(
            "households-beside-data",
            title,
            table,
            dict.fromkeys(columns[1:4], ".1f"),
            caption,
            unit="in each row's unit",
        ),
        _deciles(solved, country, alike),
    ]
    return [Section("The model's households beside the data", exhibits)]


def _data(*shares: float | None) -> list[float | None]:
    return [None if share is None else 100 * share for share in shares]


def _deciles(solved: Run, country: CountryEconomy, alike: bool) -> Chart:
    what, model = solved.scenario.parameters.gini_of, solved.data["decile_share_pct"].sel(policy=BASELINE).values
    shares, caption = {"Model": model}, f"There is no survey of {what} to compare with."
    if alike and country.decile_shares:
        shares["Survey"] = 100 * np.array(country.decile_shares)
        miss = abs(model - shares["Survey"]).mean()
        caption = f"Not targets: the model misses them by {miss:.1f} points on average. {country.gini.source}."
    tenths = ["Poorest", "2nd", "3rd", *(f"{rank}th" for rank in range(4, 10)), "Richest"]
    share = f"Share of {what} (%)"
    frame = pd.DataFrame(shares | {"Tenth": pd.Categorical(tenths, tenths)})
    frame = frame.melt("Tenth", var_name="Source", value_name=share)
    title = f"Each tenth's share of {what}"
    return Chart("decile-shares", title, frame, share, "Tenth", "bar", color="Source", caption=caption)
