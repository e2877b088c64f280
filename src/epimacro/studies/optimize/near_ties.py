"""How the report shows near ties beside the best policies."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from epimacro.exhibits import Code, Section, Table
from epimacro.models.registry import model_for
from epimacro.scenario.resolve import AnyScenario, policy_from
from epimacro.scenario.writing import policy_block
from epimacro.settings.fields import BASELINE
from epimacro.settings.search import Summary
from epimacro.studies import tables as common
from epimacro.studies.optimize.decided import proposal
from epimacro.studies.optimize.documents import BestEntry, SearchRecord
from epimacro.studies.optimize.ties import NEAR_TIE, advantages, tie_name
from epimacro.wording import listed, people, quoted


@dataclass(frozen=True)
class _Tie:
    name: str
    objectives: list[str]
    """Those that share both the best policy and this rival."""
    best: BestEntry
    rival: BestEntry
    gap: str


def _ties(record: SearchRecord) -> list[_Tie]:
    found: dict[str, _Tie] = {}
    for objective, rivals in record.summary.get("ties", {}).items():
        best = record.summary["best"][objective]
        for rank, (rival, gap) in enumerate(zip(rivals, record.context["tie_gaps"][objective], strict=True), 1):
            assert best is not None
            tie = _Tie(tie_name(objective, rank), [], best, rival, gap)
            found.setdefault(repr((best["policy"], rival["policy"])), tie).objectives.append(objective)
    return list(found.values())


def tie_entries(record: SearchRecord) -> dict[str, BestEntry]:
    return {tie.name: tie.rival for tie in _ties(record)}


def tie_sentences(record: SearchRecord, scenario: AnyScenario, objectives: Collection[str]) -> Iterator[str]:
    baseline = record.summary["policies"][BASELINE]
    for tie in (each for each in _ties(record) if each.objectives[0] in objectives):
        titles = listed(quoted(record.context["objectives"][name]) for name in tie.objectives)
        verb, policy = "is" if len(tie.objectives) == 1 else "are", proposal(tie.rival, scenario)
        yield (
            f"{titles} {verb} nearly a tie. Worse by only {tie.gap}, {tie.name} has "
            f"{differences(tie.rival, tie.best, baseline)}. {policy.describe()}"
        )


def differences(rival: Summary, best: Summary, baseline: Summary) -> str:
    """Where a near tie is far better, and then where it is far worse."""

    def compared(measure: str) -> str:
        if measure == "deaths":
            return f"{people(rival[measure])} deaths against {people(best[measure])}"
        name, _, kind = measure.partition("_")
        unit, form = "%" * (kind == "pct"), common.MEASURES[measure][1]
        return f"{name} of {rival[measure]:{form}}{unit} against {best[measure]:{form}}{unit}".replace(
            "-", "\N{MINUS SIGN}"
        )

    sides = (list(map(compared, advantages(*pair, baseline))) for pair in ((rival, best), (best, rival)))
    return ", but ".join(listed(each) for each in sides if each)


def ties_section(record: SearchRecord, scenario: AnyScenario) -> list[Section]:
    if not (ties := _ties(record)):
        return []
    rows = {name: entry for tie in ties for name, entry in ((tie.objectives[0], tie.best), (tie.name, tie.rival))}
    table = common.policy_table(rows, model_for(scenario.preset), record.summary["output_days"])
    exhibits: list[Table | Code] = [replace(table, name="ties", title="Near ties", caption="", printed=True)]
    for tie in ties:
        block = policy_block(tie.name, policy_from(tie.rival["policy"], scenario), scenario.currency)
        exhibits.append(Code(f"Nearly as good for {quoted(record.context['objectives'][tie.objectives[0]])}", block))
    text = (
        f"Each of these meets the constraints, and falls short of the best by under {100 * NEAR_TIE:g}% of what the "
        "epidemic costs on that objective. The objective can hardly tell them apart, so choose on the other outcomes."
    )
    return [Section("Near ties", exhibits, [text])]
