"""The sentences that open the report of a robust search."""

from collections.abc import Iterator
from dataclasses import dataclass

from epimacro.scenario.resolve import AnyScenario
from epimacro.settings.fields import BASELINE, BasePolicy
from epimacro.studies.optimize.decided import from_when, proposal
from epimacro.studies.optimize.documents import SearchRecord, SearchSummary
from epimacro.studies.optimize.robust.documents import EXPECTED, REGRET, Performance, RobustEntry
from epimacro.wording import listed, people, quoted

TITLE = "The best policies under uncertainty"
MANY_DRAWS = 20
_CONSUMPTION = "points of lifelong consumption"


@dataclass(frozen=True)
class Scale:
    """How a measure's scores are shown."""

    name: str
    unit: str
    points: str
    meaning: str
    sign: int = 1
    format: str = ".2f"

    @property
    def is_welfare(self) -> bool:
        return self.points == _CONSUMPTION

    @property
    def subject(self) -> str:
        return f"expected {self.name}" if self.sign > 0 else "the expected share who survive"

    @property
    def expected(self) -> str:
        return f"Expected {self.name} ({self.unit})"

    @property
    def worst(self) -> str:
        return f"In the worst draw ({self.unit})"


_SCALES = {
    "welfare_pct": Scale(
        "welfare",
        "%",
        _CONSUMPTION,
        "Welfare is the lifelong change in consumption worth as much as the epidemic and the policy.",
    ),
    "gain_pct": Scale(
        "gain", "%", _CONSUMPTION, "Gain is the lifelong change in consumption worth as much as the policy."
    ),
    "output_index": Scale("output", "index", "points of output", "Output is 100 with no epidemic."),
    "deaths_pct": Scale("deaths", "%", "points of the death rate", "Deaths are a share of all people.", -1, ".3f"),
}


def scale_of(robust: RobustEntry) -> Scale:
    name = robust["measure"]
    return _SCALES.get(name) or Scale(name, "points", "points", f"The score is the model's own objective, {name}.")


def answer(record: SearchRecord, scenario: AnyScenario) -> list[str]:
    robust, titles = record.summary["robust"], record.context["objectives"]
    first, second = choices(record, scenario)
    when = from_when(record.summary, record.summary["best"][EXPECTED])
    headings = {EXPECTED: f"{titles[EXPECTED]}, and least worst regret too"} if first == second else titles
    return [
        *(
            f"{headings[name]}{when}: {policy.describe()} {effect(robust, name)}"
            for name, policy in ((EXPECTED, first), (REGRET, second))
            if name in headings
        ),
        *against_own_policies(record.summary),
        *against_certainty(robust),
        *on_fresh_draws(robust, titles, first == second),
        *learning(robust, scale_of(robust)),
    ]


def choices(record: SearchRecord, scenario: AnyScenario) -> list[BasePolicy]:
    return [proposal(entry, scenario) for name in (EXPECTED, REGRET) if (entry := record.summary["best"][name])]


def against_own_policies(summary: SearchSummary) -> Iterator[str]:
    """Midway, the policy in force is the one to beat, and no policy at all is no longer on offer."""
    robust, midway = summary["robust"], summary.get("midway")
    chosen = robust["best"][EXPECTED]["searched"]["expected"]
    own = {name: each["searched"] for name, each in robust["policies"].items() if name != BASELINE}
    if midway and (kept := own.pop(midway["in_force"], None)):
        gain = chosen - kept["expected"]
        yield (
            f"Against keeping to {quoted(midway['in_force'])}, the best on average {'gains' if gain >= 0 else 'loses'} "
            f"{amount(abs(gain))} {scale_of(robust).points}."
        )
    leads = {name: each["expected"] - chosen for name, each in own.items() if each["feasible_pct"] == 100}
    if leads and (lead := max(leads.values())) > 0 and amount(lead) != "0":
        rival = quoted(max(leads, key=leads.__getitem__))
        yield f"But {rival}, which lay outside the search, does {amount(lead)} better on average."


def amount(points: float) -> str:
    return f"{points:.2f}" if abs(points) >= 0.1 else f"{points:.2g}" if abs(points) >= 5e-4 else "0"


def effect(robust: RobustEntry, name: str) -> str:
    own, without, scale = robust["best"][name]["searched"], robust["policies"][BASELINE]["searched"], scale_of(robust)
    regret = f"at worst it falls {amount(own['worst_regret'])} short of the best policy for a draw"
    if amount(own["worst_regret"]) == "0":
        regret = "it is the best found in every draw"
    saved = own["lives_saved"]
    if amount(gain := own["expected"] - without["expected"]) == "0" and not (saved and saved["p95"]):
        return f"On average it does no better than no policy, and {regret}."
    verb = "beats" if gain > 0 else "trails"
    text = f"It {verb} no policy by {amount(abs(gain))} {scale.points} on average, and {regret}."
    if saved and saved["p5"] >= 0.5:
        low, high = people(saved["p5"]), people(saved["p95"])
        usually = "nine draws of ten" if robust["searched"] >= MANY_DRAWS else "most draws"
        text += f" It saves {low} lives." if low == high else f" In {usually} it saves {low} to {high} lives."
    return text + _everyone(own)


def _everyone(own: Performance) -> str:
    if (share := own["pareto_pct"]) is None:
        return ""
    return f" It leaves everyone better off in {f'{share:.0f}%' if share else 'none'} of the draws."


def against_certainty(robust: RobustEntry) -> Iterator[str]:
    for name in [name for name in robust["best"] if name not in (EXPECTED, REGRET, "pareto")]:
        own, chosen = robust["best"][name]["searched"], robust["best"][EXPECTED]["searched"]
        opening, loss = "The policy that is best at the scenario's own values", chosen["expected"] - own["expected"]
        if amount(loss) == "0":
            text = f"{opening} does as well on average"
        else:
            text = f"{opening} does {amount(abs(loss))} {'worse' if loss > 0 else 'better'} on average"
        text += f", with a worst regret of {amount(own['worst_regret'])}"
        if missed := 100 - own["feasible_pct"]:
            text += f", {'and' if loss >= 0 else 'but'} it breaks a constraint or has no solution in {missed:.0f}%"
            text += " of the draws"
        yield f"{text}."


def on_fresh_draws(robust: RobustEntry, titles: dict[str, str], are_one: bool) -> Iterator[str]:
    parts, without = [], robust["policies"][BASELINE]["fresh"]
    for name in (EXPECTED,) if are_one else (EXPECTED, REGRET):
        if without and (own := robust["best"][name]["fresh"]):
            gain = own["expected"] - without["expected"]
            parts.append(
                f"{'the robust choice' if are_one else quoted(titles[name])} {'beats' if gain >= 0 else 'trails'} no "
                f"policy by {amount(abs(gain))} with a worst regret of {amount(own['worst_regret'])}"
            )
    if parts:
        yield f"On {robust['fresh']:,} fresh draws that the search never saw, {', and '.join(parts)}."


def learning(robust: RobustEntry, scale: Scale) -> Iterator[str]:
    worths = {name: each["searched"] for name, each in robust["value_of_learning"].items() if each}
    everything = amount(robust["value_of_learning_all"]["searched"])
    if everything == "0":
        yield "Knowing the truth first would be worth next to nothing: one policy is about the best in every draw."
    elif len(robust["value_of_learning"]) == 1:
        yield f"Learning {listed(worths)} before choosing would be worth {everything} {scale.points}."
    else:
        text = f"Learning everything before choosing would be worth {everything} {scale.points}"
        ranked = sorted(worths, key=lambda name: -worths[name])[:3]
        each = [f"{amount(worths[name])} for {name}" for name in ranked]
        yield f"{text}. One setting alone is worth {listed(each)}." if each else f"{text}."
