"""The report of `epimacro optimize --robust`. The usual search's follows it, at the scenario's own values."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from epimacro.exhibits import Chart, Code, Document, Section, Table
from epimacro.results.run import POLICY
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BASELINE
from epimacro.studies.optimize.documents import SearchRecord
from epimacro.studies.optimize.robust.answer import TITLE, Scale, answer, scale_of
from epimacro.studies.optimize.robust.documents import EXPECTED, REGRET, Performance, RobustEntry, Tested
from epimacro.studies.sweep.points import is_number
from epimacro.studies.tables import UNITS

_MOST_SETTINGS_CHARTED = 4
_REGRET = "Regret (points)"


def robust_document(record: SearchRecord, scenario: AnyScenario, usual: Document) -> Document:
    robust, titles = record.summary["robust"], record.context["objectives"]
    scale, rows = scale_of(robust), _labelled(robust, titles)
    chosen = [titles[EXPECTED], titles[REGRET]]
    codes = [each for section in usual.sections for each in section.exhibits if isinstance(each, Code)]
    rest = [replace(section, exhibits=list(_unprinted(section))) for section in usual.sections]
    own_values = Section(
        "If the scenario's own values are right",
        [
            usual.headline,
            *(replace(each, title=f"{each.title}, if certain") for each in codes if each.title not in chosen),
        ],
        ["From here on, the report takes those values as certain.", *usual.answer],
    )
    return Document(
        title=TITLE,
        subtitle=usual.subtitle,
        answer=answer(record, scenario),
        headline=_performance("robust", f"Across the {robust['searched']:,} draws searched", rows, scale, False),
        notes=usual.notes,
        sections=[
            Section(
                "The two robust choices",
                [
                    *(each for each in codes if each.title in chosen),
                    *_fresh(robust, rows, scale),
                    _frontier(robust, titles, scale),
                ],
                ["Each block can be pasted into a scenario."],
            ),
            _learning(robust, scale),
            Section("Draw by draw", [*_by_setting(robust, titles, scale), _ranges(rows), _draws_table(robust)]),
            _method(robust),
            own_values,
            *(section for section in rest if section.exhibits or section.points),
        ],
    )


def _unprinted(section: Section) -> Iterator[Chart | Table]:
    """The terminal shows only what holds across the draws."""
    for each in section.exhibits:
        if not isinstance(each, Code):
            yield replace(each, printed=False) if isinstance(each, Table) else each


def _labelled(robust: RobustEntry, titles: Mapping[str, str]) -> dict[str, Tested]:
    """No policy comes first, as in every table."""
    best = {_label(name, titles): each for name, each in robust["best"].items()}
    named = {f"{name} (yours)" if name in best else name: each for name, each in robust["policies"].items()}
    return {BASELINE: named.pop(BASELINE), **best, **named}


def _label(name: str, titles: Mapping[str, str]) -> str:
    if name in (EXPECTED, REGRET):
        return titles[name]
    return "Full support if certain" if name == "pareto" else "Best if certain"


def _performance(name: str, title: str, rows: Mapping[str, Tested], scale: Scale, is_fresh: bool) -> Table:
    def row(each: Performance) -> dict[str, float | None]:
        return {
            scale.expected: scale.sign * each["expected"],
            scale.worst: scale.sign * each["worst"],
            "Worst regret (points)": each["worst_regret"],
            "Median lives saved (people)": each["lives_saved"]["median"] if each["lives_saved"] else None,
            "Everyone gains (% of draws)": each["pareto_pct"],
            "Within limits (% of draws)": each["feasible_pct"],
            "No solution (draws)": each["failed"],
        }

    known = {label: each["fresh"] if is_fresh else each["searched"] for label, each in rows.items()}
    frame = pd.DataFrame([{POLICY: label, **row(each)} for label, each in known.items() if each])
    frame = frame.dropna(axis="columns", how="all")
    if not frame["No solution (draws)"].any():
        frame = frame.drop(columns="No solution (draws)")
    formats = dict.fromkeys(frame.columns[1:4], scale.format) | dict.fromkeys(frame.columns[4:], ",.0f")
    caption = (
        "The search never saw these, so they are the fair test."
        if is_fresh
        else f"{scale.meaning} Regret is how far a policy falls short of the best one for a draw. “If certain” is "
        "what the usual search chooses, at the scenario's own values."
    )
    units = dict.fromkeys([scale.expected, scale.worst], "% of lifelong consumption") if scale.is_welfare else {}
    return Table(name, title, frame, formats, caption, printed=is_fresh, units=units)


def _fresh(robust: RobustEntry, rows: Mapping[str, Tested], scale: Scale) -> list[Table]:
    title = f"Across {robust['fresh']:,} fresh draws"
    return [_performance("robust-fresh", title, rows, scale, True)] if robust["fresh"] else []


def _frontier(robust: RobustEntry, titles: Mapping[str, str], scale: Scale) -> Chart:
    """The better half of the candidates: the rest would crowd the choice into a corner."""
    x, y = "Worst regret (points)", scale.expected
    marks: dict[tuple[float, float], list[str]] = {}
    for name in (EXPECTED, REGRET):
        own = robust["best"][name]["searched"]
        marks.setdefault((own["worst_regret"], scale.sign * own["expected"]), []).append(titles[name])
    allowed = [each for each in robust["candidates"] if each["feasible"]]
    most = max(pd.Series([each["worst_regret"] for each in allowed]).median(), 1.5 * max(marks)[0])
    rows = [(each["worst_regret"], scale.sign * each["expected"], "") for each in allowed]
    rows = [row for row in rows if row[0] <= most] + [(*at, ", ".join(names)) for at, names in marks.items()]
    caption = "Each dot is a candidate that meets the constraints in every draw. Those with most regret are left out."
    if any(each["screened"] for each in allowed):
        caption += " Most were only screened on a coarse grid, so their dots are estimates."
    title, frame = "Doing well on average, and never far from the best", pd.DataFrame(rows, columns=[x, y, "Chosen"])
    return Chart("robust-frontier", title, frame, x, y, "point", label="Chosen", caption=caption)


def _learning(robust: RobustEntry, scale: Scale) -> Section:
    worths = sorted(robust["value_of_learning"].items(), key=lambda each: -each[1]["searched"] if each[1] else 1)
    worths += [("Everything", robust["value_of_learning_all"])] * (len(worths) > 1)
    columns = ["On the draws searched (points)", "On fresh draws (points)"]
    rows = [(name, *((each["searched"], each["fresh"]) if each else (None, None))) for name, each in worths]
    frame = pd.DataFrame(rows, columns=["To learn first", *columns]).astype(dict.fromkeys(columns, float))
    caption = (
        f"The rise in {scale.subject}, in {scale.points}, from choosing the policy after learning, at no cost in time. "
        "One drawn setting among several is learnt only to within a class, such as a quarter of its draws, which "
        "understates its worth. The policy for each class is chosen on the draws searched, which overstates it there."
    )
    caption += " A setting that is not one number has no figure." * any(each is None for _, each in worths)
    frame = frame.dropna(axis="columns", how="all")
    table = Table(
        "value-of-learning", "Worth of learning", frame, dict.fromkeys(columns, scale.format), caption, printed=True
    )
    return Section("What it would be worth to know more", [table])


def _by_setting(robust: RobustEntry, titles: Mapping[str, str], scale: Scale) -> Iterator[Chart]:
    draws = [each for each in robust["draws"] if each["best_score"] is not None]
    worth = {name: each["searched"] if each else 0 for name, each in robust["value_of_learning"].items()}
    numeric = [name for name in worth if all(is_number(each["settings"][name]) for each in draws)]
    shown = [name for name in robust["best"] if name != "pareto"]
    for number, setting in enumerate(sorted(numeric, key=lambda name: -worth[name])[:_MOST_SETTINGS_CHARTED], 1):
        rows = [
            (_label(name, titles), each["settings"][setting], each["best"][name]["regret"])
            for name in shown
            for each in draws
        ]
        frame = pd.DataFrame(rows, columns=[POLICY, setting, _REGRET]).astype({setting: float})
        caption = f"Each dot is a draw, searched or fresh. Regret is in {scale.points}."
        yield Chart(
            f"regret-{number}",
            f"Regret against {setting}",
            frame,
            setting,
            _REGRET,
            "point",
            POLICY,
            panel=POLICY,
            caption=caption,
        )


def _ranges(rows: Mapping[str, Tested]) -> Table:
    lines = []
    for label, tested in rows.items():
        each = tested["fresh"] or tested["searched"]
        spreads = {"Lives saved": each["lives_saved"], "Gain (%)": each["gain_pct"], "Output": each["output_index"]}
        for title, values in zip(("5th percentile", "median", "95th percentile"), ("p5", "median", "p95"), strict=True):
            lines.append({POLICY: label, "Across draws": title} | {k: dict(v)[values] for k, v in spreads.items() if v})
    where = "fresh draws" if rows[BASELINE]["fresh"] else "draws searched"
    caption = f"Over the {where} in which the policy has a solution."
    formats = {"Lives saved": ",.0f", "Gain (%)": "+.2f", "Output": ".1f"}
    return Table(
        "robust-ranges",
        "The range of outcomes",
        pd.DataFrame(lines),
        formats,
        caption,
        units=UNITS | {"Lives saved": "people"},
    )


def draws_frame(robust: RobustEntry) -> pd.DataFrame:
    """One row for each draw and reported policy."""
    return pd.DataFrame(
        {"draw": number, "fresh": draw["fresh"]}
        | {name: value if is_number(value) else str(value) for name, value in draw["settings"].items()}
        | {"policy": prefix + name, **result, "best_score": draw["best_score"]}
        for number, draw in enumerate(robust["draws"])
        for prefix, results in (("best.", draw["best"]), ("policies.", draw["policies"]))
        for name, result in results.items()
    )


def _draws_table(robust: RobustEntry) -> Table:
    rows = [
        {"Draw": number, "Kind": "fresh" if draw["fresh"] else "searched"}
        | {name: value for name, value in draw["settings"].items() if not isinstance(value, list | dict)}
        | {f"Best {name}": value for name, value in (draw["best_settings"] or {}).items()}
        for number, draw in enumerate(robust["draws"])
    ]
    caption = "draws.csv has each reported policy's results in each."
    return Table(
        "best-by-draw", "The best policy for each draw alone", pd.DataFrame(rows), caption=caption, folded=True
    )


def _method(robust: RobustEntry) -> Section:
    varied = pd.DataFrame(list(robust["settings"].items()), columns=["Setting", "Values"])
    points = [
        "A policy is fixed before the truth is known, and is never revised. Within each draw, people know what they "
        "always know in this model: only the one who chooses the policy is in doubt.",
        "Every draw, and every value of a grid, has the same weight. The constraints must hold in each draw searched.",
        f"{len(robust['candidates']):,} candidates were scored on all those draws. Regret is measured from the best "
        "policy that a further search found for each draw alone, within the constraints.",
        "The figures in the tables are from solves at full accuracy.",
    ]
    return Section("The search across draws", [Table("varied", "What is uncertain", varied)], points=points)
