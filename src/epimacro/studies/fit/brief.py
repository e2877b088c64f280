"""The brief of `epimacro fit`."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from epimacro.errors import SolveError
from epimacro.exhibits import Chart, Document, Section, Table
from epimacro.notes import texts
from epimacro.policy.schedule import long_date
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
from epimacro.studies.fit.caveats import doubts
from epimacro.studies.fit.documents import FitContext, FitSummary
from epimacro.studies.fit.request import DELAY, DEPTH, REPORTING
from epimacro.studies.fit.setting import country_of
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
            headline = replace(headline, title=headline.title.replace("each option", "the fitted epidemic"))
            charts = [deaths, *output_chart(options, options.charted(room.options))]
            sections = [
                Section("The epidemic and the economy", charts),
                parts.options_section(options, room),
                who_pays_section(options, room.options),
                Section(parts.HANGS_ON, [estimates], hinges),
            ]
        else:
            headline = estimates
            sections = [Section("The epidemic", [deaths]), Section(parts.HANGS_ON, text=hinges)]
        place = summary["data"]["place"] or country_of(scenario).name
        return Document(
            scenario.title or f"{place}: the model against the deaths",
            f"From the {source_of(scenario)}, fitted to reported deaths.",
            [self._match(), self._speed(), self._test()],
            headline,
            left,
            [*sections, *parts.caveats_section(points)],
        )

    @property
    def _period(self) -> str:
        return {7: "week", 14: "fortnight"}.get(self.summary["fit"]["period_days"], "period")

    def _match(self) -> str:
        fit = self.summary["fit"]
        miss = "under 1%" if fit["scatter_pct"] < 1 else share(fit["scatter_pct"])
        return (
            f"From {_day(fit['from'])} to {_day(fit['to'])}, about {count(fit['observed_deaths'])} deaths were "
            f"reported; the model has {count(fit['model_deaths'])}, and misses a typical {self._period} by {miss}."
        )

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
        if not (later := self.summary["holdout"]):
            return "No later weeks were kept back to test it on, so this says nothing of how well it looks ahead."
        period = self._period
        return (
            f"Tested on the next {counted(later['periods'], period, f'{period}s')}, which it had not seen, it misses "
            f"by about {count(later['model_error'])} deaths a {period}: {'' if later['beats_naive'] else 'no '}better "
            f"than assuming no change, which misses by {count(later['naive_error'])}."
        )

    def _deaths(self) -> Chart:
        deaths = f"Deaths a {self._period}"
        frame = pd.DataFrame(self.summary["weeks"]).astype({"date": "datetime64[ns]"}).drop(columns="held_out")
        frame = frame.rename(columns=str.capitalize).rename(columns={"Model": deaths})
        caption = "Dots are reported deaths, and the band around the model's line should hold 95% of them."
        if self.summary["holdout"]:
            caption += f" Those after {_day(self.summary['fit']['to'])} were not fitted."
        title = "Deaths: the model against the data"
        return Chart("brief-fit", title, frame, "Date", deaths, band=("Low", "High"), dots="Observed", caption=caption)

    def _estimates(self) -> Table:
        described = {".".join(each.path): each.description for each in fields_of(type(self.scenario.parameters))}
        rows = []
        for name, each in self.summary["estimates"].items():
            words = without_names(described.get(name, "").partition(". ")[0].rstrip(".")) or in_words(name)
            title, scale, unit = _KNOWN.get(name, (capital(words), 1, ""))
            middle, low, high = (_two_digits(scale * at) for at in (each["estimate"], each["low"], each["high"]))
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
                f"epidemic, and after {_day(self.summary['fit']['to'])} they are a projection."
            )
        if self.summary["policy"] == BASELINE:
            yield "No policy is taken to have been in force."


def _day(text: str) -> str:
    return long_date(dt.date.fromisoformat(text))


def _two_digits(value: float) -> str:
    return about(value) if value >= 0.1 else f"{value:.2g}"
