"""The brief of `epimacro fit`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from epimacro.errors import SolveError
from epimacro.exhibits import Chart, Document, Section, Table
from epimacro.models.registry import model_for
from epimacro.notes import texts
from epimacro.results.record import Record
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.describe import fields_of
from epimacro.settings.fields import BASELINE
from epimacro.studies.briefing import document as parts
from epimacro.studies.briefing.caveats import caveats
from epimacro.studies.briefing.costs import costs_table
from epimacro.studies.briefing.options import Options, labels_of, options_of, source_of
from epimacro.studies.briefing.paths import output_chart
from epimacro.studies.briefing.who_pays import who_pays_section
from epimacro.studies.briefing.words import capital, count, in_words, share, without_names
from epimacro.studies.fit.caveats import doubts, past_deaths
from epimacro.studies.fit.documents import FitContext, FitSummary
from epimacro.studies.fit.factor_report import day_of, factor_chart, period_of
from epimacro.studies.fit.request import DELAY, DEPTH, REPORTING
from epimacro.studies.fit.setting import OXFORD_POLICY, country_of
from epimacro.studies.run.solve import run
from epimacro.wording import about, counted

_MOST_POLICIES = 6
_KNOWN = {
    "r0": ("People infected by each case, unchecked (R0)", 1, "people"),
    "initial_infected_share": ("People infected at the start", 1e6, "in a million"),
    REPORTING: ("Share of the model's deaths that were reported", 100, "%"),
    DELAY: ("Delay in reporting a death", 1, "days"),
    DEPTH: ("Depth of the lockdown", 1, "times the official index"),
}
"""Each estimate's title, what it is multiplied by, and its unit."""


def fit_brief(record: Record[FitSummary, FitContext], scenario: AnyScenario, solve: bool) -> parts.Brief:
    summary = record.summary
    notes = [*summary["notes"], *texts(doubts(summary)), *summary["data"]["notes"]]
    options = None
    if solve:
        try:
            options, more = _costed(scenario, summary["policy"])
        except SolveError as error:
            more = [f"The fitted epidemic's costs are left out, because it could not be run to its end. {error}"]
        notes += more
    return _Brief(summary, scenario, options, list(dict.fromkeys(notes)))


def _costed(scenario: AnyScenario, in_force: str) -> tuple[Options, list[str]]:
    """The fitted epidemic to its end: with the policy in force, or else with the scenario's first few."""
    usual = [name for name in scenario.policies if name not in scenario.variants]
    names = usual if in_force == BASELINE else [in_force]
    policies = {name: scenario.policies[name] for name in [BASELINE, *names][:_MOST_POLICIES]}
    record = run(replace(scenario, policies=policies, variants={}, notes=()))
    every = options_of(scenario, record.summary["policies"], record.data)
    return Options(scenario, record.summary, record.data, every), record.summary["notes"]


@dataclass(frozen=True)
class _Brief:
    summary: FitSummary
    scenario: AnyScenario
    options: Options | None
    notes: list[str]

    def __call__(self, room: parts.Room) -> Document:
        summary, scenario, options = self.summary, self.scenario, self.options
        names = [each.name for each in options.every] if options else [BASELINE, summary["policy"]]
        worded = caveats(self.notes, scenario, labels_of(scenario), names, room.letters)
        points, left = parts.carried(self.notes, worded, room)
        estimates, deaths, hinges = self._estimates(), self._deaths(), list(self._hinges())
        if options:
            headline = costs_table(options, options.leading(room.options))
            headline = replace(headline, title=headline.title.replace("each option", "the whole fitted epidemic"))
            charts = [deaths, *output_chart(options, options.charted(room.options))]
            sections = [
                Section("The epidemic and the economy", charts),
                parts.options_section(options, room),
                who_pays_section(options, room.options),
                Section(parts.HANGS_ON, [estimates], hinges),
            ]
        else:
            headline = estimates
            factor = [replace(each, name="brief-unexplained") for each in factor_chart(summary)]
            sections = [Section("The epidemic", [deaths, *factor]), Section(parts.HANGS_ON, text=hinges)]
        place = summary["data"]["place"] or country_of(scenario).name
        return Document(
            scenario.title or f"{place}: the model against the deaths",
            f"From the {source_of(scenario)}, fitted to reported deaths.",
            [self._match(), self._without_policy() or self._speed(), self._test()],
            headline,
            left,
            [*sections, *parts.caveats_section(points)],
        )

    @property
    def _period(self) -> str:
        return period_of(self.summary)

    def _match(self) -> str:
        fit = self.summary["fit"]
        miss = "under 1%" if fit["scatter_pct"] < 1 else share(fit["scatter_pct"])
        verdict = f"and misses a typical {self._period} by {miss}"
        if "unexplained" in self.summary and not fit["poor"]:
            verdict = "but it is adjusted along the way to follow them, so the match is no evidence for it"
        return (
            f"From {day_of(fit['from'])} to {day_of(fit['to'])}, about {count(fit['observed_deaths'])} deaths were "
            f"reported; the model has {count(fit['model_deaths'])}, {verdict}."
        )

    def _without_policy(self) -> str:
        summary = self.summary
        if summary["fit"]["poor"] or summary["policy"] == BASELINE or not (ends := past_deaths(summary, BASELINE)):
            return ""
        deaths = list(dict.fromkeys(map(count, ends)))
        why = ", depending on how careful people would have been anyway" * (len(deaths) > 1)
        return f"With no policy, it puts those deaths at {' to '.join(deaths)}{why}."

    def _speed(self) -> str:
        if self.summary["fit"]["poor"]:
            return "This is a poor fit: the model does not have the shape of the data, so do not rely on what follows."
        if not (r0 := self.summary["estimates"].get("r0")):
            return "The model follows the shape of the data, with the speed of the disease assumed, not estimated."
        if not r0["identified"]:
            return "The model follows the shape of the data, but they cannot say how fast the disease spreads."
        low, high = about(r0["low"]), about(r0["high"])
        spread = f" (probably {low} to {high})" if low != high else ""
        return f"With nothing to check it, each case would infect about {about(r0['estimate'])} others{spread}."

    def _test(self) -> str:
        later = self.summary["holdout"]
        for last in self.summary.get("forecast", [])[-1:]:
            text = (
                f"It expects about {count(last['model'])} deaths in the {self._period} to {day_of(last['date'])} "
                f"(probably {count(last['low'])} to {count(last['high'])})"
            )
            if not later:
                return f"{text}."
            verdict = "better" if later["beats_naive"] else "no better"
            return f"{text}; tested on weeks that it had not seen, it did {verdict} than assuming no change."
        if not later:
            return "No later weeks were kept back to test it on, so this says nothing of how well it looks ahead."
        period = self._period
        return (
            f"Tested on the next {counted(later['periods'], period, f'{period}s')}, which it had not seen, it misses "
            f"by about {count(later['model_error'])} deaths a {period}: {'' if later['beats_naive'] else 'no '}better "
            f"than assuming no change, which misses by {count(later['naive_error'])}."
        )

    def _deaths(self) -> Chart:
        deaths = f"Deaths a {self._period}"
        ahead = self.summary.get("forecast", [])
        weeks = [*(each for each in self.summary["weeks"] if not (ahead and each["held_out"])), *ahead]
        frame = pd.DataFrame(weeks)[["date", "observed", "model", "low", "high"]]
        frame = frame.astype({"date": "datetime64[ns]", "observed": float})
        frame = frame.rename(columns=str.capitalize).rename(columns={"Model": deaths})
        caption = "Dots are reported deaths, and the band around the model's line should hold nearly all of them."
        if ahead or self.summary["holdout"]:
            caption += f" The weeks after {day_of(self.summary['fit']['to'])} were not fitted."
        title = "Deaths: the model against the data"
        return Chart("brief-fit", title, frame, "Date", deaths, band=("Low", "High"), dots="Observed", caption=caption)

    def _estimates(self) -> Table:
        described = {".".join(each.path): each.description for each in fields_of(type(self.scenario.parameters))}
        parameters = self.scenario.parameters
        described |= {each.name: each.title for each in model_for(self.scenario.preset).uncertain(parameters)}
        rows = []
        for name, each in self.summary["estimates"].items():
            words = without_names(described.get(name, "").partition(". ")[0].rstrip(".")) or in_words(name)
            title, scale, unit = _KNOWN.get(name, (capital(words), 1, ""))
            middle, low, high = (_two_digits(scale * at) for at in (each["estimate"], each["low"], each["high"]))
            title += "" if unit else " (in the model's own unit)"
            unit = f" {unit}" if unit[:1].isalpha() else unit
            spread = f"{low} to {high}{unit}" if each["identified"] else "The data cannot say"
            rows.append((title, middle + unit, spread))
        frame = pd.DataFrame(rows, columns=["Quantity", "Estimate", "95% likely to be within"])
        caption = "The ranges take the model and its other assumptions as true, so the real doubt is wider."
        return Table("brief-estimates", "What the deaths tell us", frame, caption=caption)

    def _hinges(self) -> Iterator[str]:
        yield "Deaths cannot tell many mild infections from few deadly ones, so the fit rests on the fatality assumed."
        if self.options:
            yield (
                "Only deaths were fitted. The costs, output and who pays are the model's own account of the whole "
                f"epidemic, and after {day_of(self.summary['fit']['to'])} they are a projection."
            )
            if "forecast" in self.summary and self.summary["policy"] == OXFORD_POLICY:
                yield "That holds the policy in force at its last level."
        quarters = self.summary.get("gdp", {})
        if real := {name: each["data"] for name, each in quarters.items() if each["data"] is not None}:
            worst = min(real, key=real.__getitem__)
            yield (
                f"In the worst quarter, {worst.replace('Q', ' Q')}, real GDP was {_from_trend(real[worst])}, and the "
                f"model's output is {_from_trend(quarters[worst]['model'])}."
            )
        if self.summary["policy"] == BASELINE:
            yield "No policy is taken to have been in force."


def _from_trend(index: float) -> str:
    return f"{share(index - 100)} {'below' if index < 100 else 'above'} trend"


def _two_digits(value: float) -> str:
    return about(value) if value >= 0.1 else f"{value:.2g}"
