"""The report of `epimacro compare`."""

import datetime as dt
from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from epimacro.data.countries import country_named
from epimacro.data.pathogens import pathogen_from
from epimacro.exhibits import Chart, Code, Document, Section, Table
from epimacro.policy.schedule import DAYS_A_MONTH, long_date
from epimacro.results.run import POLICY, label, tidy
from epimacro.results.tidy import summary_table
from epimacro.settings import tables as toml
from epimacro.settings.fields import BASELINE
from epimacro.studies import tables as common
from epimacro.studies.compare.answer import Models, answer, group_effects
from epimacro.studies.compare.documents import ComparisonRecord, ComparisonSummary
from epimacro.studies.compare.solve import HIGHER, LOCKDOWN, LOWER, NEGLIGIBLE, UNCHANGED
from epimacro.treasury.across import models_section
from epimacro.wording import people, span

MODEL, GROUP = "Model", "Group"
_EFFECTS = {
    "deaths": "Deaths (%)",
    "ever_infected": "Ever infected (%)",
    "peak_infected": "Peak infected (%)",
    "output": "Output (points)",
    "welfare": "Welfare (%)",
}
_EFFECT_FORMATS = dict.fromkeys(_EFFECTS.values(), "+.1f") | {_EFFECTS["output"]: "+.2f", _EFFECTS["welfare"]: "+.3f"}
_SHARED = {
    "r0": "R0",
    "initial_infected_share": "Share infected at first",
    "vaccine_months": "Months to a vaccine",
    "value_of_life": "Value of life ($)",
}
_SHARED_UNITS = {"R0": "people a case", "Share infected at first": "0 to 1", "Months to a vaccine": "months"}


def comparison_document(record: ComparisonRecord) -> Document:
    summary = record.summary
    return Document(
        title="One lockdown in every model",
        subtitle=_subtitle(summary["question"]),
        answer=answer(summary),
        headline=_headline(summary),
        notes=summary["notes"],
        sections=[
            _paths(record),
            _signs(summary),
            _who_pays(summary["models"]),
            *models_section(summary["models"]),
            _lockdowns(summary["models"]),
            *_speeds(summary),
            _unequal(record),
            _assumptions(record),
        ],
    )


def results_frame(models: Models) -> pd.DataFrame:
    """The measures that all models share, with one row for each model and policy."""
    tables = {name: summary_table(each["policies"])[list(common.MEASURES)] for name, each in models.items()}
    return pd.concat(tables, names=["model"])


def _subtitle(question: toml.Table) -> str:
    parameters, lockdown = question["parameters"], question["lockdown"]
    outbreak, start = (long_date(dt.date.fromisoformat(day)) for day in (parameters["start_date"], lockdown["start"]))
    return (
        f"{country_named(question['country']).name}, {pathogen_from(question['pathogen']).name}, with "
        f"{100 * parameters['initial_infected_share']:.3g}% of people infected on {outbreak}. The lockdown starts "
        f"{'at once' if start == outbreak else f'on {start}'}, lasts {lockdown['months']:g} "
        f"month{'s' * (lockdown['months'] != 1)}, and alone would cost {100 * lockdown['output_cost']:.4g}% of output."
    )


def _headline(summary: ComparisonSummary) -> Table:
    frame = results_frame(summary["models"]).drop(columns=["ever_infected_pct", "welfare_pct"])
    caption = (
        "Percentages are of the people that each model covers. Output is the mean over the first "
        f"{span(summary['question']['parameters']['output_days'])}, with no epidemic = 100. Gain is the lifelong "
        "change in consumption worth as much as the lockdown, and support the share of people who are no worse off "
        "with it. A dash means that the model has no such measure."
    )
    return common.measures_table("policies", "Policies", frame, {}, caption)


def _paths(record: ComparisonRecord) -> Section:
    data = _while_it_matters(record.data, record.summary["question"]["lockdown"])
    titles = {"infected_pct": "Infections", "cumulative_deaths_pct": "Deaths", "output_index": "Output"}
    charts = [
        Chart(name.replace("_", "-"), title, tidy(data[[name]]), "Date", label(data[name]), color=MODEL, panel=POLICY)
        for name, title in titles.items()
    ]
    change = data.sel(policy=LOCKDOWN, drop=True) - data.sel(policy=BASELINE, drop=True)
    charts += [
        _change_chart(
            "lives-saved", "Lives saved so far", "per 100,000 people", -1000 * change["cumulative_deaths_pct"]
        ),
        _change_chart("output-change", "Change in output", "points", change["output_index"]),
    ]
    return Section("The epidemic and the economy", charts)


def _change_chart(name: str, title: str, unit: str, change: xr.DataArray) -> Chart:
    change = change.assign_attrs(long_name=title, units=unit)
    frame = tidy(change.to_dataset(name=name))
    return Chart(name, title, frame, "Date", label(change), color=MODEL, caption="The lockdown against no policy.")


def _while_it_matters(data: xr.Dataset, lockdown: toml.Table) -> xr.Dataset:
    """Until a little after the lockdown and every model's last visible wave."""
    infected, dates = data["infected_pct"], data["date"].values
    visible = (infected > 0.005 * infected.max(["policy", "date"])).any(["model", "policy"]).values
    lifted = np.datetime64(lockdown["start"]) + np.timedelta64(round(lockdown["months"] * DAYS_A_MONTH), "D")
    last = max([lifted, *dates[visible][-1:]])
    return data.sel(date=slice(None, last + max((last - dates[0]) / 5, np.timedelta64(30, "D"))))


def _signs(summary: ComparisonSummary) -> Section:
    models, rows = summary["models"], []
    for effect, verdict in summary["agreement"].items():
        signs = [sign for sign in (LOWER, UNCHANGED, HIGHER) if verdict[sign]]
        if signs:
            opening = {True: "Agree", False: "Differ", None: "One model"}[verdict["agree"]]
            sizes = {name: each["effects"][effect] for name, each in models.items()}
            rows.append({"Change in": _EFFECTS[effect], **sizes, "Sign": f"{opening}: {' or '.join(signs)}"})
    caption = (
        "Deaths and infections are in percent of their level with no policy, output in points of its index, and "
        f"welfare in percent of lifelong consumption. A change counts as none up to {NEGLIGIBLE['deaths']:g}%, "
        f"{NEGLIGIBLE['output']:g} points and {NEGLIGIBLE['welfare']:g}% respectively."
    )
    title = "Where the models agree"
    frame = pd.DataFrame(rows).astype(dict.fromkeys(models, float))
    return Section(
        title, [Table("agreement", title, frame, dict.fromkeys(models, "+.3f"), caption, unit="in each row's unit")]
    )


def _who_pays(models: Models) -> Section:
    share, support = "Share of people (%)", "Support (%)"
    alone = {"output": "Output, no epidemic (points)", "welfare": "Welfare, no epidemic (%)"}
    rows = []
    for name, model in models.items():
        for group, change in group_effects(model).items():
            calm = model["without_epidemic"]["groups"][group]
            rows.append(
                {
                    MODEL: name,
                    GROUP: group,
                    share: 100 * model["group_sizes"][group] / model["population"],
                    **{_EFFECTS[effect]: change[effect] for effect in ("deaths", "output", "welfare")},
                    support: model["policies"][LOCKDOWN]["groups"][group]["support_pct"],
                    alone["output"]: None if calm["output_index"] is None else calm["output_index"] - 100,
                    alone["welfare"]: calm["gain_pct"],
                }
            )
    title = "Who bears the cost"
    if not rows:
        return Section(title, text=["None of these models has groups."])
    frame = pd.DataFrame(rows).set_index([MODEL, GROUP]).astype(float).reset_index()
    formats = _EFFECT_FORMATS | {share: ".0f", support: ".0f", alone["output"]: "+.2f", alone["welfare"]: "+.3f"}
    caption = (
        "Each figure but the share and support is the change from no policy. The columns for no epidemic show "
        "the same lockdown's cost, without the lives that it saves."
    )
    table = Table("groups", "The lockdown's effect on each group", frame.dropna(axis=1, how="all"), formats, caption)
    costed = frame[[_EFFECTS["welfare"], _EFFECTS["output"]]].notna().any(axis=None)
    return Section(title, [_burden_chart(frame, alone), table] if costed else [table])


def _burden_chart(frame: pd.DataFrame, alone: Mapping[str, str]) -> Chart:
    parts = []
    for name, groups in frame.groupby(MODEL, sort=False):
        effect = "welfare" if groups[_EFFECTS["welfare"]].notna().any() else "output"
        cases = {alone[effect]: "With no epidemic", _EFFECTS[effect]: "In the epidemic"}
        part = groups.rename(columns=cases).melt(GROUP, list(cases.values()), "Case", "Value").dropna()
        unit = "%" if effect == "welfare" else "points"
        parts.append(part.assign(**{MODEL: f"{name}: {effect} ({unit})"}))
    return Chart(
        "who-pays",
        "What each group gains or loses from the lockdown",
        pd.concat(parts, ignore_index=True),
        "Value",
        GROUP,
        "bar",
        color="Case",
        panel=MODEL,
        own_scales=True,
        caption="Each model has its own scale. Welfare is in percent of lifelong consumption; a model with no measure "
        "of it shows its groups' output.",
    )


def _lockdowns(models: Models) -> Section:
    cost = "Output lost on impact (%)"
    rows = [
        {MODEL: name, "Its lockdown": each["lockdown"]["description"], cost: 100 * each["lockdown"]["output_cost"]}
        for name, each in models.items()
    ]
    title = "The lockdown in each model"
    text = (
        "Each model's own instrument is set so that, with no epidemic, output falls by the same share in the "
        "lockdown's first period. The same cost does not buy the same fall in contacts. In an epidemic the cost "
        "differs too, because illness and fear already keep some people from work."
    )
    return Section(title, [Table("lockdowns", title, pd.DataFrame(rows), {cost: ".2f"})], [text])


def _speeds(summary: ComparisonSummary) -> list[Section]:
    if "pathogen_doubling_days" not in summary:
        return []
    usual = pathogen_from(summary["question"]["pathogen"]).infection_days
    rows = [
        (name, model["doubling_days"], model["matched_infection_days"] or usual)
        for name, model in summary["models"].items()
    ]
    doubling, length = "Doubling time (days)", "Length of infection (days)"
    frame = pd.DataFrame(
        [("The pathogen", summary["pathogen_doubling_days"], usual), *rows], columns=[MODEL, doubling, length]
    )
    title, matched = "How fast the epidemic starts", summary["question"].get("match_doubling")
    text = [
        "Doubling is timed with no policy, while too few are infected for anyone to take care. The pathogen's own "
        "time is that of an SEIR epidemic. The same R0 and length of infection give other speeds in the models, "
        "because their periods and their stages of infection differ.",
        *["Here each model's length of infection was moved to give the pathogen's speed. R0 was not."] * bool(matched),
    ]
    shown = frame.astype({doubling: float}).drop(columns=[] if matched else [length])
    return [Section(title, [Table("doubling", title, shown, {doubling: ".2f", length: ".2f"})], text)]


def _unequal(record: ComparisonRecord) -> Section:
    rows = []
    for name, model in record.summary["models"].items():
        about = record.context[name]
        rows.append(
            {
                MODEL: name,
                "Whom it covers": f"{_capital(about['covers'])} ({people(model['population'])})",
                "What people foresee": _capital(about["foresight"]),
                "Vaccine": about["vaccine"],
                "Period (days)": about["period_days"],
                "Other parameters are for": about["home"],
            }
        )
    title = "What could not be made equal"
    points = [
        "Leaving out the young raises a model's death rate, so compare the changes before the levels.",
        "Each model has its own groups, its own treatment of full hospitals, and its own way of turning the value "
        "of life into welfare. Compare the signs of welfare before its sizes.",
    ]
    return Section(title, [Table("differences", title, pd.DataFrame(rows))], points=points)


def _assumptions(record: ComparisonRecord) -> Section:
    context = record.context
    shared = pd.DataFrame([about["shared"] for about in context.values()])[list(_SHARED)].astype(float)
    shared = shared.rename(columns=_SHARED).set_axis(pd.Index(list(context), name=MODEL)).reset_index()
    tables = [Table("shared-parameters", "Parameters that the models share", shared, units=_SHARED_UNITS)]
    for name, about in context.items():
        frame = pd.DataFrame(
            {" of ".join(filter(None, [f"The {about['title']}", about["citation"]])): about["assumptions"]}
        )
        tables += [Table(f"assumptions-{name}", f"Assumptions of {name}", frame, folded=True)] * bool(len(frame))
    sources = [(name, *pair) for name, about in context.items() for pair in about["sources"].items()]
    frame = pd.DataFrame(sources, columns=[MODEL, "Parameter", "Source"])
    tables.append(Table("inputs", "Inputs and their sources", frame, folded=True))
    text = (
        f"Every solve passed its model's own checks. Saved results hold each model's scenario, such as "
        f"scenario-{next(iter(context))}.toml: run one to get that model's full report."
    )
    return Section("Assumptions", [*tables, Code("The question", record.scenario)], [text])


def _capital(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]
