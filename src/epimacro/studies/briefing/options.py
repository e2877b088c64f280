"""The policies that a brief sets side by side, under the names that its reader sees."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import pandas as pd
import xarray as xr

from epimacro.data.countries import countries
from epimacro.data.pathogens import pathogen_from
from epimacro.exhibits import NO_POLICY
from epimacro.models.registry import model_for
from epimacro.policy.instrument import instruments_of
from epimacro.policy.schedule import DAYS_A_CALENDAR_YEAR
from epimacro.results.documents import Opening, PolicyEntry
from epimacro.results.outcome import Overview
from epimacro.results.run import label
from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BASELINE, BasePolicy
from epimacro.settings.money import Currency
from epimacro.settings.search import NEGLIGIBLE_GAIN_PCT
from epimacro.studies.briefing.words import capital, in_words, is_ages, lower, without_names
from epimacro.studies.variant_wording import counts_differ, description
from epimacro.treasury.figures import Treasury
from epimacro.wording import about, listed, lives_are_saved, quoted, span

_MOST_LINES = 6
_COLOURS = 8
_IN_FORCE = "in-force"
"""What a fit calls the policy that it takes from the record."""
_CAPITALS = {"us": "US", "uk": "UK"}
_CLEARER = {"baseline": "The paper's baseline"}
"""A reader would take it for no policy."""


@dataclass(frozen=True)
class Option:
    name: str
    """Its key in the results."""
    label: str
    entry: PolicyEntry
    policy: BasePolicy
    description: str
    is_variant: bool = False
    """A variant changes the world, and so is nobody's choice."""

    @property
    def quoted(self) -> str:
        return quoted(self.label)

    @property
    def score(self) -> float:
        """Welfare, or fewer deaths in a model that has none."""
        gain = self.entry["gain_pct"]
        return -self.entry["deaths_pct"] if gain is None else gain


@dataclass(frozen=True)
class Options:
    scenario: AnyScenario
    summary: Opening
    data: xr.Dataset
    every: Sequence[Option]
    """The baseline comes first."""
    in_order: bool = False
    """Whether they are listed by importance. Otherwise their results decide it."""

    @property
    def baseline(self) -> Option:
        return self.every[0]

    @property
    def choices(self) -> list[Option]:
        return [each for each in self.every[1:] if not each.is_variant]

    @property
    def has_welfare(self) -> bool:
        return self.baseline.entry["gain_pct"] is not None

    @property
    def best(self) -> Option | None:
        """By welfare, if any beats no policy."""
        gainers = [each for each in self.choices if (each.entry["gain_pct"] or 0) > NEGLIGIBLE_GAIN_PCT]
        return max(gainers, key=lambda each: each.score, default=None)

    @property
    def safest(self) -> Option | None:
        savers = [each for each in self.choices if lives_are_saved(self.baseline.entry["deaths"], each.entry["deaths"])]
        return min(savers, key=lambda each: each.entry["deaths"], default=None)

    @property
    def cheapest(self) -> Option | None:
        """In output, of the baseline and the choices."""
        known = [each for each in (self.baseline, *self.choices) if each.entry["output_index"] is not None]
        return max(known, key=lambda each: each.entry["output_index"] or 0, default=None)

    @cached_property
    def by_importance(self) -> list[Option]:
        if self.in_order:
            return list(self.every)
        named = [self.baseline, self.best, self.safest, None if self.has_welfare else self.cheapest]
        variants = [each for each in self.every if each.is_variant]
        rest = [*variants[:2], *sorted(self.choices, key=lambda each: -each.score), *variants]
        return list({each.name: each for each in (*named, *rest) if each}.values())

    def leading(self, most: int) -> list[Option]:
        """Those that matter most, in the scenario's order."""
        names = {each.name for each in self.by_importance[:most]}
        return [each for each in self.every if each.name in names]

    def charted(self, most: int, lines: int | None = None) -> list[Option]:
        return [
            each for each in self.leading(lines or min(most, _MOST_LINES)) if each.name in self.data["policy"].values
        ]

    def categories(self, names: Iterable[str], shown: Sequence[Option]) -> pd.Categorical:
        """Labels for a chart's column of names. They keep the full report's colours, unless those run out."""
        among = self.every if len(self.every) <= _COLOURS + 1 else shown
        return pd.Categorical([self.labels[name] for name in names], [each.label for each in among])

    @cached_property
    def labels(self) -> dict[str, str]:
        return {each.name: each.label for each in self.every}

    @cached_property
    def currency(self) -> Currency | None:
        summary = self.summary
        return Treasury(self.scenario, Overview(summary["population"], summary["output_days"], {})).currency

    @property
    def code(self) -> str:
        return self.summary.get("local_currency") or (self.currency.code if self.currency else "")

    @property
    def period(self) -> str:
        """Over which output is counted."""
        days = self.summary["output_days"]
        return f"{about(days / DAYS_A_CALENDAR_YEAR)} years" if days > 400 and "day" in span(days) else span(days)

    @property
    def not_counting(self) -> str:
        """A clause that names the groups whom support leaves out, if any."""
        groups = self.baseline.entry["groups"]
        left_out = [name for name, each in groups.items() if each["support_pct"] is None]
        if not 0 < len(left_out) < min(len(groups), 4):
            return ""
        ages = all(map(is_ages, left_out))
        return ", not counting " + (f"those aged {listed(left_out)}" if ages else listed(map(quoted, left_out)))

    def has(self, variable: str, dimension: str) -> bool:
        """Whether the model has this variable, in the shape that the built-in ones give it."""
        return variable in self.data and self.data[variable].dims == ("policy", dimension)

    def money(self, amount: float) -> str:
        return f"{self.code} {about(amount)}"

    def figure(self, option: Option, name: str) -> float | None:
        """One of the treasury's. Lost GDP is worked out for results that were saved without it."""
        details, output = option.entry["details"], option.entry["output_index"]
        if name in details or output is None or name not in ("gdp_lost_pct", "gdp_lost"):
            return details.get(name)
        lost = (100 - output) * self.summary["output_days"] / DAYS_A_CALENDAR_YEAR
        gdp = self.currency.gdp if self.currency else None
        return lost if name == "gdp_lost_pct" else lost / 100 * gdp if gdp else None

    def extra(self, option: Option, name: str) -> float | None:
        """Over no policy."""
        own, usual = self.figure(option, name), self.figure(self.baseline, name)
        return None if own is None or usual is None or not self.is_comparable(option) else own - usual

    def lives_saved(self, option: Option) -> float:
        return self.baseline.entry["deaths"] - option.entry["deaths"]

    def is_comparable(self, option: Option) -> bool:
        return not (option.is_variant and counts_differ(self.scenario, option.name))


def options_of(scenario: AnyScenario, entries: Mapping[str, PolicyEntry], data: xr.Dataset) -> list[Option]:
    """The scenario's own policies."""
    labels = labels_of(scenario)
    return [
        Option(name, labels[name], entry, policy, _described(scenario, name, data), name in scenario.variants)
        for name, entry in entries.items()
        for policy in [scenario.policies[name]]
    ]


def labels_of(scenario: AnyScenario) -> dict[str, str]:
    """A preset's names become words. A user's stay as they were typed."""
    model = model_for(scenario.preset)
    presets, clearer = model.presets[scenario.preset].policies, _CLEARER if model.paper else {}
    labels = {name: name for name in scenario.policies}
    for name in (name for name in scenario.policies if name in presets):
        words = capital(" ".join(_CAPITALS.get(word, word) for word in re.split("[-_]", name)))
        labels[name] = unique(clearer.get(name, words), labels.keys() - {name})
    if _IN_FORCE in labels:
        labels[_IN_FORCE] = unique("The policy in force", labels)
    return labels | {BASELINE: unique(NO_POLICY, labels)}


def unique(label: str, taken: Collection[str]) -> str:
    return unique(f"{label}*", taken) if label in taken else label


def describe(policy: BasePolicy, data: xr.Dataset, with_peaks: bool = True) -> str:
    text = policy.describe()
    for trigger in (each.trigger for each in instruments_of(policy).values()):
        if trigger and trigger.signal in data:
            text = text.replace(f"when {trigger.signal}", f"when {lower(label(data[trigger.signal]))}")
    return _in_local_money(without_names(" ".join([text, *(_peaks(policy) if with_peaks else ())])))


def _peaks(policy: BasePolicy) -> Iterator[str]:
    """A model describes a schedule by its highest level alone."""
    months = []
    for name, instrument in instruments_of(policy).items():
        strengths = [abs(value - instrument.off) for value in instrument.values()]
        if len({each for each in strengths if 0 < each < inf}) > 2:
            which = f" ({in_words(name)})" * (len(instruments_of(policy)) > 1)
            months.append(f"{instrument.steps[strengths.index(max(strengths))].date:%B %Y}{which}")
    if months:
        yield f"It is strongest in {listed(months)}."


def _described(scenario: AnyScenario, name: str, data: xr.Dataset) -> str:
    policy = scenario.policies[name]
    if name not in scenario.variants:
        return describe(policy, data)
    world = description(scenario, name).removesuffix(policy.describe()).removeprefix("A variant of the world, with ")
    changes = re.sub(r"([a-z][\w.]*) = ", lambda found: f"{in_words(found[1])} at ", world)
    rest = "" if world.endswith(", and no policy.") else describe(policy, data)
    return f"A what-if, not a choice: the world with {without_names(changes)}{rest}"


def _in_local_money(text: str) -> str:
    """Of an amount that is given in dollars too, the local one, rounded because nobody chose it."""

    def local(found: re.Match[str]) -> str:
        return found[1] if found[2] == "USD" else f"{found[2]} {about(float(found[3].replace(',', '')))}"

    return re.sub(r"(\$[\d,.]+) \(([A-Z]{3}) ([\d,.]+)\)", local, text)


def place_of(scenario: AnyScenario) -> str:
    """Such as "Brazil, covid-19"."""
    country = countries().get(scenario.country or "")
    disease = pathogen_from(scenario.place["pathogen"]).name if "pathogen" in scenario.place else ""
    return ", ".join(filter(None, [country.name if country else "", disease]))


def source_of(scenario: AnyScenario) -> str:
    """The model, with its authors and year."""
    model = model_for(scenario.preset)
    authors = re.match(r".*?\(\d{4}\)", model.citation)
    return f"{model.title} of {authors[0]}" if authors else model.title
