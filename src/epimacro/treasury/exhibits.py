"""The tables, chart and sentences that give a study's policies in a treasury's units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import nan

import pandas as pd

from epimacro.exhibits import Chart, Section, Table
from epimacro.results.documents import BillLine, Opening, PolicyEntry
from epimacro.results.run import POLICY
from epimacro.settings.fields import BASELINE
from epimacro.wording import lives_are_saved, money, people, percent, quoted, span

SECTION = "In money and years of life"

_SCALES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"), (1e3, " thousand"))
_UNITS = {"Years of life lost": "years", "Years of life saved": "years", "Lives saved": "people"}


def scale_of(amount: float) -> tuple[float, str]:
    """A unit that leaves `amount` at least three digits before the point, and the word for it."""
    return next(((size, word) for size, word in _SCALES if amount >= 100 * size), (1, ""))


@dataclass(frozen=True)
class Accounts:
    """`policies` begin with the baseline. Results saved before these figures existed give no exhibits."""

    summary: Opening
    policies: Mapping[str, PolicyEntry]
    covers: str
    basis: str = ""
    bill: Sequence[BillLine] = ()
    unlike: Sequence[str] = ()
    """Variants whose counts cover other people or days than the baseline's."""

    @property
    def _code(self) -> str:
        return self.summary.get("local_currency") or ""

    @property
    def _prices(self) -> str:
        prices = self.summary.get("local_prices")
        return f"{prices['year']} prices" if prices else ""

    def _figure(self, name: str) -> "pd.Series[float]":
        return pd.Series({key: each["details"].get(name) for key, each in self.policies.items()}, dtype=float)

    def sentences(self) -> list[str]:
        """What no policy costs, and what the policy that saves most lives pays for each."""
        baseline = self.policies[BASELINE]
        details, costs = baseline["details"], []
        if (lost := details.get("gdp_lost")) and lost > 0:
            costs.append(f"{money(lost, self._code)} ({percent(details['gdp_lost_pct'] or 0)} of a year's GDP)")
        if (years := details.get("life_years_lost")) and years >= 1:
            costs.append(f"{people(years)} years of life")
        if not costs:
            return []
        text = f"With no policy the epidemic costs {' and '.join(costs)}."
        name = min(self.policies, key=lambda each: self.policies[each]["deaths"])
        best, has_amounts = self.policies[name]["details"], bool(lost and lost > 0)
        if (each_life := best.get("cost_per_life_saved")) is not None:
            if each_life > 0:
                text += f" {quoted(name)} gives up {money(each_life, self._code)} of GDP for each life that it saves"
                each_year = best.get("cost_per_life_year_saved")
                text += f" ({money(each_year, self._code)} a year of life)" if each_year else ""
            else:
                text += f" {quoted(name)} saves lives at no cost in GDP"
            paid = best.get("fiscal_cost")
            has_amounts = has_amounts or each_life > 0 or bool(paid)
            text += f", and pays out {money(paid, self._code)} in all." if paid else "."
        return [f"{text} Amounts are at {self._prices}." if has_amounts and self._code else text]

    def sections(self) -> list[Section]:
        tables = [table for table in (self._totals(), self._per_life()) if table]
        if not tables:
            return []
        return [Section(SECTION, [*tables, *self._bill()], self._conventions())]

    def _conventions(self) -> list[str]:
        prices = self.summary.get("local_prices")
        if not prices:
            return []
        gdp = f"A year's GDP is {money(prices['gdp'], self._code)}. " if prices["gdp"] else ""
        rate = f"$1 is {self._code} {prices['per_dollar']:,.{0 if prices['per_dollar'] >= 1000 else 2}f}."
        return [f"Amounts in {self._code} are at {self._prices}. {gdp}{self.basis} {rate}".replace("  ", " ")]

    def _amounts(self, title: str, amounts: "pd.Series[float]", largest: float = nan) -> tuple[str, "pd.Series[float]"]:
        """In a unit that gives `largest` three digits, if one is shown after the point."""
        size, word = scale_of(10 * (amounts.abs().max() if pd.isna(largest) else largest))
        return f"{title} ({self._code}{word})", amounts / size

    def _totals(self) -> Table | None:
        lost, paid = self._figure("gdp_lost"), self._figure("fiscal_cost")
        largest = pd.concat([lost, paid]).abs().max()
        columns = [
            ("GDP lost (% of a year's)", self._figure("gdp_lost_pct"), ",.1f"),
            (*self._amounts("GDP lost", lost, largest), ",.1f"),
            (*self._amounts("Fiscal cost", paid, largest), ",.1f"),
            ("Fiscal cost (% of GDP)", self._figure("fiscal_cost_pct_gdp"), ",.1f"),
            ("Years of life lost", self._figure("life_years_lost"), ",.0f"),
        ]
        days = span(self.summary["output_days"])
        meanings = {
            "gdp_lost_pct": f"GDP lost is against no epidemic, over the first {days}.",
            "fiscal_cost": "Fiscal cost is all that the policy pays out. It leaves out tax lost through lower output.",
            "cost_pct_gdp": "Its share is of the country's real GDP, whereas cost_pct_gdp, in the saved results, "
            "is a share of the model's own, smaller GDP.",
            "life_years_lost": f"Years of life are those of {self.covers}, at the country's life expectancy for "
            "their ages: too many, if those who die were frail.",
        }
        caption = " ".join(text for name, text in meanings.items() if self._figure(name).notna().any())
        return self._table("treasury", "What the epidemic and each policy cost", columns, caption)

    def _per_life(self) -> Table | None:
        if len(self.policies) - len(self.unlike) < 2 or self._figure("gdp_lost").isna().all():
            return None
        deaths = pd.Series({name: entry["deaths"] for name, entry in self.policies.items()})
        years, lost = self._figure("life_years_lost"), self._figure("gdp_lost")

        def each(title: str, name: str) -> tuple[str, "pd.Series[float]", str]:
            amounts = self._figure(name)
            return *self._amounts(title, amounts, amounts.abs()[amounts.abs() > 0].median() / 10), ",.0f"

        columns = [
            ("Lives saved", deaths[BASELINE] - deaths, ",.0f"),
            ("Years of life saved", years[BASELINE] - years, ",.0f"),
            (*self._amounts("Extra GDP lost", lost - lost[BASELINE]), "+,.1f"),
            each("GDP for each life", "cost_per_life_saved"),
            each("GDP for each life-year", "cost_per_life_year_saved"),
        ]
        caption = (
            "All are against no policy, and count GDP alone, not leisure, schooling or social life. A negative cost is "
            "a policy that saves both lives and output."
        )
        if self._figure("fiscal_cost").any():
            columns += [
                each("Paid for each life", "fiscal_cost_per_life_saved"),
                each("Paid for each life-year", "fiscal_cost_per_life_year_saved"),
            ]
            caption += " Payments move money between people, so do not add them to lost GDP."
        others = deaths.drop([BASELINE, *self.unlike])
        if not all(lives_are_saved(deaths[BASELINE], each) for each in others):
            caption += " A policy that saves no lives has no cost for each."
        without_baseline = [(title, values[others.index], style) for title, values, style in columns]
        return self._table("cost-per-life", "The cost of each life saved", without_baseline, caption)

    def _bill(self) -> list[Chart | Table]:
        totals = self._figure("bill_total")
        if not self.bill or totals.isna().all():
            return []
        lines = {line["title"]: self._figure(f"bill_{line['name']}") for line in self.bill}
        largest = totals.abs().max()
        columns = [
            (*self._amounts(title, each, largest), ",.1f") for title, each in (lines | {"Total": totals}).items()
        ]
        valued = " ".join(line["valued"] for line in self.bill)
        table = self._table("bill", "The bill, against no epidemic", columns, valued)
        frame = pd.DataFrame(lines).rename_axis(POLICY).reset_index().melt(POLICY, var_name="Part", value_name="cost")
        cost, frame["cost"] = self._amounts("Cost", frame["cost"], largest)
        frame = frame.rename(columns={"cost": cost})
        frame[POLICY] = pd.Categorical(frame[POLICY], list(self.policies))
        frame["Part"] = pd.Categorical(frame["Part"], list(lines))
        title = f"The parts of the bill, at {self._prices}"
        chart = Chart("bill-by-part", title, frame, cost, "Part", "bar", color=POLICY)
        return [table, chart] if table else []

    def _table(
        self, name: str, title: str, columns: Sequence[tuple[str, "pd.Series[float]", str]], caption: str
    ) -> Table | None:
        known = [column for column in columns if column[1].notna().any()]
        if not known:
            return None
        frame = pd.DataFrame({heading: values for heading, values, _ in known}).rename_axis(POLICY).reset_index()
        priced = self._code and any(f"({self._code}" in heading for heading, _, _ in known)
        title = f"{title}, at {self._prices}" if priced else title
        return Table(
            name, title, frame, {heading: style for heading, _, style in known}, caption, printed=True, units=_UNITS
        )
