"""The report of `epimacro optimize`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from epimacro.exhibits import Chart, Code, Document, Section, Table
from epimacro.models.registry import model_for
from epimacro.results.charts import over_time, while_it_lasts
from epimacro.results.documents import PolicyEntry
from epimacro.results.run import AnySolved
from epimacro.results.tidy import measures_of
from epimacro.scenario.resolve import AnyScenario, policy_from, search_of
from epimacro.scenario.writing import policy_block
from epimacro.settings.fields import BASELINE, BasePolicy
from epimacro.settings.search import is_pareto_improvement
from epimacro.studies import tables as common
from epimacro.studies.answer import without_policy
from epimacro.studies.optimize.decided import from_when, gain_over, in_force, proposal
from epimacro.studies.optimize.documents import BestEntry, SearchRecord, TrialEntry, solved_among
from epimacro.studies.optimize.frontier import frontier_section
from epimacro.studies.optimize.near_ties import tie_entries, tie_sentences, ties_section
from epimacro.studies.optimize.paths.report import outline, paths_section
from epimacro.studies.optimize.peaks import lower_peaks, peak_sentences, peaks_section
from epimacro.studies.variant_wording import description
from epimacro.wording import counted, listed, people, percent, quoted


def evaluated_frame(entries: Sequence[TrialEntry]) -> pd.DataFrame:
    rows = [
        {"family": each["family"], **each["settings"]}
        | {name: value for name, value in measures_of(each).items() if name not in each["settings"]}
        | {"feasible": each["feasible"], "error": each.get("error", ""), "screened": each.get("screened", False)}
        for each in entries
    ]
    settings = dict.fromkeys(name for each in entries for name in each["settings"])
    frame = pd.DataFrame(rows)
    return frame[list(dict.fromkeys(["family", *settings, *frame.columns]))]


def search_document(record: SearchRecord, solved: AnySolved) -> Document:
    summary, scenario = record.summary, solved.scenario
    model = model_for(scenario.preset)
    best = {name: entry for name, entry in summary["best"].items() if entry}
    policies = {name: policy_from(entry["policy"], scenario) for name, entry in best.items()}
    lower = lower_peaks(record)
    shown = {BASELINE: summary["policies"][BASELINE], **in_force(summary), **best, **lower}
    titles = record.context["objectives"]
    blocks = [
        Code(titles[name], policy_block(f"best-{name}", policy, scenario.currency)) for name, policy in policies.items()
    ]
    paths = {"infected_pct": "Current infections", "output_index": "Output"}
    opening, first, *others = _answer(record, best, policies, scenario)
    one_world = summary.copy()
    one_world["policies"] = {name: each for name, each in summary["policies"].items() if name not in scenario.variants}
    return Document(
        title="The best policies",
        subtitle=common.subtitle(scenario),
        answer=[
            opening,
            first,
            *peak_sentences(record, scenario),
            *others,
            *_unanimous(record),
        ],
        headline=common.policy_table(shown, model, summary["output_days"]),
        notes=[*_unchecked_bounds(best), *summary["notes"]],
        sections=[
            Section(
                "The best policy for each objective",
                blocks,
                ["Each block can be pasted into a scenario."],
            ),
            *paths_section(record, solved),
            *ties_section(record, scenario),
            *peaks_section(lower, scenario),
            *common.accounts(record, scenario, shown | tie_entries(record)).sections(),
            *(() if search_of(scenario).trigger else model.search_sections(solved)),
            frontier_section(one_world, best, lower | tie_entries(record)),
            *_variants(record, scenario),
            *_slices(record),
            Section(
                "The epidemic under the best policies",
                [over_time(while_it_lasts(solved), *each) for each in paths.items()],
            ),
            _search_section(record),
            common.assumptions_section(record, scenario),
            common.checks_section(record, shown),
        ],
    )


def _variants(record: SearchRecord, scenario: AnyScenario) -> list[Section]:
    if not scenario.variants:
        return []
    summary = record.summary
    entries = {name: summary["policies"][name] for name in (BASELINE, *scenario.variants)}
    table = common.policy_table(entries, model_for(scenario.preset), summary["output_days"])
    text = ["The search stays in the scenario's own world, so these are not among its candidates."]
    text += [f"{name}: {description(scenario, name)}" for name in scenario.variants]
    return [Section("Variants of the world", [replace(table, name="variants", title="Beside no policy")], text)]


def _answer(
    record: SearchRecord, best: Mapping[str, BestEntry], policies: Mapping[str, BasePolicy], scenario: AnyScenario
) -> list[str]:
    summary = record.summary
    baseline = summary["policies"][BASELINE]
    sentences = [without_policy(baseline, summary)]
    by_policy: dict[str, list[str]] = {}
    for name, policy in policies.items():
        by_policy.setdefault(policy.model_dump_json(), []).append(name)
    for first, *same in by_policy.values():
        titles = [record.context["objectives"][name] for name in (first, *same)]
        heading = listed([titles[0], *(title[0].lower() + title[1:] for title in titles[1:])])
        entry = best[first]
        effects = [_effect(entry, each, f"Against {quoted(name)}, it") for name, each in in_force(summary).items()]
        proposed = proposal(entry, scenario)
        course = outline(proposed) if "constant" in entry else ()
        parts = [proposed.describe(), *course, *(effects or [_effect(entry, baseline)])]
        parts.append(_held_back(record, [first, *same], best))
        sentences.append(f"{heading}{from_when(summary, entry)}: {' '.join(filter(None, parts))}")
        sentences += tie_sentences(record, scenario, [first, *same])
    return sentences


def _held_back(record: SearchRecord, objectives: Sequence[str], best: Mapping[str, BestEntry]) -> str:
    settings = dict.fromkeys(setting for name in objectives for setting in best[name].get("binding", ()))
    causes = [f"the range of {each}" if each in record.context["axes"] else each for each in settings]
    held = [quoted(record.context["objectives"][name]) for name in objectives if best[name].get("binding")]
    subject = "It is" if len(held) == len(objectives) else f"For {listed(held or [''])} it is"
    return f"{subject} held back by {listed(causes)}." if causes else ""


def _unanimous(record: SearchRecord) -> list[str]:
    if record.summary["policies"][BASELINE]["support_pct"] is None:
        return []
    solved = solved_among(record.summary["evaluated"]).values()
    count = sum(map(is_pareto_improvement, solved))
    verb = "leaves" if count <= 1 else "leave"
    about = "about " * any(is_pareto_improvement(each) and each.get("screened", False) for each in solved)
    total = counted(len(solved), "policy", "policies")
    return [f"Of the {total} solved, {about}{count or 'none'} {verb} everyone better off."]


def _effect(entry: PolicyEntry, baseline: PolicyEntry, subject: str = "It") -> str:
    saved = baseline["deaths"] - entry["deaths"]
    if abs(saved) < 0.5:
        return ""
    parts = [f"{'saves' if saved > 0 else 'costs'} {people(saved)} lives"]
    if entry["output_index"] is not None and baseline["output_index"] is not None:
        change = entry["output_index"] - baseline["output_index"]
        moves = f"{'raises' if change > 0 else 'lowers'} output by {abs(change):.1f} points"
        parts.append(moves if round(change, 1) else "leaves output about the same")
    if (gain := gain_over(entry, baseline)) is not None:
        parts.append(f"{'raises' if gain > 0 else 'lowers'} welfare by {percent(gain)}")
    return f"{subject} {listed(parts)}."


def _unchecked_bounds(best: Mapping[str, BestEntry]) -> list[str]:
    """Results saved without `binding` have no note on their bounds."""
    bounds = {
        name: [f"{axis} = {each['settings'][axis]:g}" for axis in each["on_bounds"]]
        for name, each in best.items()
        if "binding" not in each
    }
    flagged = [f"{name} ({', '.join(values)})" for name, values in bounds.items() if values and best[name]["policy"]]
    advice = "Where a range can be widened, that might do better."
    return [f"On a bound of the search: {'; '.join(flagged)}. {advice}"] if flagged else []


def _slices(record: SearchRecord) -> list[Section]:
    axes, charts = record.context["axes"], []
    for axis, entries in record.context["slices"].items():
        frame = evaluated_frame(entries).rename(columns={"family": "Policies", axis: axes[axis][0]})
        welfare = "welfare_pct" if frame["welfare_pct"].notna().any() else "gain_pct"
        titles = {name: common.MEASURES[name][0] for name in (welfare, "deaths_pct", "output_index")}
        long = frame.rename(columns=titles).melt(["Policies", axes[axis][0]], list(titles.values()), "Measure", "Value")
        held = {name: value for each in entries for name, value in each["settings"].items() if name != axis}
        caption = "; ".join(f"{axes[name][0]}: {value:g}" for name, value in held.items())
        if (known := long.dropna().astype({"Value": float})).size:
            charts.append(
                Chart(
                    f"effect-of-{axis.replace('_', '-').replace('.', '-')}",
                    f"Varying {axes[axis][0][0].lower()}{axes[axis][0][1:]}",
                    known,
                    axes[axis][0],
                    "Value",
                    color="Policies" if known["Policies"].nunique() > 1 else None,
                    panel="Measure",
                    own_scales=True,
                    caption=f"Held fixed, where they apply. {caption}." if held else "",
                )
            )
    text = "Each setting is varied alone, from the best policy, and whether or not the result meets the constraints."
    return [Section("What each setting does", charts, [text])] if charts else []


def _search_section(record: SearchRecord) -> Section:
    context, evaluated = record.context, record.summary["evaluated"]
    ranges = pd.DataFrame(list(context["axes"].values()), columns=["Setting", "Lowest", "Highest"])
    failures = [each["error"] for each in evaluated if "error" in each]
    points = [
        f"{counted(len(evaluated), 'policy was', 'policies were')} tried: a coarse grid, then finer steps around the "
        f"best. {sum(each['feasible'] for each in evaluated):,} met the constraints. All are in evaluated.csv.",
        f"Constraints: {', '.join(context['limits']) or 'none'}.",
    ]
    if screened := sum(each.get("screened", False) for each in evaluated):
        points.append(
            f"{screened:,} were only screened: solved with fewer grid points, and corrected by the gap at the nearest "
            "policy that was solved both ways. Their dots in the charts are estimates. Every policy that is named was "
            "solved in full."
        )
    if finer := [
        f"{support:.2f}% for {quoted(context['objectives'][name])}"
        for name, entry in record.summary["best"].items()
        if entry and (support := entry.get("finer_support_pct")) is not None
    ]:
        points.append(f"Full support was checked on a finer grid, where it is {listed(finer)}.")
    if weights := context["weights"]:
        points.append(f"Welfare weights: {', '.join(f'{group} {weight:g}' for group, weight in weights.items())}.")
    if failures:
        points.append(f"{len(failures):,} had no solution. For the first, {failures[0]}")
    return Section("The search", [Table("ranges", "Ranges searched", ranges, unit="in each row's unit")], points=points)
